//! BDF-2: `M (δuʲ + w·(δuʲ − δuʲ⁻¹)) + A uʲ = Fʲ` with `w = τⱼ/(τⱼ + τⱼ₋₁)`, and `w = 0` in the first step.

use crate::vector::update;
use crate::{Step, Stepper, TimeError};

pub(crate) struct Bdf2 {
    previous_length: Option<f64>,
    previous_rate: Vec<f64>,
    history: Vec<f64>,
}

impl Bdf2 {
    pub(crate) fn new(size: usize) -> Self {
        Self { previous_length: None, previous_rate: vec![0.0; size], history: vec![0.0; size] }
    }
}

impl Stepper for Bdf2 {
    fn advance(&mut self, step: &mut Step<'_>, rate: &mut [f64]) -> Result<(), TimeError> {
        let length = step.length();
        let weight =
            self.previous_length.replace(length).map_or(0.0, |previous| length / (length + previous));
        let theta = 1.0 / (1.0 + weight);
        self.previous_rate.copy_from_slice(rate);
        step.system().apply_mass(rate, &mut self.history);
        step.residual(1.0, step.level(), rate);
        update(rate, [&self.history], move |residual, [history]| theta * (residual + weight * history));
        step.solve(theta, rate)?;
        step.set_psi([rate, &self.previous_rate], move |[rate, previous]| -rate - weight * (rate - previous));
        Ok(())
    }
}
