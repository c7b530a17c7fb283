//! Sampled distances between two solutions. They are reported beside bounds, and no bound relies on them.

use lor_mesh::Triangulation;
use lor_problem::{Domain, Problem};

/// The largest absolute value of `difference` over a grid with so many `parts` along each axis.
pub(crate) fn largest_on_grid(
    domain: &Domain,
    parts: usize,
    difference: impl Fn(&[f64]) -> Option<f64>,
) -> f64 {
    let bounds = domain.bounds();
    let mut point = vec![0.0; bounds.len()];
    let at_index = |mut index: usize| {
        for (coordinate, &[low, high]) in point.iter_mut().zip(&bounds) {
            *coordinate = (low + (high - low) * ((index % (parts + 1)) as f64 / parts as f64)).min(high);
            index /= parts + 1;
        }
        difference(&point)
    };
    (0..(parts + 1).pow(bounds.len() as u32))
        .filter_map(at_index)
        .fold(0.0, |largest, value| value.abs().max(largest))
}

/// The same over the ends and the middles of the edges, or of a selection of them on a fine mesh.
pub(crate) fn largest_on_edges(mesh: &Triangulation, difference: impl Fn(&[f64]) -> Option<f64>) -> f64 {
    const MOST_EDGES: usize = 50_000;
    let edges = mesh.edges().iter().step_by(mesh.edges().len().div_ceil(MOST_EDGES));
    let points = edges.flat_map(|ends| {
        let [start, end] = ends.map(|vertex| mesh.vertices()[vertex]);
        [start, [0, 1].map(|axis| start[axis].midpoint(end[axis])), end]
    });
    points.filter_map(|point| difference(&point)).fold(0.0, |largest, value| value.abs().max(largest))
}

/// What the user claims to be the solution at the final time.
pub(crate) fn exact_value(problem: &Problem, point: &[f64]) -> Option<f64> {
    let region = match problem.domain().as_plane() {
        Some(plane) => plane.coarsest().regions()[plane.coarsest().locate(point)?.0],
        None => 0,
    };
    Some(problem.equation(region).exact()?.eval(point, problem.end()))
}
