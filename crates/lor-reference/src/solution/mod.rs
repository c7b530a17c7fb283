//! The result: a function of position and time, with a bound on its error.

mod distance;
pub(crate) mod history;

use std::fmt;
use std::sync::{Arc, Mutex, PoisonError};

use lor_problem::{Shortfall, Suprema};

use crate::Error;
use crate::bound::ledger::{LEAST_BOUND, TERM_NAMES};
use crate::control::march::{Pass, march};
use crate::data::setup::Setup;
use crate::polynomial::chebyshev::DEGREE;
use crate::solution::distance::Piecewise;
use crate::solution::history::{History, Slab};

/// An approximate solution with a guaranteed bound on its largest error.
///
/// It can be evaluated at any point and time. The tolerance holds at the output times; between them the bound is
/// valid too, but may be larger, most of all just after a jump in the data.
pub struct Solution {
    setup: Setup,
    pass: Pass,
    /// Steps that did not fit into the history, and were computed again.
    recalled: Mutex<History>,
    tolerance: f64,
    shortfall: Option<Shortfall>,
}

impl Solution {
    pub(crate) fn new(setup: Setup, pass: Pass, tolerance: f64, shortfall: Option<Shortfall>) -> Self {
        Self { setup, pass, recalled: Mutex::new(History::window(0)), tolerance, shortfall }
    }

    /// The absolute tolerance that was aimed for.
    pub fn tolerance(&self) -> f64 {
        self.tolerance
    }

    /// A bound on the largest error of [`value`](Self::value) at the final time.
    pub fn bound(&self) -> f64 {
        self.pass.ledger.terms(self.setup.end).total()
    }

    /// A bound on the largest error of [`value`](Self::value) at time `t`. None outside [0, T].
    pub fn bound_at(&self, t: f64) -> Option<f64> {
        self.covers(t).then(|| match t {
            0.0 => self.pass.initial_rounding + LEAST_BOUND,
            _ => self.pass.ledger.terms(t).total(),
        })
    }

    /// The solution at the point `[x]` and time `t`. None outside the interval or [0, T].
    ///
    /// At t = 0 it is the initial value, and at a time when a boundary value jumps it is the limit from before.
    /// Of a long run only 20 MB are kept: the steps around another time are computed again when they are first
    /// asked for, so go through the times in increasing order.
    pub fn value(&self, point: &[f64], t: f64) -> Option<f64> {
        let &[x] = point else { return None };
        if !(self.covers(t) && (self.setup.ends[0].x..=self.setup.ends[1].x).contains(&x)) {
            return None;
        }
        if t == 0.0 {
            return Some(self.setup.equation.initial().eval(point, 0.0));
        }
        let (step, when) = self.pass.ledger.locate(t);
        Some(self.slab(step)?.value(x, when))
    }

    /// An interval `[low, high]` that holds the true largest error, at a time `t` > 0, of a continuous piecewise
    /// polynomial. Its width is twice [`bound_at`](Self::bound_at), plus about 0.1% of the error.
    ///
    /// `nodes` increase from one end of the interval to the other. `reference` has the p + 1 points of [0, 1] at
    /// which a cell has its values, increasing from 0 to 1: `[0.0, 1.0]` for linear elements. p is at most 16.
    /// `values` go from left to right, with each shared node once: p for each cell, and one more.
    pub fn distance(
        &self,
        nodes: &[f64],
        reference: &[f64],
        values: &[f64],
        t: f64,
    ) -> Result<[f64; 2], Error> {
        if !self.covers(t) {
            return Err(Error::Time { time: t, end: self.setup.end });
        }
        let function = Piecewise::new(nodes, reference, values, self.setup.ends.each_ref().map(|end| end.x))?;
        let (step, when) = self.pass.ledger.locate(t);
        let slab = self.slab(step).ok_or(Error::NotFinite(t))?;
        let ([low, high], bound) = (function.distance(&slab, when), self.pass.ledger.terms(t).total());
        Ok([(low - bound).next_down().max(0.0), (high + bound).next_up()])
    }

    /// The ends of the cells at time `t`, in increasing order. None outside [0, T].
    pub fn nodes(&self, t: f64) -> Option<Vec<f64>> {
        self.covers(t).then(|| Some(self.slab(self.pass.ledger.locate(t).0)?.nodes.clone()))?
    }

    /// Whether the suprema behind the bound were enclosed or, for closures, sampled.
    pub fn suprema(&self) -> Suprema {
        self.setup.suprema
    }

    /// Why the tolerance was missed at some output time, if it was.
    pub fn shortfall(&self) -> Option<Shortfall> {
        self.shortfall
    }

    /// The sources of the [`bound`](Self::bound), each with its share. The shares add up to 1.
    pub fn terms(&self) -> Vec<(&'static str, f64)> {
        let mut terms = self.pass.ledger.terms(self.setup.end).0;
        terms[crate::bound::ledger::ROUNDING] += LEAST_BOUND;
        let total: f64 = terms.iter().sum();
        TERM_NAMES.into_iter().zip(terms.map(|term| term / total)).collect()
    }

    /// The most unknowns in space in any step.
    pub fn unknowns(&self) -> usize {
        self.cells() * (DEGREE - 1) + 2
    }

    /// The number of time steps.
    pub fn steps(&self) -> usize {
        self.pass.ledger.steps()
    }

    /// The most cells in any step.
    pub fn cells(&self) -> usize {
        self.pass.cells
    }

    /// The degree of the polynomials in space.
    pub fn degree(&self) -> usize {
        DEGREE
    }

    fn covers(&self, t: f64) -> bool {
        (0.0..=self.setup.end).contains(&t)
    }

    fn slab(&self, step: usize) -> Option<Arc<Slab>> {
        self.pass.history.get(step).or_else(|| {
            let mut recalled = self.recalled.lock().unwrap_or_else(PoisonError::into_inner);
            if recalled.get(step).is_none() {
                *recalled = History::window(step);
                *recalled = march(&self.setup, self.pass.plan, History::window(step)).ok()?.history;
            }
            recalled.get(step)
        })
    }
}

impl fmt::Debug for Solution {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.debug_struct("Solution")
            .field("bound", &self.bound())
            .field("tolerance", &self.tolerance)
            .field("shortfall", &self.shortfall)
            .field("cells", &self.cells())
            .field("steps", &self.steps())
            .finish_non_exhaustive()
    }
}
