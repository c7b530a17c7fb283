//! Choosing the lines of a structured mesh.

use crate::geometry::Bounds;
use crate::grid::graded_point;

/// Beyond this many cells an unstructured mesh, which can grade, is the coarser first mesh.
const MOST_CELLS: usize = 64;

/// How many times longer than the narrowest gap between lines a cell of the coarsest mesh may be.
const ASPECT: f64 = 2.5;

/// Grid lines that include `lines`, unless the coarsest mesh is wanted and a grid would be wasteful.
pub(super) fn grid_lines(
    bounds: Bounds,
    lines: &[Vec<f64>; 2],
    cells: Option<usize>,
) -> Option<[Vec<f64>; 2]> {
    let breaks = [0, 1].map(|axis| [&bounds.0[axis][..1], &lines[axis], &bounds.0[axis][1..]].concat());
    let gaps = |axis: usize| breaks[axis].windows(2).map(|pair| pair[1] - pair[0]);
    let sides = bounds.sides();
    let narrowest = gaps(0).chain(gaps(1)).fold(f64::INFINITY, f64::min);
    let widths = match cells {
        Some(cells) => sides.map(|side| side / cells as f64),
        None => [(ASPECT * narrowest).min(sides[0]).min(sides[1]); 2],
    };
    let count = |axis: usize, gap: f64| (gap / widths[axis]).round().max(1.0);
    let total: f64 = [0, 1].map(|axis| gaps(axis).map(|gap| count(axis, gap)).sum::<f64>()).iter().product();
    let subdivided = |axis: usize| {
        let within = breaks[axis].iter().zip(gaps(axis)).flat_map(|(&start, gap)| {
            let count = count(axis, gap) as usize;
            (0..count).map(move |i| start + graded_point(gap, i, count, 1.0))
        });
        within.chain([bounds.0[axis][1]]).collect()
    };
    let fewest = (lines[0].len() + 1) * (lines[1].len() + 1);
    (cells.is_some() || total <= MOST_CELLS.max(4 * fewest) as f64).then(|| [0, 1].map(subdivided))
}
