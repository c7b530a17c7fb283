//! Why a triangulation cannot be made.

use std::fmt;

/// Why a triangulation cannot be made.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum MeshError {
    /// There is no triangle.
    #[error("the mesh has no triangles")]
    Empty,
    /// A stated limit is exceeded.
    #[error("the number of {what} would exceed the limit of {limit}")]
    #[non_exhaustive]
    Limit {
        /// What there are too many of.
        what: &'static str,
        /// The largest number allowed.
        limit: usize,
    },
    /// A coordinate is not finite, or too large to compute with.
    #[error("the point {} is out of range: coordinates must be finite and at most 1e100 in size", At(*.0))]
    Coordinate([f64; 2]),
    /// The lines of a grid do not increase.
    #[error("a rectangle needs two finite ends on each axis, the smaller first, not [{0}, {1}]")]
    Order(f64, f64),
    /// A triangle or a request names a vertex that does not exist.
    #[error("there is no vertex {0}")]
    NoVertex(usize),
    /// A triangle has no area to speak of.
    #[error(
        "the triangle {}, {}, {} is degenerate: it is too flat or too small for double precision",
        At(.0[0]), At(.0[1]), At(.0[2])
    )]
    Degenerate([[f64; 2]; 3]),
    /// Two triangles cover the same ground.
    #[error("triangles overlap near {}", At(*.0))]
    Overlap([f64; 2]),
    /// An outline or a hole does not bound a domain.
    #[error("{message}")]
    #[non_exhaustive]
    Polygon {
        /// The hole at fault, counted from 0, or none if it is the outline.
        hole: Option<usize>,
        /// The cause and its place.
        message: String,
    },
    /// A Gmsh file is damaged, or is not one.
    #[error("{message} ({place} of the mesh file)")]
    #[non_exhaustive]
    Malformed {
        /// The line of a text file or the byte of a binary one, in words.
        place: String,
        /// The cause.
        message: String,
    },
    /// A Gmsh file is valid, but holds something other than straight-sided triangles in a plane.
    #[error("{0}")]
    Unsupported(String),
}

/// A point as messages show it.
pub(crate) struct At(pub(crate) [f64; 2]);

impl fmt::Display for At {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let [x, y] = self.0.map(|value| match value == 0.0 || (1e-4..1e9).contains(&value.abs()) {
            true => format!("{value}"),
            false => format!("{value:e}"),
        });
        write!(out, "({x}, {y})")
    }
}
