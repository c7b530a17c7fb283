//! The state of one scheme within an integrator.

use crate::error::check_size;
use crate::factors::Factors;
use crate::scheme::Span;
use crate::vector::{all_finite, update};
use crate::{Factor, Step, Stepper, System, TimeError};

/// The latest level of one scheme in an [`Integrator`](crate::Integrator), and what a bound needs of it.
pub struct Track<'a> {
    system: &'a dyn System,
    stepper: Box<dyn Stepper>,
    factors: Factors,
    mass: Option<Box<dyn Factor>>,
    level: Vec<f64>,
    rate: Vec<f64>,
    psi: Vec<f64>,
    previous_psi: Vec<f64>,
}

impl<'a> Track<'a> {
    pub(crate) fn new(system: &'a dyn System, stepper: Box<dyn Stepper>, initial: &[f64]) -> Self {
        Self {
            system,
            stepper,
            factors: Factors::default(),
            mass: None,
            level: initial.to_vec(),
            rate: vec![0.0; initial.len()],
            psi: Vec::new(),
            previous_psi: Vec::new(),
        }
    }

    /// uʲ.
    pub fn level(&self) -> &[f64] {
        &self.level
    }

    /// `(uʲ − uʲ⁻¹)/τ`, or zeros before the first step.
    pub fn rate(&self) -> &[f64] {
        &self.rate
    }

    /// ψʲ, where `M ψ = A u − F`. Empty without [`with_psi`](crate::Integrator::with_psi).
    pub fn psi(&self) -> &[f64] {
        &self.psi
    }

    /// ψʲ⁻¹, or ψ⁰ before the first step.
    pub fn previous_psi(&self) -> &[f64] {
        &self.previous_psi
    }

    /// Finds `smooth` near `rough`, and `image` with `A·smooth = M·image`.
    ///
    /// `smooth` is the real part of `(M + sA)⁻¹ M·rough`, for a shift s that the last step has factorised.
    pub fn smooth(&mut self, rough: &[f64], smooth: &mut [f64], image: &mut [f64]) -> Result<(), TimeError> {
        for given in [rough.len(), smooth.len(), image.len()] {
            check_size(self.level.len(), given)?;
        }
        let shifted = self.factors.get(self.system, self.factors.ready_shift())?;
        let inverse = shifted.shift.inv();
        self.system.apply_mass(rough, smooth);
        image.fill(0.0);
        shifted.solve(smooth, if shifted.shift.im == 0.0 { &mut [] } else { image });
        update(image, [rough, smooth], move |imaginary, [rough, real]| {
            (rough - real) * inverse.re + imaginary * inverse.im
        });
        Ok(())
    }

    pub(crate) fn start_psi(&mut self, psi: &[f64]) {
        self.psi = psi.to_vec();
        self.previous_psi = psi.to_vec();
    }

    pub(crate) fn advance(&mut self, span: Span<'_>) -> Result<(), TimeError> {
        self.begin_step(span);
        let mut step = Step {
            span,
            level: &self.level,
            factors: &mut self.factors,
            previous_psi: &self.previous_psi,
            psi: &mut self.psi,
            psi_is_set: false,
        };
        self.stepper.advance(&mut step, &mut self.rate)?;
        let (psi_is_set, length) = (step.psi_is_set, span.length);
        update(&mut self.level, [&self.rate], move |level, [rate]| level + length * rate);
        self.end_step(span, psi_is_set)
    }

    pub(crate) fn accept(&mut self, span: Span<'_>, level: &[f64]) -> Result<(), TimeError> {
        self.begin_step(span);
        update(&mut self.rate, [level, &self.level], |_, [new, old]| (new - old) / span.length);
        self.level.copy_from_slice(level);
        self.end_step(span, false)
    }

    fn begin_step(&mut self, span: Span<'_>) {
        self.factors.begin_step(span.length);
        std::mem::swap(&mut self.psi, &mut self.previous_psi);
    }

    fn end_step(&mut self, span: Span<'_>, psi_is_set: bool) -> Result<(), TimeError> {
        if !psi_is_set && !self.psi.is_empty() {
            let mass = match &mut self.mass {
                Some(mass) => mass,
                empty => empty.insert(self.system.factor(0.0)?),
            };
            psi_by_definition(self.system, mass.as_ref(), &self.level, span.loads[1], &mut self.psi);
        }
        if all_finite(&self.level) { Ok(()) } else { Err(TimeError::NotFinite(span.end)) }
    }
}

pub(crate) fn psi_by_definition(
    system: &dyn System,
    mass: &dyn Factor,
    level: &[f64],
    load: &[f64],
    psi: &mut [f64],
) {
    system.apply_stiffness(level, psi);
    update(psi, [load], |product, [load]| product - load);
    mass.solve(psi);
}
