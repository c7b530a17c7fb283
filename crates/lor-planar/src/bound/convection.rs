//! Whether a velocity is of the kind that feeds no energy. Any other kind gets weaker constants.

use lor_fem::triangle::{Jacobian, Polynomials};
use lor_formula::{Cell, Formula, Interval, Variable};
use lor_problem::Field;

use crate::data::{Reader, Site, Span};
use crate::dense::add_scaled;
use crate::scheme::Discretisation;

/// An upper bound on max(div b, 0) on each triangle, if b is one smooth formula everywhere and h + b·n ≥ 0
/// wherever no value is given.
pub(super) fn expansions(scheme: &Discretisation<'_>) -> Option<Vec<f64>> {
    let (problem, [x, y]) = (scheme.setting.problem, scheme.mesh.bounds());
    let whole = Cell::new().x(x[0], x[1]).y(y[0], y[1]);
    let piece = |axis: usize| {
        let mut formulas = problem.equations().iter().map(|equation| equation.velocity()[axis].formula());
        let first = formulas.next()??;
        let is_same = formulas.all(|other| {
            other.is_some_and(|other| {
                other.as_constant().is_some() && other.as_constant() == first.as_constant()
            })
        });
        is_same.then(|| first.piece(&whole))?
    };
    let velocity = [piece(0)?, piece(1)?];
    // A formula without branches can still jump, as atan(1/x) does, but only where it is undefined.
    let is_continuous =
        |site: &Site| velocity.iter().all(|part| part.range(&site.outer(&Span::default())).is_defined());
    let slopes = [(0, Variable::X), (1, Variable::Y)]
        .map(|(axis, variable)| Field::from(velocity[axis].derivative(variable)));
    if !scheme.sites.iter().all(is_continuous)
        || !(0..scheme.mesh.boundary().len())
            .all(|entry| scheme.boundary.has_value(entry) || lets_out(scheme, &velocity, entry))
    {
        return None;
    }
    let (shapes, time) = (&scheme.tables.shapes, Span::default());
    let mut reader = Reader::new(shapes);
    let expansion = |site| {
        let (mut sum, mut error, mut plain) = (vec![0.0; shapes.triangle.terms], 0.0, 0.0);
        for slope in &slopes {
            let part = reader.read(slope, &shapes.triangle, site, &time);
            (part.range[1] - part.range[0]).is_finite().then_some(())?;
            add_scaled(&mut sum, 1.0, &part.coefficients);
            (error, plain) = (error + part.errors.total(), plain + part.range[1]);
        }
        let mean = std::mem::take(&mut sum[0]);
        let highest = plain.min(
            mean + Polynomials::supremum(&sum) + Polynomials::count(shapes.triangle.degree) as f64 * error,
        );
        highest.is_finite().then_some(highest.max(0.0))
    };
    scheme.sites.iter().map(expansion).collect()
}

/// Whether h + b·n ≥ 0 on an edge. `velocity` has no branches, so it gives the limit from inside.
fn lets_out(scheme: &Discretisation<'_>, velocity: &[Formula; 2], entry: usize) -> bool {
    let (edge, cell) = (scheme.mesh.boundary()[entry], scheme.boundary.sites[entry].outer(&Span::default()));
    let jacobian = Jacobian::new(scheme.mesh, edge.triangle);
    let rounded = Interval::new(1.0 - 16.0 * f64::EPSILON, 1.0 + 16.0 * f64::EPSILON);
    let [first, second] = [1, 2].map(|turn| scheme.mesh.triangles()[edge.triangle][(edge.side + turn) % 3]);
    let (along, length) = (scheme.mesh.offset(first, second), jacobian.length(edge.side));
    let normal = [along[1], -along[0]].map(|component| match component / length {
        exact @ (0.0 | 1.0 | -1.0) if along.contains(&0.0) => Interval::point(exact),
        component => rounded * component + Interval::new(-8.0, 8.0) * f64::EPSILON,
    });
    let parts = velocity.iter().zip(normal).map(|(velocity, normal)| velocity.range(&cell) * normal);
    parts.fold(Interval::point(scheme.boundary.least_transfer(entry)), |sum, part| sum + part).lo() >= 0.0
}
