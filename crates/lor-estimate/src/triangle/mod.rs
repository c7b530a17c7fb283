//! Theorem 1's parts for P1 on triangles. `docs/theorem-2d.md` has the proofs.

mod discretisation;
mod estimator;
mod quadratic;
#[cfg(test)]
mod tests;

use lor_fem::triangle::{Rule, TriangleSpace};

pub use discretisation::TriangleDiscretisation;
pub use estimator::TriangleEstimator;

/// The degree up to which the estimator's quadrature is exact, and its number of points.
const EXACTNESS: usize = 4;
const RULE_POINTS: usize = 9;

/// Sample points per triangle.
const SAMPLES: usize = RULE_POINTS + 6;

/// Triangles that one task handles.
const CHUNK: usize = 256;

/// The quadrature points, the corners and the midpoints of the sides. The last six are drawn a little
/// inside, so that data which jump along a side are seen from this triangle.
fn sample_points() -> [[f64; 3]; SAMPLES] {
    const INSET: f64 = 1.0 / (1 << 26) as f64;
    let rule = Rule::triangle(EXACTNESS);
    std::array::from_fn(|index| match index.checked_sub(RULE_POINTS) {
        None => rule.points()[index],
        Some(outer) => {
            let mut point = if outer < 3 {
                [1.0 - 2.0 * INSET, INSET, INSET]
            } else {
                [2.0 * INSET, 0.5 - INSET, 0.5 - INSET]
            };
            point.rotate_right(outer % 3);
            point
        }
    })
}

/// The values at the nodes of a triangle of the function that has these unknowns and vanishes on the boundary.
fn local_values<const NODES: usize>(space: &TriangleSpace, unknowns: &[f64], cell: usize) -> [f64; NODES] {
    let nodes = space.cell_nodes(cell);
    std::array::from_fn(|local| unknowns.get(nodes[local]).copied().unwrap_or(0.0))
}

#[inline(always)]
fn dot<const N: usize>(left: &[f64; N], right: &[f64; N]) -> f64 {
    (1..N).fold(left[0] * right[0], |sum, i| sum + left[i] * right[i])
}
