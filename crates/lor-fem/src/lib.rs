//! Lagrange finite elements: from a problem and a mesh to the system `M u' + A u = F`.
//!
//! ```
//! use lor_fem::{Elements, IntervalSystem};
//! use lor_mesh::IntervalMesh;
//! use lor_problem::{Condition, Domain, Problem};
//! use lor_time::{Integrator, Method};
//!
//! let rod = Problem::builder(Domain::interval(0.0, 1.0))
//!     .initial(0.0)
//!     .boundary("left", Condition::value(0.0))
//!     .boundary("right", Condition::flux(3.0))
//!     .end(1e9)
//!     .build()?;
//! let system = IntervalSystem::new(&rod, IntervalMesh::uniform(0.0, 1.0, 8)?, Elements::linear())?;
//! let mut integrator = Integrator::new(&system, &Method::Euler, &system.initial_level())?;
//! integrator.advance_to(rod.end())?;
//!
//! // The steady state is 3x.
//! let middle = system.function(rod.end(), integrator.level())?.eval(0.5);
//! assert!(middle.is_some_and(|u| (u - 1.5).abs() < 1e-8));
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod elements;
mod error;
mod interval;
mod pencil;

pub mod triangle;

pub use elements::Elements;
pub use error::FemError;
pub use interval::{IntervalFunction, IntervalSystem};
pub use pencil::Pencil;
pub use triangle::{function::TriangleFunction, system::TriangleSystem};
