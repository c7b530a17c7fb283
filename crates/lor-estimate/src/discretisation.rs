//! What Theorem 1 needs to know of a discretisation in space.

use lor_time::System;

/// A [`System`] whose unknowns are a function that vanishes on the boundary, with points at which the suprema
/// of the data are sampled.
///
/// The equation is taken as divided by the capacity: `u_t + Lu = f`.
pub trait Discretisation: Sync {
    /// The semi-discrete problem.
    fn system(&self) -> &dyn System;

    /// The number of sample points.
    fn samples(&self) -> usize;

    /// Writes f at time `t` for the sample points from index `first` on, until `out` is full.
    fn sample_source(&self, t: f64, first: usize, out: &mut [f64]);

    /// The largest `|f(start) − 2f(middle) + f(end)|` at the sample points, if that can be found without
    /// visiting them all.
    fn source_curvature(&self, _start: f64, _end: f64) -> Option<f64> {
        None
    }

    /// Whether f may change with time.
    fn source_depends_on_time(&self) -> bool {
        true
    }

    /// The largest distance between the true start and the function with these unknowns.
    fn initial_error(&self, level: &[f64]) -> f64;

    /// How many times larger than its largest unknown a function can be. The default, 1, is that of P1.
    fn lebesgue_constant(&self) -> f64 {
        1.0
    }
}
