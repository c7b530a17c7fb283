//! Gauss rules on an interval and on a triangle.

use std::f64::consts::PI;

/// A quadrature rule for the mean. Its weights are positive and sum to 1, and its points are interior.
#[derive(Clone, Debug)]
pub struct Rule<Point> {
    points: Vec<Point>,
    weights: Vec<f64>,
}

impl<Point> Rule<Point> {
    /// The points.
    pub fn points(&self) -> &[Point] {
        &self.points
    }

    /// The weight of each point.
    pub fn weights(&self) -> &[f64] {
        &self.weights
    }
}

impl Rule<f64> {
    /// The Gauss rule on (0, 1) that is exact up to `degree`.
    pub fn interval(degree: usize) -> Self {
        let count = degree / 2 + 1;
        let size = count as f64;
        let newton = |at: f64, _| {
            let mut last = legendre(at).skip(count - 1);
            let mut unscaled = |order: f64| last.next().unwrap_or(0.0) / (2.0 * order + 1.0).sqrt();
            let (low, high) = (unscaled(size - 1.0), unscaled(size));
            at - 2.0 * at * (1.0 - at) * high / (size * (low - (2.0 * at - 1.0) * high))
        };
        let guess = |index: usize| (0.5 * PI * (index as f64 + 0.75) / (size + 0.5)).sin().powi(2);
        let points: Vec<f64> = (0..count).map(|index| (0..6).fold(guess(index), newton)).collect();
        let christoffel = |&at: &f64| 1.0 / legendre(at).take(count).map(|value| value * value).sum::<f64>();
        Self { weights: points.iter().map(christoffel).collect(), points }
    }
}

impl Rule<[f64; 3]> {
    /// A rule on a triangle, in barycentric coordinates, that is exact up to `degree`.
    pub fn triangle(degree: usize) -> Self {
        let (across, up) = (Rule::interval(degree), Rule::interval(degree + 1));
        let mut rule = Self { points: Vec::new(), weights: Vec::new() };
        for (&height, &outer) in up.points.iter().zip(&up.weights) {
            let width = 1.0 - height;
            rule.points.extend(across.points.iter().map(|at| [width * (1.0 - at), width * at, height]));
            rule.weights.extend(across.weights.iter().map(|inner| 2.0 * width * outer * inner));
        }
        rule
    }
}

/// The Legendre polynomials of degree 0, 1, 2, … on (0, 1) at one point, scaled to a mean square of 1.
pub fn legendre(at: f64) -> impl Iterator<Item = f64> {
    let x = 2.0 * at - 1.0;
    (0_u32..).map(f64::from).scan((0.0, 1.0), move |(before, now), order| {
        let value = *now * (2.0 * order + 1.0).sqrt();
        (*before, *now) = (*now, ((2.0 * order + 1.0) * x * *now - order * *before) / (order + 1.0));
        Some(value)
    })
}
