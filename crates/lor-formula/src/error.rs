//! Why a formula is refused.

use std::ops::Range;

/// The kind of a [`FormulaError`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum FormulaErrorKind {
    /// The text does not follow the grammar.
    Syntax,
    /// A name is neither a variable, a constant nor a parameter. The span is that name.
    UnknownName,
    /// The formula is too long or nested too deeply.
    Limit,
}

/// Why a formula is refused, where, and what to write instead.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{message} (at byte {}){}", span.start, help.as_ref().map_or(String::new(), |help| format!("; {help}")))]
pub struct FormulaError {
    kind: FormulaErrorKind,
    span: Range<usize>,
    message: String,
    help: Option<String>,
}

impl FormulaError {
    pub(crate) fn new(kind: FormulaErrorKind, span: Range<usize>, message: impl Into<String>) -> Self {
        Self { kind, span, message: message.into(), help: None }
    }

    pub(crate) fn syntax(span: Range<usize>, message: impl Into<String>) -> Self {
        Self::new(FormulaErrorKind::Syntax, span, message)
    }

    pub(crate) fn with_help(self, help: impl Into<String>) -> Self {
        Self { help: Some(help.into()), ..self }
    }

    /// The kind of fault.
    pub fn kind(&self) -> FormulaErrorKind {
        self.kind
    }

    /// The bytes of the text that are at fault. It is empty where something is missing at the end.
    pub fn span(&self) -> Range<usize> {
        self.span.clone()
    }

    /// The cause, without place or suggestion.
    pub fn message(&self) -> &str {
        &self.message
    }

    /// What to write instead.
    pub fn help(&self) -> Option<&str> {
        self.help.as_deref()
    }
}

/// The user's text, cut to a length that suits a message.
pub(crate) fn excerpt(text: &str) -> String {
    const LONGEST: usize = 40;
    let mut short: String =
        text.chars().take(LONGEST).map(|c| if c.is_control() { ' ' } else { c }).collect();
    if text.chars().nth(LONGEST).is_some() {
        short.push('…');
    }
    short
}
