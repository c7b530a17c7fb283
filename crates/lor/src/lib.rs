//! Heat and diffusion problems, solved with a guaranteed bound on the largest error.

mod file;

pub use file::{FileError, FileErrorKind, ProblemFile};
