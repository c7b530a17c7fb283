//! How an error made at one time shows at a later one. docs/guarantee-1d.md proves each bound.

use std::f64::consts::{E, SQRT_2};

use crate::bound::barrier::Barrier;
use crate::scheme::element::{Coefficients, Element};
use crate::scheme::mesh::Cell;

/// The geometry, and bounds on the coefficients over all of it.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Body {
    pub(crate) left: f64,
    pub(crate) right: f64,
    /// k: 0 for a slab, 1 for a cylinder, 2 for a sphere.
    pub(crate) exponent: f64,
    pub(crate) least_capacity: f64,
    pub(crate) greatest_capacity: f64,
    pub(crate) least_diffusion: f64,
    /// At least ∫|velocity|/diffusion.
    peclet: f64,
}

/// The largest value of `of` on any cell.
pub(crate) fn greatest(cells: &[Cell], of: impl Fn(&Element) -> f64) -> f64 {
    cells.iter().map(|cell| of(&cell.element)).fold(f64::NEG_INFINITY, f64::max)
}

impl Body {
    pub(crate) fn new(cells: &[Cell], exponent: f64) -> Self {
        Self {
            left: cells[0].element.place[0],
            right: cells[cells.len() - 1].element.place[1],
            exponent,
            least_capacity: -greatest(cells, |element| -element.capacity.min),
            greatest_capacity: greatest(cells, |element| element.capacity.max),
            least_diffusion: -greatest(cells, |element| -element.diffusion.min),
            peclet: cells.iter().map(|cell| cell.element.peclet()).sum(),
        }
    }

    pub(crate) fn length(&self) -> f64 {
        self.right - self.left
    }

    /// A bound on k/x outside the first quarter.
    pub(crate) fn curvature(&self) -> f64 {
        if self.exponent == 0.0 { 0.0 } else { self.exponent / (self.left + 0.25 * self.length()) }
    }

    pub(crate) fn coefficients(&self, equation: &lor_problem::Equation) -> Coefficients {
        Coefficients::new(equation, self.exponent, [self.least_capacity, self.least_diffusion])
    }
}

/// Bounds on the velocity b̂ = b − 2a·v′/v in the equation for the error divided by the barrier.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Drift {
    /// β ≥ b̂²/(a·m).
    rate: f64,
    /// At least |b̂|/a.
    pub(crate) steepness: f64,
}

impl Drift {
    /// Takes in a cell on which |a·v′/v| is at most `bend`.
    pub(crate) fn include(&mut self, element: &Element, bend: f64) {
        let speed = element.velocity.magnitude() + 2.0 * bend;
        let steepness = speed / element.diffusion.min;
        self.rate = self.rate.max(steepness * speed / element.capacity.min);
        self.steepness = self.steepness.max(steepness);
    }
}

/// ∫₀^duration e^(−decay·s) ds.
pub(crate) fn memory(decay: f64, duration: f64) -> f64 {
    let exponent = decay * duration;
    if exponent.abs() < 1e-12 { duration } else { -(-exponent).exp_m1() / decay }
}

/// The factors by which the errors of one step show some time after its end, but for e^(−γ·that time).
#[derive(Clone, Copy, Debug)]
pub(crate) struct Exposure {
    /// The most that an error can grow within the step.
    pub(crate) growth: f64,
    /// For the supremum of an error at the start of the step.
    pub(crate) fading: f64,
    /// K for the mass of such an error.
    pub(crate) early_smoothing: f64,
    /// For the supremum of a residual that lasts the whole step.
    pub(crate) memory: f64,
    /// K for the mass of an error at any time in the step.
    pub(crate) smoothing: f64,
    /// For the integral over space of a residual that lasts the whole step.
    pub(crate) response: f64,
    /// For the L² norm of an error that is orthogonal to the polynomials of degree 7 in time.
    pub(crate) cancellation: f64,
    /// For a residual in a boundary value, if the step is so short that this is far below 1.
    pub(crate) pulse: Option<f64>,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Propagator {
    pub(crate) body: Body,
    /// γ, of either sign.
    pub(crate) decay: f64,
    drift: Drift,
    /// max v / min v.
    contrast: f64,
}

impl Propagator {
    pub(crate) fn new(body: Body, barrier: &Barrier) -> Self {
        Self { body, decay: barrier.decay, drift: barrier.drift, contrast: barrier.greatest_weight() }
    }

    /// e^(−γ·duration), kept from underflow.
    pub(crate) fn damping(&self, duration: f64) -> f64 {
        (-self.decay * duration).exp().max(f64::MIN_POSITIVE)
    }

    /// For a step of this `length`, seen `delay` after its end.
    pub(crate) fn exposure(&self, length: f64, delay: f64) -> Exposure {
        let (fading, memory) = (self.damping(length), memory(self.decay, length));
        let (growth, smoothing, early_smoothing) =
            (fading.max(1.0), self.smoothing(delay), self.smoothing(length + delay));
        let pulse = (length < 1e-3 * delay).then(|| {
            let mass = self.body.greatest_capacity * self.body.length();
            2.0 * length / delay * mass * self.smoothing(0.5 * delay)
        });
        let response = (growth * self.point_response(memory.min(length))).min(memory * smoothing);
        let (cancellation, pulse) = (self.cancellation(length, delay), pulse.filter(|&factor| factor < 1e-3));
        Exposure { growth, fading, early_smoothing, memory, smoothing, response, cancellation, pulse }
    }

    /// The factor for the L² norm of an orthogonal error: the eighth derivative in time of its effect, times the
    /// constant of interpolation at eight Chebyshev points.
    pub(crate) fn cancellation(&self, length: f64, delay: f64) -> f64 {
        if !(delay > 0.0) {
            return f64::INFINITY;
        }
        let (rate, eighth) = (self.drift.rate, delay * (15.0 / 128.0));
        let symmetric = (self.body.peclet / 16.0).exp() * (self.decay.abs() + 1.0 / (E * eighth));
        let eighth = eighth.min(1.0 / rate);
        let sectorial = (rate * eighth).exp() * (SQRT_2 / eighth + self.decay.abs() + rate);
        let power = (0.5 * length * symmetric.min(sectorial)).powi(8).max(1e-100);
        self.contrast * self.spreading(delay / 16.0)[1] * power / (128.0 * 40320.0)
    }

    /// K(delay): the largest value, after `delay`, of an error e with ∫ capacity·|e| dx = 1.
    fn smoothing(&self, delay: f64) -> f64 {
        if delay > 0.0 { self.spreading(0.5 * delay).iter().product() } else { f64::INFINITY }
    }

    /// The norms from L¹ to L² and from L² to L^∞ of the evolution over at most this `time`.
    fn spreading(&self, time: f64) -> [f64; 2] {
        let Body { left, right, exponent, least_capacity, greatest_capacity, least_diffusion, .. } =
            self.body;
        let rate = self.drift.rate;
        let time = time.min(0.25 / rate);
        let energy = if rate == 0.0 { 0.5 / E } else { 3.0 } / time;
        let (window, loss) = if exponent == 0.0 { (1.0, 1.0) } else { (0.25, 2.0 * exponent) };
        let mean = 1.0 / (window * self.body.length() * least_capacity);
        let pointwise = (loss * (mean + 2.0 * (energy / least_diffusion / least_capacity).sqrt())).sqrt();
        let shift = (rate * time).exp();
        if exponent == 0.0 {
            return [shift * pointwise; 2];
        }
        let radius = (least_diffusion * time / greatest_capacity).sqrt().max(left).min(right);
        let divergence = greatest_capacity.sqrt() * (SQRT_2 / time + rate + (rate * energy).sqrt());
        let core =
            if radius > left { 1.2 * divergence * radius * radius.sqrt() / least_diffusion } else { 0.0 };
        [shift * pointwise, shift * (right / radius).powf(0.5 * exponent) * (pointwise + core)]
    }

    /// The largest value that a unit point source can cause if its effect adds up for the time `memory`.
    fn point_response(&self, memory: f64) -> f64 {
        let Body { least_capacity, least_diffusion, .. } = self.body;
        let width = (2.0 * least_diffusion * memory / least_capacity).sqrt().min(0.25 * self.body.length());
        let spread = 1.0 / width + self.drift.steepness + self.body.curvature();
        0.5 * width / least_diffusion + memory * spread / least_capacity
    }
}

#[cfg(test)]
mod tests {
    use std::f64::consts::PI;

    use super::*;
    use crate::bound::assess::JUMP_FACTOR;
    use crate::polynomial::basis::BASIS;
    use crate::polynomial::chebyshev::value;

    /// The heat equation on [0, 1], with a velocity.
    fn unit(exponent: f64, velocity: f64) -> Propagator {
        let [least_capacity, greatest_capacity, least_diffusion, right] = [1.0; 4];
        let body = Body {
            left: 0.0,
            right,
            exponent,
            least_capacity,
            greatest_capacity,
            least_diffusion,
            peclet: velocity,
        };
        Propagator {
            body,
            decay: 0.0,
            drift: Drift { rate: velocity * velocity, steepness: velocity },
            contrast: 1.0,
        }
    }

    fn times() -> impl Iterator<Item = f64> {
        (-16..6).map(|power| 2_f64.powi(power))
    }

    /// The sum of `term` over the decay rates of the modes of an insulated slab but the first.
    fn over_modes(term: impl Fn(f64) -> f64) -> f64 {
        (1..4000).map(|n| 2.0 * term((f64::from(n) * PI).powi(2))).sum()
    }

    #[test]
    fn a_point_source_at_an_insulated_end_stays_within_the_bounds() {
        for t in times() {
            let kernel = 1.0 + over_modes(|rate| (-rate * t).exp());
            let response = t + over_modes(|rate| memory(rate, t));
            assert!((1.0..3.0).contains(&(unit(0.0, 0.0).smoothing(t) / kernel)), "{t}");
            assert!((1.0..5.0).contains(&(unit(0.0, 0.0).point_response(t) / response)), "{t}");
        }
    }

    #[test]
    fn smoothing_covers_a_flow_and_a_shell_that_closes_in_on_the_centre() {
        for t in times() {
            // A flow carries what enters at its upstream end to all places.
            assert!(unit(0.0, 50.0).smoothing(t) >= 50.0);
            for exponent in [1.0, 2.0] {
                let (radius, dimension) = ((2.0 * exponent * t).sqrt().min(1.0), exponent + 1.0);
                let surface = (2.0 * exponent * PI) * radius.powf(exponent);
                let at_centre =
                    surface * (-radius * radius / (4.0 * t)).exp() / (4.0 * PI * t).powf(0.5 * dimension);
                assert!(unit(exponent, 0.0).smoothing(t) >= at_centre.max(dimension));
            }
        }
    }

    #[test]
    fn cancellation_covers_the_jump_in_each_mode() {
        let (length, points) = (0.01, 20_000);
        let mut sharpest = 0.0_f64;
        for rate in (4..30).map(|n| (f64::from(n) * PI).powi(2)) {
            let lifted = |i: i32| {
                let at = f64::from(2 * i + 1) / f64::from(points) - 1.0;
                value(&BASIS.lifting.0, at) * (-0.5 * rate * length * (1.0 - at)).exp() * 2.0
                    / f64::from(points)
            };
            let left_over = ((-rate * length).exp() + (0..points).map(lifted).sum::<f64>()).abs();
            for delay in [0.002, 0.01, 0.03] {
                let bound = JUMP_FACTOR * 0.5_f64.sqrt() * unit(0.0, 0.0).cancellation(length, delay);
                sharpest = sharpest.max(left_over * (-rate * delay).exp() / bound);
            }
        }
        assert!((0.01..1.0).contains(&sharpest), "{sharpest}");
    }
}
