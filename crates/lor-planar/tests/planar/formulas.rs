//! Formulas that hide something on a set without area, or within rounding of a line.

use lor_mesh::Triangulation;
use lor_planar::{Options, solve};
use lor_problem::{Condition, Domain, Problem, ProblemBuilder};

use crate::{formula, unit_square};

/// With little work: the bound must hold, however large it is.
fn assert_covers(problem: ProblemBuilder, point: [f64; 2], [least, most]: [f64; 2]) {
    let problem = problem.build().unwrap();
    let solution = solve(&problem, &Options::absolute(1e-3).effort(0.01)).unwrap();
    let (value, bound) = (solution.value(&point, problem.end()).unwrap(), solution.bound());
    assert!(least - bound <= value && value <= most + bound, "{value} ± {bound:e}");
}

#[test]
fn a_velocity_on_the_boundary_is_its_limit_from_inside() {
    // Nothing leaves against so strong a flow, so the flash stays.
    let problem = unit_square()
        .velocity([formula("if(x > 0, 30, 0)"), formula("0")])
        .source(formula("exp(-((t - 1 - x/100)/0.01)^2)/(0.01*sqrt(pi))"))
        .initial(0.0)
        .boundary("right", Condition::value(0.0))
        .boundary("all", Condition::flux(0.0))
        .end(60.0);
    assert_covers(problem, [0.2, 0.5], [0.95, 1.05]);
}

#[test]
fn a_velocity_may_jump_without_a_branch() {
    // The flow parts at x = 0.6, and keeps there the local mean of the start, 29/64.
    let problem = unit_square()
        .velocity([formula("40*atan((x - 0.6)^-1)"), formula("0")])
        .initial(formula("1 - 2*sin(1e9*x)^8"))
        .boundary("left", Condition::value(0.0))
        .boundary("right", Condition::value(0.0))
        .boundary("all", Condition::flux(0.0))
        .end(60.0);
    assert_covers(problem, [0.6, 0.5], [0.45, 0.46]);
}

#[test]
fn a_sliver_within_rounding_of_a_line_is_not_dropped() {
    let insulated = || unit_square().initial(0.0).boundary("all", Condition::flux(0.0)).end(1.0);
    let barrier = insulated()
        .diffusion(formula("if(abs(x - 0.5) < 5e-16, 1e-20, 1 + 2*y)"))
        .boundary("left", Condition::value(1.0))
        .boundary("right", Condition::value(0.0));
    assert_covers(barrier, [0.75, 0.5], [0.0, 1e-4]);
    for (joint, height) in [("or", 5e14), ("and", 1e30)] {
        let source = format!("if(abs(x - 0.5) < 5e-16 {joint} abs(y - 0.5) < 5e-16, {height:e}, 0)");
        assert_covers(insulated().source(formula(&source)), [0.2, 0.2], [0.8, 1.2]);
    }
}

#[test]
fn a_tie_along_a_slanted_side_counts() {
    let problem =
        Problem::builder(Domain::polygon(vec![[0.0, 0.0], [1.0, 0.0], [1.0, 1.0]], Vec::new()).unwrap())
            .initial(0.0)
            .boundary("side3", Condition::value(formula("if(abs(x - y) > 0, 0, 1)")))
            .boundary("all", Condition::flux(0.0))
            .end(10.0);
    assert_covers(problem, [0.75, 0.5], [1.0, 1.0]);
}

#[test]
fn the_start_has_no_value_where_its_formula_loses_its_digits() {
    let start = formula("if(x > 0, (1 - cos(x))/x^2, 0.5)");
    let problem =
        unit_square().initial(start).boundary("all", Condition::flux(0.0)).end(1.0).build().unwrap();
    let solution = solve(&problem, &Options::absolute(1e3).times(&[0.0])).unwrap();
    let bound = solution.bound_at(0.0).unwrap();
    assert!(solution.value(&[1e-8, 0.5], 0.0).is_none_or(|value| (value - 0.5).abs() <= bound));
    assert!((solution.value(&[1.0, 0.5], 0.0).unwrap() - (1.0 - 1.0_f64.cos())).abs() <= bound);
}

#[test]
fn nodes_that_all_but_lie_on_a_switch_stand_for_it() {
    let vertices = [[0.0, 0.0], [0.3 - 7e-13, 0.0], [1.0, 0.0], [1.0, 1.0], [0.3 + 2e-12, 1.0], [0.0, 1.0]];
    let mesh = Triangulation::new(&vertices, &[[0, 1, 4], [0, 4, 5], [1, 2, 3], [1, 3, 4]]).unwrap();
    let problem = Problem::builder(Domain::mesh(mesh))
        .diffusion(formula("if(x < 0.3, 4, 1)"))
        .source(formula("if(x > 2, sqrt(t - 5), 0)"))
        .initial(0.0)
        .boundary("all", Condition::value(formula("if(x < 0.3, x, 4*x - 0.9)")))
        .end(10.0);
    let solution = solve(&problem.build().unwrap(), &Options::absolute(1e-5)).unwrap();
    let error = (solution.value(&[0.5, 0.5], 10.0).unwrap() - 1.1).abs();
    assert!(error <= solution.bound() && solution.bound() <= 1e-5, "{:?}", solution.terms());
}
