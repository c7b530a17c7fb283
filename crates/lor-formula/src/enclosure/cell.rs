//! Boxes in space and time.

use super::Interval;
use crate::Variable;

/// The variables, in the order of their axes.
pub(super) const VARIABLES: [Variable; 3] = [Variable::X, Variable::Y, Variable::T];

/// A set of axes, one bit for each.
pub(super) type Axes = u8;

/// A box in `x`, `y` and `t`. An axis that is not set is the point 0, and equal ends fix a variable.
///
/// ```
/// use lor_formula::{Cell, Formula};
///
/// let range = Formula::parse("x*t")?.range(&Cell::new().x(-1.0, 2.0).t(0.0, 3.0));
/// assert_eq!((range.lo(), range.hi()), (-3.0, 6.0));
/// # Ok::<(), lor_formula::FormulaError>(())
/// ```
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Cell([Span; 3]);

/// The real numbers from `origin + lo` to `origin + hi`.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(super) struct Span {
    pub(super) origin: f64,
    pub(super) lo: f64,
    pub(super) hi: f64,
}

impl Cell {
    /// The point where all variables are 0.
    pub fn new() -> Self {
        Self::default()
    }

    /// Sets the extent in `x`.
    #[must_use]
    pub fn x(self, lo: f64, hi: f64) -> Self {
        self.with(Variable::X, lo, hi)
    }

    /// Sets the extent in `y`.
    #[must_use]
    pub fn y(self, lo: f64, hi: f64) -> Self {
        self.with(Variable::Y, lo, hi)
    }

    /// Sets the extent in `t`.
    #[must_use]
    pub fn t(self, lo: f64, hi: f64) -> Self {
        self.with(Variable::T, lo, hi)
    }

    /// Sets the times from `origin + lo` to `origin + hi`, where the sums are exact and need not be doubles.
    #[must_use]
    pub fn t_after(mut self, origin: f64, lo: f64, hi: f64) -> Self {
        self.0[Variable::T as usize] = Span { origin, lo, hi };
        self
    }

    pub(super) fn with(mut self, variable: Variable, lo: f64, hi: f64) -> Self {
        self.0[variable as usize] = Span { origin: 0.0, lo, hi };
        self
    }

    pub(super) fn span(&self, variable: Variable) -> Span {
        self.0[variable as usize]
    }

    /// The values of a variable, rounded outward.
    #[inline]
    pub(super) fn extent(&self, variable: Variable) -> Interval {
        let Span { origin, lo, hi } = self.span(variable);
        if origin == 0.0 { Interval::new(lo, hi) } else { Interval::new(lo, hi) + origin }
    }

    /// Whether no variable moves by more than a few hundred ulps.
    pub(super) fn is_sliver(&self) -> bool {
        self.0.iter().all(|span| span.hi - span.lo <= 1e-13 * (span.origin + span.hi).abs())
    }

    /// The axis of a variable, unless the variable is fixed.
    #[inline]
    pub(super) fn free_axis(&self, variable: Variable) -> Axes {
        let Span { lo, hi, .. } = self.span(variable);
        Axes::from(lo != hi) << variable as u8
    }
}
