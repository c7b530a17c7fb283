//! The conditions on the edges of the boundary.

use lor_fem::triangle::{Jacobian, TriangleSpace};
use lor_mesh::Triangulation;

use super::Tables;
use crate::Error;
use crate::corner::Corners;
use crate::data::{self, Coefficient, Errors, Forcing, Reader, Sample, Site, Span};
use crate::dense::{add_scaled, apply, norm, peak, series_peak, start_value, times};
use crate::setting::Setting;

enum Kind {
    Value,
    Flux,
    /// h, and its weights for the multiplier.
    Transfer(Coefficient, Vec<f64>),
}

/// All lists follow the entries of the mesh's boundary.
pub(crate) struct Boundary<'a> {
    tables: &'a Tables,
    mesh: &'a Triangulation,
    kinds: Vec<Kind>,
    pub(crate) sites: Vec<Site>,
    pub(crate) data: Forcing<'a>,
    /// Where two edges with values meet: the vertex, the entry that arrives, and the entry that leaves.
    joints: Vec<(usize, usize, usize)>,
}

impl<'a> Boundary<'a> {
    pub(super) fn new(
        setting: &'a Setting<'a>,
        tables: &'a Tables,
        mesh: &'a Triangulation,
    ) -> Result<Self, Error> {
        let (shapes, edges) = (&tables.shapes, mesh.boundary());
        let sites: Vec<_> = edges.iter().map(|edge| setting.switches.edge(mesh, edge)).collect();
        let mut reader = Reader::new(shapes);
        let kind = |(edge, site): (&lor_mesh::BoundaryEdge, &Site)| {
            let Some(field) = setting.problem.condition(edge.part).and_then(data::transfer_coefficient)
            else {
                return Ok(if setting.has_value(edge.part) { Kind::Value } else { Kind::Flux });
            };
            let approximation = reader.read(field, &shapes.edge, site, &Span::default());
            let transfer =
                Coefficient::new(approximation, [data::least_transfer(field, site)?, f64::INFINITY], false);
            let weights = tables.on_edge.weights(&transfer.coefficients);
            Ok(Kind::Transfer(transfer, weights))
        };
        let kinds = edges.iter().zip(&sites).map(kind).collect::<Result<_, Error>>()?;
        let places = sites.iter().zip(edges).map(|(site, edge)| (*site, edge.part)).collect();
        let data = Forcing::new(shapes, &shapes.edge, &setting.boundary_data, places);
        Ok(Self {
            tables,
            mesh,
            kinds,
            sites,
            data,
            joints: crate::corner::joints(mesh, |part| setting.has_value(part)),
        })
    }

    pub(crate) fn has_value(&self, entry: usize) -> bool {
        matches!(self.kinds[entry], Kind::Value)
    }

    /// A lower bound on h.
    pub(crate) fn least_transfer(&self, entry: usize) -> f64 {
        if let Kind::Transfer(transfer, _) = &self.kinds[entry] { transfer.lo } else { 0.0 }
    }

    /// The largest factor with which the datum enters the condition.
    pub(crate) fn factor(&self, entry: usize) -> f64 {
        if let Kind::Transfer(transfer, _) = &self.kinds[entry] { transfer.hi } else { 1.0 }
    }

    pub(super) fn transfer_weights(&self, entry: usize) -> &[f64] {
        if let Kind::Transfer(_, weights) = &self.kinds[entry] { weights } else { &[] }
    }

    fn length(&self) -> usize {
        self.tables.modes * (self.tables.degree + 1)
    }

    /// By how much each mode of the value falls from the edge that arrives at a joint to the one that leaves.
    fn fall(&self, sample: &Sample, (_, arriving, leaving): (usize, usize, usize)) -> Vec<f64> {
        let modes = |entry: usize| {
            sample.coefficients[entry * self.length()..][..self.length()].chunks(self.tables.degree + 1)
        };
        let at = |mode: &[f64], end: fn(usize) -> f64| {
            mode.iter().enumerate().map(|(order, value)| end(order) * value).sum::<f64>()
        };
        modes(arriving)
            .zip(modes(leaving))
            .map(|(before, after)| at(before, peak) - at(after, start_value))
            .collect()
    }

    /// Takes the corner functions off the values, and returns the modes of their heights.
    pub(super) fn remove_jumps(&self, corners: &Corners, sample: &mut Sample) -> Vec<Vec<f64>> {
        let joint = |vertex: &usize| self.joints.binary_search_by_key(vertex, |joint| joint.0).ok();
        let heights: Vec<_> = corners
            .vertices()
            .map(|vertex| {
                joint(&vertex)
                    .map_or(vec![0.0; self.tables.modes], |index| self.fall(sample, self.joints[index]))
            })
            .collect();
        for (entry, corner, cutoff) in corners.traces() {
            let modes = sample.coefficients[entry * self.length()..].chunks_mut(self.tables.degree + 1);
            modes
                .zip(&heights[corner])
                .for_each(|(mode, height)| add_scaled(mode, -height, &cutoff.coefficients));
            sample.errors[entry] += cutoff.errors.scaled(series_peak(heights[corner].iter().copied()));
        }
        heights
    }

    /// The vertices below `base` at which the value certainly jumps, by more than `negligible`.
    pub(crate) fn jumps(&self, sample: &Sample, base: usize, negligible: f64) -> Vec<usize> {
        let jumps = |&&joint: &&(usize, usize, usize)| {
            let doubt = sample.errors[joint.1].total() + sample.errors[joint.2].total();
            norm(&self.fall(sample, joint)) > 2.0 * doubt + negligible
        };
        self.joints.iter().take_while(|joint| joint.0 < base).filter(jumps).map(|joint| joint.0).collect()
    }

    /// Sets W at the fixed nodes, and adds to the errors of the sample how far that is from the values.
    pub(super) fn impose(&self, space: &TriangleSpace, sample: &mut Sample, unknowns: &mut [f64]) {
        let (nodes, degree, mut values) = (space.node_count(), self.tables.degree, Vec::new());
        apply(self.tables.side_values.as_ref(), &sample.coefficients, &mut values);
        let given = || {
            self.mesh
                .boundary()
                .iter()
                .zip(values.chunks(self.length()))
                .enumerate()
                .filter(|(entry, _)| self.has_value(*entry))
        };
        for (_, (edge, values)) in given() {
            for (mode, values) in unknowns.chunks_mut(nodes).zip(values.chunks(degree + 1)) {
                space
                    .side_nodes(edge.triangle, edge.side)
                    .zip(values)
                    .for_each(|(node, value)| mode[node] = *value);
            }
        }
        for &(_, arriving, leaving) in &self.joints {
            let edge = self.mesh.boundary()[leaving];
            let node = space.cell_nodes(edge.triangle)[(edge.side + 1) % 3];
            for (order, mode) in unknowns.chunks_mut(nodes).enumerate() {
                let at =
                    |entry: usize, end: usize| values[entry * self.length() + order * (degree + 1) + end];
                mode[node] = 0.5 * (at(arriving, degree) + at(leaving, 0));
            }
        }
        for (entry, (edge, values)) in given() {
            // Only the ends differ, and the shape function of an end is at most 1 on its side.
            let ends = [(1, 0), (2, degree)]
                .map(|(turn, index)| (space.cell_nodes(edge.triangle)[(edge.side + turn) % 3], index));
            let modes = || unknowns.chunks(nodes).zip(values.chunks(degree + 1));
            let misses = modes().map(|(mode, values)| {
                ends.iter().map(|&(node, index)| (mode[node] - values[index]).abs()).sum()
            });
            sample.errors[entry].space += series_peak(misses);
            sample.errors[entry].rounding +=
                self.tables.unit() * series_peak(modes().map(|(_, values)| norm(values)));
        }
    }

    /// Writes the modes of the flux a·∂u/∂n that the conditions ask of W, and bounds on the root mean square
    /// of what they miss. Where the value is given the flux is 0, and the errors are those of the value.
    pub(super) fn inflow(
        &self,
        space: &TriangleSpace,
        sample: &Sample,
        unknowns: &[f64],
        inflow: &mut Vec<f64>,
    ) -> Vec<Errors> {
        let (tables, mut errors) = (self.tables, sample.errors.clone());
        let (mut values, mut excess, mut work) = (Vec::new(), Vec::new(), Default::default());
        inflow.clone_from(&sample.coefficients);
        for (entry, (edge, inflow)) in
            self.mesh.boundary().iter().zip(inflow.chunks_mut(self.length())).enumerate()
        {
            match &self.kinds[entry] {
                Kind::Value => inflow.fill(0.0),
                Kind::Flux => {}
                Kind::Transfer(transfer, weights) => {
                    values.clear();
                    for mode in unknowns.chunks(space.node_count()) {
                        values.extend(space.side_nodes(edge.triangle, edge.side).map(|node| -mode[node]));
                    }
                    apply(tables.side_expansion.as_ref(), &values, &mut excess);
                    add_scaled(&mut excess, 1.0, inflow);
                    inflow.fill(0.0);
                    let mut lost = vec![0.0; tables.modes];
                    tables.on_edge.add(weights, &excess, inflow, &mut lost, &mut work);
                    let size = |modes: &[f64]| series_peak(modes.chunks(tables.degree + 1).map(norm));
                    errors[entry].rounding += tables.unit() * (size(&values) + size(&excess));
                    errors[entry] = errors[entry].scaled(transfer.hi);
                    errors[entry].space += series_peak(lost) + times(transfer.error, size(&excess));
                }
            }
        }
        errors
    }

    /// Adds the integrals of the inflow against the shape functions to the modes of a residual.
    pub(super) fn add_loads(&self, space: &TriangleSpace, inflow: &[f64], residuals: &mut [f64]) {
        let mut means = Vec::new();
        apply(self.tables.side_expansion.transpose(), inflow, &mut means);
        for (edge, means) in self.mesh.boundary().iter().zip(means.chunks(self.length())) {
            let length = Jacobian::new(self.mesh, edge.triangle).length(edge.side);
            for (mode, means) in
                residuals.chunks_mut(space.node_count()).zip(means.chunks(self.tables.degree + 1))
            {
                space
                    .side_nodes(edge.triangle, edge.side)
                    .zip(means)
                    .for_each(|(node, mean)| mode[node] += length * mean);
            }
        }
    }
}
