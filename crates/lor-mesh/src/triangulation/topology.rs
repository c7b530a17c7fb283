//! Edges and adjacency.

use super::side_ends;
use crate::MeshError;
use crate::geometry::Point;

pub(super) const NONE: usize = usize::MAX;

#[derive(Clone)]
pub(super) struct Topology {
    /// In lexicographic order.
    pub(super) edges: Vec<[usize; 2]>,
    pub(super) triangle_edges: Vec<[usize; 3]>,
    /// The triangles to the left and to the right of each edge, or `NONE`.
    pub(super) beside: Vec<[usize; 2]>,
}

impl Topology {
    pub(super) fn new(vertices: &[Point], triangles: &[[usize; 3]]) -> Result<Self, MeshError> {
        let ends = |slot: usize| side_ends(triangles[slot / 3], slot % 3);
        let key = |slot: usize| {
            let [from, to] = ends(slot);
            (from.min(to) as u64) << 32 | from.max(to) as u64
        };
        let mut slots: Vec<(u64, usize)> = (0..3 * triangles.len()).map(|slot| (key(slot), slot)).collect();
        slots.sort_unstable_by_key(|&(key, _)| key);

        let triangle_edges = vec![[NONE; 3]; triangles.len()];
        let mut topology = Self { edges: Vec::new(), triangle_edges, beside: Vec::new() };
        for shared in slots.chunk_by(|a, b| a.0 == b.0) {
            let mut beside = [NONE; 2];
            for &(_, slot) in shared {
                let [from, to] = ends(slot);
                if std::mem::replace(&mut beside[usize::from(from > to)], slot / 3) != NONE {
                    return Err(MeshError::Overlap(vertices[from]));
                }
                topology.triangle_edges[slot / 3][slot % 3] = topology.edges.len();
            }
            let [from, to] = ends(shared[0].1);
            topology.edges.push([from.min(to), from.max(to)]);
            topology.beside.push(beside);
        }
        Ok(topology)
    }

    pub(super) fn neighbour(&self, triangle: usize, side: usize) -> Option<usize> {
        let beside = self.beside[self.triangle_edges[triangle][side]];
        beside.into_iter().find(|&other| other != triangle && other != NONE)
    }

    /// The (edge, triangle, side) of each edge on the boundary.
    pub(super) fn lone_sides(&self) -> impl Iterator<Item = (usize, usize, usize)> + '_ {
        let lone = self.beside.iter().enumerate().filter(|(_, beside)| beside.contains(&NONE));
        lone.filter_map(|(edge, &[left, right])| {
            let triangle = left.min(right);
            Some((edge, triangle, self.triangle_edges[triangle].iter().position(|&other| other == edge)?))
        })
    }

    pub(super) fn pieces(&self) -> Vec<usize> {
        let mut pieces = vec![NONE; self.triangle_edges.len()];
        let (mut count, mut pending) = (0, Vec::new());
        for seed in 0..pieces.len() {
            if pieces[seed] != NONE {
                continue;
            }
            pending.push(seed);
            while let Some(triangle) = pending.pop() {
                if pieces[triangle] == NONE {
                    pieces[triangle] = count;
                    pending.extend((0..3).filter_map(|side| self.neighbour(triangle, side)));
                }
            }
            count += 1;
        }
        pieces
    }
}
