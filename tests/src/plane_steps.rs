//! Fixed steps in the plane.

use lor::{Condition, Domain, Elements, FixedSteps, Method, Problem, Scheme, Study, Suprema};

use crate::cases::{exact_values, of_dimension};
use crate::support::{example, formula};

const EXACT: &str = "exp(x + y/2)*cos(2*t)";

/// `EXACT` on a trapezium, with every term and every kind of condition, all of them moving.
fn general_problem() -> Problem {
    let times_u = |factor: &str| formula(&format!("({factor})*{EXACT}"));
    let trapezium = vec![[0.0, 0.0], [1.0, 0.0], [1.0, 0.5], [0.0, 1.0]];
    Problem::builder(Domain::polygon(trapezium, vec![]).unwrap())
        .capacity(formula("2 + y"))
        .diffusion(formula("1 + x"))
        .velocity([1.0, 2.0])
        .reaction(formula("x - 0.5"))
        .source(formula(&format!("-2*(2 + y)*exp(x + y/2)*sin(2*t) - (0.75 + 0.25*x)*{EXACT}")))
        .initial(times_u("1"))
        .exact(times_u("1"))
        .boundary("side2", Condition::flux(times_u("2")))
        .boundary("side3", Condition::transfer(4.0, times_u("1 + (1 + x)/(2*sqrt(5))")))
        .boundary("all", Condition::value(times_u("1")))
        .end(1.0)
        .build()
        .unwrap()
}

fn schemes(methods: &[Method]) -> Vec<&dyn Scheme> {
    methods.iter().map(|method| method as &dyn Scheme).collect()
}

#[test]
fn the_error_of_a_general_problem_is_enclosed_and_falls_with_the_degree() {
    let (problem, time) = (general_problem(), 0.33);
    let errors = [Elements::lumped(), Elements::of_degree(2)].map(|elements| {
        let run = FixedSteps::new(20).cells(4).elements(elements).times(&[time]);
        let solution = run.solve(&problem, &Method::Radau).unwrap();
        let (error, [least, most]) = (solution.exact_error().unwrap(), solution.error().unwrap());
        assert!(
            least <= 1.05 * error && error <= most && most <= 1.5 * least,
            "{error:e} {least:e} {most:e}"
        );
        for point in [[0.0, 0.0], [0.4, 0.8], [1.0, 0.3], [0.5, 0.2]] {
            let miss = solution.value(&point, time).unwrap() - formula(EXACT).eval(&point, time);
            assert!(miss.abs() <= solution.bound_at(time).unwrap());
        }
        assert!(solution.theorem().is_err());
        error
    });
    assert!(errors[1] < 0.2 * errors[0], "{errors:?}");
}

#[test]
fn a_study_of_the_square_shows_second_order() {
    let study = Study::run(&example("square"), &schemes(Method::PAPER), &[FixedSteps::new(24)]).unwrap();
    for row in study.rows() {
        assert!(row.enclosure[1] <= row.theorem.unwrap().total(), "{row:?}");
        assert!(row.method == Method::Euler.name() || (row.order.unwrap() - 2.0).abs() < 0.2, "{row:?}");
    }
}

#[test]
fn every_case_has_a_true_bound() {
    for ((name, problem), method) in of_dimension(2).zip(Method::ALL.iter().cycle()) {
        let solution = FixedSteps::new(6).solve(&problem, method).unwrap();
        assert_eq!(solution.suprema(), Suprema::Verified, "{name}");
        for (point, exact) in exact_values(name) {
            let error = (solution.value(&point, problem.end()).unwrap() - exact).abs();
            assert!(error <= solution.bound(), "{name} by {method} at {point:?}: {error:e} for {solution:?}");
        }
    }
}

#[test]
fn a_reaction_of_minus_zero_is_none() {
    let square =
        Problem::builder(Domain::rectangle([0.0, 1.0], [0.0, 1.0]).unwrap()).source(1.0).initial(0.0);
    let problem = square.reaction(-0.0).boundary("all", Condition::value(0.0)).end(1.0).build().unwrap();
    assert!(FixedSteps::new(4).solve(&problem, &Method::Euler).unwrap().theorem().is_ok());
}

#[test]
fn a_run_beyond_the_limits_is_refused() {
    let message = FixedSteps::new(4096).solve(&example("square"), &Method::Euler).unwrap_err().to_string();
    assert!(message.contains("cells per side") && message.contains("1024"), "{message}");
}
