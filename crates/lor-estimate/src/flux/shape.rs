//! The smallest field with a given state, for triangles of nearly one shape.
//!
//! The shape only decides which field is smallest. Any shape gives a field with the right state, so
//! rounding it costs a little sharpness and no validity.

use faer::Mat;
use faer::linalg::solvers::Solve;
use lor_fem::triangle::Jacobian;

use super::patch::{load_length, spokes};
use super::{Reference, product};

/// Shapes are told apart to about one part in this many.
const RESOLUTION: f64 = 16.0;

/// The apex of a triangle over the base (0, 0) to (1, 0), rounded relative to its height.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) struct ShapeKey {
    height: i32,
    shear: i64,
}

impl ShapeKey {
    pub(super) fn new(jacobian: &Jacobian) -> Self {
        let [base, side] = [[1.0, 0.0], [0.0, 1.0]].map(|axis| jacobian.apply(axis));
        let square = base[0] * base[0] + base[1] * base[1];
        let height = (RESOLUTION * (jacobian.determinant() / square).ln()).round();
        let shear = (base[0] * side[0] + base[1] * side[1]) / square / (height / RESOLUTION).exp();
        Self { height: height as i32, shear: (RESOLUTION * shear).round() as i64 }
    }

    /// The fields in the columns, pushed forward and scaled so that dot products are those of L².
    fn push_forward(self, fields: &Mat<f64>) -> Mat<f64> {
        let (root, terms) = ((0.5 * f64::from(self.height) / RESOLUTION).exp(), fields.nrows() / 2);
        let shear = root * self.shear as f64 / RESOLUTION;
        Mat::from_fn(2 * terms, fields.ncols(), |i, j| {
            if i < terms {
                fields[(i, j)] / root + shear * fields[(terms + i, j)]
            } else {
                root * fields[(i, j)]
            }
        })
    }
}

#[derive(Debug)]
pub(super) struct Shape {
    /// From a state to the smallest field that has it.
    pub(super) lift: Mat<f64>,
    /// The squared norm of that field as a form in the fluxes through the sides.
    pub(super) energy: Mat<f64>,
    /// From a state to the loads on the patch of each corner.
    pub(super) loads: Mat<f64>,
}

impl Shape {
    pub(super) fn new(reference: &Reference, key: &ShapeKey) -> Self {
        let (bubbles, plain) = (key.push_forward(&reference.bubbles), key.push_forward(&reference.lift));
        let gram = product(bubbles.transpose(), bubbles.as_ref());
        let excess = gram.partial_piv_lu().solve(product(bubbles.transpose(), plain.as_ref()));
        let lift = &reference.lift - product(reference.bubbles.as_ref(), excess.as_ref());

        let (moments, pushed) = (reference.moments, key.push_forward(&lift));
        let coupling = product(pushed.subcols(0, 3 * moments).transpose(), pushed.as_ref());
        let length = load_length(moments);
        let mut loads = Mat::zeros(3 * length, reference.state_length());
        for (corner, hat) in reference.hats.iter().enumerate() {
            let rows =
                Mat::from_fn(length, hat.nrows(), |row, entry| match spokes(corner).get(row / moments) {
                    Some(side) => coupling[(side * moments + row % moments, entry)],
                    None if entry == 3 * moments => 0.5,
                    None if entry < 3 * moments && entry.is_multiple_of(moments) => -1.0,
                    None => 0.0,
                });
            loads.subrows_mut(corner * length, length).copy_from(product(rows.as_ref(), hat.as_ref()));
        }
        Self { lift, energy: coupling.subcols(0, 3 * moments).to_owned(), loads }
    }
}
