use std::f64::consts::PI;

use super::formula;
use super::random::{Random, cell, trials};
use crate::{Cell, Formula, Interval, Variable};

const UNIT_CUBE: [[f64; 2]; 3] = [[0.0, 1.0]; 3];

fn at(formula: &Formula, point: [f64; 3]) -> Interval {
    formula.range(&cell(point.map(|value| [value, value])))
}

#[test]
fn switches_are_bracketed_and_the_cells_between_them_are_decided() {
    for (text, variable, places, exact) in [
        ("if(x < 0.3, 20, 1)", Variable::X, vec![0.3], true),
        ("2*min(x, 1 - x)", Variable::X, vec![0.5], true),
        ("max(0, t - 0.25) + abs(4*t - 3)", Variable::T, vec![0.25, 0.75], true),
        ("if(abs(x - 0.5) < 0.1, 10, 0)", Variable::X, vec![0.4, 0.6], false),
        ("if(sin(10*t) > 0, 1, 0)", Variable::T, vec![0.1 * PI, 0.2 * PI, 0.3 * PI], false),
        ("if(1 - exp(-t) > 1e-9, 1, 0)", Variable::T, vec![1.000_000_000_5e-9], false),
        ("if(x + 1000 < 1000.3125, 1, 0)", Variable::X, vec![0.3125], true),
        ("min(2*x, x + 0.375)", Variable::X, vec![0.375], true),
        ("if(x > 0.5 and sqrt(x - 0.5) < 0.5, 1, 0)", Variable::X, vec![0.5, 0.75], true),
        ("if(t > 2, abs(t - 0.5), 0) + if(t < 1, 1, 0)", Variable::T, vec![], true),
    ] {
        let formula = formula(text);
        let brackets = formula.switches(variable, &cell(UNIT_CUBE)).unwrap();
        assert_eq!(brackets.len(), places.len(), "{text}: {brackets:?}");
        for (bracket, place) in brackets.iter().zip(places) {
            assert!((*bracket - place).magnitude() <= if exact { 0.0 } else { 1e-15 }, "{text}: {bracket:?}");
        }
        let ends: Vec<_> = brackets.iter().flat_map(|bracket| [bracket.lo(), bracket.hi()]).collect();
        for gap in [&[0.0], ends.as_slice(), &[1.0]].concat().chunks(2) {
            assert!(
                formula.piece(&cell(UNIT_CUBE).with(variable, gap[0], gap[1])).is_some(),
                "{text} on {gap:?}"
            );
        }
    }
}

#[test]
fn conditions_that_mix_variables_give_their_straight_switches() {
    let switches = |text: &str, variable| formula(text).switches(variable, &cell(UNIT_CUBE)).unwrap();
    let square = "if(max(abs(x - 0.5), abs(y - 0.25)) < 0.125 and t < 0.3 or t > 0.9, 1, 0)";
    assert!([0.125, 0.375].iter().all(|&y| switches(square, Variable::Y).contains(&y.into())));
    assert_eq!(switches(square, Variable::T), [0.3, 0.9].map(Interval::point));
    assert_eq!(switches("abs((x - 0.5)*(t - 0.25))", Variable::T), [Interval::point(0.25)]);
    assert_eq!(switches("if(x < t, 1, 0)", Variable::X), []);
    assert!(formula("if(x < t, 1, 0)").piece(&cell(UNIT_CUBE)).is_none());
    let on_a_boundary = Cell::new().x(0.5, 0.5).t(0.0, 1.0);
    assert_eq!(formula("if(x < t, 1, 0)").switches(Variable::T, &on_a_boundary).unwrap(), [0.5.into()]);
}

#[test]
fn too_many_switches_are_an_error() {
    assert_eq!(formula("abs(sin(3000*t))").switches(Variable::T, &cell(UNIT_CUBE)).unwrap().len(), 954);
    assert!(formula("if(sin(1e9*t) > 0, 1, 0)").switches(Variable::T, &cell(UNIT_CUBE)).is_err());
}

#[test]
fn a_tie_that_lasts_is_not_ignored() {
    let ramp = formula("if(min(x, 0.5) < 0.5, 1, 0)");
    assert!(ramp.piece(&Cell::new().x(0.0, 1.0)).is_none());
    assert_eq!(ramp.inner_range(&Cell::new().x(0.5, 1.0)), Interval::point(0.0));
}

#[test]
fn removable_singularities_have_finite_ranges() {
    for (text, limit) in [("sin(x)/x", 1.0), ("(1 - cos(x))/x^2", 0.5), ("t*(exp(x) - 1)/x", 1.0)] {
        let range = formula(text).range(&Cell::new().x(0.0, 1e-3).t(1.0, 1.0));
        assert!(range.contains(limit) && range.radius() < 1e-3, "{text}: {range:?}");
    }
    assert_eq!(formula("sin(x)/x^2").range(&Cell::new().x(0.0, 1e-3)).hi(), f64::INFINITY);
}

#[test]
fn a_guard_keeps_its_branch_from_a_pole() {
    for (text, is_bounded) in [
        ("if(abs(x - 0.5) < 0.2, exp(-1/(1 - ((x - 0.5)/0.2)^2)), 0)", true),
        ("if(x^2 + y^2 >= 0.3 or t > 0.5, 0, exp(1/(2*y^2 - 0.6 + 2*x^2)))", true),
        ("if(x - y > 0.001 and t < 0.5, 1/(x - y), 0)", true),
        ("if(x - y > 0.001 or t < 0.5, 1/(x - y), 0)", false),
        ("if(x^2 + y^2 < 0.3, 0, exp(1/(x^2 + y^2 - 0.3)))", false),
        ("if(x^2 + y^2 < 0.3, exp(-1/(0.3 - x^2 - 2*y^2)), 0)", false),
    ] {
        assert_eq!(formula(text).range(&cell(UNIT_CUBE)).magnitude().is_finite(), is_bounded, "{text}");
    }
    let bump = formula("if(abs(x - 0.5) < 0.2, exp(-1/(1 - ((x - 0.5)/0.2)^2)), 0)");
    assert!(bump.inner_range(&Cell::new().x(0.7, 0.7_f64.next_up())).hi() < 1e-300);
}

#[test]
fn pieces_derivatives_and_separations_of_random_formulas_agree_with_them() {
    let mut random = Random::new(5);
    let mut sharp = 0;
    for _ in 0..trials(10_000) {
        let depth = 1 + random.below(4);
        let (text, ends) = (random.formula(depth), random.ends());
        let (formula, point) = (formula(&text), ends.map(|[lo, hi]| random.between(lo, hi)));
        let value = at(&formula, point);
        if !value.is_defined() {
            continue;
        }
        let parts = formula.separate(&cell(ends));
        let mut sum = parts.rest().map_or(0.0.into(), |rest| at(rest, point));
        for (g, h) in parts.products() {
            assert!(!g.depends_on(Variable::T) && !h.depends_on(Variable::X) && !h.depends_on(Variable::Y));
            sum = sum + at(g, point) * at(h, point);
        }
        assert!((sum - value).contains(0.0), "{text} at {point:?}");

        let Some(piece) = formula.piece(&cell(ends)) else { continue };
        assert!((at(&piece, point) - value).contains(0.0), "{text} on {ends:?}");
        // By the mean value theorem, a difference quotient is a value of the derivative.
        let mut near = point.map(|value| [value, value]);
        near[0][1] = (point[0] + 1e-6).min(ends[0][1]);
        let change = at(&formula, [near[0][1], point[1], point[2]]) - value;
        let quotient = change / (Interval::point(near[0][1]) - point[0]);
        let slope = formula.derivative(Variable::X).range(&cell(near));
        if near[0][1] < ends[0][1] && formula.range(&cell(near)).is_defined() {
            assert!((quotient - slope).contains(0.0), "{text} at {point:?}");
            sharp += usize::from(slope.radius() < 1e-3 * slope.magnitude());
        }
    }
    assert!(sharp > trials(2000));
}

#[test]
fn usual_sources_separate() {
    for (text, count) in [
        ("(2*pi^2 - 1)*exp(-t)*sin(pi*x)*sin(pi*y)", 1),
        ("sin(pi*x)*sin(pi*y) * exp(-((t - 0.937)/1e-4)^2) / 1e-4", 1),
        ("if(t < 0.3 and abs(x - 0.5) < 0.1, 10, 0)", 1),
        ("exp(-2*(x^2 + y^2) - t/3)", 1),
        ("12 + 8*exp(-x)*sin(3*t - x/2)", 3),
    ] {
        let parts = formula(text).separate(&cell(UNIT_CUBE));
        assert_eq!((parts.products().len(), parts.rest().is_none()), (count, true), "{text}");
    }
}

/// `pi` is below π, so these waves have not yet changed sign at the whole times.
#[test]
fn a_model_decides_a_switch_that_is_less_than_an_ulp_away() {
    for (wave, time) in [("sin(2*pi*t/10)", 5.0), ("sin(2*pi*t/10)", 50.0), ("cos(pi*t/86400)", 43200.0_f64)]
    {
        let before = Formula::parse(wave).unwrap().eval(&[], 0.999 * time).signum();
        let mut modeller = Formula::parse(&format!("if({wave} > 0, 1, -1)")).unwrap().modeller();
        let model = modeller.model(&Cell::new().t(time * (1.0 - 1e-15), time), [0; 3]);
        assert_eq!((model.coefficients(), model.remainder()), (&[before][..], 0.0), "{wave}");
        assert!(!modeller.model(&Cell::new().t(time, time * (1.0 + 1e-15)), [0; 3]).is_decided());
    }
}

#[test]
fn a_bump_is_bounded_on_both_sides_of_its_switches() {
    for z in ["(3*(x - 0.66))", "(30*(x - 0.42))", "((x - 0.3)/0.07)", "(1e6*(x - 0.93))"] {
        let by_width = z.contains("0.07").then(|| "abs(x - 0.3) < 0.07".into());
        for condition in [format!("abs{z} < 1"), format!("{z}^2 < 1"), format!("{z} > -1 and {z} < 1")]
            .into_iter()
            .chain(by_width)
        {
            let bump = Formula::parse(&format!("if({condition}, exp(-1/(1 - {z}^2)), 0)")).unwrap();
            let brackets = bump.switches(Variable::X, &Cell::new().x(0.0, 1.0)).unwrap();
            let ends = brackets.iter().flat_map(|bracket| [bracket.lo(), bracket.hi()]);
            let nodes: Vec<f64> = [0.0].into_iter().chain(ends).chain([1.0]).collect();
            for pair in nodes.windows(2) {
                let remainder =
                    bump.modeller().model(&Cell::new().x(pair[0], pair[1]), [8, 0, 0]).remainder();
                assert!(remainder < 1.0, "{bump} on {pair:?} of {nodes:?}: {remainder}");
            }
        }
    }
}
