//! Crank–Nicolson: the mean of the equation at both ends of the step, so `(ψʲ + ψʲ⁻¹)/2 = −δu`.

use crate::{Step, Stepper, TimeError};

pub(crate) struct CrankNicolson;

impl Stepper for CrankNicolson {
    fn advance(&mut self, step: &mut Step<'_>, rate: &mut [f64]) -> Result<(), TimeError> {
        step.residual(0.5, step.level(), rate);
        step.solve(0.5, rate)?;
        step.set_psi([rate, step.previous_psi], |[rate, previous]| -2.0 * rate - previous);
        Ok(())
    }
}
