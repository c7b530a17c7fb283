//! The rounding error of evaluating a function at a point.

use rayon::prelude::*;

use super::{Jacobian, Polynomials, TriangleSpace};

/// Barycentric coordinates place a point within this many position errors, times the aspect ratio of its
/// triangle, of where it is. That covers their cross products, and a point just outside.
const DISPLACEMENT: f64 = 64.0;

impl TriangleSpace {
    /// A bound on the rounding error of [`value`](Self::value) at any point. It is infinite if `values` has
    /// the wrong length or is not finite.
    pub fn rounding(&self, values: &[f64]) -> f64 {
        if values.len() != self.node_count() || !values.iter().all(|value| value.is_finite()) {
            return f64::INFINITY;
        }
        let (mesh, terms) = (self.mesh(), Polynomials::count(self.degree()));
        let derivatives = self.element.polynomials.derivatives();
        let on_cell = |(coefficients, slope): &mut (Vec<f64>, Vec<f64>), cell: usize| {
            self.expand(values, cell, coefficients);
            let jacobian = Jacobian::new(mesh, cell);
            let steepness = derivatives.iter().zip(jacobian.inverse()).map(|(derivative, [x, y])| {
                for (row, slope) in slope.iter_mut().enumerate() {
                    *slope = (1..terms).map(|column| derivative[(row, column)] * coefficients[column]).sum();
                }
                // The basis is orthonormal, so no member of it exceeds `terms`.
                terms as f64 * slope.iter().map(|slope| slope.abs()).sum::<f64>() * x.hypot(y)
            });
            let longest = (0..3).map(|side| jacobian.length(side)).fold(0.0, f64::max);
            let aspect = longest * longest / jacobian.determinant();
            let of_position = steepness.sum::<f64>() * DISPLACEMENT * aspect * mesh.position_error();

            // Three sums of `terms` products act on the rises, and only the last on the level.
            let nodes = self.cell_nodes(cell);
            let level = values[nodes[0]];
            let rise = nodes.iter().map(|&node| (values[node] - level).abs()).fold(0.0, f64::max);
            of_position + terms as f64 * f64::EPSILON * (level.abs() + 16.0 * terms as f64 * rise)
        };
        let cells = (0..mesh.triangles().len()).into_par_iter().with_min_len(256);
        cells.map_init(|| (vec![0.0; terms], vec![0.0; terms]), on_cell).reduce(|| 0.0, f64::max)
    }
}

#[cfg(test)]
mod tests {
    use std::sync::Arc;

    use lor_mesh::Triangulation;

    use super::*;

    #[test]
    fn it_covers_the_error_of_a_function_that_is_known_exactly() {
        for (degree, origin) in [(1, 0.0), (2, 1e6), (6, 0.0), (10, 1e3)] {
            let mesh = Triangulation::rectangle([origin, origin + 1.0], [0.0, 1.0], [3, 7]).unwrap();
            let space = TriangleSpace::new(Arc::new(mesh), degree, |_| false).unwrap();
            let [_, heights] = space.coordinates();
            let miss = |i: i32| {
                let point = [origin + (0.37 * f64::from(i)).fract(), (0.618 * f64::from(i)).fract()];
                (space.value(&heights, &point).unwrap() - point[1]).abs()
            };
            let (error, bound) = ((0..2000).map(miss).fold(0.0, f64::max), space.rounding(&heights));
            assert!(
                0.0 < error && error < bound && bound < 1e-10 * (1.0 + origin),
                "{error} against {bound}"
            );
        }
    }
}
