//! Turning loose triangles into a checked mesh.

use std::sync::Arc;

use super::topology::{NONE, Topology};
use super::{Triangulation, side_ends};
use crate::MeshError;
use crate::error::At;
use crate::geometry::{
    Bounds, Point, check_range, difference, height, length, nearest_on_segment, orientation,
};
use crate::group::{Classes, Names};
use crate::precise::PrecisePoint;

/// A triangle whose height is a smaller fraction of the largest coordinate is degenerate.
const LEAST_HEIGHT: f64 = 64.0 * f64::EPSILON;
/// Edges that are closer than this fraction of their length lie on each other, but for a mesher's rounding.
const SEAM_WIDTH: f64 = 1e-7;
const SEAM_ADVICE: &str = "join the surfaces with `Coherence` or `BooleanFragments` in Gmsh or, if a crack is meant, \
                           put its faces into a physical curve";

impl Triangulation {
    /// The mesh of these triangles, in either orientation, with one region and one boundary part.
    ///
    /// The triangles keep their order, but vertices are renumbered: unused ones are dropped, and one at which
    /// the domain touches itself is split, because a point conducts nothing.
    pub fn new(vertices: &[[f64; 2]], triangles: &[[usize; 3]]) -> Result<Self, MeshError> {
        let points: Vec<_> = vertices.iter().copied().map(PrecisePoint::exact).collect();
        let names = Names { regions: Classes::UNNAMED, parts: Classes::UNNAMED };
        let mesh = Self::from_loose(&points, triangles.to_vec(), vec![0; triangles.len()], names, |_| 0)?;
        mesh.check_overlap()?;
        Ok(mesh)
    }

    /// Like `new`, but trusts that distant triangles do not overlap. `part` is asked about the two ends of
    /// each boundary edge, in the caller's numbering.
    pub(crate) fn from_loose(
        points: &[PrecisePoint],
        mut triangles: Vec<[usize; 3]>,
        regions: Vec<usize>,
        names: Names,
        mut part: impl FnMut([usize; 2]) -> usize,
    ) -> Result<Self, MeshError> {
        Self::check_count(triangles.len())?;
        if let Some(&vertex) = triangles.as_flattened().iter().find(|&&vertex| vertex >= points.len()) {
            return Err(MeshError::NoVertex(vertex));
        }
        let vertices: Vec<Point> = points.iter().map(|point| point.rounded).collect();
        check_range(&vertices)?;
        let used = Bounds::around(triangles.as_flattened().iter().map(|&vertex| vertices[vertex]));
        for triangle in &mut triangles {
            *triangle = oriented(*triangle, &vertices, LEAST_HEIGHT * used.magnitude())?;
        }
        let (renumbered, origins) = one_vertex_per_fan(&triangles, &Topology::new(&vertices, &triangles)?);
        let points: Vec<_> = origins.into_iter().map(|vertex| points[vertex]).collect();
        let part = |triangle: usize, side| part(side_ends(triangles[triangle], side));
        Self::connect(&points, renumbered, regions, Arc::new(names), part)
    }

    /// The number of triangles over a point changes only across the boundary, so if any two overlap, then
    /// some triangle on the boundary overlaps another.
    pub(crate) fn check_overlap(&self) -> Result<(), MeshError> {
        for entry in &self.boundary {
            let corners = self.corners(entry.triangle);
            let edge = self.edges()[entry.edge].map(|vertex| self.vertices[vertex]);
            let overlaps = |other: usize| {
                let others = self.corners(other);
                other != entry.triangle && !separates(corners, others) && !separates(others, corners)
            };
            if self.tree().find(Bounds::around(edge), |other| overlaps(other).then_some(())).is_some() {
                return Err(MeshError::Overlap(edge[0]));
            }
        }
        Ok(())
    }

    /// Finds boundary edges of this `part` that lie on another boundary edge. No heat passes between the two,
    /// which is rarely meant. Where their nodes differ, the mesh is refused.
    pub(crate) fn check_cracks(&self, part: usize) -> Result<(), MeshError> {
        let mut crack = None;
        for entry in self.boundary.iter().filter(|entry| entry.part == part) {
            let ends =
                |triangle: usize, side| side_ends(self.triangles[triangle], side).map(|v| self.vertices[v]);
            let [from, to] = ends(entry.triangle, entry.side);
            let reach = SEAM_WIDTH * length(difference(from, to));
            let middle = [0, 1].map(|axis| from[axis].midpoint(to[axis]));
            let facing = self.tree().find(Bounds::around([middle]).widened(reach), |other| {
                let sides =
                    (0..3).filter(|&side| other != entry.triangle && self.neighbour(other, side).is_none());
                sides
                    .map(|side| ends(other, side))
                    .find(|&[a, b]| nearest_on_segment(a, b, middle).1 <= reach)
            });
            let Some([start, end]) = facing else { continue };
            if length(difference(from, end)).max(length(difference(to, start))) > reach {
                return Err(MeshError::Unsupported(format!(
                    "the mesh has hanging nodes near {}: triangles touch there without sharing their edges; {SEAM_ADVICE}",
                    At(middle)
                )));
            }
            crack.get_or_insert(middle);
        }
        if let Some(place) = crack.map(At) {
            tracing::warn!("the mesh has a crack near {place}, whose faces count as boundary; {SEAM_ADVICE}");
        }
        Ok(())
    }
}

/// Whether `other` lies wholly beyond some side of `triangle`.
fn separates(triangle: [Point; 3], other: [Point; 3]) -> bool {
    (0..3).any(|i| other.iter().all(|&point| orientation(triangle[i], triangle[(i + 1) % 3], point) <= 0.0))
}

/// The triangle counter-clockwise, with its longest side as side 0, the first to be bisected.
fn oriented(
    mut triangle: [usize; 3],
    vertices: &[Point],
    least_height: f64,
) -> Result<[usize; 3], MeshError> {
    let corners = triangle.map(|vertex| vertices[vertex]);
    let height = height(corners);
    if !(height.abs() > least_height) {
        return Err(MeshError::Degenerate(corners));
    }
    if height < 0.0 {
        triangle.swap(1, 2);
    }
    let lengths = [0, 1, 2].map(|side| {
        let [from, to] = side_ends(triangle, side);
        length(difference(vertices[from], vertices[to]))
    });
    triangle
        .rotate_left((1..3).fold(0, |best, side| if lengths[side] > lengths[best] { side } else { best }));
    Ok(triangle)
}

/// The triangles with a vertex of its own for each fan, and the old number of each new vertex.
fn one_vertex_per_fan(triangles: &[[usize; 3]], topology: &Topology) -> (Vec<[usize; 3]>, Vec<usize>) {
    let mut renumbered = vec![[NONE; 3]; triangles.len()];
    let (mut origins, mut pending) = (Vec::new(), Vec::new());
    for (slot, &vertex) in triangles.as_flattened().iter().enumerate() {
        if renumbered[slot / 3][slot % 3] != NONE {
            continue;
        }
        pending.push(slot / 3);
        while let Some(triangle) = pending.pop() {
            let corner = triangles[triangle].iter().position(|&other| other == vertex);
            if let Some(corner) = corner.filter(|&corner| renumbered[triangle][corner] == NONE) {
                renumbered[triangle][corner] = origins.len();
                pending.extend((1..3).filter_map(|turn| topology.neighbour(triangle, (corner + turn) % 3)));
            }
        }
        origins.push(vertex);
    }
    (renumbered, origins)
}
