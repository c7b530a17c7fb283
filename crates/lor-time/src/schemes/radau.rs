//! Three-stage Radau IIA as one real and one complex solve. ψʲ is minus the slope at the last stage.

use crate::vector::update;
use crate::{RadauTableau, Step, Stepper, TimeError};

const STAGES: usize = 3;

pub(crate) struct Radau {
    tableau: RadauTableau,
    residuals: [Vec<f64>; STAGES],
    real: Vec<f64>,
    imaginary: Vec<f64>,
    end_slope: Vec<f64>,
}

impl Radau {
    pub(crate) fn new(size: usize) -> Self {
        let zeros = || vec![0.0; size];
        Self {
            tableau: RadauTableau::build(STAGES),
            residuals: std::array::from_fn(|_| zeros()),
            real: zeros(),
            imaginary: zeros(),
            end_slope: zeros(),
        }
    }
}

impl Stepper for Radau {
    fn advance(&mut self, step: &mut Step<'_>, rate: &mut [f64]) -> Result<(), TimeError> {
        let Self { tableau, residuals, real, imaginary, end_slope } = self;
        step.system().apply_stiffness(step.level(), rate);
        for (residual, &node) in residuals.iter_mut().zip(tableau.nodes()) {
            step.system().load(step.time(node), residual);
            update(residual, [rate], |load, [product]| load - product);
        }
        let residuals = residuals.each_ref().map(Vec::as_slice);
        rate.fill(0.0);
        end_slope.fill(0.0);
        for mode in tableau.modes() {
            let gather = mode.gather();
            update(real, residuals, |_, stages| (0..STAGES).map(|j| gather[j].re * stages[j]).sum());
            update(imaginary, residuals, |_, stages| (0..STAGES).map(|j| gather[j].im * stages[j]).sum());
            if mode.shift().im == 0.0 {
                step.solve(mode.shift().re, real)?;
            } else {
                step.solve_complex(mode.shift(), real, imaginary)?;
            }
            let last = mode.scatter()[STAGES - 1];
            for (sum, weight) in [(&mut *rate, last * mode.shift()), (&mut **end_slope, last)] {
                update(sum, [real, imaginary], move |sum, [re, im]| sum + weight.re * re - weight.im * im);
            }
        }
        step.set_psi([end_slope], |[slope]| -slope);
        Ok(())
    }
}
