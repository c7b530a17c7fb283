//! One scheme on a mesh and a time grid that the user chooses.

mod function;
mod interval;
mod judge;
mod march;
mod plane;

use lor_estimate::{Hypothesis, Split};
use lor_fem::Elements;
use lor_mesh::TimeGrid;
use lor_problem::Problem;
use lor_time::Scheme;

pub(crate) use function::Function;
pub(crate) use judge::{Judge, Judged};
use march::Plan;
use march::Run;

use crate::places::output_times;
use crate::{Error, Solution};

/// A run with a given number of steps and cells.
///
/// The result is compared with a verified solution, which encloses its true error from both sides. Theorem 1
/// is evaluated too, where its hypotheses hold.
///
/// ```
/// use lor::{Example, FixedSteps, Method};
///
/// let problem = Example::named("paper").ok_or("no such example")?.problem()?;
/// let solution = FixedSteps::new(64).solve(&problem, &Method::CrankNicolson)?;
/// assert!(solution.bound() < 2.1e-4);
/// assert!((solution.theorem()?.total() - 1.68e-2).abs() < 1e-5);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug)]
#[must_use]
pub struct FixedSteps {
    steps: usize,
    cells: Option<usize>,
    elements: Elements,
    grading: f64,
    split: Split,
    times: Vec<f64>,
}

/// Why a result has no bound from Theorem 1.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum NoTheorem {
    /// An adaptive solution has a bound of its own.
    #[error("Theorem 1 is for fixed steps")]
    Adaptive,
    /// The problem or the elements are outside its hypotheses.
    #[error("Theorem 1 does not apply: {0}")]
    Hypothesis(Hypothesis),
    /// Its value is below the true error, so its samples missed a feature or the user's constants are wrong.
    #[error(
        "Theorem 1 is withheld, because it came out below the true error: its samples miss a feature of the \
         data, or the constants in [theorem] are wrong"
    )]
    Refuted,
}

impl FixedSteps {
    /// This many equal steps, with as many cells, P1 elements and the split K = 0.
    pub fn new(steps: usize) -> Self {
        Self {
            steps,
            cells: None,
            elements: Elements::linear(),
            grading: 1.0,
            split: Split::At(0),
            times: Vec::new(),
        }
    }

    /// The number of cells, along each side in the plane.
    pub fn cells(self, cells: usize) -> Self {
        Self { cells: Some(cells), ..self }
    }

    /// The degree and the mass matrix.
    pub fn elements(self, elements: Elements) -> Self {
        Self { elements, ..self }
    }

    /// Puts the levels at `T·(j/M)^grading`.
    pub fn grading(self, grading: f64) -> Self {
        Self { grading, ..self }
    }

    /// Theorem 1's K.
    pub fn split(self, split: Split) -> Self {
        Self { split, ..self }
    }

    /// Further times at which to keep the solution. Between two levels it is interpolated linearly.
    pub fn times(self, times: &[f64]) -> Self {
        Self { times: times.to_vec(), ..self }
    }

    /// Solves `problem` with `scheme`.
    pub fn solve(&self, problem: &Problem, scheme: &dyn Scheme) -> Result<Solution, Error> {
        let run = self.run(problem, &[scheme])?.remove(0);
        let judged = Judge::new(problem, output_times(&self.times, problem.end())?).judge(run)?;
        Ok(Solution::fixed(problem, judged))
    }

    /// The same run with half the steps, if there is one.
    pub(crate) fn halved(&self) -> Option<Self> {
        let steps = self.steps / 2;
        (steps > 1 && self.split.check(steps).is_ok()).then(|| Self { steps, ..self.clone() })
    }

    /// One run for each of the schemes.
    pub(crate) fn run(&self, problem: &Problem, schemes: &[&dyn Scheme]) -> Result<Vec<Run>, Error> {
        let grid = TimeGrid::graded(problem.end(), self.steps, self.grading)?;
        self.split.check(self.steps)?;
        let times = output_times(&self.times, problem.end())?;
        let plan = Plan { schemes, grid, times, split: self.split };
        // Inside the pool, the small parallel loops of each step need not wait for it to wake.
        rayon::scope(|_| match problem.domain().as_plane() {
            Some(domain) => plane::run(problem, domain, self, &plan),
            None => interval::run(problem, self, &plan),
        })
    }
}
