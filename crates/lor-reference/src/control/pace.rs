//! The length of the next step.

use crate::bound::cost::Forecast;
use crate::bound::propagator::Exposure;
use crate::data::setup::THINNEST;
use crate::polynomial::lanes::{LANES, ROUNDOFF};
use crate::scheme::clock::Span;

/// The most by which a step is longer than the last.
const MAX_GROWTH: f64 = 8.0;
/// The most by which it is shorter than the last attempt.
const MAX_CUT: f64 = 64.0;
/// The part of its allowance that a step aims to spend on errors in time.
const AIM: f64 = 0.3;
/// A length is kept, and with it the factorisations, unless this much more would do.
const INERTIA: f64 = 1.15;

/// A step that could be taken, and what it may cost.
pub(crate) struct Prospect {
    pub(crate) span: Span,
    pub(crate) exposure: Exposure,
    pub(crate) allowance: f64,
}

pub(crate) struct Pace {
    /// The length that was asked for last. A stop may have ended the step earlier.
    length: f64,
    shortest: f64,
    forecast: Option<Forecast>,
    /// How often the present step has been cut.
    cuts: i32,
    /// The most by which the next step is longer. It falls with each cut, and recovers slowly.
    growth: f64,
}

impl Pace {
    pub(crate) fn new(end: f64) -> Self {
        Self { length: end / 8.0, shortest: THINNEST[1] * end, forecast: None, cuts: 0, growth: MAX_GROWTH }
    }

    /// The first attempt at a step. `prospect` gives the step of about some length.
    pub(crate) fn propose(&mut self, prospect: impl Fn(f64) -> Prospect) -> Prospect {
        if let Some(forecast) = &self.forecast {
            let range = [forecast.length / 8.0, self.length.max(self.growth * forecast.length)];
            let ideal = longest(forecast, LANES as f64, range, &prospect);
            if !(1.0..INERTIA).contains(&(ideal / self.length)) {
                self.length = rounded(ideal.max(self.shortest));
            }
        }
        self.cuts = 0;
        prospect(self.length)
    }

    /// Whether a step of this `length` after `done` can be shortened.
    pub(crate) fn can_cut(&self, done: Span, length: f64) -> bool {
        length > self.shortest.max(1e3 * ROUNDOFF * done.past())
    }

    /// A shorter attempt than the one behind `forecast`. Repeated cuts show that the order is low.
    pub(crate) fn cut(&mut self, forecast: &Forecast, prospect: impl Fn(f64) -> Prospect) -> Prospect {
        self.cuts += 1;
        let range = [forecast.length / MAX_CUT, 0.75 * forecast.length];
        self.length =
            rounded(longest(forecast, LANES as f64 / f64::from(self.cuts.pow(2)), range, &prospect));
        prospect(self.length)
    }

    /// What rounding cost in the last step.
    pub(crate) fn floor(&self) -> f64 {
        self.forecast.as_ref().map_or(0.0, |forecast| forecast.floor)
    }

    pub(crate) fn accept(&mut self, forecast: Forecast) {
        self.growth = self.growth.powf(1.3 / f64::from(1 + 2 * self.cuts)).clamp(1.25, MAX_GROWTH);
        self.forecast = Some(forecast);
    }
}

/// The greatest length in the range that should meet the aim, if the errors in time have this `order`.
fn longest(forecast: &Forecast, order: f64, range: [f64; 2], prospect: impl Fn(f64) -> Prospect) -> f64 {
    let suits = |length: f64| {
        let Prospect { span, exposure, allowance } = prospect(length);
        forecast.cost(span.length(), exposure, order) <= AIM * allowance.max(forecast.floor)
    };
    let [mut low, mut high] = range;
    if suits(high) {
        return high;
    }
    while high > 1.05 * low {
        let middle = low * (high / low).sqrt();
        *if suits(middle) { &mut low } else { &mut high } = middle;
    }
    low
}

/// Rounds down to five bits, so that steps repeat exactly and their factorisations serve again.
fn rounded(length: f64) -> f64 {
    f64::from_bits(length.to_bits() & (u64::MAX << 48))
}
