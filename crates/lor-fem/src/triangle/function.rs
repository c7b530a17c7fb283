//! Finite element functions on triangles.

use std::sync::Arc;

use super::TriangleSpace;

/// A continuous piecewise polynomial on a triangulation.
#[derive(Clone, Debug)]
pub struct TriangleFunction {
    pub(super) space: Arc<TriangleSpace>,
    pub(super) values: Vec<f64>,
}

impl TriangleFunction {
    /// The mesh and the nodes.
    pub fn space(&self) -> &Arc<TriangleSpace> {
        &self.space
    }

    /// The value at every node of the space.
    pub fn values(&self) -> &[f64] {
        &self.values
    }

    /// The value at `[x, y]`, if that lies in the domain.
    pub fn eval(&self, point: &[f64]) -> Option<f64> {
        self.space.value(&self.values, point)
    }
}
