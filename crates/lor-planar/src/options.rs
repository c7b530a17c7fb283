//! What is asked of a solve.

use crate::Error;

/// The most output times.
const MOST_TIMES: usize = 2000;

/// What is asked of a solve: a tolerance, and the times at which it must hold.
#[derive(Clone, Debug)]
#[must_use]
pub struct Options {
    tolerance: f64,
    is_relative: bool,
    times: Vec<f64>,
    pub(crate) effort: f64,
}

impl Options {
    /// The largest error may be at most `tolerance`.
    pub fn absolute(tolerance: f64) -> Self {
        Self { tolerance, is_relative: false, times: Vec::new(), effort: 1.0 }
    }

    /// The largest error may be at most this fraction of the largest magnitude of the solution.
    pub fn relative(fraction: f64) -> Self {
        Self { is_relative: true, ..Self::absolute(fraction) }
    }

    /// Further output times, from 0 to the end and in any order. The end always is one.
    pub fn times(self, times: &[f64]) -> Self {
        Self { times: times.to_vec(), ..self }
    }

    /// Lowers the limit on work to this fraction of the default. One coarse run is made in any case.
    pub fn effort(self, fraction: f64) -> Self {
        Self { effort: if fraction < 1.0 { fraction.max(0.0) } else { 1.0 }, ..self }
    }

    /// The absolute tolerance for a solution of this size.
    pub(crate) fn tolerance(&self, size: f64) -> f64 {
        if self.is_relative {
            (self.tolerance * size).max(2.0 * crate::snapshot::UNDERFLOW)
        } else {
            self.tolerance
        }
    }

    /// Checks the options, and returns the distinct output times in order.
    pub(crate) fn outputs(&self, end: f64) -> Result<Vec<f64>, Error> {
        if !(self.tolerance > 0.0 && self.tolerance.is_finite()) {
            return Err(Error::Tolerance(self.tolerance));
        }
        if let Some(&time) = self.times.iter().find(|time| !(0.0..=end).contains(*time)) {
            return Err(Error::Time { time, end });
        }
        let mut times = [self.times.as_slice(), &[end]].concat();
        times.sort_by(f64::total_cmp);
        times.dedup();
        if times.len() > MOST_TIMES + 1 {
            Err(Error::Limit { what: "output times", limit: MOST_TIMES })
        } else {
            Ok(times)
        }
    }
}
