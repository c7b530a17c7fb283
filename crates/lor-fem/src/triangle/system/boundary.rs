//! The data on the boundary.

use std::sync::Arc;

use lor_problem::{Condition, Field, Problem};

use crate::triangle::{Assembler, CellSampler, TriangleSpace};

pub(super) struct BoundaryData {
    space: Arc<TriangleSpace>,
    /// At the quadrature points of each edge.
    pub(super) transfer: CellSampler,
    ambient: CellSampler,
    flux: CellSampler,
    /// At the nodes of each edge.
    value: CellSampler,
    has_value: Vec<bool>,
}

impl BoundaryData {
    pub(super) fn new(problem: &Problem, space: Arc<TriangleSpace>, assembler: &Assembler) -> Self {
        let boundary = space.mesh().boundary();
        let parts = || boundary.iter().map(|edge| edge.part);
        // For each part: the value, the flux, the transfer coefficient and the ambient value.
        let data = (0..space.mesh().part_count()).map(|part| match problem.condition(part) {
            Some(Condition::Value(value)) => [Some(value), None, None, None],
            Some(Condition::Flux(flux)) => [None, Some(flux), None, None],
            Some(Condition::Transfer { coefficient, ambient }) => {
                [None, None, Some(coefficient), Some(ambient)]
            }
            _ => [None; 4],
        });
        let [values, others @ ..]: [Vec<Option<&Field>>; 4] =
            [0, 1, 2, 3].map(|kind| data.clone().map(|fields| fields[kind]).collect());
        let [flux, transfer, ambient] = others.map(|fields| {
            let count = assembler.side_rule().points().len();
            CellSampler::of_cells(&fields, parts(), count, |entry| assembler.side_points(entry))
        });
        let [xs, ys] = space.coordinates();
        let value = CellSampler::of_cells(&values, parts(), space.degree() + 1, |entry| {
            space.side_nodes(boundary[entry].triangle, boundary[entry].side).map(|node| [xs[node], ys[node]])
        });
        let has_value = values.iter().map(Option::is_some).collect();
        Self { space, transfer, ambient, flux, value, has_value }
    }

    pub(super) fn has_moving_values(&self) -> bool {
        self.value.depends_on_time()
    }

    pub(super) fn depends_on_time(&self) -> bool {
        [&self.value, &self.flux, &self.ambient].iter().any(|data| data.depends_on_time())
    }

    /// The value at each node that is not free. Where two parts meet, it is the mean of theirs.
    pub(super) fn values(&self, t: f64) -> Vec<f64> {
        let (boundary, free) = (self.space.mesh().boundary(), self.space.free_count());
        let per_edge = self.space.degree() + 1;
        let mut samples = vec![0.0; boundary.len() * per_edge];
        self.value.fill(t, 0, &mut samples);
        let edges =
            boundary.iter().zip(samples.chunks(per_edge)).filter(|(edge, _)| self.has_value[edge.part]);
        let entries =
            edges.flat_map(|(edge, samples)| self.space.side_nodes(edge.triangle, edge.side).zip(samples));
        super::means(self.space.node_count() - free, entries.map(|(node, &sample)| (node - free, sample)))
    }

    /// Adds the integral of `(flux + transfer·ambient)·v` for each shape function v.
    pub(super) fn add_inflow(&self, t: f64, assembler: &Assembler, out: &mut [f64]) {
        assembler.add_side_load(&self.flux.weight(t), out);
        let (ambient, points) = (self.ambient.weight(t), assembler.side_rule().points().len());
        let product = |entry: usize, values: &mut Vec<f64>| {
            ambient(entry, values);
            if !values.is_empty() {
                let mut transfer = vec![0.0; points];
                self.transfer.fill(0.0, entry, &mut transfer);
                *values =
                    transfer.iter().zip(values.iter().cycle()).map(|(h, ambient)| h * ambient).collect();
            }
        };
        assembler.add_side_load(&product, out);
    }
}
