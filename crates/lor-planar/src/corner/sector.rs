//! A corner function on one triangle of the first mesh. Points are offsets z from the corner.

use std::collections::HashMap;

use lor_fem::triangle::Jacobian;
use lor_formula::Variable;
use lor_mesh::Triangulation;
use lor_problem::Field;

use crate::data::{Site, Span};
use crate::dense::{cross, dot};
use crate::scheme::Mesh;
use crate::setting::Setting;

#[derive(Clone, Copy, Debug)]
pub(crate) struct Sector {
    pub(crate) vertex: usize,
    /// The side at which the sector starts, counter-clockwise.
    first: [f64; 2],
    pub(super) opening: f64,
    /// ℓ, with ℓ·z = 1 − ψ.
    pub(super) outward: [f64; 2],
    /// φ on the first side.
    start: f64,
    /// φ′, the derivative of φ along the angle.
    pub(super) slope: f64,
    /// The limit of a at the corner.
    pub(super) diffusion: f64,
    /// Bounds |∇a| on the triangles that touch the corner.
    pub(super) roughness: f64,
    /// The side at which the sector ends, if that is on the boundary.
    closing: Option<[f64; 2]>,
}

/// χ, given 1 − ψ.
pub(super) fn cutoff(reach: f64) -> f64 {
    1.0 - reach.powi(3)
}

impl Sector {
    /// 1 − ψ.
    pub(super) fn reach(&self, offset: [f64; 2]) -> f64 {
        dot(self.outward, offset)
    }

    /// φ.
    pub(super) fn turn(&self, offset: [f64; 2]) -> f64 {
        self.start + self.slope * cross(self.first, offset).max(0.0).atan2(dot(self.first, offset))
    }

    /// S.
    pub(crate) fn value(&self, offset: [f64; 2]) -> f64 {
        cutoff(self.reach(offset)) * self.turn(offset)
    }

    /// A bound on r·|∇S|, where r is the distance from the corner.
    pub(crate) fn steepness(&self) -> f64 {
        self.slope + 3.0 * self.outward[0].hypot(self.outward[1]) * self.first[0].hypot(self.first[1])
    }

    /// The range of S over a triangle within the sector. Both factors are extreme at its corners.
    pub(crate) fn range(&self, offsets: [[f64; 2]; 3]) -> [f64; 2] {
        let cutoffs = crate::data::extent(offsets.map(|offset| cutoff(self.reach(offset)).max(0.0)));
        let turns = crate::data::extent(
            offsets.into_iter().filter(|&offset| offset != [0.0; 2]).map(|offset| self.turn(offset)),
        );
        [cutoffs[0] * turns[0].min(1.0), cutoffs[1] * turns[1].max(0.0)]
    }

    /// Whether an edge of the boundary, given as a vector, runs along the side on which φ is 1.
    pub(super) fn closes_along(&self, edge: [f64; 2]) -> bool {
        // These are the changes of two barycentric coordinates. Along the third side they are equally large.
        self.closing.is_some_and(|last| {
            let [of_first, of_last] = [cross(edge, last), cross(self.first, edge)];
            of_first.abs() < 0.5 * of_last.abs()
        })
    }
}

/// For each vertex its sectors in order, each with its triangle of the first mesh.
pub(super) fn fans(setting: &Setting<'_>, refined: &Mesh, vertices: &[usize]) -> Vec<Vec<(usize, Sector)>> {
    let (base, mesh) = (&*setting.base, &*refined.triangulation);
    let mut limits: HashMap<(usize, usize), [f64; 2]> = HashMap::new();
    for (place, vertex) in
        mesh.triangles().as_flattened().iter().enumerate().filter(|(_, vertex)| vertices.contains(vertex))
    {
        let (cell, site) = (place / 3, setting.switches.triangle(mesh, place / 3));
        let [value, roughness] =
            limit(setting.problem.equation(mesh.regions()[cell]).diffusion(), &site, place % 3);
        let known = limits.entry((*vertex, refined.origins[cell])).or_insert([value, roughness]);
        known[1] = if known[0] == value { known[1].max(roughness) } else { f64::INFINITY };
    }
    let fan = |&vertex: &usize| {
        let mut fan: Vec<_> = round(base, vertex)
            .map(|(cell, corner)| (cell, sector(base, cell, corner, limits[&(vertex, cell)])))
            .collect();
        let total: f64 = fan.iter().map(|(_, sector)| sector.opening / sector.diffusion).sum();
        let mut start = 0.0;
        for (_, sector) in &mut fan {
            (sector.start, sector.slope) = (start, 1.0 / (total * sector.diffusion));
            start += sector.slope * sector.opening;
        }
        fan
    };
    vertices.iter().map(fan).collect()
}

/// The triangles round a vertex, counter-clockwise from `start`, each with its corner there.
pub(crate) fn fan(mesh: &Triangulation, start: (usize, usize)) -> impl Iterator<Item = (usize, usize)> {
    std::iter::successors(Some(start), move |&(cell, corner)| {
        let next = mesh.neighbour(cell, (corner + 1) % 3).filter(|&next| next != start.0)?;
        Some((
            next,
            mesh.triangles()[next].iter().position(|&other| other == mesh.triangles()[cell][corner])?,
        ))
    })
}

/// The whole fan of a vertex of the boundary.
fn round(mesh: &Triangulation, vertex: usize) -> impl Iterator<Item = (usize, usize)> {
    let starts = mesh.boundary().iter().map(|edge| (edge.triangle, (edge.side + 1) % 3));
    starts
        .filter(move |&(cell, corner)| mesh.triangles()[cell][corner] == vertex)
        .flat_map(|start| fan(mesh, start))
}

fn sector(mesh: &Triangulation, cell: usize, corner: usize, [diffusion, roughness]: [f64; 2]) -> Sector {
    let (corners, jacobian) = (mesh.triangles()[cell], Jacobian::new(mesh, cell));
    let [first, second] = [1, 2].map(|turn| mesh.offset(corners[corner], corners[(corner + turn) % 3]));
    Sector {
        vertex: corners[corner],
        first,
        opening: cross(first, second).atan2(dot(first, second)),
        outward: jacobian.normal(corner).map(|component| component / jacobian.determinant()),
        start: 0.0,
        slope: 0.0,
        diffusion,
        roughness,
        closing: mesh.neighbour(cell, (corner + 1) % 3).is_none().then_some(second),
    }
}

/// The limit of a field at a corner of a triangle, and a bound on its gradient there.
fn limit(field: &Field, site: &Site, corner: usize) -> [f64; 2] {
    let near = |distance: f64| {
        let mut point = [distance; 3];
        point[corner] = 1.0 - 2.0 * distance;
        site.position(point)
    };
    let time = Span::default();
    let Some(formula) = field.formula() else {
        let ([x, y], [inner_x, inner_y]) = (near(1e-6), near(0.3));
        let value = field.eval(&[x, y], 0.0);
        return [
            value,
            2.0 * (field.eval(&[inner_x, inner_y], 0.0) - value).abs() / (inner_x - x).hypot(inner_y - y),
        ];
    };
    match formula.piece(&site.decisive(formula, &time)) {
        Some(piece) => {
            let [x, y] = [Variable::X, Variable::Y]
                .map(|variable| piece.derivative(variable).range(&site.outer(&time)).magnitude());
            [piece.eval(&site.corners[corner], 0.0), x.hypot(y)]
        }
        None => [formula.eval(&near(1e-3), 0.0), f64::INFINITY],
    }
}
