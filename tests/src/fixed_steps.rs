//! Fixed steps on intervals outside the paper's setting.

use lor::{Condition, Domain, Elements, Field, FixedSteps, Method, Problem, Suprema, Symmetry};

use crate::support::{example, formula};

const EXACT: &str = "exp(x)*cos(2*t)";

/// `EXACT` on (1, 2), with every coefficient variable and the given kinds of condition, all of them moving.
fn general_problem(symmetry: Symmetry, kinds: [&str; 2]) -> Problem {
    let k = symmetry.exponent();
    let condition = |kind: &str, normal: f64| match kind {
        "value" => Condition::value(formula(EXACT)),
        "flux" => Condition::flux(formula(&format!("({normal})*x*{EXACT}"))),
        _ => Condition::transfer(4.0, formula(&format!("(1 + ({normal})*x/4)*{EXACT}"))),
    };
    Problem::builder(Domain::symmetric(1.0, 2.0, symmetry))
        .capacity(formula("1 + x^2"))
        .diffusion(formula("x"))
        .velocity([formula("sin(x)")])
        .reaction(formula("x - 1.5"))
        .source(formula(&format!("-2*(1 + x^2)*exp(x)*sin(2*t) + (sin(x) - 2.5 - {k})*{EXACT}")))
        .initial(formula(EXACT))
        .exact(formula(EXACT))
        .boundary("left", condition(kinds[0], -1.0))
        .boundary("right", condition(kinds[1], 1.0))
        .end(1.0)
        .build()
        .unwrap()
}

/// The order between two runs, whose errors must lie in their enclosures.
fn observed_order(problem: &Problem, method: Method, runs: [FixedSteps; 2]) -> f64 {
    let [coarse, fine] = runs.map(|run| {
        let solution = run.solve(problem, &method).unwrap();
        let (error, [least, most]) = (solution.exact_error().unwrap(), solution.error().unwrap());
        assert!(
            least <= 1.01 * error && error <= most && most <= 1.05 * least,
            "{error:e} {least:e} {most:e}"
        );
        error
    });
    (coarse / fine).log2()
}

#[test]
fn every_scheme_keeps_its_order_with_every_condition_and_symmetry() {
    let settings = [
        (Symmetry::Slab, ["value", "value"], Elements::linear(), 1.0),
        (Symmetry::Cylinder, ["flux", "transfer"], Elements::lumped(), 1.0),
        (Symmetry::Sphere, ["transfer", "value"], Elements::linear(), 2.0),
    ];
    for (symmetry, kinds, elements, grading) in settings {
        let problem = general_problem(symmetry, kinds);
        for &method in Method::PAPER {
            let runs = [256, 512].map(|steps| FixedSteps::new(steps).elements(elements).grading(grading));
            let (order, expected) =
                (observed_order(&problem, method, runs), if method == Method::Euler { 1.0 } else { 2.0 });
            // Lobatto IIIC has stage order 1, and nears order 2 slowly where a boundary value moves.
            assert!((order - expected).abs() < 0.15, "{method} on a {symmetry:?}: order {order}");
        }
    }
}

#[test]
fn each_degree_gains_an_order() {
    let problem = general_problem(Symmetry::Sphere, ["value", "flux"]);
    for degree in 1..=4 {
        let runs =
            [4, 8].map(|cells| FixedSteps::new(400).cells(cells).elements(Elements::of_degree(degree)));
        let order = observed_order(&problem, Method::Radau, runs);
        assert!((order - (degree + 1) as f64).abs() < 0.25, "degree {degree}: order {order}");
    }
}

#[test]
fn times_between_levels_have_true_bounds() {
    let (problem, times) = (general_problem(Symmetry::Slab, ["value", "flux"]), [0.0, 0.013, 0.5, 0.77]);
    let solution = FixedSteps::new(20).times(&times).solve(&problem, &Method::Sdirk).unwrap();
    for t in times {
        let miss = |x: f64| (solution.value(&[x], t).unwrap() - formula(EXACT).eval(&[x], t)).abs();
        let error = (0..=400).map(|i| miss(1.0 + f64::from(i) / 400.0)).fold(0.0, f64::max);
        let bound = solution.bound_at(t).unwrap();
        assert!(error <= bound && bound < 1.1 * error, "t = {t}: {error:e}, {bound:e}");
    }
    assert!(matches!(solution.value(&[1.5], 0.3), Err(lor::Error::NotKept(_))));
}

#[test]
fn the_smallest_meshes_work() {
    for (cells, method) in
        [1, 2, 3].into_iter().flat_map(|cells| Method::ALL.iter().map(move |method| (cells, method)))
    {
        let solution = FixedSteps::new(1).cells(cells).solve(&example("paper"), method).unwrap();
        assert!(solution.bound() <= solution.theorem().unwrap().total(), "{method} on {cells} cells");
    }
}

#[test]
fn a_closure_makes_the_bound_sampled() {
    let builder = Problem::builder(Domain::interval(0.0, 1.0)).source(Field::from_fn(|at, t| at[0] * t));
    let problem = builder.initial(0.0).boundary("all", Condition::value(0.0)).end(1.0).build().unwrap();
    assert_eq!(FixedSteps::new(8).solve(&problem, &Method::Euler).unwrap().suprema(), Suprema::Sampled);
    assert_eq!(lor::solve(&problem, 1e-6).unwrap().suprema(), Suprema::Sampled);
}

#[test]
fn results_do_not_depend_on_the_number_of_threads() {
    let run = |threads: usize| {
        let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap();
        let solution = pool
            .install(|| FixedSteps::new(20).cells(5000).solve(&example("paper"), &Method::Sdirk))
            .unwrap();
        (solution.bound(), solution.theorem(), solution.value(&[0.3], 1.0).unwrap())
    };
    assert_eq!(run(1), run(3));
}
