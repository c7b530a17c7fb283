//! Evaluation at many points.

use crate::tree::Tree;

/// A [`Formula`](crate::Formula) bound to a list of points.
#[derive(Debug)]
pub struct Sampler {
    tree: Tree,
    axes: Vec<Vec<f64>>,
}

impl Sampler {
    pub(crate) fn new(tree: &Tree, coordinates: &[&[f64]]) -> Self {
        Self { tree: tree.clone(), axes: coordinates.iter().map(|axis| axis.to_vec()).collect() }
    }

    /// Writes the value at each point into `out`.
    pub fn fill(&self, t: f64, out: &mut [f64]) {
        self.fill_from(t, 0, out);
    }

    /// Writes the values at the points from index `first` on, until `out` is full or the points end.
    pub fn fill_from(&self, t: f64, first: usize, out: &mut [f64]) {
        let count = self.axes.iter().map(Vec::len).min().unwrap_or(0);
        let mut point = Vec::new();
        for (index, value) in (first..count).zip(out) {
            point.clear();
            point.extend(self.axes.iter().map(|axis| axis[index]));
            *value = self.tree.eval(&point, t);
        }
    }
}
