//! The error at the start.

use super::Kernel;
use super::residuals::ripple_as_flux;
use super::shares::{Shares, spread};
use crate::data::{Errors, Material};
use crate::dense::{largest, times};
use crate::scheme::Discretisation;

/// The error e of the first level.
#[derive(Clone, Debug)]
pub(crate) struct Start {
    /// On each triangle, the parts of ‖m·e‖₁, ‖√m·e‖² and, for a ripple m·e = div F, ‖F/√a‖².
    parts: Vec<[f64; 3]>,
    sums: [f64; 3],
    rounding: f64,
}

impl Start {
    pub(crate) fn new(scheme: &Discretisation<'_>, errors: &[Errors]) -> Self {
        let mut rounding = 0.0;
        let part = |(cell, (material, errors)): (usize, (&Material, &Errors))| {
            let (area, capacity) = (scheme.mesh.area(cell), material.capacity.hi);
            rounding += area * capacity * errors.rounding.powi(2);
            // m·e has no mean only if m is constant.
            let (plain, flux) = match material.capacity.lo == capacity {
                true => {
                    (errors.space + errors.time, capacity * capacity * ripple_as_flux(scheme, cell, *errors))
                }
                false => (errors.space + errors.time + errors.ripple[0], 0.0),
            };
            [area * capacity * plain, area * capacity * plain * plain, flux]
        };
        let parts: Vec<_> = scheme.materials.iter().zip(errors).enumerate().map(part).collect();
        let sums = [0, 1, 2].map(|i| largest([parts.iter().map(|part| part[i]).sum()]));
        Self { parts, sums, rounding: largest([rounding]).sqrt() }
    }

    /// The effects at `time` of the plain error, the ripple and rounding.
    pub(super) fn effects(&self, kernel: &Kernel, time: f64) -> [f64; 3] {
        let [peak, value, gradient] = kernel.initial(time);
        [
            times(peak, self.sums[0]).min(times(value, self.sums[1].sqrt())),
            times(gradient, self.sums[2].sqrt()),
            times(value, self.rounding),
        ]
    }

    /// Each triangle's part of the effect at `time`.
    pub(crate) fn shares(&self, kernel: &Kernel, time: f64) -> Shares {
        let ([plain, ripple, _], mut shares) = (self.effects(kernel, time), Shares::new(self.parts.len()));
        let kind = usize::from(plain < times(kernel.initial(time)[1], self.sums[1].sqrt()));
        spread(plain, self.parts.iter().map(|part| part[1 - kind]), &mut shares.initial);
        spread(ripple, self.parts.iter().map(|part| part[2]), &mut shares.initial);
        shares
    }
}
