//! The way in. One pass usually does; more are made to find the size of the solution, or the best bound that
//! the limit on work allows.

use lor_problem::{Problem, Shortfall};

use crate::bound::ledger::{ROUNDING, Terms};
use crate::bound::residual::LEAST_SIZE;

use crate::control::march::{Halt, Pass, Plan, march};
use crate::data::setup::Setup;
use crate::options::DEFAULT_WORK;
use crate::solution::history::{History, Keep};
use crate::{Error, Options, Solution};

/// A tolerance that any finite bound meets.
const ANY_BOUND: f64 = 1e300;
/// A solution that has faded to less than this part of its bulk counts as that large.
const FADED: f64 = 1e-3;

/// Solves a problem on an interval until the bound on the largest error is within the tolerance, at the final time
/// and at the other times in `options`.
///
/// If that is out of reach the result is the best that was found: its bound holds, and
/// [`Solution::shortfall`] gives the reason.
pub fn solve(problem: &Problem, options: &Options) -> Result<Solution, Error> {
    options.check(problem.end())?;
    let setup = Setup::new(problem, options)?;
    let mut search = Search { setup: &setup, work: options.work_limit, best: None, rough: None };
    let tolerance = options.tolerance * if options.is_relative { search.size()? } else { 1.0 };
    let finished = search.pursue(tolerance)?;
    let (pass, worst) = search.best.ok_or(Error::Unbounded)?;
    if !worst.total().is_finite() {
        return Err(Error::NotFinite(0.0));
    }
    let shortfall = (worst.total() > tolerance).then(|| match () {
        () if !finished || pass.is_crowded() => Shortfall::WorkLimit,
        () if is_rounding(&worst) => Shortfall::Rounding,
        () => Shortfall::Stalled,
    });
    Ok(Solution::new(setup, pass, tolerance, shortfall))
}

fn is_rounding(terms: &Terms) -> bool {
    terms.0[ROUNDING] >= 0.25 * terms.total()
}

/// What a finished pass tells the search.
#[derive(Clone, Copy)]
struct Outcome {
    worst: Terms,
    size: f64,
    work: u64,
}

struct Search<'a> {
    setup: &'a Setup,

    /// The work that is left.
    work: u64,
    /// The pass with the least bound at its worst output time, and that bound.
    best: Option<(Pass, Terms)>,
    rough: Option<Outcome>,
}

impl Search<'_> {
    /// Makes a pass. None if it ran out of work.
    fn attempt(&mut self, tolerance: f64, work_limit: u64) -> Result<Option<Outcome>, Error> {
        let pass = match march(
            self.setup,
            Plan { tolerance, hurries: true, work_limit },
            History::new(Keep::Outputs),
        ) {
            Ok(pass) => pass,
            Err(Halt::Failed(error)) => return Err(error),
            Err(Halt::WorkLimit) => {
                tracing::debug!(tolerance, work_limit, "a pass ran out of work");
                self.work = self.work.saturating_sub(work_limit);
                return Ok(None);
            }
        };
        self.work = self.work.saturating_sub(pass.work);
        let terms = self.setup.outputs().map(|time| pass.ledger.terms(time));
        let worst = terms.max_by(|a, b| a.total().total_cmp(&b.total())).unwrap_or_default();
        let (steps, cells, work) = (pass.ledger.steps(), pass.cells, pass.work);
        tracing::info!(tolerance, bound = worst.total(), steps, cells, work, "a pass finished");
        let outcome = Outcome { worst, size: pass.size.max(FADED * pass.bulk), work };
        if self.best.as_ref().is_none_or(|(_, best)| worst.total() < best.total()) {
            self.best = Some((pass, worst));
        }
        Ok(Some(outcome))
    }

    /// A pass that refines only as far as a finite bound needs. It is made whatever the limit on work.
    fn rough_pass(&mut self) -> Result<Outcome, Error> {
        if let Some(rough) = self.rough {
            return Ok(rough);
        }
        let steps = 64 + 2 * self.setup.stops.len() as u64;
        let work = DEFAULT_WORK + 8 * steps * self.setup.cells.len() as u64;
        self.rough = self.attempt(ANY_BOUND, work)?;
        self.rough.ok_or(Error::Unbounded)
    }

    /// This `part` of the work that is left, and more if there are many stops or cells, which no tolerance spares.
    fn share(&self, part: u64) -> u64 {
        let unavoidable = (self.setup.stops.len() as u64 + 2) * (self.setup.cells.len() as u64 + 8);
        (self.work / part + 8 * unavoidable).min(self.work - self.work / 4)
    }

    /// The size of the solution, from passes that are just accurate enough to tell it.
    fn size(&mut self) -> Result<f64, Error> {
        let mut last = self.rough_pass()?;
        let mut tolerance = ANY_BOUND;
        while last.worst.total() > 0.1 * last.size && last.worst.total() <= tolerance {
            tolerance = (0.02 * last.size).max(1e-4 * last.worst.total()).min(0.1 * tolerance);
            if tolerance < 1e-6 * LEAST_SIZE {
                break;
            }
            let Some(outcome) = self.attempt(tolerance, self.share(16))? else { break };
            last = outcome;
        }
        Ok(if last.size > 1e6 * LEAST_SIZE { last.size } else { 1.0 })
    }

    /// Seeks a pass within the tolerance. False if the work ran out.
    fn pursue(&mut self, tolerance: f64) -> Result<bool, Error> {
        let first = self.attempt(tolerance, self.share(4))?;
        let Some(Outcome { worst, .. }) = first else { return self.descend(tolerance) };
        // The budget is a forecast, so a pass can overshoot; near the floor a tighter aim also wins a little.
        if worst.total() > tolerance && worst.0[ROUNDING] < tolerance {
            return Ok(self.attempt(tolerance / 16.0, self.work / 2)?.is_some());
        }
        Ok(true)
    }

    /// Tightens the tolerance, pass by pass, while the work lasts. False if it did not last.
    fn descend(&mut self, goal: f64) -> Result<bool, Error> {
        let mut last = self.rough_pass()?;
        // The work beyond that of the rough pass is taken to grow like this power of the accuracy.
        let (mut tolerance, mut power, base) = (last.worst.total().min(ANY_BOUND), 1.0_f64, last.work);
        let mut failed: Option<f64> = None;
        let beyond = |work: u64| (work.saturating_sub(base) + 100) as f64;
        while tolerance > goal {
            let headroom = 0.75 * beyond(self.work) / beyond(last.work);
            if headroom < 1.5 || failed.is_some_and(|failed| tolerance < 2.0 * failed) {
                return Ok(false);
            }
            // Far from the limit a pass is only a stepping stone, and is kept small.
            let growth = if headroom > 16.0 { (headroom / 10.0).clamp(3.0, 10.0) } else { headroom };
            let next = tolerance.min(4.0 * last.worst.total()) / growth.powf(1.0 / power).min(1e4);
            let next =
                next.max(goal).max(failed.map_or(0.0, |failed| tolerance * (failed / tolerance).sqrt()));
            let limit = if headroom > 16.0 { self.share(8).max(4 * last.work) } else { self.work };
            let Some(outcome) = self.attempt(next, limit)? else {
                if failed.replace(next).is_some() {
                    return Ok(false);
                }
                continue;
            };
            let seen = (beyond(outcome.work) / beyond(last.work)).ln() / (tolerance / next).ln();
            (power, tolerance, last) = (seen.max(0.4 * power).min(2.0), next, outcome);
        }
        Ok(true)
    }
}
