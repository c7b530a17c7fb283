//! Errors and bounds of several schemes over a range of steps.

mod layout;
mod render;
mod tables;

use lor_estimate::TheoremBound;
use lor_problem::{Problem, Suprema};
use lor_time::Scheme;

pub use tables::{TableFormat, Tables};

use crate::fixed::{Judge, Judged};
use crate::sampling::largest_on_grid;
use crate::{Error, FixedSteps, NoTheorem};

/// The paper samples its errors at the ends of seven equal parts of each cell.
const PARTS: usize = 7;

/// A convergence study.
///
/// ```
/// use lor::{Example, FixedSteps, Method, Study, TableFormat};
///
/// let problem = Example::named("paper").ok_or("no such example")?.problem()?;
/// let study = Study::run(&problem, &[&Method::Bdf2], &[64, 128, 256].map(FixedSteps::new))?;
/// assert!(study.rows()[2].order.is_some_and(|order| (order - 2.0).abs() < 0.01));
/// println!("{}", study.tables().render(TableFormat::Latex));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug)]
pub struct Study {
    title: Option<String>,
    rows: Vec<Row>,
}

/// One scheme with one number of steps. Errors and bounds are for the final time.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Row {
    /// The name of the scheme.
    pub method: String,
    /// M.
    pub steps: usize,
    /// The number of cells.
    pub cells: usize,
    /// e_M. On an interval it is sampled as in the paper, at seven parts of each cell for each degree.
    /// In the plane it is the middle of the enclosure.
    pub error: f64,
    /// The observed order of the error, from the run before.
    pub order: Option<f64>,
    /// Theorem 1's bound where it applies, and otherwise the upper end of the enclosure.
    pub bound: f64,
    /// Two numbers between which the largest error lies.
    pub enclosure: [f64; 2],
    /// How the enclosure was found. Theorem 1 is always sampled.
    pub suprema: Suprema,
    /// Theorem 1's components, or why there are none.
    pub theorem: Result<TheoremBound, NoTheorem>,
    /// The observed order of Theorem 1's η_Ψ.
    pub psi_order: Option<f64>,
    /// The observed order of Theorem 1's η_δψ.
    pub delta_psi_order: Option<f64>,
}

impl Study {
    /// Runs each of the `schemes` in each of the ways in `runs`, which should have increasing steps.
    ///
    /// The orders of the first run come from a further one with half its steps.
    pub fn run(problem: &Problem, schemes: &[&dyn Scheme], runs: &[FixedSteps]) -> Result<Self, Error> {
        let mut judge = Judge::new(problem, vec![problem.end()]);
        let mut rows_of = |run: &FixedSteps| -> Result<Vec<Row>, Error> {
            let results = run.clone().times(&[]).run(problem, schemes)?;
            results.into_iter().map(|result| Ok(Row::new(problem, judge.judge(result)?, &judge))).collect()
        };
        // The finest run comes first: it meets any limit at once, and its verified solution serves the rest.
        let mut levels = runs.iter().rev().map(&mut rows_of).collect::<Result<Vec<_>, _>>()?;
        levels.extend(runs.first().and_then(FixedSteps::halved).and_then(|run| rows_of(&run).ok()));

        let mut rows = Vec::new();
        for scheme in 0..schemes.len() {
            for level in (0..runs.len()).rev() {
                let row = levels[level][scheme].clone();
                rows.push(match levels.get(level + 1) {
                    Some(coarser) => row.with_orders(&coarser[scheme]),
                    None => row,
                });
            }
        }
        Ok(Self { title: problem.title().map(Into::into), rows })
    }

    /// Adds the rows of another study of the same problem.
    pub fn append(&mut self, other: Self) {
        self.rows.extend(other.rows);
    }

    /// The title of the problem.
    pub fn title(&self) -> Option<&str> {
        self.title.as_deref()
    }

    /// The rows, scheme by scheme.
    pub fn rows(&self) -> &[Row] {
        &self.rows
    }

    /// The rows as tables, one for each scheme.
    pub fn tables(&self) -> Tables<'_> {
        Tables::new(self)
    }
}

impl Row {
    fn new(problem: &Problem, judged: Judged, judge: &Judge<'_>) -> Self {
        let Judged { method, size, suprema, theorem, last, .. } = judged;
        let error = match judge.reference() {
            Some(reference) if problem.domain().dimension() == 1 => {
                let difference =
                    |x: &[f64]| Some(last.function.eval(x)? - reference.value(x, problem.end())?);
                largest_on_grid(problem.domain(), PARTS * size.degree * size.cells, difference)
            }
            _ => last.error[0].midpoint(last.error[1]),
        };
        Self {
            method,
            steps: size.steps,
            cells: size.cells,
            error,
            order: None,
            bound: theorem.map_or(last.bound, |bound| bound.total()),
            enclosure: last.error,
            suprema,
            theorem,
            psi_order: None,
            delta_psi_order: None,
        }
    }

    fn with_orders(self, coarser: &Self) -> Self {
        let refinement = (self.steps as f64 / coarser.steps as f64).ln();
        let order = |coarse: f64, fine: f64| {
            Some((coarse / fine).ln() / refinement).filter(|order| order.is_finite())
        };
        let both = coarser.theorem.ok().zip(self.theorem.ok());
        Self {
            order: order(coarser.error, self.error),
            psi_order: both.and_then(|(coarse, fine)| order(coarse.psi, fine.psi)),
            delta_psi_order: both.and_then(|(coarse, fine)| order(coarse.delta_psi, fine.delta_psi)),
            ..self
        }
    }
}
