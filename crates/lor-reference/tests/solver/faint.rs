//! Features too faint for the tolerance. The solver leaves them unresolved, so one term has to cover them.

use lor_formula::Cell;
use lor_problem::{Condition, Formula, Problem};
use lor_reference::{Options, solve};

use crate::support::{assert_bound_holds, formula, rod};

const HEIGHT: f64 = 1e-5;

fn assert_unresolved_and_covered(problem: &Problem, exact: &Formula, place: f64) {
    let (solution, end) = (solve(problem, &Options::absolute(1.0)).unwrap(), problem.end());
    let truth = exact.range(&Cell::new().x(place, place).t(end, end));
    let error = (truth - solution.value(&[place], end).unwrap()).abs().lo();
    assert!(error > 0.1 * HEIGHT, "the feature is resolved, to {error:e}");
    assert_bound_holds(&solution, exact, end, &[place]);
}

#[test]
fn a_faint_spike_in_the_start_is_covered() {
    let (place, age) = (0.37, 1e-8);
    let at =
        |t: &str| format!("1 + {HEIGHT}*sqrt({age}/({t} + {age}))*exp(-(x - {place})^2/(4*({t} + {age})))");
    let ends = rod(&at("0"), age).boundary("left", Condition::flux(0.0));
    let problem = ends.boundary("right", Condition::flux(0.0)).build().unwrap();
    assert_unresolved_and_covered(&problem, &formula(&at("t")), place);
}

#[test]
fn a_faint_ripple_in_a_boundary_value_or_flux_is_covered() {
    let at = |t: &str| format!("1 + {HEIGHT}*exp(-8*x)*cos(128*{t} - 8*x)");
    let (u, inflow) = (formula(&at("t")), formula(&format!("8*{HEIGHT}*(cos(128*t) - sin(128*t))")));
    for left in [Condition::value(u.clone()), Condition::flux(inflow)] {
        let ends = rod(&at("0"), 100.0).boundary("left", left);
        let problem = ends.boundary("right", Condition::value(u.clone())).build().unwrap();
        assert_unresolved_and_covered(&problem, &u, 0.05);
    }
}
