//! Bounds on the Green's function.

mod constants;
mod derived;

pub use derived::DerivedGreenBounds;

/// Bounds on the L¹ norm of the Green's function G of `u_t + Lu`, for every point of the domain.
///
/// Each method concerns the ages `age ≤ t ≤ age + length`; for step j, `age = T − tⱼ` and `length = τⱼ`.
/// [`GreenConstants`](lor_problem::GreenConstants) gives the paper's form.
pub trait GreenBounds: Sync {
    /// At least the largest `‖G(t)‖₁`. The paper's κ₀σⱼ.
    fn norm(&self, age: f64, length: f64) -> f64;

    /// At least `∫‖∂ₜG(t)‖₁ dt`, for `age > 0`. The paper's σⱼμⱼ. Without it the split must be 0.
    fn variation(&self, _age: f64, _length: f64) -> Option<f64> {
        None
    }

    /// At least `∫ (t − age)(age + length − t)/2 · ‖∂ₜG(t)‖₁ dt`, the integral in the paper's σⱼχⱼ.
    /// Without it the δψ term is bounded by smoothing, at one more solve for each step.
    fn weighted_variation(&self, _age: f64, _length: f64) -> Option<f64> {
        None
    }
}
