//! The L-stable two-stage SDIRK method, with stages at θ and 1 − θ for `θ = 1 − 1/√2`.

use std::f64::consts::FRAC_1_SQRT_2;

use crate::vector::update;
use crate::{Step, Stepper, TimeError};

const THETA: f64 = 1.0 - FRAC_1_SQRT_2;

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum SdirkLoad {
    /// Linear over the step, which gives ψ a formula.
    Interpolated,
    /// The true load. It is never taken at a level, so ψ comes from its definition.
    AtStages,
}

pub(crate) struct Sdirk {
    load: SdirkLoad,
    first_slope: Vec<f64>,
    stage: Vec<f64>,
}

impl Sdirk {
    pub(crate) fn new(size: usize, load: SdirkLoad) -> Self {
        Self { load, first_slope: vec![0.0; size], stage: vec![0.0; size] }
    }
}

impl SdirkLoad {
    fn slope(self, step: &mut Step<'_>, fraction: f64, u: &[f64], out: &mut [f64]) -> Result<(), TimeError> {
        if self == Self::Interpolated {
            step.residual(fraction, u, out);
        } else {
            let mut load = vec![0.0; u.len()];
            step.system().load(step.time(fraction), &mut load);
            step.system().apply_stiffness(u, out);
            update(out, [&load], |product, [load]| load - product);
        }
        step.solve(THETA, out)
    }
}

impl Stepper for Sdirk {
    fn advance(&mut self, step: &mut Step<'_>, rate: &mut [f64]) -> Result<(), TimeError> {
        let Self { load, first_slope, stage } = self;
        let reach = (1.0 - 2.0 * THETA) * step.length();
        load.slope(step, THETA, step.level(), first_slope)?;
        update(stage, [step.level(), first_slope], move |_, [level, slope]| level + reach * slope);
        load.slope(step, 1.0 - THETA, stage, rate)?;
        if *load == SdirkLoad::Interpolated {
            step.set_psi([first_slope, rate], |[first, second]| (first - second) * (0.5 / THETA) - first);
        }
        update(rate, [first_slope], |second, [first]| (first + second) / 2.0);
        Ok(())
    }
}
