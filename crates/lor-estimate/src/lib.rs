//! Maximum-norm a posteriori error bounds for any time-stepping scheme.
//!
//! [`Theorem`] is Theorem 1 of Linß, Ossadnik and Radojev. It bounds the error at the final time of any
//! sequence of levels, given a [`Discretisation`], an [`EllipticEstimator`] and [`GreenBounds`]. Its suprema
//! over the data are sampled.
//!
//! ```
//! use lor_estimate::{DerivedGreenBounds, IntervalDiscretisation, IntervalEstimator, Theorem};
//! use lor_fem::{Elements, IntervalSystem};
//! use lor_mesh::{IntervalMesh, TimeGrid};
//! use lor_problem::{Condition, Domain, Formula, Problem};
//! use lor_time::Method;
//!
//! let rod = Problem::builder(Domain::interval(0.0, 1.0))
//!     .initial(Formula::parse("sin(pi*x)")?)
//!     .boundary("all", Condition::value(0.0))
//!     .end(0.1)
//!     .build()?;
//! let system = IntervalSystem::new(&rod, IntervalMesh::uniform(0.0, 1.0, 100)?, Elements::linear())?;
//! let discretisation = IntervalDiscretisation::new(&system)?;
//! let (elliptic, green) = (IntervalEstimator::new(&system)?, DerivedGreenBounds::new(&rod)?);
//!
//! let theorem = Theorem::new(&discretisation, &elliptic, &green);
//! let bound = theorem.bound(&Method::Bdf2, &system.initial_level(), &TimeGrid::uniform(0.1, 100)?)?;
//! assert!(bound.total() < 1e-3);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod discretisation;
mod elliptic;
mod error;
mod flux;
mod green;
mod interval;
mod norm;
mod setting;
mod theorem;
mod triangle;

pub use discretisation::Discretisation;
pub use elliptic::{EllipticEstimator, EllipticProblem};
pub use error::{EstimateError, Hypothesis};
pub use flux::{Equilibrator, Mismatch};
pub use green::{DerivedGreenBounds, GreenBounds};
pub use interval::{IntervalDiscretisation, IntervalEstimator};
pub use theorem::{Split, Theorem, TheoremBound, TheoremRun};
pub use triangle::{TriangleDiscretisation, TriangleEstimator};
