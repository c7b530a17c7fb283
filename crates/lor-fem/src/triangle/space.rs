//! Continuous piecewise polynomials on a triangulation.

use std::sync::Arc;

use lor_mesh::Triangulation;

use super::element::Element;
use super::geometry::position;

/// The continuous functions that are polynomials of one degree on each triangle of a mesh.
///
/// A function is the list of its values at the nodes. The *free* nodes come first, followed by those on
/// the parts of the boundary where the value is given.
#[derive(Clone, Debug)]
pub struct TriangleSpace {
    mesh: Arc<Triangulation>,
    pub(super) element: Element,
    cell_nodes: Vec<usize>,
    node_count: usize,
    free_count: usize,
}

impl TriangleSpace {
    /// The highest degree.
    pub const MAX_DEGREE: usize = 10;

    /// The space of a degree from 1 to [`MAX_DEGREE`](Self::MAX_DEGREE), and `None` for any other.
    /// `is_fixed` says of each part of the boundary whether the value is given on it.
    pub fn new(mesh: Arc<Triangulation>, degree: usize, is_fixed: impl Fn(usize) -> bool) -> Option<Self> {
        let element = (1..=Self::MAX_DEGREE).contains(&degree).then(|| Element::new(degree))?;
        let (cell_nodes, node_count) = number_by_entity(&mesh, &element);
        let mut space = Self { mesh, element, cell_nodes, node_count, free_count: 0 };
        let mut fixed = vec![false; node_count];
        for edge in space.mesh.boundary().iter().filter(|edge| is_fixed(edge.part)) {
            space.side_nodes(edge.triangle, edge.side).for_each(|node| fixed[node] = true);
        }
        space.renumber(&fixed);
        Some(space)
    }

    /// Numbers the nodes as the triangles meet them, which keeps neighbours close in memory.
    fn renumber(&mut self, fixed: &[bool]) {
        self.free_count = fixed.iter().filter(|&&fixed| !fixed).count();
        let (mut next, mut numbers) = ([0, self.free_count], vec![None; self.node_count]);
        for node in &mut self.cell_nodes {
            let counter = &mut next[usize::from(fixed[*node])];
            *node = *numbers[*node].get_or_insert_with(|| std::mem::replace(counter, *counter + 1));
        }
    }

    /// The mesh.
    pub fn mesh(&self) -> &Arc<Triangulation> {
        &self.mesh
    }

    /// The degree of the polynomials.
    pub fn degree(&self) -> usize {
        self.element.degree
    }

    /// The number of nodes.
    pub fn node_count(&self) -> usize {
        self.node_count
    }

    /// The number of nodes at which no value is given.
    pub fn free_count(&self) -> usize {
        self.free_count
    }

    /// The barycentric coordinates of the nodes of a triangle: its corners, then the nodes inside side 0,
    /// 1 and 2 counter-clockwise, then the rest.
    pub fn reference_nodes(&self) -> &[[f64; 3]] {
        &self.element.nodes
    }

    /// The nodes of a triangle, in the order of [`reference_nodes`](Self::reference_nodes).
    ///
    /// # Panics
    /// If there is no such triangle.
    pub fn cell_nodes(&self, cell: usize) -> &[usize] {
        let count = self.element.nodes.len();
        &self.cell_nodes[cell * count..][..count]
    }

    /// The nodes on a side of a triangle, from its start to its end.
    ///
    /// # Panics
    /// If there is no such triangle.
    pub fn side_nodes(&self, cell: usize, side: usize) -> impl Iterator<Item = usize> {
        let nodes = self.cell_nodes(cell);
        self.element.side_nodes(side % 3).map(|local| nodes[local])
    }

    /// The x and the y of every node.
    pub fn coordinates(&self) -> [Vec<f64>; 2] {
        let [mut xs, mut ys] = [(); 2].map(|()| vec![0.0; self.node_count]);
        for cell in 0..self.mesh.triangles().len() {
            let corners = self.mesh.corners(cell);
            for (&node, &point) in self.cell_nodes(cell).iter().zip(&self.element.nodes) {
                [xs[node], ys[node]] = position(corners, point);
            }
        }
        [xs, ys]
    }

    /// The matrix that takes the values at a triangle's nodes to coefficients in
    /// [`Polynomials`](super::Polynomials).
    pub fn expansion(&self) -> faer::MatRef<'_, f64> {
        self.element.expansion.as_ref()
    }

    /// Writes the coefficients in [`Polynomials`](super::Polynomials) of a function on one triangle.
    /// Beyond the mean, their rounding is relative to how much the function varies there.
    ///
    /// # Panics
    /// If there is no such triangle, `values` is too short or `coefficients` is empty.
    pub fn expand(&self, values: &[f64], cell: usize, coefficients: &mut [f64]) {
        let nodes = self.cell_nodes(cell);
        let level = values[nodes[0]];
        coefficients.fill(0.0);
        for (local, &node) in nodes.iter().enumerate().skip(1) {
            let (rise, column) = (values[node] - level, self.element.expansion.col_as_slice(local));
            coefficients.iter_mut().zip(column).for_each(|(sum, entry)| *sum += rise * entry);
        }
        coefficients[0] += level;
    }

    /// The value of a function at `[x, y]`, unless the point lies outside or `values` has the wrong length.
    pub fn value(&self, values: &[f64], point: &[f64]) -> Option<f64> {
        let (cell, point) = self.mesh.locate(point).filter(|_| values.len() == self.node_count)?;
        let mut coefficients = [0.0; super::Polynomials::count(Self::MAX_DEGREE)];
        self.expand(values, cell, &mut coefficients);
        Some(self.element.polynomials.value(&coefficients, point))
    }
}

/// The nodes of each triangle and their number, counting vertices, then edges, then interiors.
fn number_by_entity(mesh: &Triangulation, element: &Element) -> (Vec<usize>, usize) {
    let (per_edge, per_cell) = (element.degree - 1, element.nodes.len() - 3 * element.degree);
    let mut next = mesh.vertices().len() + per_edge * mesh.edges().len();
    let mut nodes = Vec::with_capacity(mesh.triangles().len() * element.nodes.len());
    for (corners, edges) in mesh.triangles().iter().zip(mesh.triangle_edges()) {
        nodes.extend(corners);
        for (side, &edge) in edges.iter().enumerate() {
            let first = mesh.vertices().len() + per_edge * edge;
            let forward = mesh.edges()[edge][0] == corners[(side + 1) % 3];
            nodes.extend((0..per_edge).map(|i| first + if forward { i } else { per_edge - 1 - i }));
        }
        nodes.extend(next..next + per_cell);
        next += per_cell;
    }
    (nodes, next)
}
