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
    /// f at the latest level.
    pub(super) latest: Vec<f64>,
    /// Its difference quotient, unless f is steady.
    pub(super) rate: Option<Vec<f64>>,
}

impl<'a> SourceSamples<'a> {
    pub(super) fn new(discretisation: &'a dyn Discretisation) -> Self {
        let mut latest = vec![0.0; discretisation.samples()];
        discretisation.sample_source(0.0, 0, &mut latest);
        let rate = discretisation.source_depends_on_time().then(|| vec![0.0; latest.len()]);
        Self { discretisation, latest, rate }
    }

    /// Moves on to the level at `end`, and returns Simpson's rule for `∫‖f − f̂‖` over the step.
    pub(super) fn advance(&mut self, start: f64, end: f64) -> f64 {
        let Some(rate) = &mut self.rate else { return 0.0 };
        let (discretisation, length) = (self.discretisation, end - start);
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
