//! Theorem 1's parts for P1 on an interval.

mod block;
mod ceilings;
mod discretisation;
mod estimator;
mod source;

pub use discretisation::IntervalDiscretisation;
pub use estimator::IntervalEstimator;

use crate::norm::{Largest, vectorised};

/// Suprema are sampled at the ends of this many equal parts of each cell.
const PARTS: usize = 7;
/// The data of this many cells stay in the first-level cache while all problems pass over them.
const BLOCK: usize = 128;
const BLOCK_SAMPLES: usize = PARTS * BLOCK + 1;
/// Where the nodes start among the samples of a block.
const NODES: usize = (PARTS - 1) * BLOCK;
/// The fewest blocks worth handing to another thread.
const BLOCKS_PER_TASK: usize = 16;

type Samples = [f64; BLOCK_SAMPLES];
type Nodal = [f64; BLOCK + 1];

/// The linear interpolant of `nodal` at the sample points. For each block of cells these are the first inner
/// point of every cell, then the second, and so on, and then the nodes. Empty cells fill up the last block.
fn at_sample_points(nodal: &[f64]) -> Vec<f64> {
    let cells = nodal.len() - 1;
    let at = |node: usize| nodal[node.min(cells)];
    let mut samples = Vec::with_capacity(cells.div_ceil(BLOCK) * BLOCK_SAMPLES);
    for first in (0..cells).step_by(BLOCK) {
        for part in 1..PARTS {
            samples.extend(
                (first..first + BLOCK).map(|cell| at(cell) + fraction(part) * (at(cell + 1) - at(cell))),
            );
        }
        samples.extend((first..=first + BLOCK).map(at));
    }
    samples
}

#[inline(always)]
fn fraction(part: usize) -> f64 {
    part as f64 / PARTS as f64
}

/// The largest distance of the samples from their nodal interpolant.
fn interpolation_error(samples: &Samples) -> f64 {
    vectorised(
        #[inline(always)]
        move || {
            let mut largest = Largest::default();
            for i in 0..BLOCK {
                let (left, right, mut cell) = (samples[NODES + i], samples[NODES + i + 1], 0.0);
                for part in 0..PARTS - 1 {
                    let interpolant = fraction(part + 1).mul_add(right - left, left);
                    cell = larger((samples[part * BLOCK + i] - interpolant).abs(), cell);
                }
                largest.include(cell);
            }
            largest.get()
        },
    )
}

/// One instruction, where `f64::max` takes three. It can drop a NaN, but Theorem 1 checks its levels and samples.
#[inline(always)]
fn larger(a: f64, b: f64) -> f64 {
    if a > b { a } else { b }
}
