//! The verified solver for each dimension, behind one face.

use lor_problem::{Problem, Shortfall, Suprema};

use crate::Error;
use crate::fixed::Function;
use crate::samples::Mesh;
use crate::solution::Size;

#[derive(Clone, Copy, Debug)]
pub(crate) enum Tolerance {
    Absolute(f64),
    /// A fraction of the size of the solution.
    Relative(f64),
}

impl Tolerance {
    /// What rough problems still reach in about a second.
    pub(crate) fn default_for(problem: &Problem) -> Self {
        Self::Relative(if problem.domain().dimension() == 1 { 1e-6 } else { 1e-3 })
    }
}

pub(crate) enum Verified {
    Interval(Box<lor_reference::Solution>),
    Plane(Box<lor_planar::Solution>),
}

/// The same expression for each solver, whose interfaces mirror each other.
macro_rules! with_solution {
    ($verified:expr, $solution:ident => $body:expr) => {
        match $verified {
            Verified::Interval($solution) => $body,
            Verified::Plane($solution) => $body,
        }
    };
}

macro_rules! solve_with {
    ($solver:ident, $problem:expr, $tolerance:expr, $times:expr) => {{
        let options = match $tolerance {
            Tolerance::Absolute(tolerance) => $solver::Options::absolute(tolerance),
            Tolerance::Relative(fraction) => $solver::Options::relative(fraction),
        };
        Box::new($solver::solve($problem, &options.times($times))?)
    }};
}

impl Verified {
    pub(crate) fn solve(problem: &Problem, tolerance: Tolerance, times: &[f64]) -> Result<Self, Error> {
        Ok(match problem.domain().dimension() {
            1 => Self::Interval(solve_with!(lor_reference, problem, tolerance, times)),
            _ => Self::Plane(solve_with!(lor_planar, problem, tolerance, times)),
        })
    }

    /// Two numbers between which the largest error of `function` at `time` lies.
    pub(crate) fn error_of(&self, function: &Function, time: f64) -> Result<[f64; 2], Error> {
        match (self, function) {
            (Self::Interval(solution), Function::Interval(function)) => Ok(solution.distance(
                function.mesh().nodes(),
                function.reference_nodes(),
                function.values(),
                time,
            )?),
            (Self::Plane(solution), Function::Plane(function)) => {
                Ok(solution.distance(function.space(), function.values(), time)?)
            }
            _ => Err(lor_fem::FemError::Domain.into()),
        }
    }

    pub(crate) fn mesh(&self, time: f64) -> Option<Mesh<'_>> {
        match self {
            Self::Interval(solution) => Some(Mesh::Interval(solution.nodes(time)?.into())),
            Self::Plane(solution) => solution.bound_at(time).map(|_| Mesh::Plane(solution.mesh())),
        }
    }

    pub(crate) fn value(&self, point: &[f64], time: f64) -> Option<f64> {
        with_solution!(self, solution => solution.value(point, time))
    }

    pub(crate) fn bound(&self) -> f64 {
        with_solution!(self, solution => solution.bound())
    }

    pub(crate) fn bound_at(&self, time: f64) -> Option<f64> {
        with_solution!(self, solution => solution.bound_at(time))
    }

    pub(crate) fn tolerance(&self) -> f64 {
        with_solution!(self, solution => solution.tolerance())
    }

    pub(crate) fn suprema(&self) -> Suprema {
        with_solution!(self, solution => solution.suprema())
    }

    pub(crate) fn shortfall(&self) -> Option<Shortfall> {
        with_solution!(self, solution => solution.shortfall())
    }

    pub(crate) fn terms(&self) -> Vec<(&'static str, f64)> {
        with_solution!(self, solution => solution.terms())
    }

    pub(crate) fn size(&self) -> Size {
        with_solution!(self, solution => Size {
            steps: solution.steps(),
            cells: solution.cells(),
            degree: solution.degree(),
            unknowns: solution.unknowns(),
        })
    }
}
