//! The barrier: a function v > 0 with L·v ≥ γ·capacity·v and no outflow, in whose units errors decay like e^(−γt).

use lor_problem::Equation;

use crate::bound::propagator::{Body, Drift, greatest, memory};
use crate::bound::steady::Steady;
use crate::data::boundary::{End, Kind};
use crate::data::setup::MAX_GROWTH;
use crate::scheme::mesh::Cell;

/// What the bound needs to know of a barrier.
#[derive(Clone, Debug)]
pub(crate) struct Barrier {
    /// γ.
    pub(crate) decay: f64,
    pub(crate) drift: Drift,
    /// For each piece of the interval its right end, and a bound on max v / v.
    pub(crate) weights: Vec<(f64, f64)>,
    /// max v divided by what v puts into each boundary condition. Infinite if that may be 0.
    pub(crate) end_weights: [f64; 2],
}

impl Barrier {
    /// The explicit barrier, or a computed one where that is much better for a run of this `duration`.
    pub(crate) fn best(
        equation: &Equation,
        ends: &[End; 2],
        body: &Body,
        cells: &[Cell],
        duration: f64,
    ) -> Self {
        let explicit = Self::explicit(ends, body, cells);
        let diffusive =
            body.least_capacity * body.length().powi(2) / greatest(cells, |element| element.diffusion.max);
        let crossing = body.least_capacity * body.length()
            / greatest(cells, |element| element.velocity.magnitude()).abs();
        let has_sink = ends.iter().any(|end| end.kind == Kind::Value || end.transfer > 0.0)
            || greatest(cells, |element| element.reaction.max) > 0.0;
        let grows = explicit.decay * duration < -2.0;
        if !(grows || has_sink && memory(explicit.decay, duration) > 30.0 * diffusive.min(crossing)) {
            return explicit;
        }
        let computed = Self::computed(
            &mut Steady::new(equation, ends, body, cells, duration),
            -explicit.decay,
            duration,
        );
        computed
            .filter(|computed| 2.0 * computed.penalty(duration) < explicit.penalty(duration))
            .unwrap_or(explicit)
    }

    /// v = 1, with a ramp up to at most 1.5 at each end whose transfer is negative.
    fn explicit(ends: &[End; 2], body: &Body, cells: &[Cell]) -> Self {
        let ramp_flux = ends.iter().map(|end| -2.0 * end.least_transfer()).fold(0.0, f64::max);
        let (mut plain, mut drift) = (Drift::default(), Drift::default());
        for cell in cells {
            plain.include(&cell.element, 0.0);
            drift.include(&cell.element, ramp_flux);
        }
        let growth = greatest(cells, |element| {
            let (least, capacity) = (element.reaction.min, &element.capacity);
            -least / if least < 0.0 { capacity.min } else { capacity.max }
        });
        let inverse_width = (ramp_flux / body.least_diffusion).max(4.0 / body.length());
        let ramp_cost =
            ramp_flux * (inverse_width + plain.steepness + body.curvature()) / body.least_capacity;
        let peak = if ramp_flux > 0.0 { 1.5 } else { 1.0 };
        let inflow = |end: &End| if end.kind == Kind::Value { 1.0 } else { end.least_transfer() };
        Self {
            decay: (-growth - ramp_cost) - 16.0 * f64::EPSILON * (growth.abs() + ramp_cost),
            drift,
            weights: vec![(body.right, peak)],
            end_weights: ends
                .each_ref()
                .map(|end| if inflow(end) > 0.0 { peak / inflow(end) } else { f64::INFINITY }),
        }
    }

    /// Solves (L + κ·capacity)·v = capacity, with κ within about 1/duration of the least that keeps v positive.
    fn computed(steady: &mut Steady, known_growth: f64, duration: f64) -> Option<Self> {
        let unit = 0.25 / duration;
        if let Some(barrier) = steady.barrier(unit) {
            return Some(barrier);
        }
        let (mut low, mut high) = (unit, known_growth.min(MAX_GROWTH / duration));
        while high - low > 2.0 * unit {
            let shift = (0.5 * (low + high)).min(4.0 * low);
            *if steady.is_positive(shift) { &mut high } else { &mut low } = shift;
        }
        steady.barrier(high.max(low) + 2.0 * unit)
    }

    /// The factor by which a residual that lasts the whole run shows at its end.
    fn penalty(&self, duration: f64) -> f64 {
        self.greatest_weight() * memory(self.decay, duration)
    }

    pub(crate) fn greatest_weight(&self) -> f64 {
        self.weight([f64::NEG_INFINITY, f64::INFINITY])
    }

    /// A bound on max v / v on `place`.
    pub(crate) fn weight(&self, [left, right]: [f64; 2]) -> f64 {
        let first = self.weights.partition_point(|&(end, _)| end <= left);
        let last = self.weights.partition_point(|&(end, _)| end < right).min(self.weights.len() - 1);
        self.weights[first..=last].iter().map(|&(_, weight)| weight).fold(1.0, f64::max)
    }
}
