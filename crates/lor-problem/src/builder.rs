//! Describing a problem step by step.

use crate::boundary::{self, NamedCondition};
use crate::{
    Coefficient, Condition, Domain, EllipticForm, Equation, GreenConstants, Problem, ProblemError,
    ProblemErrorKind, check,
};

/// Collects the parts of a [`Problem`]. The start, the end time and the boundary conditions are required.
#[derive(Clone, Debug)]
#[must_use]
pub struct ProblemBuilder {
    title: Option<String>,
    domain: Domain,
    capacity: Coefficient,
    diffusion: Coefficient,
    velocity: Vec<Coefficient>,
    reaction: Coefficient,
    source: Coefficient,
    initial: Option<Coefficient>,
    exact: Option<Coefficient>,
    conditions: Vec<NamedCondition>,
    end: Option<f64>,
    green_constants: Option<GreenConstants>,
    elliptic_form: EllipticForm,
}

impl ProblemBuilder {
    pub(crate) fn new(domain: Domain) -> Self {
        Self {
            title: None,
            capacity: 1.0.into(),
            diffusion: 1.0.into(),
            velocity: vec![0.0.into(); domain.dimension()],
            reaction: 0.0.into(),
            source: 0.0.into(),
            initial: None,
            exact: None,
            conditions: Vec::new(),
            end: None,
            green_constants: None,
            elliptic_form: EllipticForm::default(),
            domain,
        }
    }

    /// A name for reports and pictures.
    pub fn title(self, title: impl Into<String>) -> Self {
        Self { title: Some(title.into()), ..self }
    }

    /// The factor of u_t, a positive function of position. The default is 1.
    pub fn capacity(self, capacity: impl Into<Coefficient>) -> Self {
        Self { capacity: capacity.into(), ..self }
    }

    /// The diffusion coefficient, a positive function of position. The default is 1.
    pub fn diffusion(self, diffusion: impl Into<Coefficient>) -> Self {
        Self { diffusion: diffusion.into(), ..self }
    }

    /// The velocity, with one function of position for each axis. The default is 0.
    pub fn velocity<C: Into<Coefficient>>(self, components: impl IntoIterator<Item = C>) -> Self {
        Self { velocity: components.into_iter().map(Into::into).collect(), ..self }
    }

    /// The factor of u, a function of position. The default is 0.
    pub fn reaction(self, reaction: impl Into<Coefficient>) -> Self {
        Self { reaction: reaction.into(), ..self }
    }

    /// The right-hand side, a function of position and time. The default is 0.
    pub fn source(self, source: impl Into<Coefficient>) -> Self {
        Self { source: source.into(), ..self }
    }

    /// u at t = 0. Where it disagrees with a boundary value, the boundary wins for t > 0.
    pub fn initial(self, initial: impl Into<Coefficient>) -> Self {
        Self { initial: Some(initial.into()), ..self }
    }

    /// The exact solution, if it is known, so that the true error can be reported.
    pub fn exact(self, exact: impl Into<Coefficient>) -> Self {
        Self { exact: Some(exact.into()), ..self }
    }

    /// The condition on the boundary part with this name. `all` covers every part not named.
    pub fn boundary(mut self, part: impl Into<String>, condition: Condition) -> Self {
        self.conditions.push(NamedCondition { name: part.into(), condition });
        self
    }

    /// The final time.
    pub fn end(self, end: f64) -> Self {
        Self { end: Some(end), ..self }
    }

    /// Your own bounds on the Green's function for Theorem 1, in place of the derived ones.
    pub fn green_constants(self, constants: GreenConstants) -> Self {
        Self { green_constants: Some(constants), ..self }
    }

    /// The form of Theorem 1's elliptic estimator on an interval.
    pub fn elliptic_form(self, elliptic_form: EllipticForm) -> Self {
        Self { elliptic_form, ..self }
    }

    /// Checks the data and returns the problem.
    pub fn build(self) -> Result<Problem, ProblemError> {
        self.domain.check()?;
        self.green_constants.as_ref().map_or(Ok(()), GreenConstants::check)?;
        let problem = Problem {
            end: self.checked_end()?,
            equations: self.equations()?,
            conditions: boundary::resolve(&self.domain, &self.conditions)?,
            title: self.title,
            domain: self.domain,
            green_constants: self.green_constants,
            elliptic_form: self.elliptic_form,
        };
        check::data(&problem)?;
        Ok(problem)
    }

    fn checked_end(&self) -> Result<f64, ProblemError> {
        let (kind, message) = match self.end {
            Some(end) if end > 0.0 && end.is_finite() => return Ok(end),
            Some(end) => {
                (ProblemErrorKind::Range, format!("the end time must be positive and finite, not {end}"))
            }
            None => (ProblemErrorKind::Missing, "the end time is required".into()),
        };
        Err(ProblemError::new(kind, &["time", "end"], message))
    }

    fn equations(&self) -> Result<Vec<Equation>, ProblemError> {
        let Some(initial) = &self.initial else {
            let message = "the value at t = 0 is required";
            return Err(ProblemError::new(ProblemErrorKind::Missing, &["equation", "initial"], message));
        };
        let (dimension, given) = (self.domain.dimension(), self.velocity.len());
        if given != dimension {
            let message =
                format!("the velocity needs one component for each of {dimension} axes, not {given}");
            return Err(ProblemError::new(ProblemErrorKind::Range, &["equation", "velocity"], message));
        }
        let resolve = |term, coefficient: &Coefficient| coefficient.resolve(term, &self.domain);
        let (capacity, diffusion) =
            (resolve("capacity", &self.capacity)?, resolve("diffusion", &self.diffusion)?);
        let velocity = self.velocity.iter().map(|component| resolve("velocity", component));
        let velocity = velocity.collect::<Result<Vec<_>, _>>()?;
        let (reaction, source) = (resolve("reaction", &self.reaction)?, resolve("source", &self.source)?);
        let initial = resolve("initial", initial)?;
        let exact = self.exact.as_ref().map(|exact| resolve("exact", exact)).transpose()?;
        let in_region = |region: usize| Equation {
            capacity: capacity[region].clone(),
            diffusion: diffusion[region].clone(),
            velocity: velocity.iter().map(|component| component[region].clone()).collect(),
            reaction: reaction[region].clone(),
            source: source[region].clone(),
            initial: initial[region].clone(),
            exact: exact.as_ref().map(|exact| exact[region].clone()),
        };
        Ok((0..self.domain.region_count()).map(in_region).collect())
    }
}
