//! The sum of all effects at one time.

use super::{Kernel, Residuals, Start};
use crate::dense::{largest, times};

/// The weights and sums have fewer than a million terms, each with a relative error near ε.
const MARGIN: f64 = 1.0 + 1e-9;

/// The parts of the bound at one time.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Terms {
    pub(crate) initial: f64,
    pub(crate) flux: f64,
    pub(crate) volume: f64,
    pub(crate) outflow: f64,
    pub(crate) value: f64,
    pub(crate) time: f64,
    pub(crate) rounding: f64,
}

impl Terms {
    /// What a finer mesh reduces.
    pub(crate) fn space(&self) -> f64 {
        largest([self.initial + self.flux + self.volume + self.outflow + self.value])
    }

    pub(crate) fn total(&self) -> f64 {
        largest([MARGIN * (self.space() + self.time + self.rounding)])
    }

    pub(crate) fn named(&self) -> [(&'static str, f64); 7] {
        [
            ("initial", self.initial),
            ("flux", self.flux),
            ("volume", self.volume),
            ("outflow", self.outflow),
            ("value", self.value),
            ("time", self.time),
            ("rounding", self.rounding),
        ]
        .map(|(name, term)| (name, largest([MARGIN * term])))
    }
}

/// The residuals of a run so far.
pub(crate) struct Ledger {
    pub(crate) start: Start,
    pub(crate) steps: Vec<Residuals>,
}

impl Ledger {
    /// The bound at the end of a step.
    pub(crate) fn terms(&self, kernel: &Kernel, time: f64) -> Terms {
        let [plain, ripple, rounding] = self.start.effects(kernel, time);
        let mut terms = Terms { initial: plain + ripple, rounding, ..Terms::default() };
        let (resolvent, mut values) = (kernel.resolvent(time), [[0.0; 3]; 2]);
        for step in self.steps.iter().take_while(|step| step.times[1] <= time) {
            step.add_effects(kernel, time, &mut terms);
            for (most, factor) in values.iter_mut().zip(kernel.boundary_value(step.times[0], time, resolvent))
            {
                most.iter_mut()
                    .zip(step.value_errors())
                    .for_each(|(most, error)| *most = largest([*most, times(factor, error)]));
            }
        }
        let [space, step, rounding] = [0, 1, 2].map(|kind| values[0][kind].min(values[1][kind]));
        Terms {
            value: space,
            time: largest([terms.time + step]),
            rounding: largest([terms.rounding + rounding]),
            ..terms
        }
    }
}
