//! Refusals, tolerances out of reach, and the comparison with other functions.

use std::f64::consts::PI;
use std::sync::Arc;

use lor_fem::triangle::TriangleSpace;
use lor_mesh::Triangulation;
use lor_planar::{Error, Options, solve};
use lor_problem::{Condition, Field, ProblemBuilder, Shortfall, Suprema};

use crate::{assert_bound_holds, formula, unit_square};

fn cooling() -> ProblemBuilder {
    unit_square().initial(formula("sin(pi*x)*sin(pi*y)")).boundary("all", Condition::value(0.0)).end(0.1)
}

fn exact([x, y]: [f64; 2]) -> f64 {
    (-0.2 * PI * PI).exp() * (PI * x).sin() * (PI * y).sin()
}

#[test]
fn a_failed_hypothesis_is_named() {
    let refusal =
        |problem: ProblemBuilder| solve(&problem.build().unwrap(), &Options::relative(1e-3)).unwrap_err();
    let negative = Condition::transfer(formula("abs(y - 0.3) - 1e-6"), 0.0);
    assert!(
        matches!(refusal(cooling().boundary("left", negative)), Error::Transfer { at, .. } if (at[1] - 0.3).abs() < 1e-5)
    );
    assert!(matches!(refusal(cooling().diffusion(1e-40)), Error::Coefficient { name: "diffusion", .. }));
    assert!(matches!(refusal(cooling().end(1e40)), Error::Scale { .. }));
    assert!(matches!(refusal(cooling().reaction(-1e5)), Error::Growth(_)));
}

#[test]
fn a_tolerance_out_of_reach_leaves_a_true_bound_and_the_reason() {
    let problem = cooling().build().unwrap();
    for (effort, reason, most) in [(1.0, Shortfall::Rounding, 1e-9), (0.0, Shortfall::WorkLimit, 1.0)] {
        let solution = solve(&problem, &Options::absolute(1e-17).effort(effort)).unwrap();
        assert_eq!(solution.shortfall(), Some(reason));
        assert!(solution.bound() < most);
        assert_bound_holds(&solution, 0.1, exact, "cooling");
    }
}

#[test]
fn the_distance_encloses_the_error_of_another_function() {
    let solution = solve(&cooling().build().unwrap(), &Options::absolute(1e-7)).unwrap();
    for (degree, cells) in [(1, [7, 5]), (3, [3, 2])] {
        let mesh = Triangulation::rectangle([0.0, 1.0], [0.0, 1.0], cells).unwrap();
        let space = TriangleSpace::new(Arc::new(mesh), degree, |_| false).unwrap();
        let [xs, ys] = space.coordinates();
        let values: Vec<_> = xs.into_iter().zip(ys).map(|(x, y)| exact([x, y])).collect();
        let points = (0..211 * 211).map(|i| [f64::from(i / 211) / 210.0, f64::from(i % 211) / 210.0]);
        let error =
            points.map(|at| (space.value(&values, &at).unwrap() - exact(at)).abs()).fold(0.0, f64::max);
        let [least, most] = solution.distance(&space, &values, 0.1).unwrap();
        assert!(least <= 1.01 * error && error <= most && most < 1.02 * least, "{least} {error} {most}");
    }
}

#[test]
fn results_do_not_depend_on_the_number_of_threads() {
    let problem = cooling().source(formula("cos(3*x*t)")).velocity([1.0, 2.0]).build().unwrap();
    let [one, three] = [1, 3].map(|threads| {
        let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap();
        let solution = pool.install(|| solve(&problem, &Options::absolute(1e-4))).unwrap();
        (solution.bound(), solution.value(&[0.3, 0.6], 0.1))
    });
    assert_eq!(one, three);
}

#[test]
fn a_closure_gives_a_sampled_bound() {
    let start = Field::of_position(|point| (PI * point[0]).sin() * (PI * point[1]).sin());
    let problem = cooling().initial(start).reaction(Field::of_position(|_| 0.0)).build().unwrap();
    let solution = solve(&problem, &Options::absolute(1e-5)).unwrap();
    assert_eq!((solution.suprema(), solution.shortfall()), (Suprema::Sampled, None));
    assert_bound_holds(&solution, 0.1, exact, "cooling");
}
