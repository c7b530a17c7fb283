//! The paper's form: `‖G‖₁ ≤ κ₀·e^(−γt)` and `‖∂ₜG‖₁ ≤ (κ₁/t + κ₁′)·e^(−γt)`.

use lor_problem::GreenConstants;

use super::GreenBounds;

impl GreenBounds for GreenConstants {
    fn norm(&self, age: f64, _length: f64) -> f64 {
        self.kappa0 * (-self.decay_rate * age).exp()
    }

    fn variation(&self, age: f64, length: f64) -> Option<f64> {
        let integral = self.kappa1 * (length / age).ln_1p() + self.kappa1_prime * length;
        Some(integral * (-self.decay_rate * age).exp())
    }

    fn weighted_variation(&self, age: f64, length: f64) -> Option<f64> {
        let integral = self.kappa1 * parabola_over_age(age / length) + self.kappa1_prime * length / 12.0;
        Some(integral * length * length * (-self.decay_rate * age).exp())
    }
}

/// `∫₀¹ s(1 − s)/(2(offset + s)) ds`.
fn parabola_over_age(offset: f64) -> f64 {
    if offset == 0.0 {
        return 0.25;
    }
    if offset < 2.0 {
        return 0.25 + offset / 2.0 * (1.0 - (offset + 1.0) * offset.recip().ln_1p());
    }
    // The closed form cancels for a large offset. The expansion about s = 1/2 has only positive terms.
    let ratio = 1.0 / (2.0 * offset + 1.0);
    ratio / 2.0
        * (0..12).rev().fold(0.0, |sum, k| sum * ratio * ratio + 1.0 / f64::from((2 * k + 1) * (2 * k + 3)))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_weight_agrees_with_quadrature_at_every_age() {
        for offset in [0.0, 0.3, 1.99, 2.0, 50.0, 1e9] {
            let midpoints = (0..10_000).map(|i| (f64::from(i) + 0.5) / 1e4);
            let integral: f64 = midpoints.map(|s| s * (1.0 - s) / (2.0 * (offset + s)) / 1e4).sum();
            assert!((parabola_over_age(offset) / integral - 1.0).abs() < 1e-7, "offset {offset}");
        }
    }
}
