//! Rigorous statements about a formula on a box: its range, its branches and polynomials close to it.
//!
//! All of them concern the exact real function, at the points where it is defined. `docs/enclosures.md` has
//! the proofs and the assumptions.

mod cell;
mod derivative;
mod draft;
mod elementary;
mod guard;
mod interval;
mod model;
mod query;
mod range;
mod round;
mod separate;
mod sharpen;
mod switches;
#[cfg(test)]
mod tests;

pub use cell::Cell;
pub use interval::Interval;
pub use model::{Model, Modeller};
pub use separate::Separation;
pub use switches::SwitchError;
