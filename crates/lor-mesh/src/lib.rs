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

mod box_tree;
mod error;
mod geometry;
mod grid;
mod group;
mod interval;
mod precise;
mod time_grid;
mod triangulation;

pub use error::MeshError;
pub use grid::GridError;
pub use group::Group;
pub use interval::IntervalMesh;
pub use time_grid::TimeGrid;
pub use triangulation::{BoundaryEdge, Refined, Triangulation};
