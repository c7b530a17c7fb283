//! The Lagrange element on the reference triangle.

use std::f64::consts::FRAC_PI_2;

use faer::linalg::matmul::matmul;
use faer::linalg::solvers::DenseSolveCore;
use faer::{Accum, Mat, Par};

use super::Polynomials;
use super::geometry::on_side;

/// The nodes are the three corners, then those inside side 0, 1 and 2 counter-clockwise, then the rest.
#[derive(Clone, Debug)]
pub(super) struct Element {
    pub(super) degree: usize,
    pub(super) nodes: Vec<[f64; 3]>,
    pub(super) polynomials: Polynomials,
    /// From the values at the nodes to orthonormal coefficients.
    pub(super) expansion: Mat<f64>,
}

impl Element {
    pub(super) fn new(degree: usize) -> Self {
        let (nodes, polynomials) = (nodes(degree), Polynomials::new(degree));
        let expansion = polynomials.values(&nodes).partial_piv_lu().inverse();
        Self { degree, nodes, polynomials, expansion }
    }

    /// The shape functions and their two reference derivatives, with a row for each point.
    pub(super) fn tables(&self, points: &[[f64; 3]]) -> [Mat<f64>; 3] {
        self.polynomials.tables(points).map(|table| product(&table, &self.expansion))
    }

    /// The nodes on a side from its start to its end, both included.
    pub(super) fn side_nodes(&self, side: usize) -> impl Iterator<Item = usize> + use<> {
        let first = 3 + side * (self.degree - 1);
        [(side + 1) % 3].into_iter().chain(first..first + self.degree - 1).chain([(side + 2) % 3])
    }
}

/// Chebyshev points on the sides, blended into the interior after Blyth and Pozrikidis. Equally spaced
/// nodes would lose digits at high degree.
fn nodes(degree: usize) -> Vec<[f64; 3]> {
    let spread =
        |i: usize| if 2 * i == degree { 0.5 } else { (FRAC_PI_2 * i as f64 / degree as f64).sin().powi(2) };
    let mut nodes = vec![[1.0, 0.0, 0.0], [0.0, 1.0, 0.0], [0.0, 0.0, 1.0]];
    nodes.extend((0..3).flat_map(|side| (1..degree).map(move |i| on_side(side, spread(i)))));
    for i in 1..degree {
        for j in 1..degree - i {
            let shares = [degree - i - j, i, j].map(spread);
            let missing = (1.0 - shares.iter().sum::<f64>()) / 3.0;
            nodes.push(shares.map(|share| share + missing));
        }
    }
    nodes
}

/// A product that does not depend on the number of threads.
pub(super) fn product(left: &Mat<f64>, right: &Mat<f64>) -> Mat<f64> {
    let mut out = Mat::zeros(left.nrows(), right.ncols());
    matmul(&mut out, Accum::Replace, left, right, 1.0, Par::Seq);
    out
}
