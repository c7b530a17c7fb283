//! The problems that Theorem 1's built-in parts cover.

use lor_problem::{Condition, Domain, Equation, Field, Problem, Symmetry};

use crate::Hypothesis;

/// `u_t − diffusivity·Δu + (c/capacity)·u = f/capacity` with c ≥ 0 and zero boundary values.
pub(crate) struct Setting {
    pub(crate) capacity: f64,
    pub(crate) diffusivity: f64,
    /// A lower bound of c/capacity.
    pub(crate) least_reaction: f64,
}

impl Setting {
    pub(crate) fn of(problem: &Problem) -> Result<Self, Hypothesis> {
        let capacity = capacity(problem)?;
        let diffusion = constant(problem, Equation::diffusion).ok_or(Hypothesis::ConstantDiffusion)?;
        Hypothesis::NoConvection.require(!problem.equations().iter().any(Equation::has_convection))?;
        let curved =
            matches!(problem.domain(), Domain::Interval { symmetry, .. } if *symmetry != Symmetry::Slab);
        Hypothesis::Slab.require(!curved)?;
        let least_reaction = problem.range(Equation::reaction).0.lo();
        Hypothesis::NonNegativeReaction.require(least_reaction >= 0.0)?;
        // The estimators divide by it, so −0 must become 0.
        let least_reaction = least_reaction.abs() / capacity;
        Ok(Self { capacity, diffusivity: diffusion / capacity, least_reaction })
    }
}

/// The capacity of a problem that any form of Theorem 1 covers.
pub(crate) fn capacity(problem: &Problem) -> Result<f64, Hypothesis> {
    Hypothesis::ZeroBoundaryValues.require(problem.conditions().all(Condition::is_zero_value))?;
    constant(problem, Equation::capacity).ok_or(Hypothesis::ConstantCapacity)
}

fn constant(problem: &Problem, field: impl Fn(&Equation) -> &Field) -> Option<f64> {
    let value = field(problem.equation(0)).as_constant()?;
    problem.equations().iter().all(|equation| field(equation).as_constant() == Some(value)).then_some(value)
}
