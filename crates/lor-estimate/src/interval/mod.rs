//! Theorem 1's parts for P1 on an interval.

mod block;
mod discretisation;
mod estimator;

pub use discretisation::IntervalDiscretisation;
pub use estimator::IntervalEstimator;

/// Suprema are sampled at the ends of this many equal parts of each cell.
const PARTS: usize = 7;
/// The data of this many cells stay in the first-level cache while all problems pass over them.
const BLOCK: usize = 128;
const BLOCK_SAMPLES: usize = PARTS * BLOCK + 1;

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
