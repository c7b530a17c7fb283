//! Heat and diffusion problems, solved with a guaranteed bound on the largest error.
//!
//! ```
//! use lor::{Condition, Domain, Problem};
//!
//! // Half of a 40 mm steel plate, cooled in oil for 30 s.
//! let plate = Problem::builder(Domain::interval(0.0, 0.02))
//!     .capacity(7850.0 * 460.0)
//!     .diffusion(45.0)
//!     .initial(850.0)
//!     .boundary("left", Condition::flux(0.0))
//!     .boundary("right", Condition::transfer(2500.0, 60.0))
//!     .end(30.0)
//!     .build()?;
//! let solution = lor::solve(&plate, 0.01)?;
//! assert!(solution.bound() <= 0.01);
//! println!("centre: {} ± {}", solution.value(&[0.0], 30.0)?, solution.bound());
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! | To | Use |
//! |---|---|
//! | describe a problem | [`Problem::builder`], [`ProblemFile`] or an [`Example`] |
//! | reach a tolerance | [`solve`], or [`Adaptive`] for more choices |
//! | run one scheme on a fixed grid | [`FixedSteps`], with a [`Method`] or your own [`Scheme`] |
//! | tabulate errors and bounds | [`Study`] |
//! | export or draw a solution | [`Solution::samples`], or `Picture` with the feature `plot` |
//! | plug in an elliptic estimator or Green's bounds | [`estimate::Theorem`] |
//!
//! The default feature `cli` builds the `lor` program and implies `plot`. A library user can turn it off.

mod adaptive;
mod digits;
mod error;
mod example;
mod file;
mod fixed;
mod places;
#[cfg(feature = "plot")]
mod plot;
mod samples;
mod sampling;
mod solution;
mod study;
mod verified;

pub use adaptive::{Adaptive, solve};
pub use digits::round_up;
pub use error::Error;
pub use example::Example;
pub use file::{FileError, FileErrorKind, ProblemFile};
pub use fixed::{FixedSteps, NoTheorem};
pub use lor_estimate::{Split, TheoremBound};
pub use lor_fem::Elements;
pub use lor_problem::{
    Coefficient, Condition, Domain, Field, Formula, Problem, Shortfall, Suprema, Symmetry,
};
pub use lor_time::{Method, Scheme};
pub use places::check_point;
#[cfg(feature = "plot")]
pub use plot::Picture;
pub use samples::Samples;
pub use solution::Solution;
pub use study::{Row, Study, TableFormat, Tables};
pub use {
    lor_estimate as estimate, lor_fem as fem, lor_mesh as mesh, lor_problem as problem, lor_time as time,
};
