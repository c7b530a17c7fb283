//! High-order solutions on polygons and meshes, to a guaranteed tolerance.
//!
//! [`solve`] adapts the mesh and the steps until a bound on the largest error meets the tolerance. All
//! constants in the bound are explicit, and data that are formulas are enclosed rather than sampled. The
//! page `docs/guarantee-2d.md` states the hypotheses and proves the bound.
//!
//! ```
//! use lor_planar::Options;
//! use lor_problem::{Condition, Domain, Formula, Problem};
//!
//! let plate = Problem::builder(Domain::rectangle([0.0, 1.0], [0.0, 1.0])?)
//!     .initial(Formula::parse("sin(pi*x)*sin(pi*y)")?)
//!     .boundary("all", Condition::value(0.0))
//!     .end(0.1)
//!     .build()?;
//! let solution = lor_planar::solve(&plate, &Options::absolute(1e-6))?;
//!
//! let exact = (-0.2 * std::f64::consts::PI.powi(2)).exp();
//! assert!(solution.bound() <= 1e-6);
//! assert!(solution.value(&[0.5, 0.5], 0.1).is_some_and(|u| (u - exact).abs() <= solution.bound()));
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod adapt;
mod bound;
mod corner;
mod data;
mod dense;
mod distance;
mod error;
mod frontal;
mod options;
mod scheme;
mod setting;
mod snapshot;
mod solution;

pub use adapt::solve;
pub use corner::jumps_at;
pub use error::Error;
pub use options::Options;
pub use solution::Solution;
