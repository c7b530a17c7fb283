//! The elliptic component, for a given split or the best one, in one pass.

use crate::EstimateError;

/// The level K in Theorem 1. Up to it the elliptic errors of the levels count, and after it those of their
/// difference quotients.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Split {
    /// This level, which must come before the last.
    At(usize),
    /// The level that gives the smallest bound.
    Best,
}

impl Default for Split {
    fn default() -> Self {
        Self::At(0)
    }
}

impl Split {
    /// Whether this split suits a run of so many steps.
    pub fn check(self, steps: usize) -> Result<(), EstimateError> {
        match self {
            Self::At(split) if split >= steps => Err(EstimateError::Split { split, steps }),
            _ => Ok(()),
        }
    }

    /// Whether K may be this level or a later one.
    pub(super) fn may_reach(self, level: usize) -> bool {
        !matches!(self, Self::At(split) if split < level)
    }

    /// Whether K may come before this level.
    pub(super) fn may_precede(self, level: usize) -> bool {
        !matches!(self, Self::At(split) if split >= level)
    }
}

/// The elliptic component so far. Later steps add the same to every earlier K, so only the best is kept.
pub(super) struct EllipticSum {
    pub(super) split: usize,
    pub(super) total: f64,
    /// The terms of the levels up to the latest.
    early: f64,
    latest_estimate: f64,
}

impl EllipticSum {
    /// K = 0, with the estimate of level 0 and its weight.
    pub(super) fn new(estimate: f64, weight: f64) -> Self {
        Self { split: 0, total: weight * estimate, early: 0.0, latest_estimate: estimate }
    }

    /// Takes in the estimate of a further level, and moves K there if `forced` or if that is better.
    pub(super) fn offer(&mut self, level: usize, estimate: f64, weight: f64, variation: f64, forced: bool) {
        self.early += variation * estimate.max(self.latest_estimate);
        self.latest_estimate = estimate;
        let candidate = self.early + weight * estimate;
        if forced || candidate < self.total {
            (self.split, self.total) = (level, candidate);
        }
    }
}
