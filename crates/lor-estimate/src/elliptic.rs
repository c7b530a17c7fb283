//! The elliptic estimator that Theorem 1 builds on.

use rayon::prelude::*;

/// A steady problem `Ly = g` with zero boundary values, and its discrete solution y_h.
///
/// g is the sum of a discrete function and a combination of the source at two times, all divided by the capacity.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct EllipticProblem<'a> {
    /// The unknowns of y_h.
    pub solution: &'a [f64],
    /// The unknowns of the discrete part of g.
    pub discrete_load: &'a [f64],
    /// The rest of g at the sample points of the [`Discretisation`](crate::Discretisation). None if it is zero,
    /// and perhaps if the estimator has no [need](EllipticEstimator::needs_samples) of it.
    pub source: Option<&'a [f64]>,
    /// The same as pairs (weight, t): it is `Σ weight·f(·, t)`. Empty if it is zero.
    pub source_terms: &'a [(f64, f64)],
}

/// A bound η(y_h, g) on the largest error of a discrete solution of the steady problem.
///
/// Theorem 1 is only as true as this bound, so check its hypotheses where you construct it.
pub trait EllipticEstimator: Sync {
    /// A number that is at least `‖y_h − y‖∞`.
    fn estimate(&self, problem: &EllipticProblem<'_>) -> f64;

    /// The estimate of each problem. Override this where several cost less together.
    fn estimate_all(&self, problems: &[EllipticProblem<'_>]) -> Vec<f64> {
        problems.par_iter().map(|problem| self.estimate(problem)).collect()
    }

    /// Whether this reads [`source`](EllipticProblem::source). An estimator that can do with
    /// [`source_terms`](EllipticProblem::source_terms) may spare the run its samples.
    fn needs_samples(&self) -> bool {
        true
    }
}
