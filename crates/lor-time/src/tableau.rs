//! Radau IIA of any order, diagonalised into shifted solves.
//!
//! In the orthonormal Legendre basis the Butcher matrix is tridiagonal, so its eigenvalues and eigenvectors
//! follow from a three-term recurrence. Its left eigenvectors are the right ones with alternating signs.

use std::f64::consts::PI;

use crate::{Complex64, TimeError};

/// The eigenvectors lose about half a digit with each stage.
pub(crate) const MAX_STAGES: usize = 12;

/// Radau IIA with s stages, of order 2s − 1.
///
/// For each of its [`modes`](Self::modes), solve `(M + θτA) w = θτ Σⱼ gatherⱼ (Fⱼ − A u₀)`. The value at
/// stage i is then `u₀ + Σ Re(scatterᵢ · w)`, summed over the modes.
#[derive(Clone, Debug)]
pub struct RadauTableau {
    nodes: Vec<f64>,
    modes: Vec<RadauMode>,
}

/// A real eigenvalue of the Butcher matrix, or a conjugate pair.
#[derive(Clone, Debug)]
pub struct RadauMode {
    shift: Complex64,
    gather: Vec<Complex64>,
    scatter: Vec<Complex64>,
}

impl RadauTableau {
    /// The method with 1 to 12 stages.
    pub fn new(stages: usize) -> Result<Self, TimeError> {
        if (1..=MAX_STAGES).contains(&stages) {
            Ok(Self::build(stages))
        } else {
            Err(TimeError::Stages(stages))
        }
    }

    pub(crate) fn build(stages: usize) -> Self {
        let nodes = nodes(stages);
        let mut modes: Vec<_> =
            eigenvalues(stages).into_iter().map(|shift| RadauMode::new(shift, &nodes)).collect();
        refine_gathers(&mut modes, stages);
        Self { nodes, modes }
    }

    /// The stages as increasing fractions of the step. The last is 1.
    pub fn nodes(&self) -> &[f64] {
        &self.nodes
    }

    /// The solves of one step. With an odd number of stages the first is real.
    pub fn modes(&self) -> &[RadauMode] {
        &self.modes
    }
}

impl RadauMode {
    fn new(shift: Complex64, nodes: &[f64]) -> Self {
        let stages = nodes.len();
        let (right, _) = eigenvector(stages, shift);
        let left: Vec<_> = right.iter().enumerate().map(|(k, &v)| if k % 2 == 0 { v } else { -v }).collect();
        let pairing: Complex64 = left.iter().zip(&right).map(|(left, right)| left * right).sum();
        let copies = if shift.im == 0.0 { 1.0 } else { 2.0 };
        let at_node = |&node: &f64| {
            let mut basis = legendre(stages - 1, 2.0 * node - 1.0);
            basis.iter_mut().enumerate().for_each(|(k, value)| *value *= ((2 * k + 1) as f64).sqrt());
            let series =
                |vector: &[Complex64]| vector.iter().zip(&basis).map(|(v, p)| v * p).sum::<Complex64>();
            let weight = 1.0 / basis.iter().map(|value| value * value).sum::<f64>();
            (series(&left) * weight / pairing, series(&right) * copies)
        };
        let (gather, scatter) = nodes.iter().map(at_node).unzip();
        Self { shift, gather, scatter }
    }

    /// θ. Its imaginary part is exactly 0 for a real mode, and otherwise positive.
    pub fn shift(&self) -> Complex64 {
        self.shift
    }

    /// The weight of each stage's residual in the right-hand side.
    pub fn gather(&self) -> &[Complex64] {
        &self.gather
    }

    /// The weight of the solution in each stage's increment.
    pub fn scatter(&self) -> &[Complex64] {
        &self.scatter
    }
}

/// One Newton step towards the inverse of the scatter matrix, since the left eigenvectors lose twice the digits.
fn refine_gathers(modes: &mut [RadauMode], stages: usize) {
    let defect = |i: usize, j: usize| {
        f64::from(i == j) - modes.iter().map(|mode| (mode.scatter[i] * mode.gather[j]).re).sum::<f64>()
    };
    let columns: Vec<Vec<f64>> = (0..stages).map(|j| (0..stages).map(|i| defect(i, j)).collect()).collect();
    for RadauMode { gather, .. } in modes {
        let correction = |column: &[f64]| gather.iter().zip(column).map(|(g, d)| g * d).sum::<Complex64>();
        *gather = gather.iter().zip(&columns).map(|(g, column)| g + correction(column)).collect();
    }
}

/// P₀(x) … P_degree(x).
fn legendre(degree: usize, x: f64) -> Vec<f64> {
    let mut values = vec![1.0, x];
    for k in 1..degree {
        values.push(((2 * k + 1) as f64 * x * values[k] - k as f64 * values[k - 1]) / (k + 1) as f64);
    }
    values.truncate(degree + 1);
    values
}

/// The zeros of P_s − P_(s−1), moved to (0, 1], by Newton's method from the Chebyshev–Radau points.
fn nodes(stages: usize) -> Vec<f64> {
    let newton = |x: f64, _| {
        let values = legendre(stages, x);
        let (high, low) = (values[stages], values[stages - 1]);
        x - (high - low) * (1.0 + x) / (stages as f64 * (high + low))
    };
    let guess = |k: usize| (2.0 * PI * k as f64 / (2 * stages - 1) as f64).cos();
    (1..stages).rev().map(|k| (1.0 + (0..8).fold(guess(k), newton)) / 2.0).chain([1.0]).collect()
}

/// The vector that satisfies all rows of the eigenproblem but the last, and the characteristic polynomial.
fn eigenvector(stages: usize, shift: Complex64) -> (Vec<Complex64>, Complex64) {
    let coupling = |k: usize| 0.5 / ((4 * k * k - 1) as f64).sqrt();
    let mut vector = vec![Complex64::ONE];
    let (mut defect, mut scale) = (0.5 - shift, -1.0);
    for k in 1..stages {
        vector.push(defect / coupling(k));
        defect = coupling(k) * vector[k - 1] - shift * vector[k];
        scale *= -coupling(k);
    }
    let characteristic = (defect + vector[stages - 1] / (4 * stages - 2) as f64) * scale;
    (vector, characteristic)
}

/// The eigenvalues in the closed upper half plane, by the Weierstrass iteration.
fn eigenvalues(stages: usize) -> Vec<Complex64> {
    let count = stages as f64;
    let guess = |k: usize| Complex64::from_polar(0.7 / count, 2.4 * ((k as f64 + 0.5) / count - 0.5));
    let mut roots: Vec<_> = (0..stages).map(guess).collect();
    let mut converged = false;
    for _ in 0..100 {
        let mut change = 0.0_f64;
        for k in 0..stages {
            let others: Complex64 = (0..stages).filter(|&j| j != k).map(|j| roots[k] - roots[j]).product();
            let correction = eigenvector(stages, roots[k]).1 / others;
            roots[k] -= correction;
            change = change.max(correction.l1_norm());
        }
        // Convergence is quadratic, so one more sweep reaches rounding.
        if std::mem::replace(&mut converged, change < 1e-10) {
            break;
        }
    }
    roots.sort_by(|a, b| a.im.total_cmp(&b.im));
    let mut upper = roots.split_off(stages / 2);
    if stages % 2 == 1 {
        upper[0].im = 0.0;
    }
    upper
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn modes_integrate_polynomials_at_every_stage() {
        for stages in 1..=MAX_STAGES {
            let tableau = RadauTableau::new(stages).unwrap();
            let tolerance = 4e-16 * 4.0_f64.powi(stages as i32);
            for power in 0..stages as i32 {
                for (i, node) in tableau.nodes().iter().enumerate() {
                    let share = |mode: &RadauMode| {
                        let terms = mode.gather().iter().zip(tableau.nodes()).map(|(g, c)| g * c.powi(power));
                        (mode.scatter()[i] * mode.shift() * terms.sum::<Complex64>()).re
                    };
                    let miss = tableau.modes().iter().map(share).sum::<f64>()
                        - node.powi(power + 1) / f64::from(power + 1);
                    assert!(miss.abs() < tolerance, "{stages} stages, power {power}: {miss:e}");
                }
            }
        }
    }

    #[test]
    fn three_stages_have_the_known_nodes() {
        let tableau = RadauTableau::new(3).unwrap();
        let known = [(4.0 - 6.0_f64.sqrt()) / 10.0, (4.0 + 6.0_f64.sqrt()) / 10.0, 1.0];
        assert!(tableau.nodes().iter().zip(known).all(|(node, known)| (node - known).abs() < 3e-16));
        assert_eq!(RadauTableau::new(0).unwrap_err(), TimeError::Stages(0));
    }
}
