//! Finite elements on an interval.

mod assembly;
mod basis;
mod function;
mod operator;
mod source;
mod system;
mod tridiagonal;

pub use function::IntervalFunction;
pub use system::IntervalSystem;
