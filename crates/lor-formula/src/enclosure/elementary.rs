//! The elementary functions of an interval.

use std::f64::consts::{FRAC_1_PI, PI};

use super::Interval;
use super::round::{UNIT, product_down, product_up, root_bounds};
use crate::tree::{Binary, Unary};

const INFINITY: f64 = f64::INFINITY;

impl Binary {
    /// The error assumed of [`apply`](Self::apply), in units of 2⁻⁵² times the value.
    pub(super) fn ulps(self) -> f64 {
        if self == Self::Pow { 2.0 } else { 0.5 }
    }
}

impl Unary {
    /// The error assumed of [`apply`](Self::apply), in units of 2⁻⁵² times the value. For the functions of
    /// `libm` that is about twice the largest error known.
    pub(super) fn ulps(self) -> f64 {
        match self {
            Self::Neg | Self::Abs => 0.0,
            Self::Sqrt | Self::PowInt(2) => 0.5,
            Self::Exp | Self::Log | Self::Sin | Self::Cos | Self::Tan | Self::Atan | Self::Erf => 2.0,
            Self::PowInt(_) | Self::Sinh | Self::Cosh | Self::Tanh => 4.0,
            Self::Erfc => 8.0,
        }
    }

    #[inline]
    pub(super) fn enclose(self, a: Interval) -> Interval {
        match self {
            Self::Neg => -a,
            Self::PowInt(exponent) => a.powi(exponent),
            Self::Abs => a.abs(),
            Self::Sqrt => a.sqrt(),
            Self::Exp => a.exp(),
            Self::Log => a.ln(),
            Self::Sin => a.sin(),
            Self::Cos => a.cos(),
            Self::Tan => a.tan(),
            Self::Sinh => a.sinh(),
            Self::Cosh => a.cosh(),
            Self::Tanh => a.tanh(),
            Self::Atan => a.atan(),
            Self::Erf => a.erf(),
            Self::Erfc => a.erfc(),
        }
    }
}

/// The numbers that a value computed with an error of `ulps` may stand for.
#[inline]
fn around(value: f64, ulps: f64) -> Interval {
    let value = value.clamp(f64::MIN, f64::MAX);
    // The extra unit covers the roundings here.
    let error = value.abs() * ((ulps + 1.0) * f64::EPSILON) + f64::MIN_POSITIVE;
    Interval::new(value - error, value + error)
}

impl Interval {
    /// The hull of the values at both ends.
    #[inline(always)]
    fn at_ends(self, function: Unary) -> Self {
        let at = |end: f64| around(function.apply(end), function.ulps());
        let first = at(self.lo).defined_if(self.defined);
        if self.is_point() { first } else { first.hull(at(self.hi)) }
    }

    /// An increasing function that takes exactly the value `y` at `x`. Keeping to the right side of that value
    /// lets formulas such as `sqrt(1 - exp(-t))` be seen to be defined.
    #[inline(always)]
    fn increasing(self, function: Unary, (x, y): (f64, f64)) -> Self {
        let lo = if self.lo >= x { y } else { -INFINITY };
        self.at_ends(function).within(lo, if self.hi <= x { y } else { INFINITY })
    }

    /// The first and last integer k for which (k + `offset`)·π may lie in the interval.
    #[inline]
    fn half_turns(self, offset: f64) -> (f64, f64) {
        let turn = |end: f64, side: f64| {
            let turns = end * FRAC_1_PI;
            (turns - offset) + side * 8.0 * UNIT * (turns.abs() + offset)
        };
        (turn(self.lo, -1.0).ceil(), turn(self.hi, 1.0).floor())
    }

    /// A sine or cosine, which is (−1)ᵏ at (k + `offset`)·π.
    #[inline(always)]
    fn wave(self, function: Unary, offset: f64) -> Self {
        let (first, last) = if self.is_point() { (1.0, 0.0) } else { self.half_turns(offset) };
        if first < last {
            return Self { lo: -1.0, hi: 1.0, ..self };
        }
        let ends = self.at_ends(function).within(-1.0, 1.0);
        if first > last {
            ends
        } else {
            ends.hull(Self::point(if first as i64 % 2 == 0 { 1.0 } else { -1.0 }))
        }
    }

    /// The sine.
    pub fn sin(self) -> Self {
        // The double nearest to π is below it.
        let lo = if self.lo >= 0.0 && self.hi <= PI { 0.0 } else { -1.0 };
        let hi = if self.hi <= 0.0 && self.lo >= -PI { 0.0 } else { 1.0 };
        self.wave(Unary::Sin, 0.5).within(lo, hi)
    }

    /// The cosine.
    pub fn cos(self) -> Self {
        if self.magnitude() == 0.0 { self + 1.0 } else { self.wave(Unary::Cos, 0.0) }
    }

    /// The tangent.
    pub fn tan(self) -> Self {
        let (first, last) = self.half_turns(0.5);
        if first <= last {
            Self::UNKNOWN
        } else if self.magnitude() < 1.5 {
            self.increasing(Unary::Tan, (0.0, 0.0))
        } else {
            self.at_ends(Unary::Tan)
        }
    }

    /// The exponential.
    pub fn exp(self) -> Self {
        self.increasing(Unary::Exp, (0.0, 1.0)).within(0.0, INFINITY)
    }

    /// The natural logarithm.
    pub fn ln(self) -> Self {
        if self.hi <= 0.0 {
            return Self::UNKNOWN;
        }
        self.within(0.0, INFINITY).increasing(Unary::Log, (1.0, 0.0)).defined_if(self.lo > 0.0)
    }

    /// The square root.
    pub fn sqrt(self) -> Self {
        if self.hi < 0.0 {
            return Self::UNKNOWN;
        }
        Self { lo: root_bounds(self.lo.max(0.0)).0, hi: root_bounds(self.hi).1, ..self }
            .defined_if(self.lo >= 0.0)
    }

    /// The hyperbolic sine.
    pub fn sinh(self) -> Self {
        self.increasing(Unary::Sinh, (0.0, 0.0))
    }

    /// The hyperbolic cosine.
    pub fn cosh(self) -> Self {
        self.abs().increasing(Unary::Cosh, (0.0, 1.0))
    }

    /// The hyperbolic tangent.
    pub fn tanh(self) -> Self {
        self.increasing(Unary::Tanh, (0.0, 0.0)).within(-1.0, 1.0)
    }

    /// The inverse tangent.
    pub fn atan(self) -> Self {
        self.increasing(Unary::Atan, (0.0, 0.0))
    }

    /// The error function.
    pub fn erf(self) -> Self {
        self.increasing(Unary::Erf, (0.0, 0.0)).within(-1.0, 1.0)
    }

    /// The complementary error function, 1 − erf.
    pub fn erfc(self) -> Self {
        let lo = if self.hi <= 0.0 { 1.0 } else { 0.0 };
        self.at_ends(Unary::Erfc).within(lo, if self.lo >= 0.0 { 1.0 } else { 2.0 })
    }

    /// A power. A negative base needs an integer exponent, and 0⁰ = 1.
    pub fn pow(self, exponent: Self) -> Self {
        if exponent.is_point() && f64::from(exponent.lo as i32) == exponent.lo {
            return self.powi(exponent.lo as i32).defined_if(exponent.defined);
        }
        let defined = exponent.defined && (self.lo > 0.0 || (self.lo == 0.0 && exponent.lo >= 0.0));
        if self.lo < 0.0 && exponent.lo.ceil() <= exponent.hi {
            let size = self.abs().corner_powers(exponent).hi;
            Self { lo: -size, hi: size, defined: false }
        } else if self.hi < 0.0 {
            Self::UNKNOWN
        } else {
            self.within(0.0, INFINITY).corner_powers(exponent).defined_if(self.defined && defined)
        }
    }

    /// A power of a base that is not negative is monotone in the base and in the exponent.
    fn corner_powers(self, exponent: Self) -> Self {
        let corner = |base: f64, power: f64| match libm::pow(base.abs(), power) {
            value if value.is_finite() && (base == 0.0 || base == 1.0 || power == 0.0) => Self::point(value),
            value => around(value, Binary::Pow.ulps()).within(0.0, INFINITY),
        };
        let side = |power: f64| corner(self.lo, power).hull(corner(self.hi, power));
        if exponent.is_point() { side(exponent.lo) } else { side(exponent.lo).hull(side(exponent.hi)) }
    }

    #[inline]
    pub(super) fn powi(self, exponent: i32) -> Self {
        let count = exponent.unsigned_abs();
        let base = if count.is_multiple_of(2) { self.abs() } else { self };
        let lowest = |end: f64| {
            if end >= 0.0 { power(end, count, product_down) } else { -power(-end, count, product_up) }
        };
        let positive = Self { lo: lowest(base.lo), hi: -lowest(-base.hi), ..self };
        match exponent {
            0 => Self { lo: 1.0, hi: 1.0, ..self },
            1.. => positive,
            _ => Self::point(1.0) / positive,
        }
    }
}

/// A power by repeated squaring, with every product rounded the same way.
#[inline(always)]
fn power(base: f64, count: u32, times: impl Fn(f64, f64) -> f64) -> f64 {
    (0..count.max(1).ilog2()).rev().fold(base, |result, bit| {
        let square = times(result, result);
        if count >> bit & 1 == 1 { times(square, base) } else { square }
    })
}
