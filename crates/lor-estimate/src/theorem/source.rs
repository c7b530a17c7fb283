//! The samples of the source, which all schemes of a run share.

use rayon::prelude::*;

use crate::Discretisation;
use crate::norm::{Largest, vectorised};

/// The samples of one block stay in the first-level cache between their evaluation and their use.
const BLOCK: usize = 1024;
/// The fewest blocks worth handing to another thread.
const BLOCKS_PER_TASK: usize = 4;

pub(super) struct SourceSamples<'a> {
    discretisation: &'a dyn Discretisation,
    /// Whether the elliptic estimator needs them.
    are_needed: bool,
    /// Whether the latest step was sampled in full.
    are_current: bool,
    latest: Vec<f64>,
    rate: Option<Vec<f64>>,
}

impl<'a> SourceSamples<'a> {
    pub(super) fn new(discretisation: &'a dyn Discretisation, are_needed: bool) -> Self {
        let mut latest = vec![0.0; discretisation.samples()];
        discretisation.sample_source(0.0, 0, &mut latest);
        let rate = discretisation.source_depends_on_time().then(|| vec![0.0; latest.len()]);
        Self { discretisation, are_needed, are_current: true, latest, rate }
    }

    pub(super) fn is_steady(&self) -> bool {
        self.rate.is_none()
    }

    /// f at the latest level, if it was sampled.
    pub(super) fn latest(&self) -> Option<&[f64]> {
        self.are_current.then_some(&self.latest)
    }

    /// Its difference quotient, if it was sampled and is not steady.
    pub(super) fn rate(&self) -> Option<&[f64]> {
        self.rate.as_deref().filter(|_| self.are_current)
    }

    /// Moves on to the level at `end`, and returns Simpson's rule for `∫‖f − f̂‖` over the step.
    pub(super) fn advance(&mut self, start: f64, end: f64) -> f64 {
        let Some(rate) = &mut self.rate else { return 0.0 };
        let (discretisation, length) = (self.discretisation, end - start);
        if !self.are_needed
            && let Some(curvature) = discretisation.source_curvature(start, end)
        {
            self.are_current = false;
            return length / 3.0 * curvature;
        }
        if !std::mem::replace(&mut self.are_current, true) {
            discretisation.sample_source(start, 0, &mut self.latest);
        }
        let blocks = self.latest.par_chunks_mut(BLOCK).zip(rate.par_chunks_mut(BLOCK)).enumerate();
        let curvature = blocks.with_min_len(BLOCKS_PER_TASK).map_init(
            || [0.0; BLOCK],
            |middle, (index, (latest, rate))| {
                discretisation.sample_source(
                    start + length / 2.0,
                    index * BLOCK,
                    &mut middle[..latest.len()],
                );
                discretisation.sample_source(end, index * BLOCK, rate);
                vectorised(
                    #[inline(always)]
                    || advance_block(latest, middle, rate, length.recip()),
                )
            },
        );
        length / 3.0 * curvature.max().unwrap_or_default().get()
    }
}

/// `rate` arrives holding the new samples. Returns the largest second difference.
#[inline(always)]
fn advance_block(latest: &mut [f64], middle: &[f64], rate: &mut [f64], inverse_length: f64) -> Largest {
    let mut curvature = Largest::default();
    for ((latest, middle), rate) in latest.iter_mut().zip(middle).zip(rate) {
        let (old, new) = (*latest, *rate);
        curvature.include((new - middle) - (middle - old));
        (*latest, *rate) = (new, (new - old) * inverse_length);
    }
    curvature
}
