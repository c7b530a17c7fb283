//! What a solution offers: the start, other times, distances and closures.

use std::f64::consts::PI;

use lor_problem::{Condition, Field, Suprema};
use lor_reference::{Error, Options, Solution, solve};

use crate::support::{assert_bound_holds, formula, rod};

fn solved(initial: &str, tolerance: f64) -> Solution {
    solve(&rod(initial, 0.1).build().unwrap(), &Options::absolute(tolerance)).unwrap()
}

fn grid(cells: usize) -> Vec<f64> {
    (0..=cells).map(|i| i as f64 / cells as f64).collect()
}

#[test]
fn the_bound_at_the_start_covers_cancellation_in_the_formula() {
    let solution = solved("(x + 1e8) - 1e8", 1e-3);
    let error =
        grid(97).into_iter().map(|x| (solution.value(&[x], 0.0).unwrap() - x).abs()).fold(0.0, f64::max);
    assert!(1e-9 < error && error <= solution.bound_at(0.0).unwrap());
    assert!(solution.bound_at(0.0).unwrap() < 1e-7);
}

#[test]
fn the_bound_at_the_start_is_small_beside_a_removable_singularity() {
    let solution = solved("if(x > 0, sin(x)/x, 1)", 1e-9);
    assert!(solution.bound_at(0.0).unwrap() < 1e-11);
    assert_eq!(solution.value(&[0.0], 0.0), Some(1.0));
}

#[test]
fn the_start_takes_the_true_branch_where_rounding_would_take_the_other() {
    for (initial, x, value) in [
        ("if(tanh(100*x) < 1, 1, 0)", 0.5, 1.0),
        ("if(1 + (x - 0.5)^8 > 1, 1, 0)", 0.505, 1.0),
        ("if(x < 0.4, 1, 0)", 0.4, 0.0),
        ("if(abs(3*x - 1) < 0.1, 1, 0)", 0.35, 1.0),
    ] {
        let solution = solved(initial, 1e-3);
        assert_eq!(solution.value(&[x], 0.0), Some(value), "{initial}");
        assert!(solution.bound_at(0.0).unwrap() < 1e-12, "{initial}");
    }
}

#[test]
fn the_distance_at_the_start_is_to_the_initial_value() {
    let nodes = grid(4);
    for (initial, values, error) in [
        ("1", [1.0; 5], 0.0),
        ("x^2", [0.0, 0.0625, 0.25, 0.5625, 1.0], 1.0 / 64.0),
        ("if(x < 0.3, 1, 0)", [1.0, 1.0, 0.0, 0.0, 0.0], 0.8),
    ] {
        let [low, high] = solved(initial, 1e-6).distance(&nodes, &[0.0, 1.0], &values, 0.0).unwrap();
        assert!(
            low <= error && error <= high && high - low <= 3e-3 * error + 1e-12,
            "{initial}: {low}, {high}"
        );
    }
}

#[test]
fn the_distance_encloses_the_error_of_an_interpolant() {
    let (solution, height) = (solved("sin(pi*x)", 1e-12), (-0.1 * PI * PI).exp());
    for cells in [1, 5, 4001] {
        let nodes = grid(cells);
        let values: Vec<f64> = nodes.iter().map(|x| height * (PI * x).sin()).collect();
        let error = 2.0 * height * (0.25 * PI / cells as f64).sin().powi(2);
        let [low, high] = solution.distance(&nodes, &[0.0, 1.0], &values, 0.1).unwrap();
        assert!(low <= error && error <= high && high < 1.003 * low, "{cells}: {low}, {high}");
    }
    assert!(matches!(solution.distance(&[0.0, 0.5], &[0.0, 1.0], &[0.0; 2], 0.1), Err(Error::Function(_))));
}

#[test]
fn other_times_are_accurate_too() {
    let terms = (1..200).step_by(2).map(|n| format!("4/({n}*pi)*sin({n}*pi*x)*exp(-({n}*pi)^2*t)"));
    let (solution, exact) = (solved("1", 1e-8), formula(&terms.collect::<Vec<_>>().join(" + ")));
    for t in [2e-4, 0.003, 0.05, 0.0999] {
        assert!(solution.bound_at(t).unwrap() < 1e-6, "{t}");
        assert_bound_holds(&solution, &exact, t, &[]);
    }
    assert_eq!(
        [solution.value(&[0.5], 0.2), solution.value(&[1.5], 0.1), solution.bound_at(-1.0)],
        [None; 3]
    );
}

#[test]
fn steps_that_were_dropped_are_computed_again() {
    let exact = formula("sin(1500*t)*sin(40*pi*x)");
    let source = formula("(1500*cos(1500*t) + (40*pi)^2*sin(1500*t))*sin(40*pi*x)");
    let solution = solve(&rod("0", 0.5).source(source).build().unwrap(), &Options::absolute(1e-6)).unwrap();
    for t in [0.01, 0.49, 0.3] {
        assert!(solution.bound_at(t).unwrap() < 1e-4);
        assert_bound_holds(&solution, &exact, t, &[]);
    }
}

#[test]
fn a_closure_is_sampled() {
    let source = Field::from_fn(|at, t| (PI * at[0]).sin() * (t.cos() + PI * PI * t.sin()));
    let problem = rod("0", 1.0).source(source).boundary("left", Condition::value(Field::from_fn(|_, _| 0.0)));
    let solution = solve(&problem.build().unwrap(), &Options::absolute(1e-9)).unwrap();
    assert_eq!((solution.suprema(), solution.shortfall()), (Suprema::Sampled, None));
    assert_bound_holds(&solution, &formula("sin(pi*x)*sin(t)"), 1.0, &[]);
}

#[test]
fn a_relative_tolerance_goes_by_the_size_at_the_end() {
    let solution = solve(&rod("1e9*sin(pi*x)", 0.5).build().unwrap(), &Options::relative(1e-6)).unwrap();
    let ratio = solution.tolerance() / (1e3 * (-0.5 * PI * PI).exp());
    assert!((0.8..1.25).contains(&ratio) && solution.bound() <= solution.tolerance(), "{solution:?}");
}
