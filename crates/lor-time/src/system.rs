//! What a scheme needs to know of an equation.

use crate::{Complex64, TimeError};

/// The system `M u' + A u = F(t)`, with constant matrices and `M` invertible.
///
/// Every slice has [`size`](Self::size) entries.
pub trait System: Sync {
    /// The number of unknowns.
    fn size(&self) -> usize;

    /// Writes `M u` into `out`.
    fn apply_mass(&self, u: &[f64], out: &mut [f64]);

    /// Writes `A u` into `out`.
    fn apply_stiffness(&self, u: &[f64], out: &mut [f64]);

    /// Writes `F(t)` into `out`.
    fn load(&self, t: f64, out: &mut [f64]);

    /// Factorises `M + shift·A`.
    fn factor(&self, shift: f64) -> Result<Box<dyn Factor>, TimeError>;

    /// Factorises `M + shift·A` for a complex shift.
    fn factor_complex(&self, shift: Complex64) -> Result<Box<dyn ComplexFactor>, TimeError>;
}

/// A factorised real matrix.
pub trait Factor: Send + Sync {
    /// Replaces the right-hand side with the solution.
    fn solve(&self, values: &mut [f64]);
}

/// A factorised complex matrix.
pub trait ComplexFactor: Send + Sync {
    /// Replaces the real and imaginary parts of the right-hand side with those of the solution.
    fn solve(&self, real: &mut [f64], imaginary: &mut [f64]);
}
