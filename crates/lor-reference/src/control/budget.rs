//! Sharing the tolerance among steps whose number is not known in advance.

use crate::bound::ledger::scaled;
use crate::bound::propagator::Propagator;
use crate::control::march::Plan;
use crate::data::setup::Setup;
use crate::scheme::clock::Span;

/// The part of the tolerance that is shared out by the length of a step.
const BY_LENGTH: f64 = 0.4;
/// The part that goes into a pool, of which each step may take a falling fraction.
const POOLED: f64 = 0.5;
/// For how many decay times an error is expected to fade, unless the plan is to hurry.
const HORIZON: f64 = 3.0;

#[derive(Clone, Copy)]
pub(crate) struct Budget {
    plan: Plan,
    propagator: Propagator,
    end: f64,
    /// The cost of the steps so far, damped to the present.
    debt: f64,
    /// Their number, damped likewise.
    steps: f64,
}

impl Budget {
    pub(crate) fn new(setup: &Setup, plan: Plan) -> Self {
        Self { plan, propagator: setup.propagator, end: setup.end, debt: 0.0, steps: 0.0 }
    }

    /// What a step may cost if the next output is at `output`.
    pub(crate) fn allowance(&self, span: Span, output: f64) -> f64 {
        let (decay, rest) = (self.propagator.decay, span.until(self.end));
        let horizon = if decay > 0.0 { HORIZON / decay } else { f64::INFINITY };
        let delay = match (decay < 0.0, self.plan.hurries) {
            (true, _) => rest,
            // With only half of the decay counted on, the contributions of all steps have a finite sum.
            (false, true) => span.until(output).min(horizon).max(0.5 * span.until(output)),
            (false, false) => span.until(output).min(horizon),
        };
        let tolerance = (self.plan.tolerance / self.propagator.damping(delay)).min(1e300);
        let debt = scaled(self.debt, self.propagator.damping(span.length()));
        let period = self.end.min(2.0 * horizon);
        let reserved = BY_LENGTH * ((rest + span.length()) / period).min(1.0);
        let pool = tolerance * (POOLED + BY_LENGTH - reserved) - debt;
        // Once the tolerance is lost, there is no point in being much better than the steps so far.
        let pool = pool.max(0.02 * tolerance.max(debt));
        let expected = (12.0 + 0.5 * self.steps).min(12.0 + 2.0 * rest / span.length());
        pool / expected + BY_LENGTH * tolerance * (span.length() / period).min(0.5)
    }

    pub(crate) fn spend(&mut self, span: Span, cost: f64) {
        let damping = self.propagator.damping(span.length());
        self.debt = scaled(self.debt, damping) + cost;
        self.steps = self.steps * damping.min(1.0) + 1.0;
    }

    /// Takes in that the steps so far contribute at most `bound` after `delay`.
    pub(crate) fn settle(&mut self, bound: f64, delay: f64) {
        self.debt = self.debt.min(bound / self.propagator.damping(delay));
    }
}
