//! Newest-vertex bisection. Corner 0 of a triangle is its newest vertex, so side 0 is the next to be cut.

use super::Triangulation;
use super::topology::NONE;
use crate::MeshError;
use crate::geometry::{Point, height};
use crate::precise::PrecisePoint;

/// Heights, as multiples of the position error, below which a triangle is not bisected on request, and
/// below which it cannot be bisected even for conformity, because its rounded halves could fold over.
const LEAST_REQUESTED: f64 = 256.0;
const LEAST_FORCED: f64 = 8.0;

/// A refined mesh and its relation to the mesh that it came from.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Refined {
    /// The new mesh. The old vertices keep their numbers, and the new ones follow.
    pub mesh: Triangulation,
    /// For each new triangle, the old one that contains it. The list never decreases.
    pub parents: Vec<usize>,
}

impl Triangulation {
    /// Bisects each triangle `t` at least `bisections[t]` times, and for each `(vertex, count)` in `towards`
    /// bisects whatever touches that vertex `count` times over. Two bisections halve the size.
    ///
    /// Missing entries of `bisections` mean 0. Neighbours are bisected as far as conformity needs. Each
    /// triangle's descendants have at most four shapes, so angles do not degenerate. Requests stop at a height
    /// of 2⁻⁴⁴ times the largest coordinate.
    pub fn refine(&self, bisections: &[u32], towards: &[(usize, u32)]) -> Result<Refined, MeshError> {
        let mut at_vertex = vec![0; self.vertices.len()];
        for &(vertex, count) in towards {
            let depth = at_vertex.get_mut(vertex).ok_or(MeshError::NoVertex(vertex))?;
            *depth = count.max(*depth);
        }
        let least = bisections.iter().take(self.triangles.len()).map(|&count| 1 << count.min(30));
        Self::check_count(least.fold(0, usize::saturating_add).max(1))?;
        let wanted = |cell: &Cell| {
            let depths = cell.corners.iter().filter_map(|&vertex| at_vertex.get(vertex));
            depths.chain(bisections.get(cell.parent)).any(|&depth| cell.depth < depth)
        };

        let mut forest = Forest::new(self);
        while let Some(index) = forest.pending.pop() {
            let cell = forest.cells[index];
            let forced = cell.edges.iter().any(|&edge| forest.edges[edge].halves != NONE);
            if forced || wanted(&cell) {
                let corners: [Point; 3] = cell.corners.map(|vertex| forest.points[vertex].rounded);
                let resolution = height(corners) / self.position_error();
                if forced && resolution < LEAST_FORCED {
                    return Err(MeshError::Degenerate(corners));
                } else if forced || resolution >= LEAST_REQUESTED {
                    Self::check_count(forest.cells.len() + 1)?;
                    forest.bisect(index);
                }
            }
        }
        forest.finish(self)
    }
}

#[derive(Clone, Copy)]
struct Cell {
    corners: [usize; 3],
    edges: [usize; 3],
    parent: usize,
    depth: u32,
}

#[derive(Clone, Copy)]
struct Edge {
    /// The lower vertex first.
    ends: [usize; 2],
    /// The cells to its left and right, as long as they have the whole edge for a side.
    beside: [usize; 2],
    /// The first of its two consecutive halves, which starts at `ends[0]`.
    halves: usize,
    part: usize,
}

/// A mesh under refinement, in which a cell may still have a side that its neighbour has halved.
struct Forest {
    points: Vec<PrecisePoint>,
    edges: Vec<Edge>,
    cells: Vec<Cell>,
    pending: Vec<usize>,
}

impl Forest {
    fn new(mesh: &Triangulation) -> Self {
        let edge = |(&ends, &beside)| Edge { ends, beside, halves: NONE, part: NONE };
        let mut edges: Vec<Edge> = mesh.edges().iter().zip(&mesh.topology.beside).map(edge).collect();
        for entry in &mesh.boundary {
            edges[entry.edge].part = entry.part;
        }
        let cell = |(parent, (&corners, &edges))| Cell { corners, edges, parent, depth: 0 };
        Self {
            points: (0..mesh.vertices.len()).map(|vertex| mesh.precise(vertex)).collect(),
            edges,
            cells: mesh.triangles.iter().zip(mesh.triangle_edges()).enumerate().map(cell).collect(),
            pending: (0..mesh.triangles.len()).rev().collect(),
        }
    }

    fn add_edge(&mut self, ends: [usize; 2], part: usize) -> usize {
        let ends = [ends[0].min(ends[1]), ends[0].max(ends[1])];
        self.edges.push(Edge { ends, beside: [NONE; 2], halves: NONE, part });
        self.edges.len() - 1
    }

    /// Halves the edge unless that has been done, and returns its first half.
    fn halve(&mut self, edge: usize) -> usize {
        let Edge { ends: [low, high], beside, halves, part } = self.edges[edge];
        if halves == NONE {
            let middle = self.points.len();
            self.points.push(self.points[low].midpoint(self.points[high]));
            self.edges[edge].halves = self.add_edge([low, middle], part);
            self.add_edge([high, middle], part);
            self.pending.extend(beside.into_iter().filter(|&cell| cell != NONE));
        }
        self.edges[edge].halves
    }

    fn bisect(&mut self, index: usize) {
        let Cell { corners: [apex, from, to], edges, parent, depth } = self.cells[index];
        let halves = self.halve(edges[0]);
        let middle = self.edges[halves].ends[1];
        let [at_from, at_to] = if from < to { [halves, halves + 1] } else { [halves + 1, halves] };
        let cut = self.add_edge([apex, middle], NONE);
        let child = |corners, edges| Cell { corners, edges, parent, depth: depth + 1 };
        self.cells[index] = child([middle, apex, from], [edges[2], at_from, cut]);
        self.cells.push(child([middle, to, apex], [edges[1], cut, at_to]));
        for index in [self.cells.len() - 1, index] {
            let Cell { corners, edges, .. } = self.cells[index];
            for (side, edge) in edges.into_iter().enumerate() {
                let [from, to] = super::side_ends(corners, side);
                self.edges[edge].beside[usize::from(from > to)] = index;
            }
            self.pending.push(index);
        }
    }

    fn finish(mut self, old: &Triangulation) -> Result<Refined, MeshError> {
        self.cells.sort_by_key(|cell| cell.parent);
        let parents: Vec<usize> = self.cells.iter().map(|cell| cell.parent).collect();
        let mesh = Triangulation::connect(
            &self.points,
            self.cells.iter().map(|cell| cell.corners).collect(),
            parents.iter().map(|&parent| old.regions[parent]).collect(),
            old.names.clone(),
            |triangle, side| self.edges[self.cells[triangle].edges[side]].part,
        )?;
        Ok(Refined { mesh, parents })
    }
}
