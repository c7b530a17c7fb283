//! Meshes of intervals and polygons, time grids, refinement and Gmsh import.
//!
//! ```
//! use lor_mesh::{IntervalMesh, TimeGrid};
//!
//! let mesh = IntervalMesh::uniform(-1.0, 1.0, 4)?;
//! assert_eq!(mesh.nodes(), [-1.0, -0.5, 0.0, 0.5, 1.0]);
//!
//! let grid = TimeGrid::graded(1.0, 2, 2.0)?;
//! assert_eq!(grid.times().collect::<Vec<_>>(), [0.0, 0.25, 1.0]);
//! # Ok::<(), lor_mesh::GridError>(())
//! ```

mod grid;
mod interval;
mod time_grid;

pub use grid::GridError;
pub use interval::IntervalMesh;
pub use time_grid::TimeGrid;
