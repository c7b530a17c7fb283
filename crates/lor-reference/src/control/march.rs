//! One pass from the start to the end, which adapts the mesh and the steps as it goes.

use std::time::{Duration, Instant};

use crate::Error;
use crate::bound::assess::{Assessment, Previous, assess};
use crate::bound::ledger::Ledger;
use crate::control::adapt::{Adapter, CELL_WORK};
use crate::control::budget::Budget;
use crate::data::datum::Period;
use crate::data::setup::{Setup, Stop, THINNEST};
use crate::polynomial::chebyshev::end_values;
use crate::polynomial::lanes::{LANES, ROUNDOFF};
use crate::scheme::clock::Span;
use crate::scheme::mesh::{Cell, MAX_CELLS};
use crate::scheme::stepper::Stepper;
use crate::solution::history::History;

/// The most steps in a pass, beyond those to the stops.
const MAX_STEPS: usize = 150_000;
/// The most by which a step is longer than the last.
const MAX_GROWTH: f64 = 4.0;
/// Stops that are closer than this, relative to their time, bracket a switch.
const SLIVER: f64 = 1e-13;
const PROGRESS_INTERVAL: Duration = Duration::from_millis(100);

/// What a pass aims for. The same plan always gives the same pass.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Plan {
    pub(crate) tolerance: f64,
    /// Whether to leave inaccurate whatever will have decayed by the next output time.
    pub(crate) hurries: bool,
    pub(crate) work_limit: u64,
}

/// A finished pass.
pub(crate) struct Pass {
    pub(crate) plan: Plan,
    pub(crate) ledger: Ledger,
    pub(crate) history: History,
    /// The largest |u| that was seen.
    pub(crate) size: f64,
    /// A bound on the rounding when the initial value is evaluated.
    pub(crate) initial_rounding: f64,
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
        pass: Pass { plan, ledger, history, size: 0.0, initial_rounding: 0.0, cells: 0, work: 0 },
        done: Span::default(),
        previous: Previous::default(),
        length: setup.end / 16.0,
        reported: Instant::now(),
    };
    let mut from = 0.0;
    for (index, &stop) in setup.stops.iter().enumerate() {
        let sliver = (stop.time - from <= SLIVER * from).then_some(Span::new(from, stop.time));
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
    /// The length to try next.
    length: f64,
    reported: Instant,
}

/// The factor for the length of a step whose error in time was `cost`.
fn length_factor(cost: f64, allowance: f64) -> f64 {
    0.9 * (0.5 * allowance / cost).powf(1.0 / LANES as f64)
}

/// Rounds down to four bits, so that steps repeat exactly and their factorisations serve again.
fn rounded(length: f64) -> f64 {
    f64::from_bits(length.to_bits() & (u64::MAX << 49))
}

impl March<'_> {
    /// Tries steps towards `stop`, ever shorter or on finer meshes, until one is within its allowance.
    fn step(&mut self, stop: Stop, sliver: Option<Span>) -> Result<(), Halt> {
        let (step, mut cuts, mut breakdowns) = (self.pass.ledger.steps(), 0, 0);
        loop {
            if self.stepper.work > self.pass.plan.work_limit || step > MAX_STEPS + self.setup.stops.len() {
                return Err(Halt::WorkLimit);
            }
            let span = self.done.next(rounded(self.length), stop.time);
            let exposure = self.setup.propagator.exposure(span.length(), span.until(stop.output));
            self.stepper.load(Period { span: sliver.unwrap_or(span), is_sliver: sliver.is_some() });
            self.stepper.solve(span.length());
            let assessment = assess(&mut self.stepper, span, exposure, self.previous);
            let cost = assessment.cost;
            let not_finite = Halt::Failed(Error::NotFinite(span.origin + span.from));
            if self.stepper.cells.iter().any(|cell| !cell.residual.size.sum().is_finite()) {
                (self.length, breakdowns) = (span.length() / 64.0, breakdowns + 1);
                if breakdowns > 4 {
                    return Err(not_finite);
                }
                continue;
            }
            let floor = if cost.floor.is_finite() { cost.floor } else { 0.0 };
            let allowance = self.budget.allowance(span, stop.output).max(floor);
            tracing::trace!(step, ?span, ?cost, allowance, cells = self.stepper.cells.len());
            if cost.time + cost.space > allowance {
                let can_cut =
                    span.length() > (THINNEST[1] * self.setup.end).max(1e3 * ROUNDOFF * self.done.past());
                // Until the mesh resolves the step, the error in time means little.
                if cost.space > cost.time && self.refine(step, allowance) {
                    continue;
                }
                if can_cut && cost.time > 0.5 * allowance {
                    cuts += 1;
                    let factor = length_factor(cost.time, allowance).min(0.75_f64.powi(cuts * cuts));
                    self.length = span.length() * factor.max(1.0 / 32.0);
                    continue;
                }
            }
            if !cost.total().is_finite() {
                return Err(not_finite);
            }
            let factor = length_factor(cost.time, allowance).min(if cuts > 0 { 1.0 } else { MAX_GROWTH });
            let is_clipped = span.length() < 0.9 * rounded(self.length);
            if !(0.95..1.2).contains(&factor) && !(is_clipped && factor > 1.0) {
                self.length = (span.length() * factor.max(0.5)).max(THINNEST[1] * self.setup.end);
            }
            self.accept(&assessment, stop);
            let merged = self.adapter.coarsen(&mut self.stepper.cells, step + 1, allowance, exposure);
            self.stepper.work += CELL_WORK * merged as u64;
            self.previous = Previous { lift: assessment.lift, same_mesh: merged == 0 };
            return Ok(());
        }
    }

    fn refine(&mut self, step: usize, allowance: f64) -> bool {
        let split = self.adapter.refine(&mut self.stepper.cells, step, allowance);
        self.stepper.work += 2 * CELL_WORK * split as u64;
        self.previous.same_mesh &= split == 0;
        split > 0
    }

    fn accept(&mut self, assessment: &Assessment, stop: Stop) {
        let (span, cells, pass) = (assessment.entry.span, &self.stepper.cells, &mut self.pass);
        if pass.ledger.steps() == 0 {
            let rounding = |cell: &Cell| cell.start.error + 16.0 * ROUNDOFF * cell.residual.size.sum();
            pass.initial_rounding = cells.iter().map(rounding).fold(0.0, f64::max);
            pass.size = cells.iter().map(|cell| cell.start.series[0].abs()).fold(0.0, f64::max);
        }
        let reaches = |time| span.until(time) <= 0.0;
        pass.history.offer(pass.ledger.steps(), cells, reaches(stop.output), reaches(self.setup.end));
        pass.ledger.push(assessment.entry);
        pass.cells = pass.cells.max(cells.len());
        for cell in cells {
            let [left, right] = end_values(&cell.u);
            let middle = cell.u.iter().step_by(2).rev().fold(0.0, |sum, row| row.sum() - sum);
            pass.size = pass.size.max(left.sum().abs()).max(right.sum().abs()).max(middle.abs());
        }
        self.budget.spend(span, assessment.cost.total());
        self.done = span;
        self.stepper.advance();
        self.report();
    }

    fn close(&mut self, output: f64, next: Option<&Stop>) {
        let Some(next) = next else { return };
        self.pass.ledger.close(output, self.pass.plan.tolerance);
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
