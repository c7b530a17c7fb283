//! What is asked of a first mesh.

use crate::geometry::Bounds;
use crate::{MeshError, Triangulation};

/// What is asked of a first mesh. The default is the coarsest one with good angles.
#[derive(Clone, Debug, Default)]
#[must_use]
pub struct Meshing {
    pub(crate) cells: Option<usize>,
    pub(crate) lines: [Vec<f64>; 2],
}

impl Meshing {
    /// The most lines that a mesh can follow on each axis.
    pub(crate) const MAX_LINES: usize = 1000;

    /// The coarsest mesh with good angles.
    pub fn new() -> Self {
        Self::default()
    }

    /// On a rectangle, this many cells per side. Elsewhere no triangle is larger than half a square of which
    /// this many span the longer side of the bounding box.
    pub fn cells(self, cells: usize) -> Self {
        Self { cells: Some(cells), ..self }
    }

    /// Edges follow the lines x = `xs[i]` and y = `ys[j]`, given in any order.
    ///
    /// Lines that miss the domain are ignored, and so are those that double precision cannot tell from
    /// another line or fit beside a corner.
    pub fn lines(self, xs: &[f64], ys: &[f64]) -> Self {
        Self { lines: [xs.to_vec(), ys.to_vec()], ..self }
    }

    /// Bisects the triangles of an existing mesh that are too large. Lines are not followed.
    pub fn apply(&self, mesh: &Triangulation) -> Result<Triangulation, MeshError> {
        let Some(largest) = self.largest_area(Bounds(mesh.bounds()))? else { return Ok(mesh.clone()) };
        // The slack keeps rounding from bisecting a triangle of just the right size.
        let bisections = |triangle| ((mesh.area(triangle) / largest).log2() - 1e-6).ceil() as u32;
        Ok(mesh.refine(&(0..mesh.triangles().len()).map(bisections).collect::<Vec<_>>(), &[])?.mesh)
    }

    pub(crate) fn largest_area(&self, bounds: Bounds) -> Result<Option<f64>, MeshError> {
        let Some(cells) = self.cells else { return Ok(None) };
        Triangulation::check_count(cells.saturating_mul(cells).saturating_mul(2))?;
        let [width, height] = bounds.sides();
        Ok(Some(0.5 * (width.max(height) / cells as f64).powi(2)))
    }
}
