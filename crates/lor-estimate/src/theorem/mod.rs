//! Theorem 1: a bound on the error at the final time for any sequence of levels.

mod bound;
mod run;
mod source;
mod split;
mod tally;

use lor_mesh::TimeGrid;
use lor_time::{Method, Scheme};

pub use bound::TheoremBound;
pub use run::TheoremRun;
pub use split::Split;

use crate::{Discretisation, EllipticEstimator, EstimateError, GreenBounds};

/// Theorem 1 of Linß, Ossadnik and Radojev, with its three ingredients.
///
/// It holds for any levels, in any dimension, if the ingredients hold for the problem. Suprema of the data are
/// sampled, the integral of the source over a step takes Simpson's rule, and rounding is not accounted for.
/// Levels stream: memory does not grow with the number of steps.
#[derive(Clone, Copy)]
pub struct Theorem<'a> {
    discretisation: &'a dyn Discretisation,
    elliptic: &'a dyn EllipticEstimator,
    green: &'a dyn GreenBounds,
    split: Split,
}

impl<'a> Theorem<'a> {
    /// The theorem with the split K = 0. All three ingredients must belong to the same problem.
    pub fn new(
        discretisation: &'a dyn Discretisation,
        elliptic: &'a dyn EllipticEstimator,
        green: &'a dyn GreenBounds,
    ) -> Self {
        Self { discretisation, elliptic, green, split: Split::default() }
    }

    /// Chooses K.
    #[must_use]
    pub fn split(self, split: Split) -> Self {
        Self { split, ..self }
    }

    /// Starts `schemes` from `initial`, to be stepped together up to the time `end`.
    pub fn start(
        &self,
        schemes: &[&dyn Scheme],
        initial: &[f64],
        end: f64,
    ) -> Result<TheoremRun<'a>, EstimateError> {
        TheoremRun::new(*self, schemes, initial, end)
    }

    /// Runs one scheme over `grid`, and bounds its error.
    pub fn bound(
        &self,
        scheme: &dyn Scheme,
        initial: &[f64],
        grid: &TimeGrid,
    ) -> Result<TheoremBound, EstimateError> {
        // Inside the pool, the small parallel loops of each step need not wait for it to wake.
        rayon::scope(|_| {
            let mut run = self.start(&[scheme], initial, grid.end())?;
            grid.times().skip(1).try_for_each(|time| run.advance_to(time))?;
            Ok(run.finish()?[0])
        })
    }

    /// Bounds the error of levels that were computed elsewhere: `initial` at t = 0, then pairs of a time and the
    /// unknowns at that time, up to `end`.
    pub fn bound_levels<Level: AsRef<[f64]>>(
        &self,
        initial: &[f64],
        levels: impl IntoIterator<Item = (f64, Level)>,
        end: f64,
    ) -> Result<TheoremBound, EstimateError> {
        // The scheme is never asked for a step.
        let mut run = self.start(&[&Method::Euler], initial, end)?;
        levels.into_iter().try_for_each(|(time, level)| run.accept(time, level.as_ref()))?;
        Ok(run.finish()?[0])
    }
}
