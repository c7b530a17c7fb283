//! Two-stage Lobatto IIIC as one complex solve.
//!
//! With the slopes k₁ and k₂ at the two ends, `(M + θτA)(k₁ + i·k₂) = r₁ + i·r₂` for `θ = (1 + i)/2`, where r
//! is `F − A uʲ⁻¹` at each end. Then `δu = (k₁ + k₂)/2` and `ψʲ = −k₂`.

use crate::vector::update;
use crate::{Complex64, Step, Stepper, TimeError};

pub(crate) struct LobattoIiic {
    end_slope: Vec<f64>,
}

impl LobattoIiic {
    pub(crate) fn new(size: usize) -> Self {
        Self { end_slope: vec![0.0; size] }
    }
}

impl Stepper for LobattoIiic {
    fn advance(&mut self, step: &mut Step<'_>, rate: &mut [f64]) -> Result<(), TimeError> {
        let [start_load, end_load] = step.loads();
        step.system().apply_stiffness(step.level(), rate);
        update(&mut self.end_slope, [end_load, rate], |_, [load, product]| load - product);
        update(rate, [start_load], |product, [load]| load - product);
        step.solve_complex(Complex64::new(0.5, 0.5), rate, &mut self.end_slope)?;
        update(rate, [&self.end_slope], |start, [end]| (start + end) / 2.0);
        step.set_psi([&self.end_slope], |[end]| -end);
        Ok(())
    }
}
