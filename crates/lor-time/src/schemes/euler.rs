//! Backward Euler: `M δu + A uʲ = Fʲ`, so `ψʲ = −δu`.

use crate::{Step, Stepper, TimeError};

pub(crate) struct Euler;

impl Stepper for Euler {
    fn advance(&mut self, step: &mut Step<'_>, rate: &mut [f64]) -> Result<(), TimeError> {
        step.residual(1.0, step.level(), rate);
        step.solve(1.0, rate)?;
        step.set_psi([rate], |[rate]| -rate);
        Ok(())
    }
}
