//! The numbers on which the bounds on the Green's function depend.

use super::{Geometry, convection};
use crate::data::Material;
use crate::dense::largest;
use crate::scheme::Discretisation;

#[derive(Clone, Copy, Debug)]
pub(crate) struct Constants {
    /// The least and the greatest m.
    pub(super) capacity: [f64; 2],
    /// At least ∫m.
    pub(super) total_capacity: f64,
    /// The least a.
    pub(super) diffusion: f64,
    /// V.
    pub(super) trace_length: f64,
    /// D.
    pub(super) trace_divergence: f64,
    /// κ, the greatest |b|²/(a·m).
    pub(super) drift: f64,
    /// Whether div b ≤ c + ν·m and h + b·n ≥ 0, so that the velocity feeds no energy.
    pub(super) dissipative: bool,
    /// ν, with c + ν·m ≥ 0.
    pub(super) shift: f64,
    /// γ, a rate at which the equation with the reaction c + ν·m decays.
    pub(super) decay: f64,
}

impl Constants {
    pub(crate) fn new(scheme: &Discretisation<'_>, geometry: Geometry) -> Self {
        let materials = || scheme.materials.iter();
        let least = |of: fn(&Material) -> f64| materials().map(of).fold(f64::INFINITY, f64::min);
        let drift = largest(
            materials()
                .map(|material| material.speed().powi(2) / (material.diffusion.lo * material.capacity.lo)),
        );
        let plain = shift(scheme, |_| 0.0);
        let expansions = if drift == 0.0 {
            Some(vec![0.0; scheme.materials.len()])
        } else {
            convection::expansions(scheme)
        };
        // An expanding flow is absorbed in the shift only if that costs less than a factor e over the run.
        let absorbed = expansions
            .map(|expansions| shift(scheme, |cell| expansions[cell]))
            .filter(|shift| (shift - plain) * scheme.setting.problem.end() <= 1.0);
        let has_transfer =
            (0..scheme.mesh.boundary().len()).any(|entry| scheme.boundary.least_transfer(entry) > 0.0);
        Self {
            capacity: [
                least(|material| material.capacity.lo),
                largest(materials().map(|material| material.capacity.hi)),
            ],
            total_capacity: materials()
                .enumerate()
                .map(|(cell, material)| scheme.mesh.area(cell) * material.capacity.hi)
                .sum(),
            diffusion: least(|material| material.diffusion.lo),
            trace_length: geometry.trace_length,
            trace_divergence: geometry.trace_divergence,
            drift,
            dissipative: absorbed.is_some(),
            shift: absorbed.unwrap_or(plain),
            decay: match absorbed {
                None => 0.0,
                // Of h, only h + b·n/2 ≥ h/2 is left in the energy.
                Some(_) if drift > 0.0 && has_transfer => 0.5 * geometry.decay,
                Some(shift) if drift == 0.0 => {
                    geometry.decay.max((1.0 - 1e-15) * (shift + geometry.net_decay))
                }
                Some(_) => geometry.decay,
            },
        }
    }
}

/// The least ν with c + ν·m at least the given number on each triangle.
pub(super) fn shift(scheme: &Discretisation<'_>, least: impl Fn(usize) -> f64) -> f64 {
    let needed = |(cell, material): (usize, &Material)| match least(cell) - material.reaction.lo {
        lack if lack > 0.0 => lack / material.capacity.lo,
        lack => lack / material.capacity.hi,
    };
    let shift = scheme.materials.iter().enumerate().map(needed).fold(f64::NEG_INFINITY, f64::max);
    shift + 4.0 * f64::EPSILON * shift.abs()
}
