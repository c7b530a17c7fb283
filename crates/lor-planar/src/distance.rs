//! The largest distance between a snapshot and a function on another mesh.
//!
//! The two meshes are overlaid. On each piece the difference is a polynomial, which lies between its
//! Bernstein coefficients, plus corner functions with a known range. Pieces that could hold the maximum
//! are quartered until the enclosure is tight.

use std::collections::HashSet;

use faer::Mat;
use faer::linalg::solvers::DenseSolveCore;
use lor_fem::triangle::{Jacobian, Polynomials, TriangleSpace};
use lor_mesh::Triangulation;
use rayon::prelude::*;

use crate::data::{extent, quarters};
use crate::dense::{apply, dot, largest, norm};
use crate::snapshot::{Layout, Snapshot};

/// The relative width at which the search stops.
const SHARPNESS: f64 = 0.005;

/// The most pieces that are quartered within one triangle.
const MOST_SPLITS: usize = 2000;

/// Barycentric coordinates in a triangle of the snapshot, then in one of the other mesh.
type Point = [f64; 6];

struct Overlay<'a> {
    layout: &'a Layout,
    snapshot: &'a Snapshot,
    space: &'a TriangleSpace,
    values: &'a [f64],
    basis: Polynomials,
    lattice: Vec<[f64; 3]>,
    /// From the values on the lattice to Bernstein coefficients.
    to_bernstein: Mat<f64>,
}

pub(crate) fn enclose(
    layout: &Layout,
    snapshot: &Snapshot,
    space: &TriangleSpace,
    values: &[f64],
) -> Option<[f64; 2]> {
    let (lattice, to_bernstein) = bernstein(layout.degree.max(space.degree()));
    let overlay = Overlay {
        layout,
        snapshot,
        space,
        values,
        basis: Polynomials::new(space.degree()),
        lattice,
        to_bernstein,
    };
    let cells = || (0..space.mesh().triangles().len()).into_par_iter();
    let rough: Vec<_> = cells().map(|cell| overlay.search(cell, f64::INFINITY)).collect::<Option<_>>()?;
    let (seen, rounding) = (largest(rough.iter().map(|range| range[0])), overlay.rounding());
    let enough = seen.max(rounding + snapshot.terms.total());
    let sharpen = |cell: usize| {
        if rough[cell][1] > (1.0 + SHARPNESS) * enough {
            overlay.search(cell, enough)
        } else {
            Some(rough[cell])
        }
    };
    let sharp: Vec<_> = cells().map(sharpen).collect::<Option<_>>()?;
    let [lo, hi] = [0, 1].map(|end| largest(sharp.iter().map(|range| range[end])));
    Some([lo - rounding, hi + rounding])
}

impl Overlay<'_> {
    /// Encloses the maximum over a triangle of the other mesh, with no effort to get below `enough`.
    fn search(&self, other: usize, enough: f64) -> Option<[f64; 2]> {
        let mut polynomial = vec![0.0; Polynomials::count(self.space.degree())];
        self.space.expand(self.values, other, &mut polynomial);
        let mut pending: std::collections::VecDeque<_> = self.pieces(other)?.into();
        let ([mut lo, mut hi], mut splits, mut work) = ([0.0_f64; 2], 0, Default::default());
        while let Some((cell, corners)) = pending.pop_front() {
            let [least, most] = self.on_piece(cell, corners, &polynomial, &mut work);
            lo = lo.max(least);
            if most > (1.0 + SHARPNESS) * lo.max(enough) && splits < MOST_SPLITS {
                pending.extend(quarters(corners).map(|quarter| (cell, quarter)));
                splits += 1;
            } else {
                hi = largest([hi, most]);
            }
        }
        Some([lo, hi])
    }

    fn on_piece(
        &self,
        cell: usize,
        corners: [Point; 3],
        other: &[f64],
        [values, coefficients]: &mut [Vec<f64>; 2],
    ) -> [f64; 2] {
        let own = self.snapshot.polynomial(self.layout, cell);
        values.clear();
        values.extend(self.lattice.iter().map(|weights| {
            let [a, b, c, d, e, f] =
                std::array::from_fn(|i| (0..3).map(|corner| weights[corner] * corners[corner][i]).sum());
            self.layout.basis.value(own, [a, b, c]) - self.basis.value(other, [d, e, f])
        }));
        apply(self.to_bernstein.as_ref(), values, coefficients);
        let [mut below, mut above] = [0.0; 2];
        for (corner, sector) in &self.layout.sectors[cell] {
            let offsets = corners.map(|[a, b, c, ..]| self.layout.offset(sector.vertex, cell, [a, b, c]));
            let [lo, hi] = extent(sector.range(offsets).map(|value| self.snapshot.heights[*corner] * value));
            (below, above) = (below + lo, above + hi);
        }
        let ([seen_lo, seen_hi], [lo, hi]) =
            (extent(values.iter().copied()), extent(coefficients.iter().copied()));
        [(seen_hi + below).max(-seen_lo - above), (hi + above).max(-lo - below)]
    }

    /// The triangles into which the snapshot's mesh cuts a triangle of the other, each with its cell.
    fn pieces(&self, other: usize) -> Option<Vec<(usize, [Point; 3])>> {
        let (own, mesh) = (&*self.layout.mesh, &**self.space.mesh());
        let corners = mesh.corners(other);
        let (first, _) =
            own.locate(&[0, 1].map(|axis| corners.iter().map(|corner| corner[axis]).sum::<f64>() / 3.0))?;
        let (mut pending, mut met, mut pieces) = (vec![first], HashSet::from([first]), Vec::new());
        while let Some(cell) = pending.pop() {
            let polygon = intersection([(own, cell), (mesh, other)]);
            let is_flat = |piece: &[Point; 3]| (0..6).any(|i| piece.iter().all(|point| point[i] == 0.0));
            let fan = polygon.windows(2).skip(1).map(|pair| [polygon[0], pair[0], pair[1]]);
            pieces.extend(fan.filter(|piece| !is_flat(piece)).map(|piece| (cell, piece)));
            if !polygon.is_empty() {
                pending.extend(
                    (0..3).filter_map(|side| own.neighbour(cell, side)).filter(|&next| met.insert(next)),
                );
            }
        }
        Some(pieces)
    }

    /// Covers the rounding of the values and of the pieces, whose corners are known to a few ulps.
    fn rounding(&self) -> f64 {
        let amplification = largest(self.to_bernstein.row_iter().map(|row| row.norm_l1()));
        let on_cell = |mesh: &Triangulation, cell: usize, degree: usize, polynomial: &[f64]| {
            let variation = polynomial.len() as f64 * norm(&polynomial[1..]);
            let slope = 4.0
                * (degree * degree) as f64
                * variation
                * norm(Jacobian::new(mesh, cell).inverse().as_flattened());
            8.0 * mesh.position_error() * slope
                + amplification * polynomial.len() as f64 * f64::EPSILON * (polynomial[0].abs() + variation)
        };
        let (own, mesh) = (&self.layout.mesh, self.space.mesh());
        let mut polynomial = vec![0.0; Polynomials::count(self.space.degree())];
        let of_other = |cell| {
            self.space.expand(self.values, cell, &mut polynomial);
            on_cell(mesh, cell, self.space.degree(), &polynomial)
        };
        let of_own =
            |cell| on_cell(own, cell, self.layout.degree, self.snapshot.polynomial(self.layout, cell));
        largest((0..own.triangles().len()).map(of_own)) + largest((0..mesh.triangles().len()).map(of_other))
    }
}

/// The smaller triangle clipped by the larger, which keeps tiny ones accurate.
fn intersection(cells: [(&Triangulation, usize); 2]) -> Vec<Point> {
    let small = usize::from(cells[1].0.area(cells[1].1) < cells[0].0.area(cells[0].1));
    let ((mesh, cell), large) = (cells[1 - small], 3 * (1 - small));
    let (origin, inverse) = (mesh.corners(cell)[0], Jacobian::new(mesh, cell).inverse());
    let corner = |(index, [x, y]): (usize, [f64; 2])| {
        let ([first, second], mut point) =
            (inverse.map(|row| dot(row, [x - origin[0], y - origin[1]])), [0.0; 6]);
        point[3 * small + index] = 1.0;
        point[large..][..3].copy_from_slice(&[1.0 - first - second, first, second]);
        point
    };
    let polygon = cells[small].0.corners(cells[small].1).into_iter().enumerate().map(corner).collect();
    (large..large + 3).fold(polygon, clip)
}

/// The part of a convex polygon on which one coordinate is not negative.
fn clip(polygon: Vec<Point>, axis: usize) -> Vec<Point> {
    let mut kept = Vec::new();
    for (from, to) in polygon.iter().zip(polygon.iter().cycle().skip(1)) {
        if from[axis] >= 0.0 {
            kept.push(*from);
        }
        if from[axis].min(to[axis]) < 0.0 && from[axis].max(to[axis]) > 0.0 {
            let fraction = from[axis] / (from[axis] - to[axis]);
            kept.push(std::array::from_fn(|i| {
                if i == axis { 0.0 } else { from[i] + fraction * (to[i] - from[i]) }
            }));
        }
    }
    kept
}

/// The equally spaced points of a degree, and the matrix from values there to Bernstein coefficients.
fn bernstein(degree: usize) -> (Vec<[f64; 3]>, Mat<f64>) {
    let powers: Vec<_> =
        (0..=degree).flat_map(|i| (0..=degree - i).map(move |j| [degree - i - j, i, j])).collect();
    let lattice: Vec<_> = powers.iter().map(|power| power.map(|i| i as f64 / degree as f64)).collect();
    let factorial = |n: usize| (1..=n).product::<usize>() as f64;
    let values = Mat::from_fn(powers.len(), powers.len(), |point, function| {
        let factors = lattice[point]
            .iter()
            .zip(powers[function])
            .map(|(at, power)| at.powi(power as i32) / factorial(power));
        factorial(degree) * factors.product::<f64>()
    });
    (lattice, values.partial_piv_lu().inverse())
}
