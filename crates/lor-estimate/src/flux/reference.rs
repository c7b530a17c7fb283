//! What all triangles have in common.

use faer::Mat;
use faer::linalg::solvers::DenseSolveCore;
use lor_fem::triangle::{Polynomials, Rule, legendre};

use super::product;

/// The outward normals of the reference triangle, as long as their sides.
const NORMALS: [[f64; 2]; 3] = [[1.0, 1.0], [-1.0, 0.0], [0.0, -1.0]];

#[derive(Debug)]
pub(super) struct Reference {
    /// Moments on each side, k + 1.
    pub(super) moments: usize,
    /// Coefficients of a polynomial of degree k.
    pub(super) terms: usize,
    /// From a field of degree k to its fluxes and minus its divergence.
    pub(super) state: Mat<f64>,
    /// From a state to a field of degree k + 1 that has it. The mean divergence follows from the fluxes.
    pub(super) lift: Mat<f64>,
    /// A basis of the fields of degree k + 1 with neither flux nor divergence.
    pub(super) bubbles: Mat<f64>,
    /// Multiplies a state by the hat function of each corner, and projects it.
    pub(super) hats: [Mat<f64>; 3],
}

impl Reference {
    pub(super) fn new(degree: usize) -> Self {
        let (moments, terms) = (degree + 1, Polynomials::count(degree));
        let mut state = fluxes_and_divergence(degree);
        state
            .subrows_mut(3 * moments, terms)
            .col_iter_mut()
            .for_each(|column| column.iter_mut().for_each(|v| *v = -*v));
        let (lift, bubbles) = lift_and_bubbles(degree);
        Self { moments, terms, state, lift, bubbles, hats: [0, 1, 2].map(|corner| hat(degree, corner)) }
    }

    pub(super) fn state_length(&self) -> usize {
        3 * self.moments + self.terms
    }
}

fn fluxes_and_divergence(degree: usize) -> Mat<f64> {
    let (basis, moments, terms) = (Polynomials::new(degree), degree + 1, Polynomials::count(degree));
    let (traces, derivatives) = ([0, 1, 2].map(|side| basis.trace(side)), basis.derivatives());
    Mat::from_fn(3 * moments + terms, 2 * terms, |row, column| {
        let (side, axis, term) = (row / moments, column / terms, column % terms);
        match traces.get(side) {
            Some(trace) => NORMALS[side][axis] * trace[(row % moments, term)],
            None => derivatives[axis][(row - 3 * moments, term)],
        }
    })
}

fn lift_and_bubbles(degree: usize) -> (Mat<f64>, Mat<f64>) {
    let (moments, terms) = (degree + 1, Polynomials::count(degree));
    let (full, mean) = (fluxes_and_divergence(degree + 1), 3 * (moments + 1));
    let rank = mean + terms - 1;
    let constraints = Mat::from_fn(full.ncols(), rank, |i, j| full[(j + usize::from(j >= mean), i)]);
    let factors = constraints.qr();
    let (basis, inverse) = (factors.compute_Q(), factors.thin_R().partial_piv_lu().inverse());
    let solutions = product(basis.subcols(0, rank), inverse.transpose());
    let lift =
        Mat::from_fn(full.ncols(), 3 * moments + terms, |i, entry| match entry.checked_sub(3 * moments) {
            None => solutions[(i, entry + entry / moments)],
            Some(0) => 0.0,
            Some(term) => solutions[(i, mean + term - 1)],
        });
    (lift, basis.subcols(rank, full.ncols() - rank).to_owned())
}

fn hat(degree: usize, corner: usize) -> Mat<f64> {
    let (moments, terms) = (degree + 1, Polynomials::count(degree));
    let mut hat = Mat::zeros(3 * moments + terms, 3 * moments + terms);
    let line = Rule::interval(2 * degree + 1);
    for (&at, weight) in line.points().iter().zip(line.weights()) {
        let values: Vec<f64> = legendre(at).take(moments).collect();
        for (side, height) in [((corner + 1) % 3, at), ((corner + 2) % 3, 1.0 - at)] {
            let mut block = hat.submatrix_mut(side * moments, side * moments, moments, moments);
            block += Mat::from_fn(moments, moments, |i, j| weight * height * values[i] * values[j]);
        }
    }
    let (basis, rule) = (Polynomials::new(degree), Rule::triangle(2 * degree + 1));
    let values = basis.values(rule.points());
    let scaled =
        Mat::from_fn(values.nrows(), terms, |point, j| rule.points()[point][corner] * values[(point, j)]);
    let inner = product(basis.projection(&rule).as_ref(), scaled.as_ref());
    hat.submatrix_mut(3 * moments, 3 * moments, terms, terms).copy_from(inner);
    hat
}
