//! `u = 2w − v`, where v takes whole steps of backward Euler and w takes halves. Neither is ever restarted.

use crate::vector::update;
use crate::{Step, Stepper, TimeError};

pub(crate) struct Extrapolation {
    coarse: Vec<f64>,
    fine: Vec<f64>,
    coarse_rate: Vec<f64>,
    fine_rate: Vec<f64>,
}

impl Extrapolation {
    pub(crate) fn new(initial: &[f64]) -> Self {
        let zeros = vec![0.0; initial.len()];
        Self {
            coarse: initial.to_vec(),
            fine: initial.to_vec(),
            coarse_rate: zeros.clone(),
            fine_rate: zeros,
        }
    }
}

impl Stepper for Extrapolation {
    fn advance(&mut self, step: &mut Step<'_>, rate: &mut [f64]) -> Result<(), TimeError> {
        let Self { coarse, fine, coarse_rate, fine_rate } = self;
        let (whole, half) = (step.length(), step.length() / 2.0);

        step.system().load(step.time(0.5), fine_rate);
        step.system().apply_stiffness(fine, rate);
        update(rate, [fine_rate], |product, [load]| load - product);
        step.solve(0.5, rate)?;
        update(fine, [rate], move |level, [rate]| level + half * rate);

        step.residual(1.0, fine, fine_rate);
        step.solve(0.5, fine_rate)?;
        update(fine, [fine_rate], move |level, [rate]| level + half * rate);

        step.residual(1.0, coarse, coarse_rate);
        step.solve(1.0, coarse_rate)?;
        update(coarse, [coarse_rate], move |level, [rate]| level + whole * rate);

        update(rate, [fine_rate, coarse_rate], |first, [second, coarse]| first + second - coarse);
        step.set_psi([fine_rate, coarse_rate], |[fine, coarse]| coarse - 2.0 * fine);
        Ok(())
    }
}
