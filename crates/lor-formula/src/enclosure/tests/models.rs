use super::formula;
use super::random::{Random, cell, trials};
use crate::{Cell, Interval, Model, Variable};

/// The model's polynomial at a point of the cell, in interval arithmetic.
fn polynomial(model: &Model, ends: [[f64; 2]; 3], point: [f64; 3]) -> Interval {
    let [x, y, t] = [0, 1, 2].map(|axis| {
        let ([lo, hi], at) = (ends[axis], Interval::point(point[axis]));
        let scaled = ((at - lo) + (at - hi)) / (Interval::point(hi) - lo);
        // Doubling keeps the intervals narrow, unlike the three-term recurrence.
        let mut values = vec![Interval::point(1.0), scaled];
        for k in 2..=model.degrees()[axis] {
            values.push(values[k / 2] * values[k - k / 2] * 2.0 - values[k % 2]);
        }
        values.truncate(model.degrees()[axis] + 1);
        values
    });
    let basis =
        t.iter().flat_map(|&t| y.iter().map(move |&y| y * t)).flat_map(|yt| x.iter().map(move |&x| x * yt));
    let terms: Vec<_> = basis.zip(model.coefficients()).map(|(basis, &c)| basis * c).collect();
    terms.into_iter().rev().fold(Interval::point(0.0), |sum, term| sum + term)
}

/// Checks the model at random points, and returns its remainder and the largest error that was certain.
fn check(text: &str, ends: [[f64; 2]; 3], degrees: [usize; 3], random: &mut Random) -> (f64, f64) {
    let formula = formula(text);
    let mut modeller = formula.modeller();
    let model = modeller.model(&cell(ends), degrees);
    let ranges = [model.range(), formula.range(&cell(ends)), formula.inner_range(&cell(ends))];
    assert_eq!(model.coefficients().len(), model.degrees().iter().map(|n| n + 1).product());
    assert!(model.coefficients().iter().all(|c| c.is_finite()) && !model.rounding().is_nan(), "{text}");
    let mut worst = 0.0;
    for _ in 0..24 {
        let point = ends.map(|[lo, hi]| {
            let fraction = random.between(1e-9, 1.0 - 1e-9);
            lo + (hi - lo)
                * random.pick(&[fraction, fraction, 1e-6 * fraction + 1e-9, 1.0 - 1e-6 * fraction - 1e-9])
        });
        let value = formula.range(&cell(point.map(|at| [at, at])));
        let float = formula.eval(&point[..2], point[2]);
        if !value.is_defined() {
            assert!(!ranges[1].is_defined() || float.is_finite(), "{text} at {point:?}");
            continue;
        }
        let slack = 1e-14 * float.abs();
        assert!(!float.is_finite() || (value.lo() - slack <= float && float <= value.hi() + slack), "{text}");
        assert!(ranges.iter().all(|&range| (range - value).contains(0.0)), "{text} on {ends:?} at {point:?}");
        let error = (value - polynomial(model, ends, point)).mignitude();
        assert!(error <= model.remainder(), "{text} on {ends:?} at {point:?}: {error:e} with {model:?}");
        worst = error.max(worst);
    }
    (model.remainder(), worst)
}

#[test]
fn random_formulas_stay_within_their_remainders() {
    let mut random = Random::new(3);
    let mut close = 0;
    for _ in 0..trials(6000) {
        let depth = 1 + random.below(4);
        let degrees = [random.pick(&[0, 1, 2, 3, 5, 12, 20]), random.below(5), random.pick(&[0, 1, 2, 4, 8])];
        let (remainder, error) = check(&random.formula(depth), random.ends(), degrees, &mut random);
        close += usize::from(error > 0.5 * remainder);
    }
    assert!(close > trials(1000), "only {close} remainders were sharp enough to expose a mistake");
}

#[test]
fn smooth_data_reach_rounding_level_at_any_offset_and_scale() {
    let mut random = Random::new(4);
    for (text, x, t, limit) in [
        ("exp(-4*t) + cos(pi*(x + t)^2)", [0.875, 1.0], [0.99, 1.0], 1e-13),
        ("12 + 8*exp(-x)*sin(0.7*t - x)", [0.0, 0.5], [1e7, 1e7 + 0.1], 3e-13),
        ("exp(-((t - 0.837)/1e-9)^2)", [0.0, 1.0], [0.837, 0.837 + 1e-10], 1e-14),
        ("sin(x)*exp(-((t - 0.837)/1e-5)^2)/1e-5", [0.0, 1.0], [0.0, 0.8], 1e-290),
        ("1e12*erf((x - 1000)/1e-6)", [1000.0, 1000.0 + 3e-7], [0.0, 1.0], 1e-2),
        ("1e-12*tanh(x/1e12)/(2 + cos(1e12*t))", [0.0, 1e11], [0.0, 3e-14], 1e-27),
        ("1/(1 + exp(1e4*x))", [0.5, 1.0], [0.0, 1.0], 1e-290),
        ("x^1.5*log(1 + t) + atan(x) + tan(t)", [1.0, 1.2], [0.0, 0.02], 2e-14),
    ] {
        let (remainder, _) = check(text, [x, [0.0, 1.0], t], [14, 0, 9], &mut random);
        assert!(remainder < limit, "{text}: {remainder:e}");
    }
}

#[test]
fn polynomials_and_constants_keep_their_degrees() {
    let cell = Cell::new().x(-1.0, 1.0).t(0.0, 0.3);
    let mut modeller = formula("if(t < 0.3, 2*x^2 + 3, t)").modeller();
    let model = modeller.model(&cell, [12, 12, 8]);
    assert_eq!(model.degrees(), [2, 0, 0]);
    assert!(model.coefficients().iter().zip([4.0, 0.0, 1.0]).all(|(c, exact)| (c - exact).abs() < 1e-15));
    let mut modeller = formula("if(t < 0.3, 7, x)").modeller();
    let model = modeller.model(&cell, [12, 12, 8]);
    assert_eq!((model.coefficients(), model.remainder()), ([7.0].as_slice(), 0.0));
}

#[test]
fn a_rough_part_is_blamed_on_its_own_axis() {
    let mut modeller = formula("sqrt(x) + sin(t)").modeller();
    for width in [1e-2, 1e-8, 1e-16] {
        let model = modeller.model(&Cell::new().x(0.0, width).t(0.0, 0.1), [12, 0, 8]);
        assert!(model.remainder() < 0.52 * width.sqrt(), "{model:?}");
        assert!(model.remainder_along(Variable::T) < 0.02 * model.remainder_along(Variable::X));
    }
    let mut modeller = formula("if(x < t, 1, 0)").modeller();
    let model = modeller.model(&Cell::new().x(0.4, 0.41).t(0.0, 1.0), [12, 0, 8]);
    assert!(!model.is_decided() && model.remainder() < 0.51);
    assert!(model.remainder_along(Variable::T) > 50.0 * model.remainder_along(Variable::X));
}

#[test]
fn what_a_split_would_cure_is_not_called_rounding() {
    let mut random = Random::new(6);
    for _ in 0..trials(4000) {
        let depth = 1 + random.below(3);
        let (text, ends) = (format!("3*{}", random.formula(depth)), random.ends());
        let mut modeller = formula(&text).modeller();
        let model = modeller.model(&cell(ends), [8, 2, 4]);
        let range = formula(&text).range(&cell(ends));
        let limit = if range.is_defined() { 1e-6 * range.magnitude().max(1.0) } else { f64::INFINITY };
        assert!(model.rounding() <= limit, "{text} on {ends:?}: {model:?}");
    }
}

#[test]
fn steps_shorter_than_an_ulp_of_their_origin_are_resolved() {
    let mut modeller = formula("if(t < 1e7, 5, 1e12*(t - 1e7))").modeller();
    let model = modeller.model(&Cell::new().t_after(1e7, 0.0, 2e-12), [0, 0, 7]);
    assert!(
        model.remainder() < 1e-13 && model.coefficients().iter().all(|c| (c - 1.0).abs() < 1e-14),
        "{model:?}"
    );
}

#[test]
fn the_rounding_of_plain_evaluation_is_bounded() {
    let mut random = Random::new(7);
    // Each second formula equals the first, and has no cancellation.
    for (noisy, clean, limit) in [
        ("(x + 1000) - 1000", "x", 2e-13),
        ("exp(x + 30)*exp(-30 - t)", "exp(x - t)", 1e-13),
        ("sqrt(1 - x^2)", "sqrt((1 - x)*(1 + x))", 2e-8),
        ("if(t < 0.5, abs(log(1e-3*x + 3 - 2)), 0)", "if(t < 0.5, log(1 + 1e-3*x), 0)", 4e-15),
        ("(1 - x^2)^1.5", "((1 - x)*(1 + x))^1.5", 2e-15),
        ("x^0.3/(3 - t)", "x^0.3*(1/(3 - t))", 1e-15),
    ] {
        let cell = Cell::new().x(0.0, 1.0).t(0.0, 1.0);
        let (noisy, clean) = (formula(noisy), formula(clean));
        let bound = noisy.rounding(&cell);
        assert!(bound < limit, "{noisy}: {bound:e}");
        for _ in 0..1000 {
            let (x, t) = (1.0 - random.between(0.0, 1.0).powi(4), random.between(0.0, 1.0));
            let exact = clean.range(&Cell::new().x(x, x).t(t, t));
            assert!((exact - noisy.eval(&[x], t)).mignitude() <= bound, "{noisy} at {x}, {t}");
        }
    }
}
