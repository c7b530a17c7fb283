//! Lagrange polynomials and Gauss rules on the reference cell [0, 1].

use std::f64::consts::PI;

/// P_n(x) and its derivative, for |x| < 1.
fn legendre(n: usize, x: f64) -> (f64, f64) {
    let (mut low, mut high) = (1.0, x);
    for k in 1..n {
        (low, high) = (high, ((2 * k + 1) as f64 * x * high - k as f64 * low) / (k + 1) as f64);
    }
    (high, n as f64 * (low - x * high) / (1.0 - x * x))
}

/// Newton's method from a Chebyshev point, which is close enough for eight steps to converge.
fn root(guess: f64, correction: impl Fn(f64) -> f64) -> f64 {
    (0..8).fold(guess, |x, _| x - correction(x))
}

/// The points and weights of the Gauss rule.
pub(super) fn gauss(count: usize) -> (Vec<f64>, Vec<f64>) {
    let point = |k: usize| {
        let x = root(-(PI * (k as f64 + 0.75) / (count as f64 + 0.5)).cos(), |x| {
            let (value, slope) = legendre(count, x);
            value / slope
        });
        ((1.0 + x) / 2.0, 1.0 / ((1.0 - x * x) * legendre(count, x).1.powi(2)))
    };
    (0..count).map(point).unzip()
}

/// The Lagrange basis on the Gauss–Lobatto points.
#[derive(Clone, Debug)]
pub(super) struct Basis {
    pub(super) nodes: Vec<f64>,
}

impl Basis {
    pub(super) fn new(degree: usize) -> Self {
        let inner = |k: usize| {
            let x = root(-(PI * k as f64 / degree as f64).cos(), |x| {
                let (value, slope) = legendre(degree, x);
                -(1.0 - x * x) * slope / ((degree * (degree + 1)) as f64 * value)
            });
            (1.0 + x) / 2.0
        };
        Self { nodes: [0.0].into_iter().chain((1..degree).map(inner)).chain([1.0]).collect() }
    }

    pub(super) fn degree(&self) -> usize {
        self.nodes.len() - 1
    }

    /// The value and derivative of function `index` at `point`.
    pub(super) fn eval(&self, index: usize, point: f64) -> (f64, f64) {
        let others = self.nodes.iter().enumerate().filter(|&(other, _)| other != index);
        others.fold((1.0, 0.0), |(value, slope), (_, node)| {
            let gap = self.nodes[index] - node;
            (value * (point - node) / gap, (slope * (point - node) + value) / gap)
        })
    }
}
