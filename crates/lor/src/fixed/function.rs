//! A finite element function in any dimension.

use lor_fem::{IntervalFunction, TriangleFunction};

use crate::samples::Mesh;

pub(crate) enum Function {
    Interval(IntervalFunction),
    Plane(TriangleFunction),
}

impl Function {
    pub(crate) fn eval(&self, point: &[f64]) -> Option<f64> {
        match self {
            Self::Interval(function) => function.eval(*point.first()?),
            Self::Plane(function) => function.eval(point),
        }
    }

    pub(crate) fn mesh(&self) -> Mesh<'_> {
        match self {
            Self::Interval(function) => Mesh::Interval(function.mesh().nodes().into()),
            Self::Plane(function) => Mesh::Plane(function.space().mesh()),
        }
    }

    /// A bound on the rounding error of [`eval`](Self::eval).
    pub(super) fn rounding(&self) -> f64 {
        match self {
            // With a Lebesgue constant of at most 3, the products and the sum lose 9p + 3 units, and the
            // position in the cell another 9p² by Markov's inequality.
            Self::Interval(function) => {
                let degree = (function.reference_nodes().len() - 1) as f64;
                let largest = function.values().iter().fold(0.0, |largest, value| value.abs().max(largest));
                (9.0 * degree * degree + 9.0 * degree + 3.0) * f64::EPSILON * largest
            }
            Self::Plane(function) => function.space().rounding(function.values()),
        }
    }
}
