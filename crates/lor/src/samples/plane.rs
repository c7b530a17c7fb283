//! Sample points on triangles.

use lor_mesh::Triangulation;
use rayon::prelude::*;

use super::{Function, Samples};
use crate::Error;

/// A mesh of higher degree is subdivided into at least about this many triangles, so that it looks smooth.
const SMOOTH: usize = 20_000;

/// Cuts every side into equal parts, at least as many as the `degree`. Neighbours share their points.
pub(super) fn sample(mesh: &Triangulation, degree: usize, function: &Function<'_>) -> Result<Samples, Error> {
    let parts =
        if degree == 1 { 1 } else { (SMOOTH / mesh.triangles().len()).isqrt().clamp(degree, 6 * degree) };
    let mut lattice = Lattice::new(mesh, parts);
    let corners: Vec<usize> =
        (0..mesh.triangles().len()).flat_map(|triangle| lattice.subdivide(triangle)).collect();
    let mut points = lattice.points;
    let mut values: Vec<f64> = points.par_iter().map(|point| function(point).unwrap_or(f64::NAN)).collect();

    // On a crack, and where two boundary values meet, there is no value, so such a point moves a little into a triangle.
    for cell in corners.chunks_exact(3) {
        for &index in cell {
            if values[index].is_nan() {
                let centre = [0, 1].map(|axis| cell.iter().map(|&corner| points[corner][axis] / 3.0).sum());
                points[index] = between(points[index], centre, 1e-3);
                values[index] = function(&points[index])?;
            }
        }
    }
    Ok(Samples { dimension: 2, coordinates: points.into_flattened(), values, corners })
}

fn between(from: [f64; 2], to: [f64; 2], fraction: f64) -> [f64; 2] {
    [0, 1].map(|axis| from[axis] + (to[axis] - from[axis]) * fraction)
}

/// The vertices, then the inner points of each edge, then those of the triangles subdivided so far.
struct Lattice<'a> {
    mesh: &'a Triangulation,
    parts: usize,
    points: Vec<[f64; 2]>,
}

impl<'a> Lattice<'a> {
    fn new(mesh: &'a Triangulation, parts: usize) -> Self {
        let vertices = mesh.vertices();
        let inner = |&[from, to]: &[usize; 2]| {
            (1..parts).map(move |part| between(vertices[from], vertices[to], part as f64 / parts as f64))
        };
        Self {
            mesh,
            parts,
            points: vertices.iter().copied().chain(mesh.edges().iter().flat_map(inner)).collect(),
        }
    }

    /// The corners of the small triangles that make up one of the mesh.
    fn subdivide(&mut self, triangle: usize) -> Vec<usize> {
        let parts = self.parts;
        let row = |j: usize| (0..=parts - j).map(|i| self.number(triangle, [parts - i - j, i, j])).collect();
        let rows: Vec<Vec<usize>> = (0..=parts).map(row).collect();
        let mut corners = Vec::with_capacity(3 * parts * parts);
        for (lower, upper) in rows.iter().zip(&rows[1..]) {
            corners.extend((0..upper.len()).flat_map(|i| [lower[i], lower[i + 1], upper[i]]));
            corners.extend((1..upper.len()).flat_map(|i| [lower[i], upper[i], upper[i - 1]]));
        }
        corners
    }

    /// The number of the point with these whole barycentric `weights`. An inner one is added.
    fn number(&mut self, triangle: usize, weights: [usize; 3]) -> usize {
        let (mesh, parts) = (self.mesh, self.parts);
        let vertices = mesh.triangles()[triangle];
        if let Some(corner) = weights.iter().position(|&weight| weight == parts) {
            return vertices[corner];
        }
        if let Some(side) = weights.iter().position(|&weight| weight == 0) {
            let (edge, [one, other]) =
                (mesh.triangle_edges()[triangle][side], [1, 2].map(|k| (side + k) % 3));
            let along = if mesh.edges()[edge][1] == vertices[one] { weights[one] } else { weights[other] };
            return mesh.vertices().len() + edge * (parts - 1) + along - 1;
        }
        let [a, b, c] = mesh.corners(triangle);
        let on_base = between(a, b, weights[1] as f64 / (parts - weights[2]) as f64);
        self.points.push(between(on_base, c, weights[2] as f64 / parts as f64));
        self.points.len() - 1
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_small_triangles_tile_the_domain_and_share_their_points() {
        let mesh = Triangulation::rectangle([0.0, 3.0], [0.0, 2.0], [3, 2]).unwrap();
        for (degree, parts) in [(1, 1), (2, 12)] {
            let samples = sample(&mesh, degree, &|point| Ok(point[0] * point[1])).unwrap();
            let points: Vec<&[f64]> = samples.points().collect();
            assert_eq!(
                (points.len(), samples.cells().len()),
                ((3 * parts + 1) * (2 * parts + 1), 12 * parts * parts)
            );
            for cell in samples.cells() {
                let [a, b, c] = [0, 1, 2].map(|corner| points[cell[corner]]);
                let twice_the_area = (b[0] - a[0]) * (c[1] - a[1]) - (b[1] - a[1]) * (c[0] - a[0]);
                assert!((twice_the_area * (parts * parts) as f64 - 1.0).abs() < 1e-12);
            }
            assert!(points.iter().zip(samples.values()).all(|(point, &value)| point[0] * point[1] == value));
        }
    }

    #[test]
    fn a_corner_with_no_value_is_replaced_by_a_point_beside_it() {
        let mesh = Triangulation::rectangle([0.0, 1.0], [0.0, 1.0], [1, 1]).unwrap();
        let function =
            |x: &[f64]| if x == [0.0; 2] { Err(Error::OutsideDomain(x.into())) } else { Ok(x[0] + x[1]) };
        let samples = sample(&mesh, 1, &function).unwrap();
        assert!(
            samples.values().iter().all(|&value| value > 0.0)
                && samples.values().iter().any(|&value| value < 2e-3)
        );
    }
}
