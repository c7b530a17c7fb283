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
//!
//! A [`Triangulation`] comes from a [`Polygon`], a rectangle or a Gmsh file:
//!
//! ```
//! use lor_mesh::{Meshing, Polygon};
//!
//! let corners = vec![[0.0, 0.0], [1.0, 0.0], [1.0, 1.0], [-1.0, 1.0], [-1.0, -1.0], [0.0, -1.0]];
//! let coarse = Polygon::new(corners, vec![])?.triangulate(&Meshing::new().cells(4))?;
//!
//! let notch = coarse.vertices().iter().position(|&vertex| vertex == [0.0, 0.0]).unwrap();
//! let graded = coarse.refine(&[], &[(notch, 20)])?.mesh;
//! let (triangle, _) = graded.locate(&[0.0, 0.0]).unwrap();
//! assert!(graded.area(triangle) < 1e-6);
//! # Ok::<(), lor_mesh::MeshError>(())
//! ```

mod box_tree;
mod error;
mod geometry;
mod gmsh;
mod grid;
mod group;
mod interval;
mod meshing;
mod polygon;
mod precise;
mod time_grid;
mod triangulation;

pub use error::MeshError;
pub use grid::GridError;
pub use group::Group;
pub use interval::IntervalMesh;
pub use meshing::Meshing;
pub use polygon::Polygon;
pub use time_grid::TimeGrid;
pub use triangulation::{BoundaryEdge, Refined, Triangulation};
