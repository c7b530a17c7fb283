//! The constants of the domain: those of its trace inequality, and a rate of decay.

use std::f64::consts::PI;

use lor_fem::triangle::Jacobian;
use lor_mesh::Triangulation;

use super::balance::{Balance, Outlet};
use crate::Error;
use crate::dense::largest;
use crate::scheme::Discretisation;

/// A little less than the first zero of Bessel's J₀.
const BESSEL_ZERO: f64 = 2.4048;

#[derive(Clone, Copy, Debug)]
pub(crate) struct Geometry {
    /// V and D in ∫|v| ≤ D·‖v‖₁ + V·‖∇v‖₁, where the left side runs over the boundary without a value.
    pub(super) trace_length: f64,
    pub(super) trace_divergence: f64,
    /// A lower bound on (∫a·|∇v|² + ∫h·v²)/∫m·v².
    pub(super) decay: f64,
    /// The same with ∫c·v² added.
    pub(super) net_decay: f64,
}

impl Geometry {
    pub(crate) fn new(scheme: &Discretisation<'_>) -> Result<Self, Error> {
        let has_value = |part| scheme.setting.has_value(part);
        let [trace_length, trace_divergence] =
            trace(scheme.setting.plane.coarsest(), has_value).ok_or(Error::Unbounded("domain"))?;
        let by_shape = if trace_length == 0.0 { decay_by_shape(scheme) } else { 0.0 };
        let decay = decay_by_balance(scheme).unwrap_or(0.0).max(by_shape);
        let shift = super::constants::shift(scheme, |_| 0.0);
        let is_still = scheme.materials.iter().all(|material| material.speed() == 0.0);
        let may_gain = is_still && decay > 0.0 && (shift - decay) * scheme.setting.problem.end() > 1.0;
        // The other bounds on the decay are rarely more than ten times too small.
        let net_decay =
            may_gain.then(|| super::growth::least_rate(scheme, [decay - shift, 10.0 * decay])).flatten();
        Ok(Self { trace_length, trace_divergence, decay, net_decay: net_decay.unwrap_or(f64::NEG_INFINITY) })
    }
}

/// V and D are the length and the divergence of a field with an outflow of 1 wherever no value is given.
fn trace(mesh: &Triangulation, has_value: impl Fn(usize) -> bool) -> Option<[f64; 2]> {
    if mesh.boundary().iter().all(|edge| has_value(edge.part)) {
        return Some([0.0; 2]);
    }
    let (pieces, cells) = (mesh.pieces(), 0..mesh.triangles().len());
    let (mut lengths, mut areas) = (vec![0.0; pieces.len()], vec![0.0; pieces.len()]);
    for edge in mesh.boundary().iter().filter(|edge| !has_value(edge.part)) {
        lengths[pieces[edge.triangle]] += Jacobian::new(mesh, edge.triangle).length(edge.side);
    }
    cells.clone().for_each(|cell| areas[pieces[cell]] += mesh.area(cell));
    let outlets: Vec<_> = mesh
        .boundary()
        .iter()
        .map(|edge| if has_value(edge.part) { Outlet::Free } else { Outlet::Given(1.0) })
        .collect();
    let field = Balance::solve(mesh, |cell| [1.0, lengths[pieces[cell]] / areas[pieces[cell]]], &outlets)?;
    Some([
        largest(cells.clone().map(|cell| field.length(cell))),
        largest(cells.map(|cell| field.divergence(cell)[1])),
    ])
}

/// With values all round, the disc of equal area and the bounding box both decay more slowly.
fn decay_by_shape(scheme: &Discretisation<'_>) -> f64 {
    let area: f64 = (0..scheme.materials.len()).map(|cell| scheme.mesh.area(cell)).sum();
    let in_box: f64 = scheme.mesh.bounds().iter().map(|[lo, hi]| (PI / (hi - lo)).powi(2)).sum();
    let diffusion =
        scheme.materials.iter().map(|material| material.diffusion.lo).fold(f64::INFINITY, f64::min);
    let capacity = largest(scheme.materials.iter().map(|material| material.capacity.hi));
    (1.0 - 1e-9) * in_box.max(PI * BESSEL_ZERO.powi(2) / area) * diffusion / capacity
}

/// From a field whose divergence is at least m and which leaves only through values and transfers.
fn decay_by_balance(scheme: &Discretisation<'_>) -> Option<f64> {
    let (mesh, materials) = (scheme.mesh, &scheme.materials);
    let outlet = |entry| match scheme.boundary.least_transfer(entry) {
        _ if scheme.boundary.has_value(entry) => Outlet::Free,
        transfer if transfer > 0.0 => Outlet::Transfer(transfer),
        _ => Outlet::Given(0.0),
    };
    let outlets: Vec<_> = (0..mesh.boundary().len()).map(outlet).collect();
    let field =
        Balance::solve(mesh, |cell| [materials[cell].diffusion.lo, materials[cell].capacity.hi], &outlets)?;
    let cells = || materials.iter().enumerate();
    let share = cells()
        .map(|(cell, material)| field.divergence(cell)[0] / material.capacity.hi)
        .fold(f64::INFINITY, f64::min);
    let inside =
        largest(cells().map(|(cell, material)| {
            field.length(cell) / (material.diffusion.lo * material.capacity.lo).sqrt()
        })) / share;
    let through = |(edge, outlet): (&lor_mesh::BoundaryEdge, &Outlet)| match outlet {
        Outlet::Transfer(transfer) => {
            field.outflows[edge.triangle][edge.side]
                / (transfer * Jacobian::new(mesh, edge.triangle).length(edge.side))
        }
        _ => 0.0,
    };
    let outside = largest(mesh.boundary().iter().zip(&outlets).map(through)) / share;
    (share > 0.0).then(|| (1.0 - 1e-9) / (inside + (inside * inside + outside).sqrt()).powi(2))
}
