//! Features too faint for the tolerance. The solver leaves them unresolved, so one term has to cover them.

use lor_planar::{Options, solve};
use lor_problem::{Condition, ProblemBuilder};

use crate::{formula, unit_square};

const HEIGHT: f64 = 1e-3;

fn assert_unresolved_and_covered(problem: ProblemBuilder, point: [f64; 2], exact: f64) {
    let problem = problem.build().unwrap();
    let solution = solve(&problem, &Options::absolute(1e3)).unwrap();
    let error = (solution.value(&point, problem.end()).unwrap() - exact).abs();
    assert!(error > 0.1 * HEIGHT, "the feature is resolved, to {error:e}");
    assert!(error <= solution.bound(), "error {error:e}, terms {:?}", solution.terms());
}

#[test]
fn a_faint_oscillation_of_a_boundary_value_is_covered() {
    let at = |t: &str| formula(&format!("1 + {HEIGHT}*exp(-x)*cos(2*{t} - x)"));
    let (point, end) = ([0.01, 0.5], 999.0);
    let problem = unit_square().initial(at("0")).boundary("all", Condition::value(at("t"))).end(end);
    assert_unresolved_and_covered(problem, point, at("t").eval(&point, end));
}

#[test]
fn a_faint_comb_in_a_boundary_flux_is_covered() {
    // Away from the comb, the steady state is that of its mean.
    let problem = unit_square()
        .initial(0.0)
        .boundary("left", Condition::flux(formula(&format!("{HEIGHT}*sin(1e6*y)^8"))))
        .boundary("right", Condition::value(0.0))
        .boundary("all", Condition::flux(0.0))
        .end(100.0);
    assert_unresolved_and_covered(problem, [0.1, 0.5], 0.9 * HEIGHT * 35.0 / 128.0);
}
