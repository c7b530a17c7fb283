//! Linear heat and diffusion problems as data.
//!
//! A [`Problem`] is the equation
//!
//! ```text
//! capacity · u_t − div(diffusion · grad u) + velocity · grad u + reaction · u = source
//! ```
//!
//! with a domain, a start, boundary conditions and an end time. It knows of no method.
//!
//! ```
//! use lor_problem::{Condition, Domain, Field, Formula, Problem};
//!
//! let rod = Problem::builder(Domain::interval(0.0, 1.0))
//!     .diffusion(Formula::parse("1 + x^2")?)
//!     .source(Field::from_fn(|at, t| at[0] * t))
//!     .initial(20.0)
//!     .boundary("left", Condition::flux(0.0))
//!     .boundary("right", Condition::transfer(5.0, 20.0))
//!     .end(1.0)
//!     .build()?;
//! assert_eq!(rod.equation(0).diffusion().eval(&[2.0], 0.0), 5.0);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod boundary;
mod builder;
mod check;
mod coefficient;
mod condition;
mod domain;
mod equation;
mod error;
mod field;
mod groups;
mod guarantee;
mod plane;
mod problem;
mod theorem;

pub use builder::ProblemBuilder;
pub use coefficient::Coefficient;
pub use condition::Condition;
pub use domain::{Domain, Symmetry};
pub use equation::Equation;
pub use error::{ProblemError, ProblemErrorKind};
pub use field::{Field, FieldSampler};
pub use guarantee::{Shortfall, Suprema};
pub use lor_formula::{Formula, Interval};
pub use plane::PlaneDomain;
pub use problem::Problem;
pub use theorem::{EllipticForm, GreenConstants};
