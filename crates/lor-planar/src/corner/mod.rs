//! Points of the boundary at which the given value jumps.
//!
//! No continuous function is close to the solution there, so a multiple of a *corner function* S = χ·φ is
//! added to it. φ rises from 0 to 1 with the angle round the point, at a slope proportional to 1/a, so that
//! a·∇φ has a continuous normal component and no divergence. The cutoff χ = 1 − (1 − ψ)³ is made from the
//! point's hat function ψ on the first mesh, so S is smooth on every triangle that does not touch the point.

mod enrichment;
mod limits;
mod sector;

use std::collections::HashMap;

use lor_mesh::Triangulation;
use rayon::prelude::*;

use enrichment::Enrichment;
pub use limits::jumps_at;
pub(crate) use sector::{Sector, fan};

use crate::data::{Approximation, Shape, Shapes};
use crate::dense::apply;
use crate::scheme::Mesh;
use crate::setting::Setting;

/// Near its corner the function is expanded this many degrees beyond the scheme, because Taylor's series,
/// which bounds the rest, converges far more slowly than the expansion does.
pub(crate) const EXTRA_DEGREES: usize = 12;

/// Where two edges with values meet: the vertex, the entry of the boundary that arrives there, and the one
/// that leaves. They are ordered by vertex.
pub(crate) fn joints(mesh: &Triangulation, has_value: impl Fn(usize) -> bool) -> Vec<(usize, usize, usize)> {
    let given = || mesh.boundary().iter().enumerate().filter(|(_, edge)| has_value(edge.part));
    let end =
        |edge: &lor_mesh::BoundaryEdge, turn: usize| mesh.triangles()[edge.triangle][(edge.side + turn) % 3];
    let leaving: HashMap<_, _> = given().map(|(entry, edge)| (end(edge, 1), entry)).collect();
    let mut joints: Vec<_> = given()
        .filter_map(|(entry, edge)| Some((end(edge, 2), entry, *leaving.get(&end(edge, 2))?)))
        .collect();
    joints.sort_unstable();
    joints
}

/// The corner functions on one mesh.
#[derive(Debug, Default)]
pub(crate) struct Corners {
    vertices: Vec<usize>,
    /// By triangle, or empty if there is no corner.
    enrichments: Vec<Vec<Enrichment>>,
    /// The entries of the boundary on which a corner function is not 0, with the corner and the function.
    traces: Vec<(usize, usize, Approximation)>,
}

impl Corners {
    pub(crate) fn new(setting: &Setting<'_>, refined: &Mesh, vertices: &[usize], shapes: &Shapes) -> Self {
        if vertices.is_empty() {
            return Self::default();
        }
        let mesh = &*refined.triangulation;
        let mut by_origin: HashMap<usize, Vec<_>> = HashMap::new();
        for (corner, fan) in sector::fans(setting, refined, vertices).into_iter().enumerate() {
            fan.into_iter()
                .for_each(|(origin, sector)| by_origin.entry(origin).or_default().push((corner, sector)));
        }
        let fine = Shape::triangle(shapes.degree, shapes.degree + EXTRA_DEGREES);
        let on_cell = |(cell, origin)| {
            let sectors = by_origin.get(origin).into_iter().flatten();
            sectors
                .map(|&(corner, sector)| {
                    Enrichment::new(corner, sector, mesh, cell, [&shapes.triangle, &fine])
                })
                .collect()
        };
        let enrichments: Vec<Vec<_>> = refined.origins.par_iter().enumerate().map(on_cell).collect();
        let mut traces = Vec::new();
        for (entry, edge) in mesh.boundary().iter().enumerate() {
            for Enrichment { corner, sector, .. } in &enrichments[edge.triangle] {
                let ends = [1, 2].map(|turn| mesh.triangles()[edge.triangle][(edge.side + turn) % 3]);
                if sector.closes_along(mesh.offset(ends[0], ends[1])) {
                    let reaches = ends.map(|end| sector.reach(mesh.offset(sector.vertex, end)));
                    let cutoff = |at: &[f64; 3]| sector::cutoff(at[0] * reaches[0] + at[1] * reaches[1]);
                    let (values, mut full): (Vec<_>, _) =
                        (shapes.edge.points.iter().map(cutoff).collect(), Vec::new());
                    apply(shapes.edge.projection.as_ref(), &values, &mut full);
                    traces.push((
                        entry,
                        *corner,
                        Approximation::truncated(&full, full.len(), [&shapes.edge, &shapes.step], 1.0),
                    ));
                }
            }
        }
        Self { vertices: vertices.to_vec(), enrichments, traces }
    }

    pub(crate) fn vertices(&self) -> impl Iterator<Item = usize> {
        self.vertices.iter().copied()
    }

    #[inline(always)]
    pub(crate) fn on(&self, cell: usize) -> &[Enrichment] {
        self.enrichments.get(cell).map_or(&[], Vec::as_slice)
    }

    pub(crate) fn traces(&self) -> impl Iterator<Item = (usize, usize, &Approximation)> {
        self.traces.iter().map(|(entry, corner, trace)| (*entry, *corner, trace))
    }
}
