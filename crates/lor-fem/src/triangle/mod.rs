//! Lagrange elements on triangles.
//!
//! A point of a triangle is given by its barycentric coordinates `[λ₀, λ₁, λ₂]`. The reference coordinates
//! are (λ₁, λ₂).
//!
//! ```
//! use std::sync::Arc;
//!
//! use lor_fem::triangle::{Assembler, Term, TriangleSpace};
//! use lor_mesh::Triangulation;
//!
//! let mesh = Triangulation::rectangle([0.0, 2.0], [0.0, 1.0], [4, 2])?;
//! let space = Arc::new(TriangleSpace::new(Arc::new(mesh), 3, |_part| false).unwrap());
//! let mass = Assembler::new(space, 6).matrix(&[(Term::Mass, &|_cell, weight| weight.push(1.0))]);
//! assert!((mass.data().iter().sum::<f64>() - 2.0).abs() < 1e-12);
//! # Ok::<(), lor_mesh::MeshError>(())
//! ```

mod assembly;
mod element;
pub(crate) mod function;
mod geometry;
mod pattern;
mod polynomials;
mod rounding;
mod rule;
mod sampler;
mod space;
pub(crate) mod system;
#[cfg(test)]
mod tests;

pub use assembly::{Assembler, Term, Weight};
pub use geometry::Jacobian;
pub use polynomials::{Polynomials, root_mean_square};
pub use rule::{Rule, legendre};
pub use sampler::CellSampler;
pub use space::TriangleSpace;
