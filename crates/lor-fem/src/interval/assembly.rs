//! The matrices of an interval, over all nodes and before any boundary condition.

use lor_mesh::IntervalMesh;
use lor_problem::{Equation, Field};
use sprs::{CsMat, TriMat};

use super::basis::{Basis, gauss};

/// How the terms without a derivative are integrated.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Quadrature {
    /// The nodal interpolant of the integrand, exactly. Only for P1 on a slab.
    Nodal,
    /// A Gauss rule with two points more than the degree.
    Gauss,
}

/// A matrix with its exact row sums.
pub(super) struct Assembled {
    pub(super) matrix: CsMat<f64>,
    pub(super) row_sums: Vec<f64>,
}

pub(super) struct Assembler<'a> {
    pub(super) mesh: &'a IntervalMesh,
    pub(super) basis: &'a Basis,
    /// The k of the volume element xᵏ dx.
    pub(super) exponent: i32,
    pub(super) quadrature: Quadrature,
    pub(super) lumped: bool,
}

/// A Gauss rule laid over the whole mesh.
struct Rule {
    points: Vec<f64>,
    weights: Vec<f64>,
    /// The value and derivative of each basis function, for each point of the reference cell.
    shapes: Vec<Vec<(f64, f64)>>,
}

impl Assembler<'_> {
    fn size(&self) -> usize {
        self.mesh.cells() * self.basis.degree() + 1
    }

    fn rule(&self) -> Rule {
        let degree = self.basis.degree();
        let (fractions, shares) = gauss(degree + 2);
        let in_cell = |ends: &[f64]| {
            let (left, width) = (ends[0], ends[1] - ends[0]);
            fractions.iter().zip(&shares).map(move |(fraction, share)| {
                let x = left + fraction * width;
                (x, share * width * x.powi(self.exponent))
            })
        };
        let (points, weights) = self.mesh.nodes().windows(2).flat_map(in_cell).unzip();
        let shapes_at = |&point: &f64| (0..=degree).map(|i| self.basis.eval(i, point)).collect();
        Rule { points, weights, shapes: fractions.iter().map(shapes_at).collect() }
    }

    /// Sums `integrand(cell, point index, test shape, trial shape)` into a matrix.
    fn integrate(
        &self,
        rule: &Rule,
        integrand: impl Fn(usize, usize, (f64, f64), (f64, f64)) -> f64,
    ) -> CsMat<f64> {
        let degree = self.basis.degree();
        let entries = self.mesh.cells() * (degree + 1).pow(2);
        let mut matrix = TriMat::with_capacity((self.size(), self.size()), entries);
        for cell in 0..self.mesh.cells() {
            for (i, j) in (0..=degree).flat_map(|i| (0..=degree).map(move |j| (i, j))) {
                let terms = rule.shapes.iter().zip(cell * rule.shapes.len()..).map(|(shapes, point)| {
                    rule.weights[point] * integrand(cell, point, shapes[i], shapes[j])
                });
                matrix.add_triplet(cell * degree + i, cell * degree + j, terms.sum());
            }
        }
        matrix.to_csr()
    }

    /// The matrix of `∫ coefficient·u·v`.
    pub(super) fn weighted_mass(&self, coefficient: &Field) -> Assembled {
        let rule = self.rule();
        let matrix = if self.quadrature == Quadrature::Nodal {
            let plain = self.lump(self.integrate(&rule, |_, _, test, trial| test.0 * trial.0));
            &plain * &diagonal(sample(coefficient, self.mesh.nodes()))
        } else {
            let values = sample(coefficient, &rule.points);
            self.lump(self.integrate(&rule, |_, point, test, trial| values[point] * test.0 * trial.0))
        };
        Assembled { row_sums: row_sums(&matrix), matrix }
    }

    fn lump(&self, matrix: CsMat<f64>) -> CsMat<f64> {
        if self.lumped { diagonal(row_sums(&matrix)) } else { matrix }
    }

    /// The matrix of diffusion, convection and reaction, with `transfer` added at the two ends.
    pub(super) fn stiffness(&self, equation: &Equation, transfer: [f64; 2]) -> Assembled {
        let (rule, nodes) = (self.rule(), self.mesh.nodes());
        let diffusion = sample(equation.diffusion(), &rule.points);
        let velocity = sample(&equation.velocity()[0], &rule.points);
        let transport = self.integrate(&rule, |cell, point, test, trial| {
            let width = nodes[cell + 1] - nodes[cell];
            (diffusion[point] * test.1 / width + velocity[point] * test.0) * trial.1 / width
        });
        let mut ends = vec![0.0; self.size()];
        (ends[0], ends[self.size() - 1]) = transfer.into();
        let absorption = &self.weighted_mass(equation.reaction()).matrix + &diagonal(ends);
        Assembled { row_sums: row_sums(&absorption), matrix: &transport + &absorption }
    }

    /// The Gauss points, and the matrix that takes a function's values there to its load.
    pub(super) fn gauss_load(&self) -> (Vec<f64>, CsMat<f64>) {
        let (rule, degree) = (self.rule(), self.basis.degree());
        let mut matrix = TriMat::new((self.size(), rule.points.len()));
        for (point, weight) in rule.weights.iter().enumerate() {
            let (cell, local) = (point / rule.shapes.len(), point % rule.shapes.len());
            for (i, (value, _)) in rule.shapes[local].iter().enumerate() {
                matrix.add_triplet(cell * degree + i, point, weight * value);
            }
        }
        (rule.points, matrix.to_csr())
    }
}

pub(super) fn sample(field: &Field, points: &[f64]) -> Vec<f64> {
    let mut values = vec![0.0; points.len()];
    field.sampler(&[points]).fill(0.0, &mut values);
    values
}

fn diagonal(entries: Vec<f64>) -> CsMat<f64> {
    let size = entries.len();
    CsMat::new((size, size), (0..=size).collect(), (0..size).collect(), entries)
}

fn row_sums(matrix: &CsMat<f64>) -> Vec<f64> {
    matrix.outer_iterator().map(|row| row.data().iter().sum()).collect()
}
