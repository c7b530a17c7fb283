//! Time-stepping schemes for linear systems `M u' + A u = F(t)`.
//!
//! A [`System`] supplies products and shifted solves, a [`Scheme`] turns one level into the next, and an
//! [`Integrator`] holds the state. Nothing here knows of meshes.
//!
//! ```
//! use lor_time::{DenseSystem, Integrator, Method};
//!
//! // u' + 2u = 0
//! let decay = DenseSystem::new(&[[1.0]], &[[2.0]], |_, load| load.fill(0.0))?;
//! let mut integrator = Integrator::new(&decay, &Method::CrankNicolson, &[1.0])?;
//! for step in 1..=100 {
//!     integrator.advance_to(f64::from(step) / 100.0)?;
//! }
//! assert!((integrator.level()[0] - (-2.0_f64).exp()).abs() < 1e-5);
//! # Ok::<(), lor_time::TimeError>(())
//! ```

mod dense;
mod error;
mod factors;
mod integrator;
mod method;
mod scheme;
mod schemes;
mod system;
mod tableau;
mod track;
mod vector;

pub use dense::DenseSystem;
pub use error::TimeError;
pub use integrator::Integrator;
pub use method::Method;
pub use num_complex::Complex64;
pub use scheme::{Scheme, Step, Stepper};
pub use system::{ComplexFactor, Factor, System};
pub use tableau::{RadauMode, RadauTableau};
pub use track::Track;
