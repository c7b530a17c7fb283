//! Theorem 1's parts for P1 on an interval.

mod discretisation;
mod estimator;

pub use discretisation::IntervalDiscretisation;
pub use estimator::IntervalEstimator;

/// Suprema are sampled at the ends of this many equal parts of each cell.
const PARTS: usize = 7;

/// The nodes, then the first inner sample point of every cell, then the second, and so on.
fn sample_points(nodes: &[f64]) -> Vec<f64> {
    let inner =
        |part: usize| nodes.windows(2).map(move |ends| ends[0] + fraction(part) * (ends[1] - ends[0]));
    nodes.iter().copied().chain((1..PARTS).flat_map(inner)).collect()
}

#[inline(always)]
fn fraction(part: usize) -> f64 {
    part as f64 / PARTS as f64
}
