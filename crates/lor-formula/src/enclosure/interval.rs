//! Intervals and their arithmetic.

use std::ops::{Add, Div, Mul, Neg, Sub};

use super::round::{product_down, product_up, quotient_down, quotient_up, sum_down, sum_up};

/// A closed set of real numbers between two doubles, either of which may be infinite.
///
/// The result of an operation contains every value that it takes where it is defined, and
/// [`is_defined`](Self::is_defined) says whether that is everywhere. `+`, `-`, `*`, `/` and `sqrt` round
/// outward only when they are inexact.
///
/// ```
/// use lor_formula::Interval;
///
/// let x = Interval::new(-1.0, 4.0);
/// let root = x.sqrt() * 3.0;
/// assert_eq!((root.lo(), root.hi(), root.is_defined()), (0.0, 6.0, false));
/// ```
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Interval {
    // Neither end is NaN, lo ≤ hi, lo < ∞ and hi > −∞.
    pub(super) lo: f64,
    pub(super) hi: f64,
    pub(super) defined: bool,
}

impl Interval {
    /// Nothing is known.
    pub(super) const UNKNOWN: Self = Self { lo: f64::NEG_INFINITY, hi: f64::INFINITY, defined: false };

    /// The numbers from `lo` to `hi`. If there is no such real number, the whole line, marked as undefined.
    #[inline]
    pub fn new(lo: f64, hi: f64) -> Self {
        if lo <= hi && lo < f64::INFINITY && hi > f64::NEG_INFINITY {
            Self { lo, hi, defined: true }
        } else {
            Self::UNKNOWN
        }
    }

    /// One number.
    #[inline]
    pub fn point(value: f64) -> Self {
        Self::new(value, value)
    }

    /// The lower end.
    #[inline]
    pub fn lo(self) -> f64 {
        self.lo
    }

    /// The upper end.
    #[inline]
    pub fn hi(self) -> f64 {
        self.hi
    }

    /// A finite number in the interval, near the middle if there is one.
    #[inline]
    pub fn mid(self) -> f64 {
        let mid = 0.5 * self.lo + 0.5 * self.hi;
        (if mid.is_finite() { mid } else { 0.0 }).max(self.lo).min(self.hi)
    }

    /// The largest distance from [`mid`](Self::mid), rounded up.
    #[inline]
    pub fn radius(self) -> f64 {
        let mid = self.mid();
        sum_up(self.hi, -mid).max(sum_up(mid, -self.lo))
    }

    /// The largest absolute value.
    #[inline]
    pub fn magnitude(self) -> f64 {
        self.lo.abs().max(self.hi.abs())
    }

    /// The smallest absolute value.
    #[inline]
    pub(super) fn mignitude(self) -> f64 {
        if self.contains(0.0) { 0.0 } else { self.lo.abs().min(self.hi.abs()) }
    }

    /// Whether `value` lies in the interval.
    #[inline]
    pub fn contains(self, value: f64) -> bool {
        self.lo <= value && value <= self.hi
    }

    /// Whether every operation that led here stayed inside its domain. If not, it may or may not have left it.
    #[inline]
    pub fn is_defined(self) -> bool {
        self.defined
    }

    #[inline]
    pub(super) fn is_point(self) -> bool {
        self.lo == self.hi
    }

    /// The smallest interval that contains both.
    #[inline]
    pub fn hull(self, other: Self) -> Self {
        self.joined(other, self.lo.min(other.lo), self.hi.max(other.hi))
    }

    /// The absolute value.
    #[inline]
    pub fn abs(self) -> Self {
        Self { lo: self.mignitude(), hi: self.magnitude(), ..self }
    }

    /// The smaller of two numbers.
    #[inline]
    pub fn min(self, other: Self) -> Self {
        self.joined(other, self.lo.min(other.lo), self.hi.min(other.hi))
    }

    /// The larger of two numbers.
    #[inline]
    pub fn max(self, other: Self) -> Self {
        self.joined(other, self.lo.max(other.lo), self.hi.max(other.hi))
    }

    /// The part between two bounds that are known to hold as well.
    #[inline]
    pub(super) fn within(self, lo: f64, hi: f64) -> Self {
        Self { lo: self.lo.max(lo).min(hi), hi: self.hi.min(hi).max(lo), ..self }
    }

    #[inline]
    pub(super) fn defined_if(self, condition: bool) -> Self {
        Self { defined: self.defined && condition, ..self }
    }

    #[inline]
    fn joined(self, other: Self, lo: f64, hi: f64) -> Self {
        Self { lo, hi, defined: self.defined && other.defined }
    }
}

impl From<f64> for Interval {
    #[inline]
    fn from(value: f64) -> Self {
        Self::point(value)
    }
}

impl Neg for Interval {
    type Output = Self;

    #[inline]
    fn neg(self) -> Self {
        Self { lo: -self.hi, hi: -self.lo, ..self }
    }
}

impl<T: Into<Interval>> Add<T> for Interval {
    type Output = Self;

    #[inline]
    fn add(self, other: T) -> Self {
        let other = other.into();
        self.joined(other, sum_down(self.lo, other.lo), sum_up(self.hi, other.hi))
    }
}

impl<T: Into<Interval>> Sub<T> for Interval {
    type Output = Self;

    #[inline]
    fn sub(self, other: T) -> Self {
        self.add(-other.into())
    }
}

impl<T: Into<Interval>> Mul<T> for Interval {
    type Output = Self;

    #[inline]
    fn mul(self, other: T) -> Self {
        let other = other.into();
        let (a, b) = if other.lo < 0.0 && other.hi > 0.0 { (other, self) } else { (self, other) };
        let (a, b) = if b.hi <= 0.0 { (-a, -b) } else { (a, b) };
        if b.lo >= 0.0 {
            let lo = product_down(a.lo, if a.lo >= 0.0 { b.lo } else { b.hi });
            a.joined(b, lo, product_up(a.hi, if a.hi >= 0.0 { b.hi } else { b.lo }))
        } else {
            let lo = product_down(a.lo, b.hi).min(product_down(a.hi, b.lo));
            a.joined(b, lo, product_up(a.lo, b.lo).max(product_up(a.hi, b.hi)))
        }
    }
}

impl<T: Into<Interval>> Div<T> for Interval {
    type Output = Self;

    #[inline]
    fn div(self, other: T) -> Self {
        let other = other.into();
        let (a, b) = if other.hi <= 0.0 { (-self, -other) } else { (self, other) };
        if b.lo < 0.0 || b.hi == 0.0 {
            return Self::UNKNOWN;
        }
        let nearest = b.lo.abs();
        let lo = quotient_down(a.lo, if a.lo >= 0.0 { b.hi } else { nearest });
        let hi = quotient_up(a.hi, if a.hi > 0.0 { nearest } else { b.hi });
        a.joined(b, lo, hi).defined_if(nearest > 0.0)
    }
}
