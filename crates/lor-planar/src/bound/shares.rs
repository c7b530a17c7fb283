//! How much of the bound each triangle causes. This only guides the refinement.

use super::residuals::{Norms, Residuals, Squares};
use super::{Kernel, Window};
use crate::dense::times;
use crate::scheme::Discretisation;

/// Each triangle's part of each term of the bound at one output time.
pub(crate) struct Shares {
    pub(super) initial: Vec<f64>,
    flux: Vec<f64>,
    volume: Vec<f64>,
    outflow: Vec<f64>,
    value: Vec<f64>,
}

impl Shares {
    pub(crate) fn new(cells: usize) -> Self {
        let [initial, flux, volume, outflow, value] = std::array::from_fn(|_| vec![0.0; cells]);
        Self { initial, flux, volume, outflow, value }
    }

    /// Numbers for the triangles that add up to the sum of the squares of the terms.
    pub(crate) fn squares(&self) -> Vec<f64> {
        let mut squares = vec![0.0; self.flux.len()];
        for shares in [&self.initial, &self.flux, &self.volume, &self.outflow, &self.value] {
            let sum: f64 = shares.iter().filter(|share| share.is_finite()).sum();
            let square = |share: f64| if share.is_finite() { share * sum } else { f64::INFINITY };
            squares.iter_mut().zip(shares).for_each(|(total, share)| *total += square(*share));
        }
        squares
    }

    /// Adds the effects of a step at `time`.
    pub(crate) fn add(
        &mut self,
        scheme: &Discretisation<'_>,
        (kernel, time): (&Kernel, f64),
        step: &Residuals,
        squares: &Squares,
    ) {
        let window = kernel.window(step.times, step.modes, time);
        for (order, Norms { flux, volume, .. }) in step.space[..step.modes].iter().enumerate() {
            let cells = || squares.cells.iter().skip(order).step_by(step.modes);
            spread(window.flux(order, *flux), cells().map(|square| square[0]), &mut self.flux);
            // Where ‖r‖₁ decides, large triangles matter more than their squares say.
            let by_mass = effect_of_mass(&window, order, *volume);
            spread(
                window.volume(order, *volume) - by_mass,
                cells().map(|square| square[1]),
                &mut self.volume,
            );
            let mass = |(cell, square): (usize, &[f64; 2])| {
                (square[1] * scheme.mesh.area(cell) * scheme.materials[cell].capacity.lo).sqrt()
            };
            spread(by_mass, cells().enumerate().map(mass), &mut self.volume);
        }
        spread(window.ripple(step.ripple), squares.ripples.iter().copied(), &mut self.volume);

        let Norms { outflow, value, .. } = step.space[0];
        let [plain, other] = kernel.boundary_value(step.times[0], time, kernel.resolvent(time));
        let edges = || scheme.mesh.boundary().iter().zip(&squares.edges).enumerate();
        let given: f64 =
            edges().filter(|(entry, _)| scheme.boundary.has_value(*entry)).map(|(_, edge)| edge.1).sum();
        for (entry, (edge, &square)) in edges() {
            if scheme.boundary.has_value(entry) {
                let share = &mut self.value[edge.triangle];
                *share = share.max(part_of(times(value, plain.min(other)), square, given));
            } else {
                self.outflow[edge.triangle] += part_of(window.outflow(outflow), square, outflow * outflow);
            }
        }
    }
}

/// The part of the effect of a mode of r that is in proportion to ‖r‖₁.
fn effect_of_mass(window: &Window<'_>, order: usize, [first, second]: [f64; 2]) -> f64 {
    let part = 99.0 * (window.volume(order, [first, second]) - window.volume(order, [0.99 * first, second]));
    if part.is_finite() { part } else { 0.0 }
}

/// Adds an effect to the shares in proportion to some parts.
pub(super) fn spread(effect: f64, parts: impl Iterator<Item = f64> + Clone, shares: &mut [f64]) {
    if effect != 0.0 {
        let sum = parts.clone().sum();
        shares.iter_mut().zip(parts).for_each(|(share, part)| *share += part_of(effect, part, sum));
    }
}

/// The share of an effect that goes with a part of a sum. Of an infinite sum only infinite parts have one.
fn part_of(effect: f64, part: f64, sum: f64) -> f64 {
    match (sum.is_finite(), part.is_finite()) {
        (true, _) if part > 0.0 => effect * (part / sum),
        (false, false) => f64::INFINITY,
        _ => 0.0,
    }
}
