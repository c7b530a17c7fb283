//! Stepping over the grid, with Theorem 1 where it applies.

use std::time::{Duration, Instant};

use lor_estimate::{
    DerivedGreenBounds, Discretisation, EllipticEstimator, GreenBounds, Hypothesis, Split, Theorem,
    TheoremBound,
};
use lor_mesh::TimeGrid;
use lor_problem::Problem;
use lor_time::{Integrator, Scheme, System};

use super::Function;
use crate::Error;
use crate::error::check_limit;
use crate::solution::Size;

/// About an hour on an interval.
const MAX_WORK: u64 = 200_000_000_000;
/// 2 GB of kept values.
const MAX_KEPT: u64 = 250_000_000;
const PROGRESS_PERIOD: Duration = Duration::from_millis(100);

/// What happens in time.
pub(super) struct Plan<'a> {
    pub(super) schemes: &'a [&'a dyn Scheme],
    pub(super) grid: TimeGrid,
    /// The increasing output times. The last is the final time.
    pub(super) times: Vec<f64>,
    pub(super) split: Split,
}

/// What happens in space, in any dimension.
pub(super) struct Space<'a> {
    pub(super) problem: &'a Problem,
    pub(super) system: &'a dyn System,
    pub(super) initial: Vec<f64>,
    pub(super) cells: usize,
    pub(super) degree: usize,
    pub(super) theorem_parts: Result<(&'a dyn Discretisation, &'a dyn EllipticEstimator), Hypothesis>,
    pub(super) function: &'a ToFunction<'a>,
}

/// From a time and the unknowns to the function that they stand for.
type ToFunction<'a> = dyn Fn(f64, &[f64]) -> Result<Function, Error> + 'a;

/// What one scheme gave.
pub(crate) struct Run {
    pub(super) method: String,
    pub(super) size: Size,
    /// The solution at each output time.
    pub(super) functions: Vec<Function>,
    pub(super) theorem: Result<TheoremBound, Hypothesis>,
}

impl Plan<'_> {
    /// Refuses a run with at least this many unknowns if it is too large.
    pub(super) fn check_work(&self, unknowns: usize) -> Result<(), Error> {
        check_limit("unknowns times steps", [unknowns, self.grid.steps()], MAX_WORK)?;
        check_limit("unknowns times output times", [unknowns, self.times.len()], MAX_KEPT)
    }

    pub(super) fn march(&self, space: &Space<'_>) -> Result<Vec<Run>, Error> {
        self.check_work(space.system.size())?;
        let mut recorder = Recorder::new(self, space);
        let parts = space.theorem_parts.and_then(|parts| Ok((parts, green_bounds(space.problem)?)));
        let bounds = match parts {
            Ok(((discretisation, elliptic), green)) => {
                let theorem = Theorem::new(discretisation, elliptic, green.as_ref()).split(self.split);
                let mut run = theorem.start(self.schemes, &space.initial, self.grid.end())?;
                for time in self.grid.times().skip(1) {
                    run.advance_to(time)?;
                    recorder.record(run.integrator())?;
                }
                run.finish()?.into_iter().map(Ok).collect()
            }
            Err(hypothesis) => {
                let mut integrator = Integrator::together(space.system, self.schemes, &space.initial)?;
                for time in self.grid.times().skip(1) {
                    integrator.advance_to(time)?;
                    recorder.record(&integrator)?;
                }
                vec![Err(hypothesis); self.schemes.len()]
            }
        };
        let size = Size {
            steps: self.grid.steps(),
            cells: space.cells,
            degree: space.degree,
            unknowns: space.system.size(),
        };
        let outcomes = self.schemes.iter().zip(recorder.functions).zip(bounds);
        Ok(outcomes
            .map(|((scheme, functions), theorem)| Run {
                method: scheme.name().into(),
                size,
                functions,
                theorem,
            })
            .collect())
    }
}

fn green_bounds(problem: &Problem) -> Result<Box<dyn GreenBounds>, Hypothesis> {
    Ok(match problem.green_constants() {
        Some(constants) => Box::new(constants),
        None => Box::new(DerivedGreenBounds::new(problem)?),
    })
}

/// Keeps the solutions at the output times, and reports progress.
struct Recorder<'a> {
    space: &'a Space<'a>,
    pending: &'a [f64],
    functions: Vec<Vec<Function>>,
    steps: usize,
    done: usize,
    reported: Instant,
}

impl<'a> Recorder<'a> {
    fn new(plan: &'a Plan<'_>, space: &'a Space<'a>) -> Self {
        let functions = plan.schemes.iter().map(|_| Vec::new()).collect();
        Self {
            space,
            pending: &plan.times,
            functions,
            steps: plan.grid.steps(),
            done: 0,
            reported: Instant::now(),
        }
    }

    fn record(&mut self, integrator: &Integrator<'_>) -> Result<(), Error> {
        let reached;
        (reached, self.pending) =
            self.pending.split_at(self.pending.partition_point(|&time| time <= integrator.time()));
        for &time in reached {
            let back = integrator.time() - time;
            for (functions, track) in self.functions.iter_mut().zip(integrator.tracks()) {
                let level: Vec<f64> =
                    track.level().iter().zip(track.rate()).map(|(u, rate)| u - back * rate).collect();
                functions.push((self.space.function)(time, &level)?);
            }
        }
        self.done += 1;
        if self.reported.elapsed() >= PROGRESS_PERIOD {
            self.reported = Instant::now();
            let fraction = self.done as f64 / self.steps as f64;
            tracing::info!(target: "lor::progress", fraction, "step {} of {}", self.done, self.steps);
        }
        Ok(())
    }
}
