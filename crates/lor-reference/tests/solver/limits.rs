//! Hard problems, and those that are out of reach.

use lor_problem::{Condition, Domain, Problem, ProblemBuilder, Shortfall};
use lor_reference::{Error, Options, solve};

use crate::support::{assert_bound_holds, formula, rod};

fn assert_is_easy(name: &str, problem: ProblemBuilder) {
    let solution = solve(&problem.build().unwrap(), &Options::relative(1e-6).work_limit(500_000)).unwrap();
    assert_eq!(solution.shortfall(), None, "{name}: {solution:?}");
}

fn staircase(variable: &str) -> String {
    let branch = |i: u32| format!("if({variable} < {}, {}, ", f64::from(i) / 1000.0, 1 + i % 7);
    (1..1000).map(branch).collect::<String>() + "1" + &")".repeat(999)
}

#[test]
fn a_thousand_branches_reach_the_tolerance() {
    assert_is_easy("start", rod(&staircase("x"), 0.01));
    assert_is_easy("diffusion", rod("1", 0.1).diffusion(formula(&staircase("x"))));
    assert_is_easy("value", rod("0", 1.0).boundary("left", Condition::value(formula(&staircase("t")))));
}

#[test]
fn hard_problems_reach_the_tolerance() {
    let closed = |normal: f64| Condition::transfer(-normal, 0.0);
    let tube = rod("1", 3.0).boundary("left", closed(-1.0)).boundary("right", closed(1.0));
    let well = Problem::builder(Domain::interval(-6.0, 6.0)).velocity([formula("-x")]).reaction(-1.0);
    for (name, problem) in [
        ("outflow layer", rod("0", 100.0).diffusion(1e-6).velocity([1.0]).source(1.0)),
        ("contrast", rod("1", 1.0).diffusion(formula("if(abs(x - 0.5) < 0.1, 1e6, 1e-6)"))),
        (
            "square wave",
            rod("0", 1.0).boundary("left", Condition::flux(formula("if(sin(200*pi*t) > 0.3, 1, 0)"))),
        ),
        ("roots", rod("sqrt(x*(1 - x))", 1.0).diffusion(formula("1 + sqrt(x)")).source(formula("sqrt(x*t)"))),
        ("growth", rod("1", 2.0).reaction(formula("if(x < 0.5, -30, 5)"))),
        ("closed tube", tube.diffusion(0.02).velocity([1.0])),
        ("fast reaction", rod("1", 1.0).reaction(1e6).boundary("left", Condition::value(1.0))),
        ("root in a long run", rod("0", 1e6).diffusion(formula("1 + sqrt(x)")).source(1.0)),
        (
            "end on a switch",
            rod("0", 50.0).boundary("left", Condition::value(formula("if(sin(2*pi*t/10) > 0, 1, 0)"))),
        ),
        ("long run", rod("1", 1e12).source(formula("exp(-t/1e11)"))),
        (
            "closed well",
            well.initial(formula("exp(-(x - 2)^2)"))
                .boundary("all", Condition::transfer(6.0, 0.0))
                .end(200.0),
        ),
    ] {
        assert_is_easy(name, problem);
    }
}

#[test]
fn the_rounding_floor_is_named() {
    let solution = solve(&rod("sin(pi*x)", 0.1).build().unwrap(), &Options::absolute(1e-30)).unwrap();
    assert!(solution.shortfall() == Some(Shortfall::Rounding) && solution.bound() < 1e-12, "{solution:?}");
    assert_bound_holds(&solution, &formula("exp(-pi^2*t)*sin(pi*x)"), 0.1, &[]);
}

#[test]
fn the_example_of_the_paper_converges_to_thirteen_digits() {
    let problem = Problem::builder(Domain::interval(-1.0, 1.0))
        .reaction(formula("5*x + 6"))
        .source(formula("exp(-4*t) + cos(pi*(x + t)^2)"))
        .initial(formula("sin(pi*(1 + x)/2)"))
        .boundary("all", Condition::value(0.0))
        .end(1.0);
    let solution = solve(&problem.build().unwrap(), &Options::absolute(3e-13)).unwrap();
    assert_eq!(solution.shortfall(), None);
    for (x, value) in
        [(-0.5, 0.06865473768716772), (0.0, -0.0021349433115246085), (0.5, 0.014504731523096394)]
    {
        assert!((solution.value(&[x], 1.0).unwrap() - value).abs() < 1e-13);
    }
}

#[test]
fn bounds_hold_at_the_extremes_of_scale() {
    for (unit, length, size) in
        [(1e-49, 1e24, 1e-200), (1e-49, 1e-24, 1e-70), (1e49, 1e24, 1e-290), (1e49, 1e-24, 1e90)]
    {
        let shape = format!("{size:e}*sin(pi*x/{length:e})");
        let problem = Problem::builder(Domain::interval(0.0, length))
            .capacity(unit)
            .diffusion(unit)
            .initial(formula(&shape));
        let problem =
            problem.boundary("all", Condition::value(0.0)).end(0.1 * length * length).build().unwrap();
        let solution = solve(&problem, &Options::absolute(1e-9 * size)).unwrap();
        assert_eq!(solution.shortfall().is_none(), size > 1e-80, "{solution:?}");
        assert_bound_holds(&solution, &formula(&format!("exp(-0.1*pi^2)*{shape}")), problem.end(), &[]);
    }
}

#[test]
fn a_moving_jump_meets_the_limit_on_work_with_a_true_bound() {
    let front = "max(x - t, 0)";
    let problem = rod("x^2", 0.5)
        .source(formula(&format!("if(x > t, -2, 0) - 2*{front}")))
        .boundary("right", Condition::value(formula("(1 - t)^2")));
    let solution = solve(&problem.build().unwrap(), &Options::absolute(1e-9).work_limit(300_000)).unwrap();
    assert!(solution.shortfall() == Some(Shortfall::WorkLimit) && solution.bound() < 0.03, "{solution:?}");
    assert_bound_holds(&solution, &formula(&format!("{front}^2")), 0.5, &[]);
}

#[test]
fn overflow_and_bad_options_are_errors() {
    let explosion = rod("1", 1.0).reaction(-2000.0).build().unwrap();
    assert!(matches!(solve(&explosion, &Options::absolute(1.0)), Err(Error::Growth(_))));
    let plain = rod("1", 1.0).build().unwrap();
    assert_eq!(solve(&plain, &Options::absolute(0.0)).err(), Some(Error::Tolerance(0.0)));
    assert!(matches!(solve(&plain, &Options::absolute(1.0).times(&[1e-61])), Err(Error::TooEarly { .. })));
    let heavy = rod("1", 1.0).capacity(1e170).build().unwrap();
    assert!(matches!(solve(&heavy, &Options::absolute(1.0)), Err(Error::Scale { name: "capacity", .. })));
    let late = Options::absolute(1.0).times(&[2.0]);
    assert_eq!(solve(&plain, &late).err(), Some(Error::Time { time: 2.0, end: 1.0 }));
}
