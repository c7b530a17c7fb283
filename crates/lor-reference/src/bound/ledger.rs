//! The errors of all steps, and the bound that they add up to at any time.

use crate::bound::propagator::{Exposure, Propagator};
use crate::scheme::clock::Span;

/// The names of the parts of a bound.
pub(crate) const TERM_NAMES: [&str; 5] = ["initial", "time", "mesh", "boundary", "rounding"];
const INITIAL: usize = 0;
const TIME: usize = 1;
const MESH: usize = 2;
const BOUNDARY: usize = 3;
pub(crate) const ROUNDING: usize = 4;

/// Covers the rounding in sums and products of non-negative terms, of which no chain has 10⁷ operations.
pub(crate) const INFLATION: f64 = 1.0 + 1e-8;
/// Covers underflow in the effects themselves, before any growth.
pub(crate) const LEAST_BOUND: f64 = 1e-200;
/// The steps before an output time that stay out of its balance, as their errors will yet fade a great deal.
const OPEN_STEPS: usize = 16;

/// A number, or infinity in place of NaN, which a maximum would drop.
pub(crate) fn or_infinite(value: f64) -> f64 {
    if value.is_nan() { f64::INFINITY } else { value }
}

/// `amount`·`factor`, where nothing stays nothing however large the factor.
pub(crate) fn scaled(amount: f64, factor: f64) -> f64 {
    if amount == 0.0 { 0.0 } else { or_infinite(amount * factor) }
}

/// An error that is measured by its supremum on wide cells and by its integral on thin ones.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Spread {
    everywhere: f64,
    wide: f64,
    thin: f64,
}

impl Spread {
    /// Adds a cell with this supremum. It is thin if it has a `mass`, the integral for each unit of supremum.
    pub(crate) fn add(&mut self, supremum: f64, mass: Option<f64>) {
        let supremum = or_infinite(supremum);
        self.everywhere = self.everywhere.max(supremum);
        match mass {
            Some(mass) => self.thin += supremum * mass,
            None => self.wide = self.wide.max(supremum),
        }
    }

    /// This error and one that acts at other times.
    pub(crate) fn plus(self, other: Self) -> Self {
        Self {
            everywhere: self.everywhere + other.everywhere,
            wide: self.wide + other.wide,
            thin: self.thin + other.thin,
        }
    }

    /// The effect, if a unit of mass has the effect `smoothing`.
    pub(crate) fn effect(&self, smoothing: f64) -> f64 {
        self.everywhere.min(self.wide + scaled(self.thin, smoothing))
    }
}

/// The errors of a step that are orthogonal to the polynomials of degree 7 in time: the jump with the residual
/// that goes with it, and the ripple of the source.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Orthogonal {
    /// Their integral over the step.
    pub(crate) plain: Spread,
    /// Its L² norm, without the weights of the barrier.
    pub(crate) norm: f64,
}

impl Orthogonal {
    pub(crate) fn effect(&self, exposure: Exposure) -> f64 {
        exposure.growth * self.plain.effect(exposure.smoothing).min(scaled(self.norm, exposure.cancellation))
    }
}

/// The errors of one step, already weighted by the barrier.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Entry {
    pub(crate) span: Span,
    pub(crate) orthogonal: Orthogonal,
    /// The rest of the jump at the start: from the initial value, a change of mesh, and rounding.
    pub(crate) sudden: Spread,
    /// The jump of the lift.
    pub(crate) lift_jump: f64,
    /// Its change during the step.
    pub(crate) lift_change: f64,
    /// The rest of the residual.
    pub(crate) lasting: Spread,
    /// The jumps of the flux, and the residuals of flux conditions.
    pub(crate) points: f64,
    /// The residuals of the boundary values.
    pub(crate) values: f64,
    /// The distance from an evaluated value to the lifted function. It does not propagate.
    pub(crate) evaluation: f64,
    /// The part of all this that is put down to rounding. The bound does not depend on it.
    pub(crate) rounding_share: f64,
}

/// A bound, by its parts.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Terms(pub(crate) [f64; TERM_NAMES.len()]);

impl Terms {
    pub(crate) fn total(&self) -> f64 {
        or_infinite(self.0.iter().sum::<f64>() * INFLATION)
    }

    fn add(&mut self, term: usize, amount: f64, rounding_share: f64) {
        self.0[term] += amount * (1.0 - rounding_share);
        self.0[ROUNDING] += amount * rounding_share;
    }
}

/// What the first steps contribute at an output time. It stands in for them from then on.
#[derive(Clone, Copy, Default)]
struct Balance {
    steps: usize,
    time: f64,
    terms: Terms,
}

pub(crate) struct Ledger {
    propagator: Propagator,
    entries: Vec<Entry>,
    balances: Vec<Balance>,
}

impl Ledger {
    pub(crate) fn new(propagator: Propagator) -> Self {
        Self { propagator, entries: Vec::new(), balances: vec![Balance::default()] }
    }

    pub(crate) fn steps(&self) -> usize {
        self.entries.len()
    }

    pub(crate) fn push(&mut self, entry: Entry) {
        self.entries.push(entry);
    }

    /// The step that ends at or next after `t`, and the place of `t` in it.
    pub(crate) fn locate(&self, t: f64) -> (usize, f64) {
        let step = self.entries.partition_point(|entry| entry.span.until(t) > 0.0).min(self.steps() - 1);
        (step, self.entries[step].span.local(t))
    }

    /// Notes that the last step ended at the output `time`, so that later bounds need not go through all steps.
    pub(crate) fn close(&mut self, time: f64) {
        let steps = self.steps().saturating_sub(OPEN_STEPS);
        if steps >= self.balances[self.balances.len() - 1].steps + OPEN_STEPS {
            self.balances.push(Balance { steps, time, terms: self.propagated(steps - 1, time) });
        }
    }

    /// The bound at `t`. Beyond the last step it is what the steps so far contribute.
    pub(crate) fn terms(&self, t: f64) -> Terms {
        let (step, _) = self.locate(t);
        let mut terms = self.propagated(step, t);
        terms.0[ROUNDING] +=
            self.entries[step].evaluation + LEAST_BOUND * self.propagator.damping(t).max(1.0);
        terms
    }

    fn propagated(&self, last: usize, t: f64) -> Terms {
        let balance = &self.balances[self.balances[1..].partition_point(|balance| balance.time <= t)];
        let damping = self.propagator.damping(t - balance.time);
        let mut terms = Terms(balance.terms.0.map(|term| scaled(term, damping)));
        let mut largest_value = (0.0, 0.0);
        for (step, entry) in self.entries.iter().enumerate().take(last + 1).skip(balance.steps) {
            let delay = entry.span.until(t).max(0.0);
            let exposure = self.propagator.exposure(entry.span.elapsed(t), delay);
            let damping = self.propagator.damping(delay);
            let sudden =
                scaled(entry.sudden.effect(exposure.early_smoothing) + entry.lift_jump, exposure.fading);
            let lasting = exposure.memory * entry.lasting.effect(exposure.response / exposure.memory)
                + scaled(entry.lift_change, exposure.growth);
            let mut boundary = scaled(entry.points, exposure.response);
            let values = scaled(entry.values, exposure.growth);
            match exposure.pulse {
                Some(factor) => boundary += values * factor,
                None if scaled(values, damping) > largest_value.0 => {
                    largest_value = (scaled(values, damping), entry.rounding_share);
                }
                None => {}
            }
            let (first, stepping) =
                (if step == 0 { INITIAL } else { MESH }, entry.orthogonal.effect(exposure));
            for (term, amount) in [(first, sudden), (TIME, stepping), (MESH, lasting), (BOUNDARY, boundary)] {
                terms.add(term, scaled(amount, damping), entry.rounding_share);
            }
        }
        terms.add(BOUNDARY, largest_value.0, largest_value.1);
        terms
    }
}
