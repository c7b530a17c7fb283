//! A complete, checked problem.

use crate::boundary::NamedCondition;
use crate::{Condition, Domain, EllipticForm, Equation, GreenConstants, ProblemBuilder};

/// An initial-boundary value problem whose data have been checked.
#[derive(Clone, Debug)]
pub struct Problem {
    pub(crate) title: Option<String>,
    pub(crate) domain: Domain,
    pub(crate) equations: Vec<Equation>,
    pub(crate) conditions: Vec<Option<NamedCondition>>,
    pub(crate) end: f64,
    pub(crate) green_constants: Option<GreenConstants>,
    pub(crate) elliptic_form: EllipticForm,
}

impl Problem {
    /// Starts to describe a problem on `domain`.
    pub fn builder(domain: Domain) -> ProblemBuilder {
        ProblemBuilder::new(domain)
    }

    /// The user's name for the problem.
    pub fn title(&self) -> Option<&str> {
        self.title.as_deref()
    }

    /// Where the problem is posed.
    pub fn domain(&self) -> &Domain {
        &self.domain
    }

    /// The final time, T. The problem starts at 0.
    pub fn end(&self) -> f64 {
        self.end
    }

    /// The equation in a region. Only a mesh has other regions than 0; an index past the last means the last.
    pub fn equation(&self, region: usize) -> &Equation {
        &self.equations[region.min(self.equations.len() - 1)]
    }

    /// The equation in each region.
    pub fn equations(&self) -> &[Equation] {
        &self.equations
    }

    /// The condition on a part of the boundary, as the [`Domain`] numbers them.
    /// The centre of a solid cylinder or sphere has none.
    pub fn condition(&self, part: usize) -> Option<&Condition> {
        Some(&self.conditions.get(part)?.as_ref()?.condition)
    }

    /// The conditions on all parts of the boundary.
    pub fn conditions(&self) -> impl Iterator<Item = &Condition> {
        self.conditions.iter().flatten().map(|named| &named.condition)
    }

    /// The user's own bounds on the Green's function, for Theorem 1.
    pub fn green_constants(&self) -> Option<GreenConstants> {
        self.green_constants
    }

    /// The form of Theorem 1's elliptic estimator on an interval.
    pub fn elliptic_form(&self) -> EllipticForm {
        self.elliptic_form
    }
}
