//! Every built-in problem against values of its exact solution.

use std::sync::LazyLock;

use lor::{Example, FixedSteps, Method, Solution, Suprema};
use serde_json::Value;

static CASES: LazyLock<Value> =
    LazyLock::new(|| serde_json::from_str(include_str!("../data/cases.json")).unwrap());

pub(crate) fn exact_values(name: &str) -> Vec<(Vec<f64>, f64)> {
    let probe =
        |probe: &Value| (serde_json::from_value(probe["at"].clone()).unwrap(), probe["u"].as_f64().unwrap());
    CASES[name]["probes"].as_array().unwrap().iter().map(probe).collect()
}

fn assert_bound_holds(name: &str, solution: &Solution) {
    assert_eq!(solution.suprema(), Suprema::Verified, "{name}");
    for (point, exact) in exact_values(name) {
        let accuracy = CASES[name]["accuracy"].as_f64().unwrap_or(1e-13 * exact.abs().max(1.0));
        let error = (solution.value(&point, solution.problem().end()).unwrap() - exact).abs();
        assert!(
            error <= solution.bound() + accuracy,
            "{name} at {point:?}: error {error:e} for {solution:?}"
        );
    }
}

pub(crate) fn of_dimension(dimension: usize) -> impl Iterator<Item = (&'static str, lor::Problem)> {
    let all = Example::ALL.iter().map(|example| (example.name(), example.problem().unwrap()));
    all.filter(move |(_, problem)| problem.domain().dimension() == dimension)
}

fn assert_tolerances_are_reached(dimension: usize) {
    for (name, problem) in of_dimension(dimension) {
        let tolerance = CASES[name]["tol"].as_f64().unwrap();
        let solution = lor::solve(&problem, tolerance).unwrap();
        assert!(solution.bound() <= tolerance && solution.shortfall().is_none(), "{name}: {solution:?}");
        assert_bound_holds(name, &solution);
    }
}

#[test]
fn every_case_is_built_in() {
    assert_eq!(Example::ALL.len(), CASES.as_object().unwrap().len());
}

#[test]
fn every_case_on_an_interval_reaches_its_tolerance() {
    assert_tolerances_are_reached(1);
}

#[test]
fn every_case_in_the_plane_reaches_its_tolerance() {
    assert_tolerances_are_reached(2);
}

#[test]
fn every_method_has_a_true_bound_on_every_case_on_an_interval() {
    for (name, problem) in of_dimension(1) {
        for method in Method::ALL {
            assert_bound_holds(name, &FixedSteps::new(40).solve(&problem, method).unwrap());
        }
    }
}
