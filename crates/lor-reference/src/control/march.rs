//! One pass from the start to the end, which adapts the mesh and the steps as it goes.

use std::time::{Duration, Instant};

use crate::Error;
use crate::bound::assess::{Assessment, Previous, assess};
use crate::bound::ledger::Ledger;
use crate::control::adapt::Adapter;
use crate::control::budget::Budget;
use crate::control::pace::{Pace, Prospect};
use crate::data::datum::Period;
use crate::data::setup::{Setup, Stop};
use crate::polynomial::chebyshev;

use crate::scheme::clock::Span;
use crate::scheme::mesh::{Cell, MAX_CELLS};
use crate::scheme::stepper::Stepper;
use crate::solution::history::History;

/// The most steps in a pass, beyond those to the stops.
const MAX_STEPS: usize = 100_000;
/// Unless it hurries, a pass counts on no more than this part of the run for errors to cancel.
const GRACE: f64 = 1e-6;
/// An error in space of up to this many times the rounding is noise if a split does not reduce it.
const NOISE: f64 = 100.0;
/// Stops that are closer than this, relative to their time, bracket a switch.
const SLIVER: f64 = 1e-13;
const PROGRESS_INTERVAL: Duration = Duration::from_millis(100);

/// What a pass aims for. The same plan always gives the same pass.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Plan {
    pub(crate) tolerance: f64,
    /// Whether to leave inaccurate whatever will have decayed or cancelled by the next output time.
    pub(crate) hurries: bool,
    pub(crate) work_limit: u64,
}

/// A finished pass.
pub(crate) struct Pass {
    pub(crate) plan: Plan,
    pub(crate) ledger: Ledger,
    pub(crate) history: History,
    /// About the largest |u| at an output time.
    pub(crate) size: f64,
    /// About the largest mean of |u| at the start of a step.
    pub(crate) bulk: f64,
    /// The most cells in any step.
    pub(crate) cells: usize,
    pub(crate) work: u64,
}

/// Why a pass did not finish.
pub(crate) enum Halt {
    WorkLimit,
    Failed(Error),
}

/// Makes a pass, or as much of it as the `history` wants.
pub(crate) fn march(setup: &Setup, plan: Plan, history: History) -> Result<Pass, Halt> {
    let mut adapter = Adapter::new(setup);
    let ledger = Ledger::new(setup.propagator);
    let mut march = March {
        setup,
        stepper: Stepper::new(setup, adapter.first_mesh()),
        adapter,
        budget: Budget::new(setup, plan),
        pass: Pass { plan, ledger, history, size: 0.0, bulk: 0.0, cells: 0, work: 0 },
        done: Span::default(),
        previous: Previous::default(),
        pace: Pace::new(setup.end),
        last_allowance: 0.0,
        reported: Instant::now(),
    };
    let mut from = 0.0;
    for (index, &stop) in setup.stops.iter().enumerate() {
        let sliver = (stop.time - from <= SLIVER * from).then_some(Span::new(from, stop.time));
        if let Some(span) = sliver {
            march.skip(stop, span);
        }
        while march.done.until(stop.time) > 0.0 && !march.pass.history.is_complete() {
            march.step(stop, sliver)?;
        }
        if march.pass.history.is_complete() {
            break;
        }
        if stop.time == stop.output {
            march.close(stop.time, setup.stops.get(index + 1));
        }
        from = stop.time;
    }
    Ok(Pass { work: march.stepper.work, ..march.pass })
}

struct March<'a> {
    setup: &'a Setup,
    stepper: Stepper<'a>,
    adapter: Adapter<'a>,
    budget: Budget,
    pass: Pass,
    /// The last step.
    done: Span,
    previous: Previous,
    pace: Pace,
    last_allowance: f64,
    reported: Instant,
}

impl March<'_> {
    /// The steps towards `stop` that could come next, by their length.
    fn prospects(&self, stop: Stop) -> impl Fn(f64) -> Prospect + use<> {
        let (done, budget, propagator) = (self.done, self.budget, self.setup.propagator);
        let grace = if self.pass.plan.hurries { f64::INFINITY } else { GRACE * self.setup.end };
        move |length| {
            let span = done.next(length, stop.time);
            let delay = span.until(stop.output);
            let mut exposure = propagator.exposure(span.length(), delay);
            if delay > grace {
                exposure.cancellation = propagator.cancellation(span.length(), grace);
            }
            Prospect { span, exposure, allowance: budget.allowance(span, stop.output) }
        }
    }

    /// Passes over the bracket of a switch with the solution held, if that is within the allowance.
    fn skip(&mut self, stop: Stop, sliver: Span) {
        let Prospect { span, exposure, allowance } = self.prospects(stop)(f64::INFINITY);
        self.stepper.load(Period { span: sliver, is_sliver: true });
        self.stepper.hold(span.length());
        let assessment = assess(&mut self.stepper, span, exposure, self.previous);
        if assessment.cost.time + assessment.cost.space <= allowance.max(assessment.forecast.floor) {
            self.accept(&assessment, stop);
        }
    }

    /// Tries steps towards `stop`, ever shorter or on finer meshes, until one is within its allowance.
    fn step(&mut self, stop: Stop, sliver: Option<Span>) -> Result<(), Halt> {
        let (step, prospects, mut breakdowns) = (self.pass.ledger.steps(), self.prospects(stop), 0);
        let (mut prospect, mut before_split) = (self.pace.propose(&prospects), f64::INFINITY);
        self.coarsen(step, &prospect);
        loop {
            if self.stepper.work > self.pass.plan.work_limit || step > MAX_STEPS + self.setup.stops.len() {
                return Err(Halt::WorkLimit);
            }
            let Prospect { span, exposure, allowance } = prospect;
            self.stepper.load(Period { span: sliver.unwrap_or(span), is_sliver: sliver.is_some() });
            self.stepper.solve(span.length());
            let assessment = assess(&mut self.stepper, span, exposure, self.previous);
            let (cost, allowance) = (assessment.cost, allowance.max(assessment.forecast.floor));
            tracing::trace!(step, ?span, ?cost, allowance, cells = self.stepper.cells.len());
            let not_finite = Halt::Failed(Error::NotFinite(span.origin + span.from));
            if self.stepper.cells.iter().any(|cell| !cell.residual.size.sum().is_finite()) {
                (prospect, breakdowns) = (prospects(span.length() / 64.0), breakdowns + 1);
                if breakdowns > 4 {
                    return Err(not_finite);
                }
                continue;
            }
            if cost.time + cost.space > allowance {
                // Until the mesh resolves the step, the error in time means little.
                let is_noise = cost.space < NOISE * cost.floor && cost.space > 0.8 * before_split;
                if cost.space > 0.5 * cost.time && !is_noise && self.refine(step, allowance) {
                    before_split = cost.space;
                    continue;
                }
                if cost.time > 0.5 * allowance && self.pace.can_cut(self.done, span.length()) {
                    (prospect, before_split) =
                        (self.pace.cut(&assessment.forecast, &prospects), f64::INFINITY);
                    continue;
                }
            }
            if !cost.total().is_finite() {
                return Err(not_finite);
            }
            self.accept(&assessment, stop);
            self.pace.accept(assessment.forecast);
            self.last_allowance = allowance;
            return Ok(());
        }
    }

    /// What a merge misses is charged to the `next` step, which may be allowed far less than the last.
    fn coarsen(&mut self, step: usize, next: &Prospect) {
        let allowance = self.last_allowance.min(next.allowance.max(self.pace.floor()));
        let merged = self.adapter.coarsen(&mut self.stepper.cells, step, allowance, next.exposure);
        self.stepper.work += self.adapter.take_work();
        self.previous.same_mesh &= merged == 0;
    }

    fn refine(&mut self, step: usize, allowance: f64) -> bool {
        let split = self.adapter.refine(&mut self.stepper.cells, step, allowance);
        self.stepper.work += self.adapter.take_work();
        self.previous.same_mesh &= split == 0;
        split > 0
    }

    fn accept(&mut self, assessment: &Assessment, stop: Stop) {
        let (span, cells, pass) = (assessment.entry.span, &self.stepper.cells, &mut self.pass);
        let reaches = |time| span.until(time) <= 0.0;
        pass.history.offer(pass.ledger.steps(), cells, reaches(stop.output), reaches(self.setup.end));
        pass.ledger.push(assessment.entry);
        pass.cells = pass.cells.max(cells.len());
        let content = |cell: &Cell| cell.element.half * chebyshev::norm(&cell.start.series[..3]);
        pass.bulk =
            pass.bulk.max(2.0 * cells.iter().map(content).sum::<f64>() / self.setup.propagator.body.length());
        self.budget.spend(span, assessment.cost.total());
        (self.done, self.previous) = (span, Previous { lift: assessment.lift, same_mesh: true });
        self.stepper.advance();
        if reaches(stop.output) {
            let peaks = self.stepper.cells.iter().map(|cell| chebyshev::sampled_peak(&cell.start.series));
            pass.size = peaks.fold(pass.size, f64::max);
        }
        self.report();
    }

    fn close(&mut self, output: f64, next: Option<&Stop>) {
        let Some(next) = next else { return };
        self.pass.ledger.close(output);
        self.budget.settle(self.pass.ledger.terms(next.output).total(), next.output - output);
    }

    fn report(&mut self) {
        if self.reported.elapsed() >= PROGRESS_INTERVAL {
            self.reported = Instant::now();
            let (time, cells) = (self.done.origin + self.done.to, self.stepper.cells.len());
            let (fraction, tolerance) = (time / self.setup.end, self.pass.plan.tolerance);
            tracing::info!(target: "lor::progress", fraction, "t = {time:.3e}, {cells} cells, aiming for {tolerance:.1e}");
        }
    }
}

impl Pass {
    /// Whether the mesh reached the limit on cells.
    pub(crate) fn is_crowded(&self) -> bool {
        self.cells >= MAX_CELLS
    }
}
