//! The way in. One pass usually does; more are made to find the size of the solution, or the best bound that
//! the limit on work allows.

use lor_problem::{Problem, Shortfall};

use crate::bound::ledger::{LEAST_BOUND, ROUNDING, Terms};
use crate::control::budget::HORIZON;
use crate::control::march::{Halt, Pass, Plan, march};
use crate::data::setup::Setup;
use crate::options::DEFAULT_WORK;
use crate::solution::history::History;
use crate::{Error, Options, Solution};

/// A tolerance that any finite bound meets.
const ANY_BOUND: f64 = 1e300;

/// Solves a problem on an interval until the bound on the largest error is within the tolerance, at the final time
/// and at the other times in `options`.
///
/// If that is out of reach the result is the best that was found: its bound holds, and
/// [`Solution::shortfall`] gives the reason.
pub fn solve(problem: &Problem, options: &Options) -> Result<Solution, Error> {
    options.check(problem.end())?;
    let setup = Setup::new(problem, &options.times)?;
    let mut search = Search { setup: &setup, times: &options.times, work: options.work_limit, best: None };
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
    times: &'a [f64],
    /// The work that is left.
    work: u64,
    /// The pass with the least bound at its worst output time, and that bound.
    best: Option<(Pass, Terms)>,
}

impl Search<'_> {
    /// Makes a pass. None if it ran out of work.
    fn attempt(&mut self, tolerance: f64, hurries: bool, work_limit: u64) -> Result<Option<Outcome>, Error> {
        let pass = match march(self.setup, Plan { tolerance, hurries, work_limit }, History::new()) {
            Ok(pass) => pass,
            Err(Halt::Failed(error)) => return Err(error),
            Err(Halt::WorkLimit) => {
                tracing::debug!(tolerance, hurries, work_limit, "a pass ran out of work");
                self.work = self.work.saturating_sub(work_limit);
                return Ok(None);
            }
        };
        self.work = self.work.saturating_sub(pass.work);
        let mut worst = pass.ledger.terms(self.setup.end);
        for terms in self.times.iter().filter(|&&time| time > 0.0).map(|&time| pass.ledger.terms(time)) {
            worst = if terms.total() > worst.total() { terms } else { worst };
        }
        if self.times.contains(&0.0) && pass.initial_rounding > worst.total() {
            worst = Terms::default();
            worst.0[ROUNDING] = pass.initial_rounding;
        }
        let (steps, cells, work) = (pass.ledger.steps(), pass.cells, pass.work);
        tracing::debug!(tolerance, hurries, bound = worst.total(), steps, cells, work, "a pass finished");
        let outcome = Outcome { worst, size: pass.size, work };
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

    /// The largest |u|, from passes that are just accurate enough to tell it.
    fn size(&mut self) -> Result<f64, Error> {
        let rough = self.rough_pass()?;
        let (mut size, mut tolerance) =
            (rough.size, 1e-3 * (rough.size + rough.worst.total()).min(ANY_BOUND));
        while tolerance > LEAST_BOUND {
            let Some(outcome) = self.attempt(tolerance, false, self.work / 16)? else { break };
            size = outcome.size;
            if size > 100.0 * tolerance || outcome.worst.total() > tolerance {
                break;
            }
            tolerance = 1e-3 * size.max(outcome.worst.total());
        }
        Ok(if size > 1e20 * LEAST_BOUND { size } else { 1.0 })
    }

    /// Seeks a pass within the tolerance. False if the work ran out.
    fn pursue(&mut self, tolerance: f64) -> Result<bool, Error> {
        let mut hurries = false;
        let can_hurry = self.setup.propagator.decay * self.setup.end > 4.0 * HORIZON;
        let mut outcome = self.attempt(tolerance, false, self.work / if can_hurry { 8 } else { 2 })?;
        if outcome.is_none() && can_hurry {
            hurries = true;
            outcome = self.attempt(tolerance, true, self.work / 2)?;
        }
        let Some(Outcome { worst, .. }) = outcome else {
            self.descend(tolerance)?;
            return Ok(false);
        };
        // The budget is a forecast, so a pass can overshoot; near the floor a tighter aim also wins a little.
        if worst.total() > tolerance && worst.0[ROUNDING] < tolerance {
            return Ok(self.attempt(tolerance / 16.0, hurries, self.work / 2)?.is_some());
        }
        Ok(true)
    }

    /// Tightens the tolerance, pass by pass, while the work lasts.
    fn descend(&mut self, goal: f64) -> Result<(), Error> {
        let mut last = self.rough_pass()?;
        let mut tolerance = ANY_BOUND;
        while tolerance > goal && last.work < self.work / 2 {
            // In the worst case the work grows like the square of the accuracy.
            let headroom = (self.work as f64 / (3 * last.work) as f64).sqrt();
            tolerance = (tolerance.min(2.0 * last.worst.total()) / headroom.clamp(2.0, 100.0)).max(goal);
            let Some(outcome) = self.attempt(tolerance, true, self.work)? else { break };
            last = outcome;
        }
        Ok(())
    }
}
