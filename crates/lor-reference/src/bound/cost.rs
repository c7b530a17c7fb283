//! The errors of a step by their cure, for the controller. The bound does not depend on them.

use crate::bound::ledger::{Orthogonal, Spread, or_infinite, scaled};
use crate::bound::propagator::Exposure;

/// What a step adds to the next bound, by what would reduce it.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Cost {
    pub(crate) time: f64,
    pub(crate) space: f64,
    /// From rounding, and from cells that cannot be split.
    pub(crate) floor: f64,
}

impl Cost {
    pub(crate) fn total(&self) -> f64 {
        self.time + self.space + self.floor
    }

    pub(super) fn plus(self, other: Self) -> Self {
        Self {
            time: or_infinite(self.time + other.time),
            space: or_infinite(self.space + other.space),
            floor: or_infinite(self.floor + other.floor),
        }
    }
}

/// The parts of a [`Cost`], gathered over the cells.
#[derive(Default)]
pub(super) struct Tally {
    time: Spread,
    space: Spread,
    floor: Spread,
}

impl Tally {
    pub(super) fn add(&mut self, cost: Cost, discount: Option<f64>) {
        self.time.add(cost.time, discount);
        self.space.add(cost.space, discount);
        self.floor.add(cost.floor, discount);
    }

    pub(super) fn cost(&self) -> Cost {
        Cost { time: self.time.effect(1.0), space: self.space.effect(1.0), floor: self.floor.effect(1.0) }
    }
}

/// What a step tells of the errors in time of a similar one.
pub(crate) struct Forecast {
    pub(crate) length: f64,
    pub(crate) floor: f64,
    pub(super) orthogonal: Orthogonal,
    /// The part of that which a shorter step reduces.
    pub(super) share: f64,
    /// The cost of the remainders of the data.
    pub(super) data: f64,
}

impl Forecast {
    /// The cost in time of a step of another `length`, if the errors have this `order`.
    pub(crate) fn cost(&self, length: f64, exposure: Exposure, order: f64) -> f64 {
        let factor = (length / self.length).powf(order);
        // The remainder of a source can rise much faster.
        scaled(self.share, self.orthogonal.effect(exposure)) * factor
            + self.data * factor * factor.sqrt().max(1.0)
    }
}

/// Splits an error into what exceeds the `noise` and the rest, which it adds to the floor.
pub(super) fn sort(mut cost: Cost, noise: f64, can_split: bool) -> Cost {
    let excess = |part: f64| (or_infinite(part) - noise).max(0.0);
    let (time, space) = (excess(cost.time), if can_split { excess(cost.space) } else { 0.0 });
    cost.floor += cost.time.min(noise) + if can_split { cost.space.min(noise) } else { cost.space };
    Cost { time, space, floor: cost.floor }
}
