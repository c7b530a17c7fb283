//! Sample points on an interval.

use super::{Function, Samples};
use crate::Error;

/// The equal parts whose ends are always among the points of a smooth solution.
const PARTS: usize = 200;
/// How far an outline may stray, as a part of the range of the values: a tenth of a line's width.
const TOLERANCE: f64 = 2e-4;

/// The nodes for degree 1. Otherwise an even grid, and more points wherever its segments miss the function.
pub(super) fn sample(nodes: &[f64], degree: usize, function: &Function<'_>) -> Result<Samples, Error> {
    let graph = |xs: &[f64]| xs.iter().map(|&x| Ok([x, function(&[x])?])).collect::<Result<Vec<_>, Error>>();
    let points = if degree == 1 {
        graph(nodes)?
    } else {
        let even = even_grid([nodes[0], nodes[nodes.len() - 1]]);
        // A mesh of very many cells resolves the solution without help.
        let parts = (100_000 / nodes.len()).clamp(degree, 6 * degree);
        let inner = |ends: &[f64]| {
            let (left, width) = (ends[0], ends[1] - ends[0]);
            (0..parts).map(move |part| left + width * part as f64 / parts as f64)
        };
        let mut xs: Vec<f64> = nodes.windows(2).flat_map(inner).chain(even.iter().copied()).collect();
        xs.sort_by(f64::total_cmp);
        xs.dedup();
        outline(&graph(&xs)?, |x| even.get(even.partition_point(|&other| other < x)) == Some(&x))
    };
    let corners = (1..points.len()).flat_map(|index| [index - 1, index]).collect();
    let (coordinates, values) = points.iter().map(|&[x, u]| (x, u)).unzip();
    Ok(Samples { dimension: 1, coordinates, values, corners })
}

/// Equally spaced points, moved to short decimals where only rounding keeps them from those.
fn even_grid([left, right]: [f64; 2]) -> Vec<f64> {
    let decimals = (10.0 - (right - left).log10()).max(0.0) as usize;
    let inner = (1..PARTS).map(|part| {
        let x = left + (right - left) * part as f64 / PARTS as f64;
        format!("{x:.decimals$}").parse().map_or(x, |short: f64| short.clamp(left, right) + 0.0)
    });
    [left].into_iter().chain(inner).chain([right]).collect()
}

/// Few of the `points` of a graph, whose segments pass close to all the others. Those at which `is_kept`
/// holds are among them.
pub(crate) fn outline(points: &[[f64; 2]], is_kept: impl Fn(f64) -> bool) -> Vec<[f64; 2]> {
    let extreme = |pick: fn(f64, f64) -> f64| points.iter().map(|point| point[1]).reduce(pick).unwrap_or(0.0);
    let (least, most) = (extreme(f64::min), extreme(f64::max));
    let tolerance = (TOLERANCE * (most - least)).max(1e-13 * most.abs());
    const ANY: [f64; 2] = [f64::NEG_INFINITY, f64::INFINITY];

    // `slopes` are those of the lines from the last point kept that pass close to all points since.
    let (mut kept, mut slopes) = (Vec::from_iter(points.first().copied()), ANY);
    for pair in points.windows(2) {
        let ([x, y], [next_x, next_y], [from_x, from_y]) = (pair[0], pair[1], kept[kept.len() - 1]);
        if x > from_x {
            let slope = |shift: f64| (y + shift - from_y) / (x - from_x);
            slopes = [slopes[0].max(slope(-tolerance)), slopes[1].min(slope(tolerance))];
            if is_kept(x) || !(slopes[0]..=slopes[1]).contains(&((next_y - from_y) / (next_x - from_x))) {
                kept.push([x, y]);
                slopes = ANY;
            }
        }
    }
    kept.extend(points.iter().skip(1).last());
    kept
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_spike_between_the_even_points_is_resolved() {
        let (centre, width) = (0.3021, 1e-7);
        let spike = |x: f64| x + (-((x - centre) / width).powi(2)).exp();
        let nodes: Vec<f64> =
            [0.0].into_iter().chain((-6..=6).map(|k| centre + f64::from(k) * width)).chain([1.0]).collect();
        let Samples { coordinates: xs, values, .. } = sample(&nodes, 10, &|x| Ok(spike(x[0]))).unwrap();
        assert!(xs.len() < 400 && [0.0, 0.005, 0.035, 1.0].iter().all(|x| xs.contains(x)), "{xs:?}");
        for (x, u) in xs.windows(2).zip(values.windows(2)) {
            assert!(x[0] < x[1] && (u[0].midpoint(u[1]) - spike(x[0].midpoint(x[1]))).abs() < 5e-4, "{x:?}");
        }
    }
}
