//! Quadratics on one triangle, given by their values at the corners and then at the midpoints of the sides.

use faer::{Mat, MatRef};
use lor_fem::triangle::{Jacobian, Polynomials, Rule, TriangleSpace};

use super::{EXACTNESS, RULE_POINTS, SAMPLES, dot, sample_points};
use crate::norm::Largest;

/// The dimension of the quadratics.
pub(super) const TERMS: usize = Polynomials::count(2);

/// Linear maps on the reference triangle. Coefficients are those of [`Polynomials`].
pub(super) struct Tables {
    /// From nodal values to the sample points.
    shapes: [[f64; TERMS]; SAMPLES],
    /// From nodal values to the coefficients of the two reference derivatives, which are linear.
    derivatives: [[[f64; TERMS]; 3]; 2],
    /// From values at the quadrature points to the coefficients of their projection.
    projection: [[f64; RULE_POINTS]; TERMS],
    /// From coefficients to the sample points.
    basis: [[f64; TERMS]; SAMPLES],
}

fn rows<const ROWS: usize, const COLUMNS: usize>(matrix: &Mat<f64>) -> [[f64; COLUMNS]; ROWS] {
    std::array::from_fn(|row| std::array::from_fn(|column| matrix[(row, column)]))
}

/// The product of `left` and a square matrix.
fn times<const ROWS: usize>(left: [[f64; TERMS]; ROWS], right: MatRef<'_, f64>) -> [[f64; TERMS]; ROWS] {
    left.map(|row| std::array::from_fn(|j| dot(&row, &std::array::from_fn(|i| right[(i, j)]))))
}

impl Tables {
    pub(super) fn new(space: &TriangleSpace) -> Self {
        let polynomials = Polynomials::new(2);
        let basis = rows(&polynomials.values(&sample_points()));
        Self {
            shapes: times(basis, space.expansion()),
            derivatives: polynomials.derivatives().map(|matrix| times(rows(&matrix), space.expansion())),
            projection: rows(&polynomials.projection(&Rule::triangle(EXACTNESS))),
            basis,
        }
    }

    /// The value at one sample point.
    pub(super) fn sample(&self, nodal: &[f64; TERMS], point: usize) -> f64 {
        dot(&self.shapes[point], nodal)
    }

    /// The coefficients of both components of the gradient.
    pub(super) fn gradient(&self, nodal: &[f64; TERMS], jacobian: &Jacobian) -> [[f64; TERMS]; 2] {
        let (rises, inverse) = (nodal.map(|value| value - nodal[0]), jacobian.inverse());
        let mut gradient = [[0.0; TERMS]; 2];
        for term in 0..3 {
            let (first, second) =
                (dot(&self.derivatives[0][term], &rises), dot(&self.derivatives[1][term], &rises));
            for (axis, component) in gradient.iter_mut().enumerate() {
                component[term] = inverse[0][axis] * first + inverse[1][axis] * second;
            }
        }
        gradient
    }

    /// The coefficients of the projection of the sampled function, and the largest sampled distance to it.
    pub(super) fn project(&self, samples: &[f64; SAMPLES]) -> ([f64; TERMS], f64) {
        let inner = std::array::from_fn(|point| samples[point]);
        let coefficients = std::array::from_fn(|term| dot(&self.projection[term], &inner));
        let mut distance = Largest::default();
        samples
            .iter()
            .zip(&self.basis)
            .for_each(|(value, row)| distance.include(value - dot(row, &coefficients)));
        (coefficients, distance.get())
    }
}

/// The largest absolute value over the triangle of a quadratic minus the linear function with these `corners`.
pub(super) fn distance(nodal: &[f64; TERMS], corners: &[f64; 3]) -> f64 {
    // The difference is Σ at[i]·λᵢ + Σ bulge[i]·λᵢ₊₁·λᵢ₊₂.
    let at: [f64; 3] = std::array::from_fn(|i| nodal[i] - corners[i]);
    let bulge: [f64; 3] =
        std::array::from_fn(|i| 4.0 * nodal[3 + i] - 2.0 * (nodal[(i + 1) % 3] + nodal[(i + 2) % 3]));
    let mut largest = Largest::default();
    for side in 0..3 {
        let (from, rise) = (at[(side + 1) % 3], at[(side + 2) % 3] - at[(side + 1) % 3]);
        largest.include(from);
        if !(rise.abs() >= bulge[side].abs()) {
            largest.include(from + (rise + bulge[side]) * (0.25 + 0.25 * rise / bulge[side]));
        }
    }
    // The stationary point (s, t) = (λ₁, λ₂).
    let (slope_s, slope_t) = (at[1] - at[0] + bulge[2], at[2] - at[0] + bulge[1]);
    let mixed = bulge[0] - bulge[1] - bulge[2];
    let scale = (4.0 * bulge[1] * bulge[2] - mixed * mixed).recip();
    let s = scale * (2.0 * bulge[1] * slope_s + mixed * slope_t);
    let t = scale * (2.0 * bulge[2] * slope_t + mixed * slope_s);
    if s > 0.0 && t > 0.0 && s + t < 1.0 {
        let rest = 1.0 - s - t;
        largest.include(dot(&at, &[rest, s, t]) + dot(&bulge, &[s * t, t * rest, rest * s]));
    }
    largest.get()
}
