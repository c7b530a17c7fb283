//! Finite element functions on an interval.

use std::sync::Arc;

use lor_mesh::IntervalMesh;

use super::basis::Basis;

/// A continuous piecewise polynomial on an interval.
#[derive(Clone, Debug)]
pub struct IntervalFunction {
    pub(super) mesh: Arc<IntervalMesh>,
    pub(super) basis: Basis,
    pub(super) values: Vec<f64>,
}

impl IntervalFunction {
    /// The cells.
    pub fn mesh(&self) -> &IntervalMesh {
        &self.mesh
    }

    /// Where the nodes of each cell lie, as increasing fractions of it from 0 to 1.
    pub fn reference_nodes(&self) -> &[f64] {
        &self.basis.nodes
    }

    /// The value at every node from left to right. Neighbouring cells share one.
    pub fn values(&self) -> &[f64] {
        &self.values
    }

    /// The value at `x`, if it lies in the interval.
    pub fn eval(&self, x: f64) -> Option<f64> {
        let (cell, nodes, degree) = (self.mesh.locate(x)?, self.mesh.nodes(), self.basis.degree());
        let fraction = (x - nodes[cell]) / (nodes[cell + 1] - nodes[cell]);
        let values = &self.values[cell * degree..][..=degree];
        Some(values.iter().enumerate().map(|(i, value)| value * self.basis.eval(i, fraction).0).sum())
    }
}
