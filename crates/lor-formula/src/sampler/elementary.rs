//! Sine, cosine, exponential and logarithm without branches or tables, so that loops over them vectorise.
//!
//! Each uses only correctly rounded operations, so its bits do not depend on the vector width. The
//! polynomials are minimax fits whose own relative error is below 0.04 · 2⁻⁵³.

use std::f64::consts::{FRAC_1_PI, FRAC_1_SQRT_2, FRAC_PI_2, LN_2, LOG2_E, PI};

/// Adding 1.5 · 2⁵² rounds a number to an integer, and leaves that integer in the low bits.
const ROUNDER: f64 = 6_755_399_441_055_744.0;
const EXPONENT_BIAS: f64 = 1023.0;
const FRACTION_BITS: u32 = 52;

/// π as a sum of three doubles.
const PI_PARTS: [f64; 3] = [PI, 1.2246467991473532e-16, -2.9947698097183397e-33];
/// ln 2 − `LN_2`.
const LN_2_REST: f64 = 2.3190468138462996e-17;

/// (sin r − r)/r³ in powers of r², for |r| ≤ π/2.
const SINE: [f64; 8] = [
    -0.16666666666666666,
    0.008333333333333207,
    -0.00019841269841212528,
    2.755731921158781e-6,
    -2.50521069069994e-8,
    1.6058941173926984e-10,
    -7.643024841311909e-13,
    2.7214867610513356e-15,
];

/// (eʳ − 1 − r)/r² in powers of r, for |r| ≤ ln(2)/2.
const EXPONENTIAL: [f64; 10] = [
    0.5000000000000011,
    0.1666666666666644,
    0.041666666666527234,
    0.008333333333477811,
    0.0013888888944245073,
    0.00019841269540574378,
    2.4801492563209775e-5,
    2.7557557250102946e-6,
    2.763041405640853e-7,
    2.500899915743371e-8,
];

/// (2 artanh s − 2s)/s³ in powers of s², for |s| ≤ 3 − 2√2.
const LOGARITHM: [f64; 7] = [
    0.6666666666666734,
    0.3999999999941666,
    0.28571428742026733,
    0.22222198604804289,
    0.18183562887172602,
    0.1531408333780968,
    0.14795654068297692,
];

/// Three parts of π reduce angles up to this size to full relative accuracy.
const LARGEST_ANGLE: f64 = 1e9;
/// Up to this size of x, eˣ is a normal double.
const LARGEST_EXPONENT: f64 = 708.0;
/// Below this x, eˣ rounds to 0.
const VANISHING_EXPONENT: f64 = -745.2;

/// How many terms of a long series are left to the last stage.
const LEADING_TERMS: usize = 2;

/// A function in three stages, each of which gets a loop of its own.
///
/// In one loop nearly every operation would wait for the one before. A processor overlaps the iterations
/// of three short loops much better.
pub(super) trait Elementary {
    /// Negative if the stages do not hold for this argument.
    fn margin(x: f64) -> i64;

    fn reduce(x: f64) -> f64;

    fn series(reduced: f64) -> f64;

    fn assemble(x: f64, reduced: f64, series: f64) -> f64;
}

/// The sine or, if `COSINE`, the cosine.
pub(super) struct Wave<const COSINE: bool>;

impl<const COSINE: bool> Elementary for Wave<COSINE> {
    #[inline(always)]
    fn margin(angle: f64) -> i64 {
        doubles_from(angle.abs(), LARGEST_ANGLE)
    }

    /// The angle in [−π/2, π/2] whose sine is the value.
    #[inline(always)]
    fn reduce(angle: f64) -> f64 {
        let rounded = if COSINE { angle + FRAC_PI_2 } else { angle }.mul_add(FRAC_1_PI, ROUNDER);
        let half_turns = if COSINE { rounded - ROUNDER - 0.5 } else { rounded - ROUNDER };
        let [high, middle, low] = PI_PARTS;
        let rest = half_turns.mul_add(-low, half_turns.mul_add(-middle, half_turns.mul_add(-high, angle)));
        // Each half turn flips the sign.
        f64::from_bits(rest.to_bits() ^ (rounded.to_bits() << 63))
    }

    #[inline(always)]
    fn series(r: f64) -> f64 {
        polynomial(&SINE[LEADING_TERMS..], r * r)
    }

    #[inline(always)]
    fn assemble(_: f64, r: f64, series: f64) -> f64 {
        let sine = horner(series, &SINE[..LEADING_TERMS], r * r).mul_add(r * r * r, r);
        // Rounding must not lift it above 1, or `sqrt(1 - sin(x)^2)` would be undefined.
        let sine = if sine < 1.0 { sine } else { 1.0 };
        if sine > -1.0 { sine } else { -1.0 }
    }
}

pub(super) struct Exponential;

impl Exponential {
    /// The tail of a Gaussian is too common to leave to the scalar function, so it is passed as 0.
    #[inline(always)]
    fn tame(x: f64) -> f64 {
        if x < VANISHING_EXPONENT { 0.0 } else { x }
    }
}

impl Elementary for Exponential {
    #[inline(always)]
    fn margin(x: f64) -> i64 {
        doubles_from(Self::tame(x).abs(), LARGEST_EXPONENT)
    }

    /// What is left of x after the nearest multiple of ln 2.
    #[inline(always)]
    fn reduce(x: f64) -> f64 {
        let x = Self::tame(x);
        let doublings = x.mul_add(LOG2_E, ROUNDER + EXPONENT_BIAS) - (ROUNDER + EXPONENT_BIAS);
        doublings.mul_add(-LN_2_REST, doublings.mul_add(-LN_2, x))
    }

    #[inline(always)]
    fn series(r: f64) -> f64 {
        polynomial(&EXPONENTIAL[LEADING_TERMS..], r)
    }

    #[inline(always)]
    fn assemble(x: f64, r: f64, series: f64) -> f64 {
        let exponent = x.mul_add(LOG2_E, ROUNDER + EXPONENT_BIAS).to_bits();
        let power = if x < VANISHING_EXPONENT { 0.0 } else { f64::from_bits(exponent << FRACTION_BITS) };
        (horner(series, &EXPONENTIAL[..LEADING_TERMS], r).mul_add(r * r, r) + 1.0) * power
    }
}

pub(super) struct Logarithm;

impl Logarithm {
    /// The n and f in x = 2ⁿ·(1 + f), with 1 + f in [1/√2, √2).
    #[inline(always)]
    fn split(x: f64) -> (f64, f64) {
        let raised = x.to_bits().wrapping_add(1_f64.to_bits());
        let exponent = raised.wrapping_sub(FRAC_1_SQRT_2.to_bits()) >> FRACTION_BITS;
        let n = f64::from_bits(ROUNDER.to_bits() | exponent) - (ROUNDER + EXPONENT_BIAS);
        (n, f64::from_bits(raised.wrapping_sub(exponent << FRACTION_BITS)) - 1.0)
    }
}

impl Elementary for Logarithm {
    #[inline(always)]
    fn margin(x: f64) -> i64 {
        doubles_from(f64::MIN_POSITIVE, x) | doubles_from(x, f64::MAX)
    }

    /// The s in ln(1 + f) = 2 artanh s.
    #[inline(always)]
    fn reduce(x: f64) -> f64 {
        let (_, f) = Self::split(x);
        f / (2.0 + f)
    }

    #[inline(always)]
    fn series(s: f64) -> f64 {
        polynomial(&LOGARITHM, s * s)
    }

    #[inline(always)]
    fn assemble(x: f64, s: f64, series: f64) -> f64 {
        let (n, f) = Self::split(x);
        // Writing 2s as f − s·f keeps the leading term exact.
        n.mul_add(LN_2, s.mul_add(series.mul_add(s * s, -f), n.mul_add(LN_2_REST, f)))
    }
}

/// How many doubles lead from `low` up to `high`, if neither has a sign. NaN lies above infinity.
#[inline(always)]
fn doubles_from(low: f64, high: f64) -> i64 {
    high.to_bits().wrapping_sub(low.to_bits()).cast_signed()
}

#[inline(always)]
fn polynomial(coefficients: &[f64], x: f64) -> f64 {
    let last = coefficients.len() - 1;
    horner(coefficients[last], &coefficients[..last], x)
}

/// The polynomial with these coefficients, followed by `highest`.
#[inline(always)]
fn horner(highest: f64, coefficients: &[f64], x: f64) -> f64 {
    let mut sum = highest;
    for &coefficient in coefficients.iter().rev() {
        sum = sum.mul_add(x, coefficient);
    }
    sum
}
