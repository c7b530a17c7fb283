use maryada::{EnclosureOps, IntervalOps};

use super::random::{Random, trials};
use crate::Interval;

type Function = fn(Interval) -> Interval;
type Peer = maryada::Interval;

fn number(random: &mut Random) -> f64 {
    let size = match random.below(8) {
        0 => random.pick(&[0.0, 1.0, 2.0, 0.5, 5e-324, f64::MIN_POSITIVE, f64::MAX]),
        1 => 10f64.powf(random.between(-320.0, 308.0)),
        2 => random.below(9) as f64 * std::f64::consts::FRAC_PI_2,
        _ => 10f64.powf(random.between(-3.0, 3.0)),
    };
    size * random.pick(&[1.0, 1.0, -1.0])
}

fn pair(random: &mut Random) -> (Interval, Peer) {
    let a = number(random);
    let choices = [a, a * random.between(0.9, 1.0), number(random), number(random)];
    let b = random.pick(&choices);
    (Interval::new(a.min(b), a.max(b)), Peer::new(a.min(b), a.max(b)))
}

/// The ends must agree to `ulps`. Ours may be wider for extreme arguments and outside the domain.
fn compare(name: &str, arguments: &[Interval], ours: Interval, peer: Peer, ulps: f64) {
    let (lo, hi) = peer.bounds();
    let context = || format!("{name}{arguments:?}: {ours:?} against [{lo:e}, {hi:e}]");
    if lo > hi {
        return assert!(!ours.is_defined(), "{}", context());
    }
    // The peer's functions are not the tightest either: angles lose an ulp, and overflow comes early.
    let angle = if ["sin", "cos", "tan"].contains(&name) { arguments[0].magnitude() } else { 0.0 };
    let below = |a: f64, b: f64| {
        let size = b.abs().min(1e150);
        let slack = ulps * f64::EPSILON * (b.abs() + angle * (1.0 + size * size)).min(f64::MAX);
        a <= b + slack + 1e-322
            || (ulps > 0.0 && b.abs() > 1e307 && a.abs() > 1e307)
            || (angle > 0.0 && b.is_infinite())
    };
    assert!(below(ours.lo(), lo) && below(hi, ours.hi()), "{}", context());
    if ours.is_defined() && arguments.iter().all(|a| a.magnitude() < 1e6 && a.mignitude() > 1e-100) {
        assert!(below(lo - 1e-280, ours.lo()) && below(ours.hi(), hi + 1e-280), "{}", context());
    }
}

#[test]
fn arithmetic_agrees_with_maryada() {
    let mut random = Random::new(1);
    for _ in 0..trials(20_000) {
        let ((a, p), (b, q)) = (pair(&mut random), pair(&mut random));
        compare("add", &[a, b], a + b, p + q, 0.0);
        compare("sub", &[a, b], a - b, p - q, 0.0);
        compare("mul", &[a, b], a * b, p * q, 0.0);
        compare("div", &[a, b], a / b, p / q, 0.0);
        compare("sqrt", &[a], a.sqrt(), p.sqrt(), 0.0);
        compare("abs", &[a], a.abs(), p.abs(), 0.0);
        compare("min", &[a, b], a.min(b), p.min(q), 0.0);
        compare("max", &[a, b], a.max(b), p.max(q), 0.0);
    }
}

#[test]
fn functions_agree_with_maryada() {
    let mut random = Random::new(2);
    for _ in 0..trials(1500) {
        let ((a, p), (b, q)) = (pair(&mut random), pair(&mut random));
        let n = random.pick(&[-3, -2, -1, 0, 2, 3, 8, 13]);
        for (name, ours, peer) in [
            ("exp", a.exp(), p.exp()),
            ("ln", a.ln(), p.log()),
            ("sin", a.sin(), p.sin()),
            ("cos", a.cos(), p.cos()),
            ("tan", a.tan(), p.tan()),
            ("sinh", a.sinh(), p.sinh()),
            ("cosh", a.cosh(), p.cosh()),
            ("tanh", a.tanh(), p.tanh()),
            ("atan", a.atan(), p.atan()),
            ("powi", a.powi(n), p.pown(n)),
        ] {
            // The peer's hyperbolic functions go through the exponential, which may overflow or cancel.
            if !name.ends_with('h') || (a.magnitude() < 300.0 && a.abs().lo() > 0.5) {
                compare(name, &[a], ours, peer, 32.0);
            }
        }
        if a.lo() > 0.0 {
            compare("pow", &[a, b], a.pow(b), p.pow(q), 1e4);
        }
    }
}

/// From mpmath with 50 digits, rounded to nearest.
#[test]
fn functions_contain_independent_values() {
    let table: &[(Function, f64, f64)] = &[
        (Interval::exp, -30.3, 6.932297597586547e-14),
        (Interval::exp, 0.7, 2.0137527074704766),
        (Interval::exp, 600.1, 4.1698323098968926e+260),
        (Interval::ln, 1e-09, -20.72326583694641),
        (Interval::ln, 1.0001, 9.999500033329732e-05),
        (Interval::sin, 3.0, 0.1411200080598672),
        (Interval::sin, 1000000000000000.0, 0.8582727931702359),
        (Interval::cos, 11.0, 0.004425697988050785),
        (Interval::cos, 1e+22, 0.523214785395139),
        (Interval::tan, 0.6, 0.6841368083416923),
        (Interval::tan, 1.57, 1255.7655915007897),
        (Interval::sinh, 1e-05, 1.0000000000166668e-05),
        (Interval::sinh, 0.8, 0.888105982187623),
        (Interval::cosh, 0.6, 1.1854652182422676),
        (Interval::cosh, 30.0, 5343237290762.231),
        (Interval::tanh, 0.2, 0.197375320224904),
        (Interval::tanh, -4.0, -0.999329299739067),
        (Interval::atan, 0.45, 0.4228539261329407),
        (Interval::atan, 1000.0, 1.5697963271282298),
        (Interval::erf, -0.6, -0.6038560908479259),
        (Interval::erf, 1e-20, 1.1283791670955125e-20),
        (Interval::erf, 0.8, 0.7421009647076605),
        (Interval::erf, 1.1, 0.8802050695740817),
        (Interval::erf, 2.5, 0.999593047982555),
        (Interval::erf, 5.9, 0.9999999999999999),
        (Interval::erfc, -3.0, 1.9999779095030015),
        (Interval::erfc, 0.2, 0.7772974107895215),
        (Interval::erfc, 0.8, 0.2578990352923395),
        (Interval::erfc, 1.1, 0.11979493042591827),
        (Interval::erfc, 1.3, 0.06599205505934755),
        (Interval::erfc, 3.0, 2.209049699858544e-05),
        (Interval::erfc, 12.0, 1.3562611692059042e-64),
        (Interval::erfc, 25.0, 8.300172571196523e-274),
    ];
    for &(function, x, exact) in table {
        let ours = function(x.into());
        assert!(ours.contains(exact) && ours.radius() < 3e-15 * exact.abs(), "{x}: {ours:?}");
    }
}

#[test]
fn leaving_a_domain_is_recorded() {
    let (unit, across) = (Interval::new(0.0, 1.0), Interval::new(-1.0, 2.0));
    let one = Interval::point(1.0);
    for undefined in [one / unit, unit.ln(), across.sqrt(), across.tan(), across.pow(unit), unit.pow(-unit)] {
        assert!(!undefined.is_defined() && !(undefined.sin() * 0.0).is_defined(), "{undefined:?}");
    }
    for defined in
        [(one - unit.powi(2)).sqrt(), (one - (-unit).exp()).sqrt(), unit.sin().sqrt(), unit.pow(unit)]
    {
        assert!(defined.is_defined() && defined.lo() == 0.0, "{defined:?}");
    }
    assert!(!Interval::new(1.0, 0.0).is_defined() && !Interval::point(f64::NAN).is_defined());
}
