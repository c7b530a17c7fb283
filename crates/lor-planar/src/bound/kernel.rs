//! Bounds on the Green's function G and its derivatives, as functions of the lag between cause and effect.
//!
//! docs/guarantee-2d.md derives each of them.

use std::f64::consts::PI;

use super::Constants;
use crate::Error;

/// The most Legendre modes in time.
pub(crate) const MOST_MODES: usize = 8;

/// The table has this many lags in each octave, for this many octaves below the length of the run.
const PER_OCTAVE: usize = 4;
const OCTAVES: usize = 100;

/// Bounds that hold from one lag on, once they are multiplied by the [growth](Kernel::growth).
#[derive(Clone, Debug)]
pub(super) struct Entry {
    pub(super) lag: f64,
    /// ‖√m·∂ʲG‖ for each j.
    pub(super) value: [f64; MOST_MODES + 2],
    /// ‖√a·∇∂ʲG‖ for each j.
    pub(super) gradient: [f64; MOST_MODES],
    /// max |G|.
    pub(super) peak: f64,
    /// ‖G‖ on the part of the boundary without a value.
    pub(super) trace: f64,
    /// The root of the integral of ‖√a·∇G‖² from this lag on.
    pub(super) dissipation: f64,
    /// The effect of a flux of unit L⁴ norm over all shorter lags. It includes its growth.
    pub(super) recent: f64,
}

#[derive(Debug)]
pub(crate) struct Kernel {
    pub(super) constants: Constants,
    /// By increasing lag.
    pub(super) entries: Vec<Entry>,
}

impl Kernel {
    pub(crate) fn new(constants: Constants, end: f64) -> Result<Self, Error> {
        let exponent = (constants.shift - constants.decay) * end;
        if !exponent.exp().is_finite() {
            return Err(Error::Growth(exponent));
        }
        let lag = |index: usize| end * (-(index as f64) / PER_OCTAVE as f64).exp2();
        let entries = (1..=PER_OCTAVE * OCTAVES).rev().map(|index| constants.entry(lag(index))).collect();
        Ok(Self { constants, entries })
    }

    /// Whether errors may grow exponentially.
    pub(crate) fn grows(&self) -> bool {
        self.constants.shift > self.constants.decay
    }

    /// The largest exponential factor between two lags.
    pub(super) fn growth(&self, [near, far]: [f64; 2]) -> f64 {
        let rate = self.constants.shift - self.constants.decay;
        // A factor that underflows would hide a residual without a bound.
        (rate * if rate > 0.0 { far } else { near }).max(-300.0).exp()
    }

    /// The index of the last entry that holds at a lag, if any does.
    pub(super) fn index(&self, lag: f64) -> Option<usize> {
        self.entries.partition_point(|entry| entry.lag <= lag).checked_sub(1)
    }
}

impl Constants {
    /// Nash's bound g on ‖√m·G‖ without growth or decay. √lag·g increases.
    fn nash(&self, lag: f64) -> f64 {
        let [least, greatest] = self.capacity;
        let plain = |lag: f64| {
            let spread = (1.0 + self.trace_length) / (2.0 * self.diffusion * lag).sqrt();
            (greatest / (PI * least)).sqrt() * (0.5 * self.trace_divergence / least.sqrt() + spread)
        };
        if self.dissipative {
            return plain(lag);
        }
        let lag = lag.min(1.0 / self.drift);
        (0.5 * self.drift * lag).exp() * plain(0.5 * lag)
    }

    /// The same, where the decay from lag 0 on may be added.
    fn level(&self, lag: f64) -> f64 {
        let lag = lag.min(0.5 / self.decay);
        self.nash(lag) * (self.decay * lag).exp()
    }

    /// A bound on a derivative of G of the order `power`, where half an order stands for the gradient.
    fn derivative(&self, power: f64, lag: f64) -> f64 {
        if power == 0.0 {
            return self.level(lag);
        }
        let (decay, shift) = (self.decay, self.shift.abs());
        if self.drift == 0.0 {
            let spectral = |wait: f64| {
                let worst = (power / wait - shift).max(decay);
                self.level(lag - wait) * (worst + shift).powf(power) * ((decay - worst) * wait).exp()
            };
            return spectral(lag * power / (power + 0.5)).min(spectral(0.5 * lag));
        }
        let rate = 0.5 * self.drift + shift + decay;
        let wait = (lag * power / (power + 0.5)).min(power / rate);
        let factors = (1..=power as u32).map(|order| f64::from(order) / wait);
        self.level(lag - wait) * factors.product::<f64>() * (rate * wait).exp()
    }

    fn entry(&self, lag: f64) -> Entry {
        let value: [f64; MOST_MODES + 2] = std::array::from_fn(|order| self.derivative(order as f64, lag));
        let gradient: [f64; MOST_MODES] = std::array::from_fn(|order| {
            if self.drift == 0.0 {
                return self.derivative(order as f64 + 0.5, lag);
            }
            let energy = value[order].sqrt() * (value[order + 1] + self.shift.abs() * value[order]).sqrt();
            if self.dissipative { energy } else { energy + self.drift.sqrt() * value[order] }
        });
        let least = self.capacity[0];
        let on_boundary = self.trace_divergence * value[0] / least
            + 2.0 * self.trace_length * gradient[0] / (least * self.diffusion).sqrt();
        let (share, drift) = if self.dissipative { (1.0, 0.0) } else { (0.5, self.drift) };
        let if_dissipative = |bound: f64| if self.dissipative { bound } else { f64::INFINITY };
        Entry {
            lag,
            value,
            gradient,
            peak: if_dissipative(self.level(0.5 * lag).powi(2)),
            trace: (value[0] * on_boundary).sqrt(),
            dissipation: if_dissipative(value[0] / 2.0_f64.sqrt()),
            recent: 4.0
                * (lag * self.nash(lag) / share).sqrt()
                * ((0.1875 * drift + self.shift.max(0.0)) * lag).exp(),
        }
    }
}
