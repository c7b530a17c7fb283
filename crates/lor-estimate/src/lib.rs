//! Maximum-norm a posteriori error bounds for any time-stepping scheme.

mod flux;

pub use flux::{Equilibrator, Mismatch};
