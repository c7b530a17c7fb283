//! Conforming triangulations of plane domains.

mod bisection;
mod grid;
mod import;
mod locate;
mod topology;

use std::fmt;
use std::sync::{Arc, OnceLock};

pub use bisection::Refined;
use topology::Topology;

use crate::box_tree::BoxTree;
use crate::geometry::{Bounds, Point, cross};
use crate::group::Names;
use crate::precise::PrecisePoint;
use crate::{Group, MeshError};

/// A conforming mesh of counter-clockwise triangles.
///
/// Side `i` of a triangle lies opposite its corner `i`, and runs from corner `i + 1` to corner `i + 2`.
/// The triangles round a vertex form one fan. Each triangle lies in a *region*, and each boundary edge in
/// a *part*; both are numbered from 0.
///
/// The midpoint of two doubles is rarely a double, so vertices are kept to twice that precision. Refinement
/// therefore moves neither the boundary nor an interface. [`vertices`](Self::vertices) gives the rounded
/// positions, and [`offset`](Self::offset) the edges to full relative accuracy, however short they are.
#[derive(Clone)]
pub struct Triangulation {
    vertices: Vec<Point>,
    rests: Vec<Point>,
    triangles: Vec<[usize; 3]>,
    regions: Vec<usize>,
    topology: Topology,
    boundary: Vec<BoundaryEdge>,
    bounds: Bounds,
    names: Arc<Names>,
    tree: OnceLock<BoxTree>,
}

/// An edge with a triangle on one side only.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct BoundaryEdge {
    /// Its index among all edges.
    pub edge: usize,
    /// The triangle beside it.
    pub triangle: usize,
    /// Which side of that triangle it is.
    pub side: usize,
    /// The part of the boundary that it belongs to.
    pub part: usize,
}

/// The two ends of a side, in counter-clockwise order.
fn side_ends(triangle: [usize; 3], side: usize) -> [usize; 2] {
    [triangle[(side + 1) % 3], triangle[(side + 2) % 3]]
}

impl Triangulation {
    /// The most triangles that a mesh may have.
    pub const MAX_TRIANGLES: usize = 1 << 23;

    pub(crate) fn check_count(triangles: usize) -> Result<(), MeshError> {
        match triangles {
            0 => Err(MeshError::Empty),
            1..=Self::MAX_TRIANGLES => Ok(()),
            _ => Err(MeshError::Limit { what: "triangles", limit: Self::MAX_TRIANGLES }),
        }
    }

    /// Joins counter-clockwise triangles. `part` is asked about each (triangle, side) on the boundary.
    fn connect(
        points: &[PrecisePoint],
        triangles: Vec<[usize; 3]>,
        regions: Vec<usize>,
        names: Arc<Names>,
        mut part: impl FnMut(usize, usize) -> usize,
    ) -> Result<Self, MeshError> {
        let (vertices, rests): (Vec<_>, _) = points.iter().map(|point| (point.rounded, point.rest)).unzip();
        let topology = Topology::new(&vertices, &triangles)?;
        let on_boundary = topology.lone_sides();
        let boundary = on_boundary
            .map(|(edge, triangle, side)| BoundaryEdge { edge, triangle, side, part: part(triangle, side) })
            .collect();
        let bounds = Bounds::around(vertices.iter().copied());
        Ok(Self {
            vertices,
            rests,
            triangles,
            regions,
            topology,
            boundary,
            bounds,
            names,
            tree: OnceLock::new(),
        })
    }

    /// The vertices, rounded to the nearest doubles.
    pub fn vertices(&self) -> &[[f64; 2]] {
        &self.vertices
    }

    /// How far a rounded coordinate may lie from the true one.
    pub fn position_error(&self) -> f64 {
        f64::EPSILON * self.bounds.magnitude()
    }

    /// The three vertices of each triangle.
    pub fn triangles(&self) -> &[[usize; 3]] {
        &self.triangles
    }

    /// The two vertices of each edge, the lower index first.
    pub fn edges(&self) -> &[[usize; 2]] {
        &self.topology.edges
    }

    /// The edge on each side of each triangle.
    pub fn triangle_edges(&self) -> &[[usize; 3]] {
        &self.topology.triangle_edges
    }

    /// The triangle across a side, unless that side is on the boundary.
    ///
    /// # Panics
    /// If there is no such triangle or side.
    pub fn neighbour(&self, triangle: usize, side: usize) -> Option<usize> {
        self.topology.neighbour(triangle, side)
    }

    /// The region of each triangle.
    pub fn regions(&self) -> &[usize] {
        &self.regions
    }

    /// The edges on the boundary, in the order of their indices.
    pub fn boundary(&self) -> &[BoundaryEdge] {
        &self.boundary
    }

    /// The part of the boundary to which an edge belongs, unless it is interior.
    pub fn part(&self, edge: usize) -> Option<usize> {
        let index = self.boundary.binary_search_by_key(&edge, |entry| entry.edge).ok()?;
        Some(self.boundary[index].part)
    }

    /// The number of regions.
    pub fn region_count(&self) -> usize {
        self.names.regions.count
    }

    /// The number of parts of the boundary.
    pub fn part_count(&self) -> usize {
        self.names.parts.count
    }

    /// The named sets of regions.
    pub fn region_groups(&self) -> &[Group] {
        &self.names.regions.groups
    }

    /// The named sets of boundary parts.
    pub fn boundary_groups(&self) -> &[Group] {
        &self.names.parts.groups
    }

    /// The least and the greatest x, then the same for y.
    pub fn bounds(&self) -> [[f64; 2]; 2] {
        self.bounds.0
    }

    /// The rounded corners of a triangle.
    ///
    /// # Panics
    /// If there is no such triangle.
    pub fn corners(&self, triangle: usize) -> [[f64; 2]; 3] {
        self.triangles[triangle].map(|vertex| self.vertices[vertex])
    }

    /// The vector from one vertex to another. Its error is at most 4ε times its length.
    ///
    /// # Panics
    /// If there is no such vertex.
    pub fn offset(&self, from: usize, to: usize) -> [f64; 2] {
        self.precise(from).offset(self.precise(to))
    }

    /// The area of a triangle.
    ///
    /// # Panics
    /// If there is no such triangle.
    pub fn area(&self, triangle: usize) -> f64 {
        let [a, b, c] = self.triangles[triangle];
        0.5 * cross(self.offset(a, b), self.offset(a, c))
    }

    /// The connected piece of each triangle. Pieces are numbered from 0 as they first appear.
    pub fn pieces(&self) -> Vec<usize> {
        self.topology.pieces()
    }

    pub(crate) fn with_names(self, names: Names) -> Self {
        Self { names: Arc::new(names), ..self }
    }

    fn precise(&self, vertex: usize) -> PrecisePoint {
        PrecisePoint { rounded: self.vertices[vertex], rest: self.rests[vertex] }
    }
}

impl fmt::Debug for Triangulation {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(out, "Triangulation({} vertices, {} triangles)", self.vertices.len(), self.triangles.len())
    }
}
