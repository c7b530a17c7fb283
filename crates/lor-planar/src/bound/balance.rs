//! Lowest-order Raviart–Thomas fields with a given divergence, from which constants of the domain follow.
//!
//! They come from a Crouzeix–Raviart solve by Marini's formula. Whoever uses one measures its divergence
//! and outflow, so nothing depends on the accuracy of the solve.

use lor_fem::Pencil;
use lor_fem::triangle::Jacobian;
use lor_mesh::Triangulation;
use sprs::TriMat;

use crate::dense::dot;

/// What is asked on an edge of the boundary.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Outlet {
    /// Any outflow.
    Free,
    /// This outflow per unit length.
    Given(f64),
    /// An outflow that is this positive multiple of the potential.
    Transfer(f64),
}

/// A field with a continuous normal component, by its outflow through each side of each triangle.
pub(super) struct Balance<'a> {
    mesh: &'a Triangulation,
    pub(super) outflows: Vec<[f64; 3]>,
}

impl<'a> Balance<'a> {
    /// The field −conductivity·∇φ. `cell` gives the conductivity and the divergence, and `outlets` has an
    /// entry for each edge of the boundary. A piece with given outflows alone must have matching totals.
    pub(super) fn solve(
        mesh: &'a Triangulation,
        cell: impl Fn(usize) -> [f64; 2],
        outlets: &[Outlet],
    ) -> Option<Self> {
        let (size, edges) = (mesh.edges().len(), mesh.triangle_edges());
        let pinned = pinned(mesh, outlets);
        let (mut matrix, mut potential) = (TriMat::new((size, size)), vec![0.0; size]);
        let locals: Vec<_> = (0..edges.len()).map(|index| local(mesh, index, cell(index))).collect();
        for (edges, (block, load)) in edges.iter().zip(&locals) {
            for (i, j) in (0..9)
                .map(|index| (index / 3, index % 3))
                .filter(|&(i, j)| !pinned[edges[i]] && !pinned[edges[j]])
            {
                matrix.add_triplet(edges[i], edges[j], block[i][j]);
            }
            edges.iter().for_each(|&edge| potential[edge] += load);
        }
        let length = |entry: usize| {
            Jacobian::new(mesh, mesh.boundary()[entry].triangle).length(mesh.boundary()[entry].side)
        };
        for (entry, (edge, outlet)) in mesh.boundary().iter().zip(outlets).enumerate() {
            match outlet {
                _ if pinned[edge.edge] => {
                    matrix.add_triplet(edge.edge, edge.edge, 1.0);
                    potential[edge.edge] = 0.0;
                }
                Outlet::Given(outflow) => potential[edge.edge] -= outflow * length(entry),
                Outlet::Transfer(factor) => matrix.add_triplet(edge.edge, edge.edge, factor * length(entry)),
                Outlet::Free => {}
            }
        }
        let matrix = matrix.to_csc();
        Pencil::new(&matrix, &matrix).ok()?.factor(0.0).ok()?.solve(&mut potential);

        let own = |index: usize, side: usize| {
            let (block, load) = &locals[index];
            let rise = |j: usize| potential[edges[index][j]] - potential[edges[index][side]];
            load - (0..3).map(|j| block[side][j] * rise(j)).sum::<f64>()
        };
        let shared = |index: usize, side: usize| {
            let other = mesh.neighbour(index, side)?;
            let opposite = edges[other].iter().position(|&edge| edge == edges[index][side])?;
            Some(0.5 * (own(index, side) - own(other, opposite)))
        };
        let sides = |index| [0, 1, 2].map(|side| shared(index, side).unwrap_or_else(|| own(index, side)));
        let mut outflows: Vec<_> = (0..edges.len()).map(sides).collect();
        for (entry, (edge, outlet)) in mesh.boundary().iter().zip(outlets).enumerate() {
            if let Outlet::Given(outflow) = outlet {
                outflows[edge.triangle][edge.side] = outflow * length(entry);
            }
        }
        outflows.as_flattened().iter().all(|outflow| outflow.is_finite()).then_some(Self { mesh, outflows })
    }

    /// The divergence on a triangle lies between these.
    pub(super) fn divergence(&self, cell: usize) -> [f64; 2] {
        let outflows = self.outflows[cell];
        let rounding = 4.0 * f64::EPSILON * outflows.iter().map(|outflow| outflow.abs()).sum::<f64>();
        [-rounding, rounding].map(|error| (outflows.iter().sum::<f64>() + error) / self.mesh.area(cell))
    }

    /// The largest length on a triangle, which an affine field takes at a corner.
    pub(super) fn length(&self, cell: usize) -> f64 {
        let (corners, scale) = (self.mesh.triangles()[cell], 0.5 / self.mesh.area(cell));
        let at = |vertex: usize| {
            let terms = corners
                .iter()
                .zip(self.outflows[cell])
                .map(|(&from, outflow)| self.mesh.offset(from, vertex).map(|d| scale * outflow * d));
            let [x, y] = terms.fold([0.0; 2], |sum, term| [sum[0] + term[0], sum[1] + term[1]]);
            x.hypot(y)
        };
        corners.into_iter().map(at).fold(0.0, f64::max)
    }
}

/// The matrix of a triangle, and its load on each side.
fn local(mesh: &Triangulation, cell: usize, [conductivity, divergence]: [f64; 2]) -> ([[f64; 3]; 3], f64) {
    let (jacobian, area) = (Jacobian::new(mesh, cell), mesh.area(cell));
    let normals = [0, 1, 2].map(|side| jacobian.normal(side));
    (normals.map(|test| normals.map(|trial| conductivity * dot(test, trial) / area)), divergence * area / 3.0)
}

/// The edges with zero potential: the free ones, and one in each piece that has given outflows alone.
fn pinned(mesh: &Triangulation, outlets: &[Outlet]) -> Vec<bool> {
    let (pieces, mut pinned) = (mesh.pieces(), vec![false; mesh.edges().len()]);
    let mut anchored = vec![false; pieces.len()];
    for (edge, outlet) in mesh.boundary().iter().zip(outlets) {
        pinned[edge.edge] = *outlet == Outlet::Free;
        anchored[pieces[edge.triangle]] |= !matches!(outlet, Outlet::Given(_));
    }
    for edge in mesh.boundary() {
        pinned[edge.edge] |= !std::mem::replace(&mut anchored[pieces[edge.triangle]], true);
    }
    pinned
}
