//! Tables that turn values at points into orthonormal coefficients.

use faer::Mat;
use lor_fem::triangle::{Polynomials, Rule, legendre};

use super::cut::{WHOLE, quarters};
use crate::dense::{norm, peak, product};

/// Data are expanded this many degrees beyond the scheme, so that the true error shows in the coefficients
/// and the enclosure's remainder, which is far less sharp, is negligible.
const EXTRA_DEGREES: usize = 3;

/// A triangle, an edge or a point.
#[derive(Debug)]
pub(crate) struct Shape {
    pub(crate) dimension: usize,
    /// The degree to which data are expanded.
    pub(crate) degree: usize,
    /// The number of coefficients that the scheme uses.
    pub(crate) terms: usize,
    pub(crate) points: Vec<[f64; 3]>,
    /// From values at the points to all coefficients.
    pub(crate) projection: Mat<f64>,
}

impl Shape {
    /// Expands to `degree`, of which the scheme uses `kept`.
    pub(crate) fn triangle(kept: usize, degree: usize) -> Self {
        let rule = Rule::triangle(2 * degree);
        let projection = Polynomials::new(degree).projection(&rule);
        Self {
            dimension: 2,
            degree,
            terms: Polynomials::count(kept),
            points: rule.points().to_vec(),
            projection,
        }
    }

    fn interval(kept: usize) -> Self {
        let degree = kept + EXTRA_DEGREES;
        let rule = Rule::interval(2 * degree);
        let points = rule.points().iter().map(|&at| [1.0 - at, at, 0.0]).collect();
        Self {
            dimension: 1,
            degree,
            terms: kept + 1,
            points,
            projection: legendre_projection(&rule, degree + 1),
        }
    }

    /// The norm in which errors are measured, of the terms from `first` on: the root mean square on a
    /// triangle, and otherwise a bound on the magnitude.
    pub(crate) fn size(&self, coefficients: &[f64], first: usize) -> f64 {
        if self.dimension == 2 {
            norm(coefficients.get(first..).unwrap_or_default())
        } else {
            coefficients.iter().enumerate().skip(first).map(|(order, value)| peak(order) * value.abs()).sum()
        }
    }
}

/// The Legendre polynomials at some points, with a row for each point.
pub(crate) fn legendre_values(points: &[f64], terms: usize) -> Mat<f64> {
    Mat::from_fn(points.len(), terms, |point, order| legendre(points[point]).nth(order).unwrap_or(0.0))
}

/// From values at the points of a rule to Legendre coefficients.
pub(crate) fn legendre_projection(rule: &Rule<f64>, terms: usize) -> Mat<f64> {
    let values = legendre_values(rule.points(), terms);
    Mat::from_fn(terms, values.nrows(), |order, point| rule.weights()[point] * values[(point, order)])
}

/// The tables for one degree in space and one number of modes in time.
#[derive(Debug)]
pub(crate) struct Shapes {
    pub(crate) degree: usize,
    pub(crate) triangle: Shape,
    pub(crate) edge: Shape,
    pub(crate) point: Shape,
    pub(crate) step: Shape,
    /// The Legendre coefficients of each Chebyshev polynomial in time, by columns.
    pub(crate) from_chebyshev: Mat<f64>,
    /// From a polynomial on each of the [`quarters`] of a triangle to their projection on the whole.
    pub(crate) from_quarters: Mat<f64>,
}

impl Shapes {
    pub(crate) fn new(degree: usize, modes: usize) -> Self {
        let step = Shape::interval(modes - 1);
        let chebyshev = Mat::from_fn(step.points.len(), step.degree + 1, |point, order| {
            (order as f64 * (2.0 * step.points[point][1] - 1.0).acos()).cos()
        });
        let mut from_chebyshev = product(step.projection.as_ref(), chebyshev.as_ref());
        from_chebyshev.col_mut(0).copy_from(Mat::<f64>::identity(step.degree + 1, 1).col(0));
        let point = Shape {
            dimension: 0,
            degree: 0,
            terms: 1,
            points: vec![[1.0, 0.0, 0.0]],
            projection: Mat::ones(1, 1),
        };
        let (triangle, edge) = (Shape::triangle(degree, degree + EXTRA_DEGREES), Shape::interval(degree));
        Self { degree, triangle, edge, point, step, from_chebyshev, from_quarters: from_quarters(degree) }
    }
}

fn from_quarters(degree: usize) -> Mat<f64> {
    let (basis, rule, terms) =
        (Polynomials::new(degree), Rule::triangle(2 * degree), Polynomials::count(degree));
    let projection = basis.projection(&rule);
    let restrictions = quarters(WHOLE).map(|corners| {
        let within = |point: &[f64; 3]| {
            [0, 1, 2].map(|i| (0..3).map(|corner| point[corner] * corners[corner][i]).sum())
        };
        product(
            projection.as_ref(),
            basis.values(&rule.points().iter().map(within).collect::<Vec<_>>()).as_ref(),
        )
    });
    Mat::from_fn(terms, 4 * terms, |i, j| 0.25 * restrictions[j / terms][(j % terms, i)])
}
