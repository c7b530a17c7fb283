//! Why a problem is refused.

/// The kind of a [`ProblemError`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum ProblemErrorKind {
    /// Something required was not given.
    Missing,
    /// The domain is malformed.
    Domain,
    /// The conditions do not match the parts of the boundary.
    Boundary,
    /// Values by region do not match the regions of the domain.
    Region,
    /// A datum depends on a variable that it may not have.
    Variable,
    /// A number or function lies outside its allowed range, as a diffusion that is not positive does.
    Range,
    /// A function is undefined or unbounded somewhere.
    Undefined,
}

/// Why a problem is refused, and which of its entries is at fault.
#[derive(Clone, Debug, thiserror::Error)]
#[error("{}: {message}", key.join("."))]
pub struct ProblemError {
    kind: ProblemErrorKind,
    key: Vec<String>,
    message: String,
}

impl ProblemError {
    pub(crate) fn new(kind: ProblemErrorKind, key: &[&str], message: impl Into<String>) -> Self {
        Self { kind, key: key.iter().map(ToString::to_string).collect(), message: message.into() }
    }

    /// The kind of fault.
    pub fn kind(&self) -> ProblemErrorKind {
        self.kind
    }

    /// The entry at fault, as its path in a problem file, such as `["boundary", "left", "value"]`.
    pub fn key(&self) -> &[String] {
        &self.key
    }

    /// The cause, without the key.
    pub fn message(&self) -> &str {
        &self.message
    }
}
