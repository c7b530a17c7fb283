//! What to ask of the solver.

use crate::Error;
use crate::data::setup::THINNEST;

/// A few seconds of work.
pub(crate) const DEFAULT_WORK: u64 = 1_500_000;
const MAX_TIMES: usize = 100_000;

/// The tolerance, the times at which it is to hold, and the limit on work.
#[derive(Clone, Debug)]
#[must_use]
pub struct Options {
    pub(crate) tolerance: f64,
    pub(crate) is_relative: bool,
    pub(crate) times: Vec<f64>,
    pub(crate) work_limit: u64,
}

impl Options {
    /// The largest error is to be at most `tolerance`.
    pub fn absolute(tolerance: f64) -> Self {
        Self { tolerance, is_relative: false, times: Vec::new(), work_limit: DEFAULT_WORK }
    }

    /// The largest error is to be at most this `fraction` of the size of the solution. That is about the largest |u|
    /// at the output times after the start, but no less than a thousandth of its mean at any time, and 1 if u is 0.
    /// [`Solution::tolerance`](crate::Solution::tolerance) says what that came to.
    pub fn relative(fraction: f64) -> Self {
        Self { is_relative: true, ..Self::absolute(fraction) }
    }

    /// Up to 100,000 more times in [0, T] at which the tolerance is to hold, in any order.
    pub fn times(self, times: &[f64]) -> Self {
        Self { times: times.to_vec(), ..self }
    }

    /// The work after which the solver settles for the best bound so far. One unit is one attempt at a time step
    /// on one cell. The default, 1.5 million, takes a few seconds.
    pub fn work_limit(self, work_limit: u64) -> Self {
        Self { work_limit, ..self }
    }

    pub(crate) fn check(&self, end: f64) -> Result<(), Error> {
        if !(self.tolerance > 0.0 && self.tolerance.is_finite()) {
            return Err(Error::Tolerance(self.tolerance));
        }
        if self.times.len() > MAX_TIMES {
            return Err(Error::TooManyTimes { count: self.times.len(), limit: MAX_TIMES });
        }
        let earliest = THINNEST[1] * end;
        if let Some(&time) = self.times.iter().find(|&&time| 0.0 < time && time <= earliest) {
            return Err(Error::TooEarly { time, earliest });
        }
        match self.times.iter().find(|time| !(0.0..=end).contains(*time)) {
            Some(&time) => Err(Error::Time { time, end }),
            None => Ok(()),
        }
    }
}
