//! Solving to a tolerance.

use lor_problem::Problem;

use crate::places::output_times;
use crate::verified::{Tolerance, Verified};
use crate::{Error, Solution};

/// Adapts mesh and steps until the bound on the largest error at the final time is at most `tolerance`.
///
/// If that is out of reach, the result is the best that was found, with a bound that holds and a
/// [`shortfall`](Solution::shortfall).
pub fn solve(problem: &Problem, tolerance: f64) -> Result<Solution, Error> {
    Adaptive::new().tolerance(tolerance).solve(problem)
}

/// [`solve`] with more choices.
///
/// ```
/// let problem = lor::Example::named("steel-plate").ok_or("no such example")?.problem()?;
/// let solution = lor::Adaptive::new().relative_tolerance(1e-4).times(&[1.0, 10.0]).solve(&problem)?;
/// assert!(solution.bound_at(10.0)? < 0.1);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug, Default)]
#[must_use]
pub struct Adaptive {
    tolerance: Option<Tolerance>,
    times: Vec<f64>,
}

impl Adaptive {
    /// A tolerance relative to the size of the solution: 10⁻⁶ on an interval, and 10⁻³ in the plane.
    pub fn new() -> Self {
        Self::default()
    }

    /// An absolute tolerance, in the units of the solution.
    pub fn tolerance(self, tolerance: f64) -> Self {
        Self { tolerance: Some(Tolerance::Absolute(tolerance)), ..self }
    }

    /// A tolerance that is this fraction of the size of the solution.
    pub fn relative_tolerance(self, fraction: f64) -> Self {
        Self { tolerance: Some(Tolerance::Relative(fraction)), ..self }
    }

    /// Further times at which the tolerance is to be met.
    pub fn times(self, times: &[f64]) -> Self {
        Self { times: times.to_vec(), ..self }
    }

    /// Solves `problem`.
    pub fn solve(&self, problem: &Problem) -> Result<Solution, Error> {
        let tolerance = self.tolerance.unwrap_or_else(|| Tolerance::default_for(problem));
        let (Tolerance::Absolute(size) | Tolerance::Relative(size)) = tolerance;
        if !(size > 0.0 && size.is_finite()) {
            return Err(Error::Tolerance(size));
        }
        let times = output_times(&self.times, problem.end())?;
        Ok(Solution::adaptive(problem, Verified::solve(problem, tolerance, &times)?))
    }
}
