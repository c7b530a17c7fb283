//! The vectorised functions against power series summed in twice the precision.

use std::f64::consts::{FRAC_PI_2, LN_2, PI};

use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

use super::tests::{sample, trials};

/// An unevaluated sum of two doubles.
#[derive(Clone, Copy)]
struct Wide(f64, f64);

impl Wide {
    fn sum(a: f64, b: f64) -> Self {
        let part = (a + b) - a;
        Self(a + b, (a - ((a + b) - part)) + (b - part))
    }

    fn plus(self, other: Self) -> Self {
        let Self(high, low) = Self::sum(self.0, other.0);
        Self::sum(high, low + self.1 + other.1)
    }

    fn times(self, other: Self) -> Self {
        let high = self.0 * other.0;
        Self::sum(high, self.0.mul_add(other.0, -high) + self.0 * other.1 + self.1 * other.0)
    }

    fn over(self, divisor: f64) -> Self {
        let high = self.0 / divisor;
        Self::sum(high, (high.mul_add(-divisor, self.0) + self.1) / divisor)
    }

    /// `x − count · Σ parts`.
    fn reduced(x: f64, count: f64, parts: &[f64]) -> Self {
        parts.iter().fold(Self(x, 0.0), |rest, &part| rest.plus(Self(-count, 0.0).times(Self(part, 0.0))))
    }

    fn relative_error(self, value: f64) -> f64 {
        ((value - self.0) - self.1) / self.0
    }
}

/// sin(x + quarters · π/2).
fn sine(x: f64, quarters: f64) -> Wide {
    let turns = (x / PI + quarters / 2.0).round();
    let r = Wide::reduced(x, turns - quarters / 2.0, &[PI, 1.2246467991473532e-16, -2.9947698097183397e-33]);
    let series = (1..16).rev().map(f64::from).fold(Wide(1.0, 0.0), |sum, k| {
        Wide(1.0, 0.0).plus(sum.times(r).times(r).over(-2.0 * k * (2.0 * k + 1.0)))
    });
    series.times(r).over(if turns % 2.0 == 0.0 { 1.0 } else { -1.0 })
}

fn exponential(x: f64) -> Wide {
    let doublings = (x / LN_2).round();
    let r = Wide::reduced(x, doublings, &[LN_2, 2.3190468138462996e-17]);
    let series =
        (1..24).rev().map(f64::from).fold(Wide(1.0, 0.0), |sum, k| Wide(1.0, 0.0).plus(sum.times(r).over(k)));
    series.over((-doublings).exp2())
}

/// Checks that the relative error, in units of 2⁻⁵², is at most `allowed`.
fn assert_accurate(name: &str, points: &[f64], allowed: f64, error: impl Fn(f64, f64) -> f64) {
    let mut worst = 0_f64;
    for (&x, value) in points.iter().zip(sample(&format!("{name}(x)"), points)) {
        let units = error(x, value).abs() / f64::EPSILON;
        assert!(units <= allowed, "{name}({x:e}) = {value:e} is off by {units} units");
        worst = worst.max(units);
    }
    println!("{name}: at most {worst:.3} units at {} points", points.len());
}

fn points(mut draw: impl FnMut(&mut ChaCha8Rng) -> [f64; 3]) -> Vec<f64> {
    let mut rng = ChaCha8Rng::seed_from_u64(5);
    (0..trials(30_000)).flat_map(|_| draw(&mut rng)).collect()
}

#[test]
fn sine_and_cosine_are_accurate_even_near_their_zeros() {
    let angles = points(|rng| {
        let size = 10_f64.powf(rng.random_range(-3.0..9.0));
        [rng.random_range(-7.0..7.0), -size, size.ceil() * FRAC_PI_2]
    });
    assert_accurate("sin", &angles, 2.0, |x, value| sine(x, 0.0).relative_error(value));
    assert_accurate("cos", &angles, 2.0, |x, value| sine(x, 1.0).relative_error(value));
}

#[test]
fn the_exponential_is_accurate() {
    let arguments = points(|rng| [1e-6, 2.0, 660.0].map(|size| size * rng.random_range(-1.0..1.0)));
    assert_accurate("exp", &arguments, 1.0, |x, value| exponential(x).relative_error(value));
}

#[test]
fn the_logarithm_is_accurate() {
    let arguments =
        points(|rng| [1e-6_f64, 2.0, 660.0].map(|size| (size * rng.random_range(-1.0..1.0)).exp()));
    assert_accurate("log", &arguments, 1.0, |x, value| exponential(value).relative_error(x) / value);
}

#[test]
fn extreme_arguments_agree_with_the_standard_library() {
    let sizes = [
        0.0,
        5e-324,
        1e-310,
        1e-200,
        1.0,
        708.0,
        708.5,
        709.7,
        709.9,
        730.0,
        745.0,
        746.0,
        1e9,
        1e16,
        f64::MAX,
    ];
    let arguments: Vec<_> =
        sizes.into_iter().chain([f64::INFINITY, f64::NAN]).flat_map(|x| [x, -x]).collect();
    let functions =
        [("sin", f64::sin as fn(f64) -> f64), ("cos", f64::cos), ("exp", f64::exp), ("log", f64::ln)];
    for (name, function) in functions {
        for (&x, value) in arguments.iter().zip(sample(&format!("{name}(x)"), &arguments)) {
            let expected = function(x);
            let allowed = if x == 0.0 || !expected.is_normal() { 0 } else { 2 };
            let agrees = value == expected || value.to_bits().abs_diff(expected.to_bits()) <= allowed;
            assert!(
                agrees || value.is_nan() && expected.is_nan(),
                "{name}({x:e}) = {value:e}, not {expected:e}"
            );
        }
    }
}

#[test]
fn no_sine_exceeds_one() {
    let angles = points(|rng| [0.0, FRAC_PI_2, PI].map(|peak| peak + rng.random_range(-3e-8..3e-8)));
    assert!(sample("max(abs(sin(x)), abs(cos(x)))", &angles).iter().all(|&size| size <= 1.0));
}
