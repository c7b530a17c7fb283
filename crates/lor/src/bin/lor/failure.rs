//! How the program ends when it does not succeed.

use std::process::ExitCode;

#[derive(Debug, thiserror::Error)]
pub(crate) enum Failure {
    /// The fault lies outside the input, as with a full disk.
    #[error("error: {0}")]
    System(String),
    #[error("error: {0}")]
    Input(String),
    /// The best result has been written.
    #[error("warning: {0}")]
    Tolerance(String),
}

impl Failure {
    pub(crate) fn exit_code(&self) -> ExitCode {
        ExitCode::from(match self {
            Self::System(_) => 1,
            Self::Input(_) => 2,
            Self::Tolerance(_) => 3,
        })
    }
}

impl From<lor::Error> for Failure {
    fn from(error: lor::Error) -> Self {
        Self::Input(error.to_string())
    }
}

impl From<lor::FileError> for Failure {
    fn from(error: lor::FileError) -> Self {
        Self::Input(error.to_string())
    }
}
