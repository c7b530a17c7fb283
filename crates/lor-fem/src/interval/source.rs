//! The share of the source in the load.

use std::ops::Range;

use lor_problem::{Field, FieldSampler};
use sprs::CsMat;

use super::assembly::{Assembler, Quadrature};
use super::operator::Operator;

enum Weights {
    Nodal(Operator),
    Gauss(CsMat<f64>),
}

/// `∫ f(t)·v` for each basis function v with an unknown.
pub(super) struct SourceLoad {
    sampler: FieldSampler,
    points: usize,
    weights: Weights,
    free: Range<usize>,
    /// The whole load, if the source does not change.
    steady: Option<Vec<f64>>,
}

impl SourceLoad {
    pub(super) fn new(assembler: &Assembler<'_>, source: &Field, free: Range<usize>) -> Self {
        let (points, weights) = match assembler.quadrature {
            Quadrature::Nodal => {
                let (nodes, mass) = (assembler.mesh.nodes(), assembler.weighted_mass(&1.0.into()));
                (nodes.to_vec(), Weights::Nodal(Operator::block(&mass, &(0..nodes.len()))))
            }
            Quadrature::Gauss => {
                let (points, matrix) = assembler.gauss_load();
                (points, Weights::Gauss(matrix))
            }
        };
        let mut load =
            Self { sampler: source.sampler(&[&points]), points: points.len(), weights, free, steady: None };
        if !source.depends_on_time() {
            let mut steady = vec![0.0; load.free.len()];
            load.fill(0.0, &mut steady);
            load.steady = Some(steady);
        }
        load
    }

    pub(super) fn fill(&self, t: f64, out: &mut [f64]) {
        if let Some(steady) = &self.steady {
            return out.copy_from_slice(steady);
        }
        let mut values = vec![0.0; self.points];
        self.sampler.fill(t, &mut values);
        match &self.weights {
            Weights::Nodal(mass) => mass.apply_inner_rows(&values, out),
            Weights::Gauss(matrix) => {
                for (row, out) in matrix.outer_iterator().skip(self.free.start).zip(out) {
                    *out = row.iter().map(|(point, weight)| weight * values[point]).sum();
                }
            }
        }
    }
}
