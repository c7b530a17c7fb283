//! How much of the bound each triangle causes. This only guides the refinement.

use super::residuals::{Norms, Residuals, Squares};
use super::{Kernel, Window};
use crate::scheme::Discretisation;

impl Residuals {
    /// The part of the effect of mode 0 of r that is in proportion to ‖r‖₁.
    fn effect_of_mass(&self, window: &Window<'_>) -> f64 {
        let [first, second] = self.space[0].volume;
        let part = 100.0 * (window.volume(0, [first, second]) - window.volume(0, [0.99 * first, second]));
        if part.is_finite() && second > 1e-150 { 0.98 * part } else { 0.0 }
    }

    /// Adds to `shares` each triangle's part of the effects at `time`, and raises `value_shares` to its part
    /// of the error in the boundary values.
    pub(crate) fn share(
        &self,
        scheme: &Discretisation<'_>,
        (kernel, time): (&Kernel, f64),
        squares: &Squares,
        [shares, value_shares]: [&mut [f64]; 2],
    ) {
        let window = kernel.window(self.times, self.modes, time);
        let effects = |(order, norms): (usize, &Norms)| {
            [
                (window.flux(order, norms.flux), norms.flux[0]),
                (window.volume(order, norms.volume), norms.volume[1]),
            ]
        };
        let effects: Vec<_> = self.space[..self.modes].iter().enumerate().map(effects).collect();
        for (share, squares) in shares.iter_mut().zip(squares.cells.chunks(self.modes)) {
            let parts = squares.as_flattened().iter().zip(effects.as_flattened());
            *share +=
                parts.map(|(&square, &(effect, norm))| part_of(effect, square, norm * norm)).sum::<f64>();
        }
        let (effect, sum) = (window.ripple(self.ripple), self.ripple[1].powi(2));
        shares
            .iter_mut()
            .zip(&squares.ripples)
            .for_each(|(share, &square)| *share += part_of(effect, square, sum));
        // Where ‖r‖₁ decides, large triangles matter more than their squares say.
        let (Norms { volume: [first, second], .. }, by_area) = (self.space[0], self.effect_of_mass(&window));
        if by_area > 0.0 {
            for (cell, (share, squares)) in
                shares.iter_mut().zip(squares.cells.chunks(self.modes)).enumerate()
            {
                let mass =
                    (squares[0][1] * scheme.mesh.area(cell) * scheme.materials[cell].capacity.lo).sqrt();
                *share += by_area * (mass / first - squares[0][1] / (second * second));
            }
        }
        let Norms { outflow, value, .. } = self.space[0];
        let amplified = value
            * kernel
                .boundary_value(self.times[0], time, kernel.resolvent(time))
                .into_iter()
                .fold(f64::INFINITY, f64::min);
        let given: f64 = squares
            .edges
            .iter()
            .enumerate()
            .filter(|(entry, _)| scheme.boundary.has_value(*entry))
            .map(|(_, square)| square)
            .sum();
        for (entry, (edge, &square)) in scheme.mesh.boundary().iter().zip(&squares.edges).enumerate() {
            if scheme.boundary.has_value(entry) {
                value_shares[edge.triangle] =
                    value_shares[edge.triangle].max(part_of(amplified, square, given));
            } else {
                shares[edge.triangle] += part_of(window.outflow(outflow), square, outflow * outflow);
            }
        }
    }
}

/// The share of an effect that goes with a part of a sum. Of an infinite sum only infinite parts have one.
pub(super) fn part_of(effect: f64, part: f64, sum: f64) -> f64 {
    match (sum.is_finite(), part.is_finite()) {
        (true, _) if part > 0.0 => effect * (part / sum),
        (false, false) => f64::INFINITY,
        _ => 0.0,
    }
}
