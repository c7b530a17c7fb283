//! Affine functions on a cell, with their value at its centre in twice the working precision.
//!
//! This is what keeps `(t - 0.837)/1e-9` or `sin(t)` at t = 10⁷ accurate relative to their own size.

use std::f64::consts::TAU;

use super::chebyshev::TABLE_ERROR;
use super::lanes::{Lanes, lanes, total};
use crate::Variable;
use crate::enclosure::Cell;
use crate::enclosure::round::{UNIT, padded, two_sum};

/// A function within `error` of `head` + `tail` + Σ slopeᵢ·ξᵢ for all ξ in [−1, 1]³.
#[derive(Clone, Copy, Debug)]
pub(super) struct Affine {
    pub(super) head: f64,
    pub(super) tail: f64,
    pub(super) slopes: Lanes,
    pub(super) error: f64,
}

const FULL_TURN: Affine =
    Affine { head: TAU, tail: 2.449_293_598_294_706_4e-16, slopes: [0.0; 4], error: 1e-31 };

impl Affine {
    #[inline(always)]
    pub(super) fn constant(value: f64) -> Self {
        Self { head: value, tail: 0.0, slopes: [0.0; 4], error: 0.0 }
    }

    #[inline(always)]
    pub(super) fn variable(variable: Variable, cell: &Cell) -> Self {
        let span = cell.span(variable);
        let (head, tail) = two_sum(0.5 * span.lo, 0.5 * span.hi);
        let half = 0.5 * span.hi - 0.5 * span.lo;
        let slopes = lanes(|axis| if axis == variable as usize { half } else { 0.0 });
        let offset = Self { head, tail, slopes, error: padded(UNIT * half.abs()) };
        if span.origin == 0.0 { offset } else { offset.plus(&Self::constant(span.origin)) }
    }

    /// Bounds the distance from `head`.
    #[inline(always)]
    fn swing(&self) -> f64 {
        self.tail.abs() + total(lanes(|axis| self.slopes[axis].abs()))
    }

    #[inline(always)]
    pub(super) fn plus(&self, other: &Self) -> Self {
        let (head, carry) = two_sum(self.head, other.head);
        let tail = carry + (self.tail + other.tail);
        let slopes = lanes(|axis| self.slopes[axis] + other.slopes[axis]);
        // A sum with 0 is exact.
        let inexact = |axis: usize| self.slopes[axis] != 0.0 && other.slopes[axis] != 0.0;
        let rounded = total(lanes(|axis| if inexact(axis) { slopes[axis].abs() } else { 0.0 }));
        let error =
            self.error + other.error + UNIT * (rounded + tail.abs() + self.tail.abs() + other.tail.abs());
        let (head, tail) = two_sum(head, tail);
        Self { head, tail, slopes, error: padded(error) }
    }

    #[inline(always)]
    pub(super) fn negated(&self) -> Self {
        Self { head: -self.head, tail: -self.tail, slopes: lanes(|axis| -self.slopes[axis]), ..*self }
    }

    #[inline(always)]
    pub(super) fn times(&self, factor: f64) -> Self {
        let head = self.head * factor;
        let tail = self.head.mul_add(factor, -head) + self.tail * factor;
        let error = self.error * factor.abs() + UNIT * (self.swing() * factor.abs() + tail.abs());
        Self { head, tail, slopes: lanes(|axis| self.slopes[axis] * factor), error: padded(error) }
    }

    #[inline(always)]
    pub(super) fn over(&self, divisor: f64) -> Self {
        let head = self.head / divisor;
        let tail = ((-head).mul_add(divisor, self.head) + self.tail) / divisor;
        let error = padded(self.error + UNIT * self.swing()) / divisor.abs() + 2.0 * UNIT * tail.abs();
        Self { head, tail, slopes: lanes(|axis| self.slopes[axis] / divisor), error: padded(error) }
    }

    /// The same angle, less a whole number of turns.
    #[inline(always)]
    pub(super) fn reduced(&self) -> Self {
        if self.head.abs() < 4.0 { *self } else { self.plus(&FULL_TURN.times(-(self.head / TAU).round())) }
    }

    /// An angle of at most about π/2 whose sine is that of this one, plus so many `quarters` of a turn.
    pub(super) fn folded(&self, quarters: f64) -> Self {
        let angle = self.plus(&FULL_TURN.times(0.25 * quarters)).reduced();
        let half_turn = FULL_TURN.times(0.5 * angle.head.signum());
        if angle.head.abs() < 1.6 { angle } else { half_turn.plus(&angle.negated()) }
    }

    /// Bounds the error of `head + (tail + Σ slopeᵢ·ξᵢ)`, summed in this order at tabulated points.
    #[inline(always)]
    pub(super) fn sampling_error(&self) -> f64 {
        let sums = self.slopes.iter().filter(|&&slope| slope != 0.0).count() as f64;
        padded(self.error + UNIT * (self.head.abs() + (sums + 2.0 + TABLE_ERROR) * self.swing()))
    }
}
