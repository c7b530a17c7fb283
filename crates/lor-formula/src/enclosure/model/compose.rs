//! The derivatives of an operation on nodes.

use std::f64::consts::FRAC_2_SQRT_PI;

use super::majorant::Majorant;
use crate::enclosure::Interval;
use crate::enclosure::round::padded;
use crate::tree::{Binary, Unary};

/// Bounds the derivative of `op` within `margin` of `argument`, where `op` is at most `size` on `argument`.
/// The bound is infinite unless `op` is smooth there.
#[inline(always)]
pub(super) fn steepest(op: Unary, argument: Interval, margin: f64, size: f64) -> f64 {
    let wide = || argument + Interval::new(-margin, margin);
    let growth = if margin <= 1.0 { 1.0 + 2.0 * margin } else { f64::INFINITY };
    let reciprocal = |value: f64| if value > 0.0 { 1.0 / value } else { f64::INFINITY };
    padded(match op {
        Unary::Neg | Unary::Sin | Unary::Cos => 1.0,
        Unary::Abs => f64::INFINITY,
        Unary::PowInt(0) => 0.0,
        Unary::PowInt(2) => 2.0 * (argument.magnitude() + margin),
        Unary::PowInt(n) => (wide().pow((f64::from(n) - 1.0).into()) * f64::from(n)).magnitude(),
        Unary::Sqrt => 0.5 * reciprocal(wide().lo.sqrt()),
        Unary::Log => reciprocal(wide().lo),
        Unary::Exp | Unary::Cosh => size * growth,
        Unary::Sinh => (1.0 + size) * growth,
        Unary::Tan => (wide().tan().powi(2) + 1.0).hi,
        Unary::Tanh => Interval::point(wide().mignitude()).cosh().powi(-2).hi,
        Unary::Atan => reciprocal((wide().powi(2) + 1.0).lo),
        Unary::Erf | Unary::Erfc => FRAC_2_SQRT_PI * (-Interval::point(wide().mignitude()).powi(2)).exp().hi,
    })
}

/// Bounds both partial derivatives of `op` within `margins` of `ranges`, unless it has a branch or a cut there.
#[inline(always)]
pub(super) fn partial_slopes(op: Binary, ranges: [Interval; 2], margins: [f64; 2]) -> Option<[f64; 2]> {
    let wide = |side: usize| ranges[side] + Interval::new(-margins[side], margins[side]);
    let size = |side: usize| ranges[side].magnitude() + margins[side];
    match op {
        Binary::Add | Binary::Sub => Some([1.0, 1.0]),
        Binary::Mul => Some([size(1), size(0)]),
        Binary::Div => {
            let least = wide(1).mignitude();
            Some([1.0 / least, padded(size(0) / least) / least])
        }
        Binary::Pow if wide(0).lo > 0.0 => {
            let power = wide(0).pow(wide(1));
            Some([(power * wide(1) / wide(0)).magnitude(), (power * wide(0).ln()).magnitude()])
        }
        _ => None,
    }
}

/// The error of a result of at most `size` that has `inherited` an error, after an operation good to `ulps`.
#[inline(always)]
pub(super) fn rounded(inherited: f64, size: f64, ulps: f64) -> f64 {
    padded(inherited + f64::EPSILON * ulps * (size + inherited))
}

/// Working memory for the majorants of compositions.
#[derive(Clone, Debug, Default)]
pub(super) struct Composer {
    /// The last entry that is needed.
    pub(super) order: usize,
    slope: Majorant,
    inner: Majorant,
}

impl Composer {
    /// Completes the started majorant `out` of op(a), where `steepest` bounds the derivative of `op` on `range`,
    /// the range of a.
    #[inline(always)]
    pub(super) fn unary(
        &mut self,
        op: Unary,
        a: &Majorant,
        range: Interval,
        steepest: f64,
        out: &mut Majorant,
    ) {
        let order = self.order;
        self.slope.start(steepest);
        match op {
            Unary::Neg | Unary::Abs => out.set_scaled(a, steepest),
            Unary::PowInt(n @ 0..) => self.natural_power(a, n.unsigned_abs(), out),
            Unary::PowInt(n) => self.real_power(a, range, -f64::from(n), out),
            Unary::Sqrt => self.real_power(a, range, 0.5, out),
            Unary::Exp => out.complete_exponential(a, order),
            Unary::Log => self.logarithm(a, range, out),
            Unary::Sin | Unary::Cos | Unary::Sinh | Unary::Cosh => {
                for k in 1..=order {
                    let entries = (Majorant::chained(a, &self.slope, k), Majorant::chained(a, out, k));
                    out.push(entries.0);
                    self.slope.push(entries.1);
                }
            }
            Unary::Tan | Unary::Tanh => {
                for k in 1..=order {
                    out.push(Majorant::chained(a, &self.slope, k));
                    self.slope.push(out.squared(k));
                }
            }
            Unary::Atan => {
                self.inner.set_product(a, a, order);
                let least = (range.powi(2) + 1.0).lo;
                self.slope.complete_quotient(&Majorant::default(), &self.inner, least, order);
                out.complete_chain(a, &self.slope, order);
            }
            Unary::Erf | Unary::Erfc => {
                self.inner.set_product(a, a, order);
                self.slope.complete_exponential(&self.inner, order);
                out.complete_chain(a, &self.slope, order);
            }
        }
    }

    /// Completes the started majorant of aᵇ = exp(b·log a), where a lies in the positive `range`.
    pub(super) fn power(&mut self, a: &Majorant, range: Interval, b: &Majorant, out: &mut Majorant) {
        let mut log = self.log_of(a, range);
        log.resize(range.ln().magnitude());
        self.slope.set_product(&log, b, self.order);
        out.complete_exponential(&self.slope, self.order);
        self.inner = log;
    }

    /// |a|ᵖ with |p| = `size`.
    fn real_power(&mut self, a: &Majorant, range: Interval, size: f64, out: &mut Majorant) {
        let log = self.log_of(a, range);
        self.slope.set_scaled(&log, size);
        out.complete_exponential(&self.slope, self.order);
        self.inner = log;
    }

    /// The derivatives of log|a|, in the memory of `inner`.
    fn log_of(&mut self, a: &Majorant, range: Interval) -> Majorant {
        let mut log = std::mem::take(&mut self.inner);
        log.start(0.0);
        self.logarithm(a, range, &mut log);
        log
    }

    fn logarithm(&mut self, a: &Majorant, range: Interval, out: &mut Majorant) {
        let least = range.mignitude();
        self.slope.start(padded(1.0 / least));
        self.slope.complete_quotient(&Majorant::default(), a, least, self.order);
        out.complete_chain(a, &self.slope, self.order);
    }

    #[inline(always)]
    fn natural_power(&mut self, a: &Majorant, count: u32, out: &mut Majorant) {
        if count == 0 {
            return;
        }
        out.set_scaled(a, 1.0);
        for bit in (0..count.ilog2()).rev() {
            self.inner.set_product(out, out, self.order);
            if count >> bit & 1 == 1 {
                out.set_product(&self.inner, a, self.order);
            } else {
                std::mem::swap(out, &mut self.inner);
            }
        }
    }
}
