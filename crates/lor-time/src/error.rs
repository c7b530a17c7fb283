//! Why a step cannot be taken.

/// Why a step cannot be taken.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum TimeError {
    /// `M + sA` has no inverse, as can happen with a long step and a negative reaction.
    #[error("the matrix of a time step is singular; take shorter steps")]
    Singular,
    /// A factorisation needs more memory than there is.
    #[error("there is not enough memory to factorise the matrix of a time step")]
    OutOfMemory,
    /// A vector or matrix has the wrong size.
    #[error("the system has {expected} unknowns, but {given} were given")]
    #[non_exhaustive]
    Size {
        /// The size of the system.
        expected: usize,
        /// The size that was given.
        given: usize,
    },
    /// Time does not move forward.
    #[error("a step from t = {from} must end at a later, finite time, not at {to}")]
    #[non_exhaustive]
    Backward {
        /// The current time.
        from: f64,
        /// The time asked for.
        to: f64,
    },
    /// The solution overflowed, or the load is undefined.
    #[error("the solution is no longer finite at t = {0}")]
    NotFinite(f64),
    /// There is no such Radau IIA method here.
    #[error("Radau IIA is available with 1 to {limit} stages, not {0}", limit = crate::tableau::MAX_STAGES)]
    Stages(usize),
    /// No method has this name.
    #[error("there is no method `{0}`; the methods are {names}", names = crate::method::names())]
    UnknownMethod(String),
    /// An integrator was given no scheme.
    #[error("at least one scheme is needed")]
    NoScheme,
}

pub(crate) fn check_size(expected: usize, given: usize) -> Result<(), TimeError> {
    if expected == given { Ok(()) } else { Err(TimeError::Size { expected, given }) }
}
