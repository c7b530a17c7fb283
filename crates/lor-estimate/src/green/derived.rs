//! Green's bounds that follow from the problem alone.

use std::f64::consts::PI;

use lor_problem::Problem;

use super::GreenBounds;
use crate::Hypothesis;
use crate::setting::Setting;

/// Green's bounds that need no constants from the user.
///
/// With the diffusivity a, the least reaction c and a box of sides ℓᵢ around the domain, the maximum principle
/// gives `‖G(t)‖₁ ≤ e^(−ct)·Π min(1, (4/π)·e^(−π²at/ℓᵢ²))`. The bound on `∂ₜG` comes from the spectral theorem;
/// `docs/theorem.md` proves both.
///
/// They need constant capacity and diffusion, no velocity, a reaction of at least 0 and zero boundary values.
#[derive(Clone, Debug)]
pub struct DerivedGreenBounds {
    least_reaction: f64,
    /// π²a/ℓᵢ² for each axis.
    decay_rates: Vec<f64>,
}

impl DerivedGreenBounds {
    /// The bounds for `problem`, or the hypothesis that it does not meet.
    pub fn new(problem: &Problem) -> Result<Self, Hypothesis> {
        let Setting { diffusivity, least_reaction, .. } = Setting::of(problem)?;
        let rate = |[low, high]: [f64; 2]| diffusivity * (PI / (high - low)).powi(2);
        Ok(Self { least_reaction, decay_rates: problem.domain().bounds().into_iter().map(rate).collect() })
    }
}

impl GreenBounds for DerivedGreenBounds {
    fn norm(&self, age: f64, _length: f64) -> f64 {
        let survival = |rate: &f64| (4.0 / PI * (-rate * age).exp()).min(1.0);
        (-self.least_reaction * age).exp() * self.decay_rates.iter().map(survival).product::<f64>()
    }

    fn variation(&self, age: f64, length: f64) -> Option<f64> {
        // ‖∂ₜG(t)‖₁ ≤ √|box|·‖G(t/4)‖₂·max λe^(−3λt/4) over the spectrum, which falls with t.
        let (spread, damp) = (age / 4.0, 0.75 * age);
        let eigenvalue = (self.least_reaction + self.decay_rates.iter().sum::<f64>()).max(1.0 / damp);
        let width: f64 =
            self.decay_rates.iter().map(|rate| (PI / (8.0 * rate * spread)).powf(0.25)).product();
        Some(length * width * eigenvalue * (-self.least_reaction * spread - eigenvalue * damp).exp())
    }
}

#[cfg(test)]
mod tests {
    use lor_problem::{Condition, Domain};

    use super::*;

    #[test]
    fn the_bounds_cover_the_fourier_series() {
        let builder = Problem::builder(Domain::interval(0.0, 2.0)).capacity(2.0).diffusion(0.6).reaction(1.0);
        let problem = builder.initial(0.0).boundary("all", Condition::value(0.0)).end(1.0).build().unwrap();
        let bounds = DerivedGreenBounds::new(&problem).unwrap();
        let norm = |x: f64, t: f64, derivative: i32| {
            let mode = |k: f64, y: f64| {
                let eigenvalue = 0.5 + 0.3 * k * k;
                eigenvalue.powi(derivative) * (-eigenvalue * t).exp() * (k * x).sin() * (k * y).sin()
            };
            let green = |y: f64| (1..200).map(|n| mode(f64::from(n) * PI / 2.0, y)).sum::<f64>().abs();
            (0..1000).map(|i| green((f64::from(i) + 0.5) / 500.0) / 500.0).sum::<f64>()
        };
        for t in [0.003, 0.1, 1.0, 10.0] {
            for x in [0.2, 1.0] {
                assert!(norm(x, t, 0) <= bounds.norm(t, 0.0) * (1.0 + 1e-6), "G at {x}, {t}");
                assert!(norm(x, t, 1) <= bounds.variation(t, 1.0).unwrap(), "its derivative at {x}, {t}");
            }
        }
        assert!(norm(1.0, 10.0, 0) > 0.999 * bounds.norm(10.0, 0.0));
    }
}
