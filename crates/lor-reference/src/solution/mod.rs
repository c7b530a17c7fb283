//! The result: a function of position and time, with a bound on its error.

mod distance;
pub(crate) mod history;
mod initial;
mod track;

use std::fmt;
use std::sync::OnceLock;

use lor_problem::{Shortfall, Suprema};

use self::distance::{Part, Piecewise};
use self::history::{History, Keep};
use self::initial::Initial;
use self::track::Track;
use crate::Error;
use crate::bound::ledger::TERM_NAMES;
use crate::control::march::{Pass, Plan, march};
use crate::data::setup::Setup;
use crate::polynomial::chebyshev::DEGREE;

/// An approximate solution with a guaranteed bound on its largest error.
///
/// It can be evaluated at any point and time, and the tolerance holds at the output times. The first question about
/// any other time makes a second, slower run that is accurate throughout. The bound there is as valid, but may exceed
/// the tolerance, most of all just after a jump in the data.
pub struct Solution {
    setup: Setup,
    at_outputs: Track,
    between: OnceLock<Option<Track>>,
    initial: OnceLock<Initial>,
    tolerance: f64,
    shortfall: Option<Shortfall>,
}

impl Solution {
    /// `shortfall` is for the output times after the start.
    pub(crate) fn new(setup: Setup, pass: Pass, tolerance: f64, shortfall: Option<Shortfall>) -> Self {
        let (between, initial) = (OnceLock::new(), OnceLock::new());
        let mut solution =
            Self { setup, at_outputs: Track::new(pass), between, initial, tolerance, shortfall };
        if solution.setup.wants_start && solution.initial().bound > tolerance {
            solution.shortfall.get_or_insert(Shortfall::Rounding);
        }
        solution
    }

    /// The absolute tolerance that was aimed for.
    pub fn tolerance(&self) -> f64 {
        self.tolerance
    }

    /// A bound on the largest error of [`value`](Self::value) at the final time.
    pub fn bound(&self) -> f64 {
        self.at_outputs.pass.ledger.terms(self.setup.end).total()
    }

    /// A bound on the largest error of [`value`](Self::value) at time `t`. None outside [0, T].
    pub fn bound_at(&self, t: f64) -> Option<f64> {
        if t == 0.0 { Some(self.initial().bound) } else { Some(self.track(t)?.pass.ledger.terms(t).total()) }
    }

    /// The solution at the point `[x]` and time `t`. None outside the interval or [0, T].
    ///
    /// At t = 0 it is the initial value, and at a time when a boundary value jumps it is the limit from before.
    /// Of a long run only 24 MB are kept: the steps around another time are computed again when they are first
    /// asked for, so go through the times in increasing order.
    pub fn value(&self, point: &[f64], t: f64) -> Option<f64> {
        let &[x] = point else { return None };
        if !(self.setup.ends[0].x..=self.setup.ends[1].x).contains(&x) {
            return None;
        }
        if t == 0.0 {
            return Some(self.initial().value(x));
        }
        let (slab, when) = self.track(t)?.slab(&self.setup, t)?;
        Some(slab.value(x, when))
    }

    /// An interval `[low, high]` that holds the true largest error at time `t` of a continuous piecewise
    /// polynomial. Its width is twice [`bound_at`](Self::bound_at), plus about 0.1% of the error. At t = 0 the
    /// initial value counts almost everywhere.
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
        if t == 0.0 {
            return Ok(function.distance(&initial::polynomials(&self.setup, self.tolerance)));
        }
        let track = self.track(t).ok_or(Error::NotFinite(t))?;
        let (slab, when) = track.slab(&self.setup, t).ok_or(Error::NotFinite(t))?;
        let part =
            |(cell, ends): (usize, &[f64])| Part::whole([ends[0], ends[1]], slab.series(cell, when), 0.0);
        let parts: Vec<Part> = slab.nodes.windows(2).enumerate().map(part).collect();
        let ([low, high], bound) = (function.distance(&parts), track.pass.ledger.terms(t).total());
        Ok([(low - bound).next_down().max(0.0), (high + bound).next_up()])
    }

    /// The ends of the cells at time `t`, in increasing order. None outside [0, T].
    pub fn nodes(&self, t: f64) -> Option<Vec<f64>> {
        if t == 0.0 {
            let rights =
                initial::polynomials(&self.setup, self.tolerance).into_iter().map(|part| part.place[1]);
            return Some(std::iter::once(self.setup.ends[0].x).chain(rights).collect());
        }
        Some(self.track(t)?.slab(&self.setup, t)?.0.nodes.clone())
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
        let terms = self.at_outputs.pass.ledger.terms(self.setup.end).0;
        let total: f64 = terms.iter().sum();
        TERM_NAMES.into_iter().zip(terms.map(|term| term / total)).collect()
    }

    /// The most unknowns in space in any step.
    pub fn unknowns(&self) -> usize {
        self.cells() * (DEGREE - 1) + 2
    }

    /// The number of time steps.
    pub fn steps(&self) -> usize {
        self.at_outputs.pass.ledger.steps()
    }

    /// The most cells in any step.
    pub fn cells(&self) -> usize {
        self.at_outputs.pass.cells
    }

    /// The degree of the polynomials in space.
    pub fn degree(&self) -> usize {
        DEGREE
    }

    fn covers(&self, t: f64) -> bool {
        (0.0..=self.setup.end).contains(&t)
    }

    fn initial(&self) -> &Initial {
        self.initial.get_or_init(|| Initial::new(&self.setup, self.tolerance))
    }

    /// The pass that serves the time `t` > 0.
    fn track(&self, t: f64) -> Option<&Track> {
        if self.setup.is_output(t) {
            return Some(&self.at_outputs);
        }
        let quick = self.at_outputs.pass.plan;
        let run = |plan| march(&self.setup, plan, History::new(Keep::Steps)).ok().map(Track::new);
        let thorough =
            Plan { hurries: false, work_limit: quick.work_limit.max(self.setup.work_limit), ..quick };
        self.covers(t).then(|| self.between.get_or_init(|| run(thorough).or_else(|| run(quick))))?.as_ref()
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
