//! Enclosing the true error of a run with a verified solution.
//!
//! If the verified solution is within δ of the truth, and the run is at a distance d from it, the error of the
//! run lies in [d − δ, d + δ].

use lor_estimate::TheoremBound;
use lor_problem::{Problem, Suprema};

use super::{Function, NoTheorem, Run};
use crate::Error;
use crate::solution::Size;
use crate::verified::{Tolerance, Verified};

/// Each further verified solution is far more accurate than the last, so a few reach the rounding floor.
const MAX_ATTEMPTS: usize = 5;

/// A run whose error is known.
pub(crate) struct Judged {
    pub(crate) method: String,
    pub(crate) size: Size,
    pub(crate) suprema: Suprema,
    pub(crate) theorem: Result<TheoremBound, NoTheorem>,
    earlier: Vec<Snapshot>,
    pub(crate) last: Snapshot,
}

/// The solution at one output time.
pub(crate) struct Snapshot {
    time: f64,
    pub(crate) function: Function,
    pub(crate) bound: f64,
    pub(crate) error: [f64; 2],
}

impl Judged {
    pub(crate) fn at(&self, time: f64) -> Option<&Snapshot> {
        let index = self.earlier.partition_point(|snapshot| snapshot.time < time);
        Some(self.earlier.get(index).unwrap_or(&self.last)).filter(|snapshot| snapshot.time == time)
    }
}

/// Keeps a verified solution, and replaces it when a run needs a better one.
pub(crate) struct Judge<'a> {
    problem: &'a Problem,
    times: Vec<f64>,
    /// The largest δ/d that is aimed at.
    sharpness: f64,
    reference: Option<Verified>,
    /// No better verified solution can be had.
    exhausted: bool,
}

impl<'a> Judge<'a> {
    /// A judge for runs with these output times.
    pub(crate) fn new(problem: &'a Problem, times: Vec<f64>) -> Self {
        // On an interval accuracy is cheap, and tables print four digits of the error.
        let sharpness = if problem.domain().dimension() == 1 { 1e-3 } else { 0.1 };
        Self { problem, times, sharpness, reference: None, exhausted: false }
    }

    /// The latest verified solution.
    pub(crate) fn reference(&self) -> Option<&Verified> {
        self.reference.as_ref()
    }

    pub(crate) fn judge(&mut self, run: Run) -> Result<Judged, Error> {
        let (errors, suprema) = self.enclose(&run.functions)?;
        let snapshot = |((&time, function), error): ((&f64, Function), [f64; 2])| Snapshot {
            time,
            bound: (error[1] + function.rounding()).next_up(),
            error,
            function,
        };
        let mut earlier: Vec<_> = self.times.iter().zip(run.functions).zip(errors).map(snapshot).collect();
        let mut last = earlier.pop().ok_or(Error::NotKept(self.problem.end()))?;
        let theorem = match run.theorem {
            Ok(bound) if bound.total() < last.error[0] => Err(NoTheorem::Refuted),
            other => other.map_err(NoTheorem::Hypothesis),
        };
        if let (Suprema::Sampled, Ok(bound)) = (suprema, theorem) {
            last.bound = last.bound.min(bound.total() + last.function.rounding());
        }
        Ok(Judged { method: run.method, size: run.size, suprema, theorem, earlier, last })
    }

    /// The two ends of the error at each output time.
    fn enclose(&mut self, functions: &[Function]) -> Result<(Vec<[f64; 2]>, Suprema), Error> {
        let mut reference = match self.reference.take() {
            Some(reference) => reference,
            None => Verified::solve(self.problem, Tolerance::default_for(self.problem), &self.times)?,
        };
        let mut errors = self.errors(&reference, functions)?;
        for _ in 0..MAX_ATTEMPTS {
            self.exhausted |= reference.shortfall().is_some();
            let Some(tolerance) = self.tolerance_needed(&reference, &errors).filter(|_| !self.exhausted)
            else {
                break;
            };
            let better = Verified::solve(self.problem, Tolerance::Absolute(tolerance), &self.times)?;
            self.exhausted = better.shortfall().is_some();
            if better.bound() <= reference.bound() || !self.exhausted {
                errors = self.errors(&better, functions)?;
                reference = better;
            }
        }
        Ok((errors, self.reference.insert(reference).suprema()))
    }

    fn errors(&self, reference: &Verified, functions: &[Function]) -> Result<Vec<[f64; 2]>, Error> {
        self.times.iter().zip(functions).map(|(&time, function)| reference.error_of(function, time)).collect()
    }

    /// A tighter tolerance, if the verified solution is too coarse at the final time.
    fn tolerance_needed(&self, reference: &Verified, errors: &[[f64; 2]]) -> Option<f64> {
        let (&[least, most], accuracy) = (errors.last()?, reference.bound());
        // The verified solution is much better than its bound, so the distance to it is a good guess at the error.
        let distance = least.max(most - accuracy).max(1e-6 * accuracy);
        (accuracy > self.sharpness * distance)
            .then_some(self.sharpness * distance / 2.0)
            .filter(|&tolerance| tolerance > 0.0)
    }
}
