//! The way in. One pass usually does; more are made to find the size of the solution, or the best bound that
//! the limit on work allows.

use lor_problem::{Problem, Shortfall};

use crate::bound::ledger::{LEAST_BOUND, ROUNDING, Terms};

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
    let mut search = Search { setup: &setup, work: options.work_limit, best: None };
    let tolerance = options.tolerance * if options.is_relative { search.size()? } else { 1.0 };
    let finished = search.pursue(tolerance)?;
    let (pass, worst) = search.best.ok_or(Error::NotFinite(0.0))?;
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
    terms.0[ROUNDING] + LEAST_BOUND >= 0.25 * terms.total()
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
}

impl Search<'_> {
    /// Makes a pass. None if it ran out of work.
    fn attempt(&mut self, tolerance: f64, hurries: bool, work_limit: u64) -> Result<Option<Outcome>, Error> {
        let pass =
            match march(self.setup, Plan { tolerance, hurries, work_limit }, History::new(Keep::Outputs)) {
                Ok(pass) => pass,
                Err(Halt::Failed(error)) => return Err(error),
                Err(Halt::WorkLimit) => {
                    tracing::debug!(tolerance, hurries, work_limit, "a pass ran out of work");
                    self.work = self.work.saturating_sub(work_limit);
                    return Ok(None);
                }
            };
        self.work = self.work.saturating_sub(pass.work);
        let terms = self.setup.outputs().map(|time| pass.ledger.terms(time));
        let worst = terms.max_by(|a, b| a.total().total_cmp(&b.total())).unwrap_or_default();
        let (steps, cells, work) = (pass.ledger.steps(), pass.cells, pass.work);
        tracing::debug!(tolerance, hurries, bound = worst.total(), steps, cells, work, "a pass finished");
        let outcome = Outcome { worst, size: pass.size.max(FADED * pass.bulk), work };
        if self.best.as_ref().is_none_or(|(_, best)| worst.total() < best.total()) {
            self.best = Some((pass, worst));
        }
        Ok(Some(outcome))
    }

    /// A pass that refines only as far as a finite bound needs. It is made whatever the limit on work.
    fn rough_pass(&mut self) -> Result<Outcome, Error> {
        let steps = 64 + 2 * self.setup.stops.len() as u64;
        let work = DEFAULT_WORK + 8 * steps * self.setup.cells.len() as u64;
        self.attempt(ANY_BOUND, true, work)?.ok_or(Error::NotFinite(0.0))
    }

    /// The size of the solution, from passes that are just accurate enough to tell it.
    fn size(&mut self) -> Result<f64, Error> {
        let mut last = self.rough_pass()?;
        let mut tolerance = ANY_BOUND;
        while last.worst.total() > 0.1 * last.size && last.worst.total() <= tolerance {
            tolerance = (0.02 * last.size).max(1e-4 * last.worst.total()).min(0.1 * tolerance);
            if tolerance < 1e10 * LEAST_BOUND {
                break;
            }
            let Some(outcome) = self.attempt(tolerance, true, self.work / 16)? else { break };
            last = outcome;
        }
        Ok(if last.size > 1e20 * LEAST_BOUND { last.size } else { 1.0 })
    }

    /// Seeks a pass within the tolerance. False if the work ran out.
    fn pursue(&mut self, tolerance: f64) -> Result<bool, Error> {
        let first = self.attempt(tolerance, true, self.work / 3)?;
        let Some(Outcome { worst, .. }) = first else {
            self.descend(tolerance)?;
            return Ok(false);
        };
        if worst.total() <= tolerance {
            return Ok(true);
        }
        // The budget is a forecast, so a pass can overshoot.
        if worst.0[ROUNDING] < 0.5 * tolerance {
            let second = self.attempt(tolerance / 16.0, true, self.work / 2)?;
            if second.is_none_or(|outcome| outcome.worst.total() <= tolerance) {
                return Ok(second.is_some());
            }
        }
        // A long step over a rough solution rounds worse than many short ones.
        self.attempt(tolerance, false, self.work / 8)?;
        Ok(true)
    }

    /// Tightens the tolerance, pass by pass, while the work lasts.
    fn descend(&mut self, goal: f64) -> Result<(), Error> {
        let mut last = self.rough_pass()?;
        // The work is taken to grow like this power of the accuracy.
        let (mut tolerance, mut power) = (last.worst.total().min(ANY_BOUND), 1.0_f64);
        while tolerance > goal && 2 * last.work < self.work {
            // Far from the limit a pass is only a stepping stone, and is kept small.
            let headroom = 0.7 * self.work as f64 / last.work as f64;
            let growth = if headroom > 12.0 { (headroom / 8.0).clamp(3.0, 30.0) } else { headroom };
            let gain = growth.powf(1.0 / power).min(1e3);
            tolerance = (tolerance.min(4.0 * last.worst.total()) / gain).max(goal);
            let Some(outcome) = self.attempt(tolerance, true, self.work)? else { break };
            power = ((outcome.work as f64 / last.work as f64).ln() / gain.ln()).clamp(0.5 * power, 2.0);
            last = outcome;
        }
        Ok(())
    }
}
