//! The traits that a scheme implements, and the step that it is handed.

use crate::error::check_size;
use crate::factors::Factors;
use crate::vector::update;
use crate::{Complex64, System, TimeError};

/// A time-stepping scheme. It holds no state of a run; its [`Stepper`] does.
///
/// A scheme from another crate need not know of ψ: where a bound asks for it, it is taken from its
/// definition, `M ψ = A u − F`, so the bound holds whatever the scheme does.
pub trait Scheme: Sync {
    /// The name in reports and tables.
    fn name(&self) -> &str;

    /// Begins a run from the level `initial`.
    fn start(&self, initial: &[f64]) -> Box<dyn Stepper>;
}

/// One run of a [`Scheme`], with whatever history and scratch space it needs.
pub trait Stepper: Send + Sync {
    /// Writes the difference quotient `(uʲ − uʲ⁻¹)/τ` into `rate`, which arrives holding that of the step
    /// before, or zeros. Solving for it, and not for `uʲ`, keeps rounding errors small.
    fn advance(&mut self, step: &mut Step<'_>, rate: &mut [f64]) -> Result<(), TimeError>;
}

/// The times and loads of a step, which all schemes of an integrator share.
#[derive(Clone, Copy)]
pub(crate) struct Span<'a> {
    pub(crate) system: &'a dyn System,
    pub(crate) start: f64,
    pub(crate) end: f64,
    pub(crate) length: f64,
    pub(crate) loads: [&'a [f64]; 2],
}

/// One step of length τ, as a [`Stepper`] sees it. Factorisations are reused while τ stays the same.
pub struct Step<'a> {
    pub(crate) span: Span<'a>,
    pub(crate) level: &'a [f64],
    pub(crate) factors: &'a mut Factors,
    pub(crate) previous_psi: &'a [f64],
    /// Empty unless ψ is wanted.
    pub(crate) psi: &'a mut [f64],
    pub(crate) psi_is_set: bool,
}

impl<'a> Step<'a> {
    /// The equation.
    pub fn system(&self) -> &'a dyn System {
        self.span.system
    }

    /// τ.
    pub fn length(&self) -> f64 {
        self.span.length
    }

    /// The time at a `fraction` of the step: 0 is its start, and 1 its end.
    pub fn time(&self, fraction: f64) -> f64 {
        let Span { start, end, length, .. } = self.span;
        if fraction == 1.0 { end } else { start + fraction * length }
    }

    /// u at the start of the step.
    pub fn level(&self) -> &'a [f64] {
        self.level
    }

    /// F at the start and at the end of the step.
    pub fn loads(&self) -> [&'a [f64]; 2] {
        self.span.loads
    }

    /// Solves `(M + θτA) x = values` in place.
    pub fn solve(&mut self, theta: f64, values: &mut [f64]) -> Result<(), TimeError> {
        check_size(self.level.len(), values.len())?;
        self.factors.get(self.span.system, (theta * self.span.length).into())?.solve(values, &mut []);
        Ok(())
    }

    /// Solves `(M + θτA) x = real + i·imaginary` in place, for a complex θ.
    pub fn solve_complex(
        &mut self,
        theta: Complex64,
        real: &mut [f64],
        imaginary: &mut [f64],
    ) -> Result<(), TimeError> {
        check_size(self.level.len(), real.len())?;
        check_size(self.level.len(), imaginary.len())?;
        self.factors.get(self.span.system, theta * self.span.length)?.solve(real, imaginary);
        Ok(())
    }

    /// Writes `F̂ − A u` into `out`, with F̂ the linear interpolant of the load at a `fraction` of the step.
    pub(crate) fn residual(&self, fraction: f64, u: &[f64], out: &mut [f64]) {
        self.span.system.apply_stiffness(u, out);
        if fraction == 1.0 {
            update(out, [self.span.loads[1]], move |product, [load]| load - product);
        } else {
            update(out, self.span.loads, move |product, [old, new]| old + fraction * (new - old) - product);
        }
    }

    /// Sets ψ at the end of the step by the scheme's own formula.
    pub(crate) fn set_psi<const N: usize>(&mut self, inputs: [&[f64]; N], formula: impl Fn([f64; N]) -> f64) {
        update(self.psi, inputs, move |_, values| formula(values));
        self.psi_is_set = true;
    }
}
