//! Whether the solution has a value at a point.

use lor_formula::Cell;
use lor_mesh::Triangulation;
use lor_problem::Problem;

use crate::data::{Span, Switches, given_value};
use crate::setting::first_mesh;

/// Values that agree to this many parts count as equal.
const AGREEMENT: f64 = 1e-9;

/// Whether two different boundary values meet at `point` at a time `t` > 0, so that u has no value there.
///
/// It needs no solve, so a probe can be refused early.
///
/// ```
/// use lor_problem::{Condition, Domain, Problem};
///
/// let plate = Problem::builder(Domain::rectangle([0.0, 1.0], [0.0, 1.0])?)
///     .initial(0.0)
///     .boundary("top", Condition::value(1.0))
///     .boundary("all", Condition::value(0.0))
///     .end(1.0)
///     .build()?;
/// assert!(lor_planar::jumps_at(&plate, &[0.0, 1.0], 1.0));
/// assert!(!lor_planar::jumps_at(&plate, &[0.0, 0.0], 1.0));
/// # Ok::<(), lor_problem::ProblemError>(())
/// ```
pub fn jumps_at(problem: &Problem, point: &[f64], t: f64) -> bool {
    t > 0.0 && jump(problem, point, t).unwrap_or(false)
}

/// A quick test that passes the vertices of the domain, and the points of its sides where a value switches.
fn may_jump(problem: &Problem, mesh: &Triangulation, point: &[f64], t: f64) -> Option<bool> {
    let (cell, weights) = mesh.locate(point)?;
    let margin = 64.0 * mesh.position_error();
    let near =
        Cell::new().x(point[0] - margin, point[0] + margin).y(point[1] - margin, point[1] + margin).t(t, t);
    let switches = |side: usize| {
        let formula = given_value(problem, mesh.part(mesh.triangle_edges()[cell][side])?)?.formula()?;
        Some(formula.piece(&near).is_none())
    };
    let at_vertex = weights.iter().any(|&weight| weight > 1.0 - 1e-6);
    Some(at_vertex || (0..3).any(|side| weights[side] < 1e-6 && switches(side) == Some(true)))
}

fn jump(problem: &Problem, point: &[f64], t: f64) -> Option<bool> {
    let plane = problem.domain().as_plane()?;
    if !may_jump(problem, plane.coarsest(), point, t)? {
        return None;
    }
    let switches = Switches::find(problem, plane.coarsest());
    let mesh = first_mesh(plane, &switches, 1).ok()?;
    let is_here = |vertex: usize| {
        mesh.vertices()[vertex].iter().zip(point).all(|(a, b)| (a - b).abs() <= 32.0 * mesh.position_error())
    };
    let joints = super::joints(&mesh, |part| given_value(problem, part).is_some());
    let &(_, arriving, leaving) = joints.iter().find(|joint| is_here(joint.0))?;
    // The limit along an edge at one of its ends, and the size of the value there.
    let limit = |entry: usize, end: usize| {
        let edge = &mesh.boundary()[entry];
        let (value, site) = (given_value(problem, edge.part)?, switches.edge(&mesh, edge));
        let at = |distance: f64| {
            let fraction = if end == 0 { distance } else { 1.0 - distance };
            value.eval(&site.position([1.0 - fraction, fraction, 0.0]), t)
        };
        let piece = value.formula().and_then(|formula| formula.piece(&site.inner(&Span::exact([t; 2]))));
        let limit = piece.map(|piece| piece.eval(&site.corners[end], t)).filter(|limit| limit.is_finite());
        Some((limit.unwrap_or_else(|| at(1e-12)), at(0.0).abs().max(at(0.3).abs()).max(at(0.7).abs())))
    };
    let (before, after) = (limit(arriving, 1)?, limit(leaving, 0)?);
    Some((before.0 - after.0).abs() > AGREEMENT * before.1.max(after.1))
}
