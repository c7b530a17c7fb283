//! Factorisations that are kept from step to step.

use crate::{Complex64, ComplexFactor, Factor, System, TimeError};

enum Solver {
    Real(Box<dyn Factor>),
    Complex(Box<dyn ComplexFactor>),
}

/// `M + shift·A`, factorised.
pub(crate) struct Shifted {
    pub(crate) shift: Complex64,
    solver: Solver,
    used: bool,
}

impl Shifted {
    /// Solves in place. `imaginary` may be empty if the shift is real and only `real` is wanted.
    pub(crate) fn solve(&self, real: &mut [f64], imaginary: &mut [f64]) {
        match &self.solver {
            Solver::Complex(factor) => factor.solve(real, imaginary),
            Solver::Real(factor) => {
                factor.solve(real);
                if !imaginary.is_empty() {
                    factor.solve(imaginary);
                }
            }
        }
    }
}

/// The factorisations that one scheme used in its latest step.
#[derive(Default)]
pub(crate) struct Factors {
    entries: Vec<Shifted>,
    step_length: f64,
}

impl Factors {
    /// Drops what the last step did not use, or everything if the length of the step changes.
    pub(crate) fn begin_step(&mut self, length: f64) {
        let same_length = std::mem::replace(&mut self.step_length, length) == length;
        self.entries.retain_mut(|entry| same_length && std::mem::take(&mut entry.used));
    }

    pub(crate) fn get(&mut self, system: &dyn System, shift: Complex64) -> Result<&Shifted, TimeError> {
        let known = self.entries.iter().position(|entry| entry.shift == shift);
        let index = known.unwrap_or(self.entries.len());
        if known.is_none() {
            let solver = if shift.im == 0.0 {
                Solver::Real(system.factor(shift.re)?)
            } else {
                Solver::Complex(system.factor_complex(shift)?)
            };
            self.entries.push(Shifted { shift, solver, used: true });
        }
        self.entries[index].used = true;
        Ok(&self.entries[index])
    }

    /// A shift to the right of the imaginary axis that this step has used, or else half the step.
    pub(crate) fn ready_shift(&self) -> Complex64 {
        let ready = self.entries.iter().find(|entry| entry.used && entry.shift.re > 0.0);
        ready.map_or((self.step_length / 2.0).into(), |entry| entry.shift)
    }
}
