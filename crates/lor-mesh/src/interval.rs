//! Meshes of an interval.

use crate::GridError;
use crate::grid::{check_count, check_grading, check_increasing, graded_point};

/// A partition of an interval into cells.
#[derive(Clone, Debug, PartialEq)]
pub struct IntervalMesh {
    nodes: Vec<f64>,
}

impl IntervalMesh {
    /// The most cells that a mesh may have.
    pub const MAX_CELLS: usize = 1 << 22;

    /// Cells of equal width.
    pub fn uniform(left: f64, right: f64, cells: usize) -> Result<Self, GridError> {
        Self::graded(left, right, cells, 1.0)
    }

    /// Nodes at `left + (right − left)·(i/cells)^grading`; a grading above 1 crowds them at the left.
    pub fn graded(left: f64, right: f64, cells: usize, grading: f64) -> Result<Self, GridError> {
        check_count("cells", cells, Self::MAX_CELLS)?;
        check_grading(grading)?;
        let inner = (0..cells).map(|i| left + graded_point(right - left, i, cells, grading));
        Self::from_nodes(inner.chain([right]).collect())
    }

    /// The mesh with these nodes, which must increase strictly.
    pub fn from_nodes(nodes: Vec<f64>) -> Result<Self, GridError> {
        check_count("cells", nodes.len().saturating_sub(1), Self::MAX_CELLS)?;
        check_increasing("node", nodes.iter().copied())?;
        Ok(Self { nodes })
    }

    /// The ends of the cells, from left to right.
    pub fn nodes(&self) -> &[f64] {
        &self.nodes
    }

    /// The number of cells.
    pub fn cells(&self) -> usize {
        self.nodes.len() - 1
    }

    /// The two ends of the interval.
    pub fn ends(&self) -> [f64; 2] {
        [self.nodes[0], self.nodes[self.cells()]]
    }

    /// The index of a cell that contains `x`, if there is one.
    pub fn locate(&self, x: f64) -> Option<usize> {
        let [left, right] = self.ends();
        (left..=right).contains(&x).then(|| self.nodes[1..].partition_point(|&node| node < x))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn graded_nodes_follow_the_power_law() {
        assert_eq!(IntervalMesh::graded(1.0, 17.0, 4, 2.0).unwrap().nodes(), [1.0, 2.0, 5.0, 10.0, 17.0]);
    }

    #[test]
    fn points_are_located_up_to_the_ends() {
        let mesh = IntervalMesh::uniform(-1.0, 1.0, 4).unwrap();
        let cells = [-1.1, -1.0, 0.2, 1.0, f64::NAN].map(|x| mesh.locate(x));
        assert_eq!(cells, [None, Some(0), Some(2), Some(3), None]);
    }

    #[test]
    fn bad_meshes_are_refused() {
        assert!(matches!(IntervalMesh::uniform(0.0, 1.0, 0), Err(GridError::Count { .. })));
        assert!(matches!(IntervalMesh::uniform(0.0, 1.0, usize::MAX), Err(GridError::Count { .. })));
        assert!(matches!(IntervalMesh::uniform(1e16, 1e16 + 2.0, 8), Err(GridError::Order { .. })));
        assert!(matches!(IntervalMesh::from_nodes(vec![0.0, f64::NAN]), Err(GridError::Order { .. })));
    }
}
