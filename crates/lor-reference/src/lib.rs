//! Heat and diffusion problems on an interval, solved to a guaranteed tolerance.
//!
//! [`solve`] adapts the mesh and the time steps until it can prove that the largest error is within the
//! tolerance. For data given as formulas every supremum behind that bound is enclosed, rounding included.
//!
//! ```
//! use lor_problem::{Condition, Domain, Formula, Problem};
//! use lor_reference::{Options, solve};
//!
//! let rod = Problem::builder(Domain::interval(0.0, 1.0))
//!     .initial(Formula::parse("sin(pi*x)")?)
//!     .boundary("all", Condition::value(0.0))
//!     .end(0.1)
//!     .build()?;
//! let solution = solve(&rod, &Options::absolute(1e-9))?;
//! let exact = (-0.1 * std::f64::consts::PI.powi(2)).exp();
//! assert!(solution.bound() <= 1e-9);
//! assert!((solution.value(&[0.5], 0.1).unwrap() - exact).abs() <= solution.bound());
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod bound;
mod control;
mod data;
mod error;
mod options;
mod polynomial;
mod scheme;
mod solution;

pub use control::passes::solve;
pub use error::Error;
pub use options::Options;
pub use solution::Solution;
