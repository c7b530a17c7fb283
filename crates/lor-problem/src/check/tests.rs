use crate::{
    Condition, Domain, Equation, Field, Formula, Problem, ProblemBuilder, ProblemErrorKind, Suprema,
};

fn formula(text: &str) -> Formula {
    Formula::parse(text).unwrap()
}

fn on(domain: Domain) -> ProblemBuilder {
    Problem::builder(domain).initial(0.0).boundary("all", Condition::value(0.0)).end(1.0)
}

fn rod() -> ProblemBuilder {
    on(Domain::interval(0.0, 1.0))
}

/// The square [−1, 1]² without a diamond around the origin.
fn plate() -> ProblemBuilder {
    let outline = vec![[-1.0, -1.0], [1.0, -1.0], [1.0, 1.0], [-1.0, 1.0]];
    on(Domain::polygon(outline, vec![vec![[0.1, 0.0], [0.0, 0.1], [-0.1, 0.0], [0.0, -0.1]]]).unwrap())
}

fn refusal(builder: ProblemBuilder) -> String {
    builder.build().map_or_else(|error| error.to_string(), |_| "accepted".into())
}

#[test]
fn data_that_are_merely_rough_are_accepted() {
    for text in [
        "sqrt(x)",
        "sqrt(1 - x^2)",
        "x^0.3*t^1.5",
        "sqrt(x - x^2)",
        "sqrt(sin(pi*x))",
        "if(x > 0, sin(x)/x, 1)",
        "if(x > 0, (1 - cos(x))/x^2, 0.5)",
        "if(abs(x - 0.3) > 0, sin(x - 0.3)/(x - 0.3), 1)",
        "if(x > 0, 2*x*log(x), 0)",
        "if(x > 0, x/(exp(x) - 1), 1)",
        "if(abs(x - 0.5) < 0.2, exp(-1/(1 - ((x - 0.5)/0.2)^2)), 0)",
        "if(x < t, sqrt(t - x), 0)",
        "if(t > 0, exp(-1/t), 0)",
        "if(x > 0.5, log(x - 0.3), 0)",
        "1/(1 + exp(1e4*(x - 0.5)))",
        "1/(x^2 - x + 0.26)",
        "tan(1.57*x)",
    ] {
        assert_eq!(refusal(rod().source(formula(text))), "accepted", "{text}");
    }
}

#[test]
fn singular_data_are_refused_with_their_place() {
    for (text, expected) in [
        ("1/x", "equation.source: `source` is not finite at x = 0"),
        ("log(x - 0.3)", "is undefined at x = 0"),
        ("1/(t - 0.5)", "is not finite at t = 0.5"),
        ("sin(x)/(t - 0.3)", "t = 0.3"),
        ("tan(2*x)", "near x = 0.785398163"),
        ("1/(x^2 - 0.5)^2", "x = 0.707106781"),
        ("1/(x^2 - 0.6*x + 0.09)", "is not finite"),
        ("sin(x)/x", "is undefined at x = 0"),
        ("sqrt(1 - 2*exp(-((x - 0.3)/1e-7)^2 - ((t - 0.7)/1e-7)^2))", "is undefined at x = 0."),
        ("exp(1000*t)", "is not finite at t = 1"),
        ("1/0", "`source` is not finite"),
    ] {
        let message = refusal(rod().source(formula(text)));
        assert!(message.contains(expected), "{text}: {message}");
    }
}

#[test]
fn capacity_and_diffusion_must_be_positive() {
    for (text, expected) in [
        ("-2", "equation.diffusion: `diffusion` must be positive, but is -2"),
        ("x", "is 0 at x = 0"),
        ("(x^2 - 0.5)^2", "x = 0.707106781"),
        ("x^2 - 0.6*x + 0.09", "must be positive"),
        ("1 + x - 2*exp(-((x - 0.637)/1e-9)^2)", "x = 0.63"),
        ("if(x < 3e-5, 1.5e-7, 3e-11)", "accepted"),
        ("x^2 - x + 0.2501", "accepted"),
    ] {
        let message = refusal(rod().diffusion(formula(text)));
        assert!(message.contains(expected), "{text}: {message}");
    }
    let error = rod().capacity(Field::of_position(|at| (at[0] - 0.5).abs() - 0.01)).build().unwrap_err();
    assert_eq!((error.kind(), error.key()[1].as_str()), (ProblemErrorKind::Range, "capacity"));
}

#[test]
fn each_datum_is_checked_only_where_it_applies() {
    let reciprocal = || Condition::flux(formula("1/x"));
    assert_eq!(refusal(rod().boundary("right", reciprocal()).initial(formula("1/(t - 0.5)"))), "accepted");
    assert!(refusal(rod().boundary("left", reciprocal())).starts_with("boundary.left.flux"));
    assert_eq!(
        refusal(plate().source(formula("log(x^2 + y^2)")).diffusion(formula("x^2 + y^2"))),
        "accepted"
    );
    assert_eq!(refusal(plate().diffusion(formula("abs(x) + abs(y) - 0.099"))), "accepted");
    assert!(refusal(plate().source(formula("1/((x - 0.3)^2 + (y + 0.4)^2)"))).contains("x = 0.3, y = -0.4"));
    assert_eq!(refusal(plate().boundary("side2", reciprocal())), "accepted");
    let pole = Condition::value(formula("1/(x - 0.03)"));
    assert!(refusal(plate().boundary("hole1", pole)).contains("x = 0.03, y = "));
}

#[test]
fn ranges_are_tight_and_keep_their_sign() {
    for (text, lo, hi) in [
        ("x^2", 0.0, 1.0),
        ("abs(x)", 0.0, 1.0),
        ("if(x < 0.3, 0, 1)", 0.0, 1.0),
        ("5*x + 5", 0.0, 10.0),
        ("x^2 + x + 1", 0.75, 3.0),
        ("1 - x^2", 0.0, 1.0),
        ("3 - 2*exp(-((x - 0.637)/1e-9)^2)", 1.0, 3.0),
    ] {
        let problem = on(Domain::interval(-1.0, 1.0)).reaction(formula(text)).build().unwrap();
        let (range, suprema) = problem.range(Equation::reaction);
        assert!(range.lo() <= lo && range.lo() >= lo * (1.0 - 2e-6), "{text}: {range:?}");
        assert!(
            range.hi() >= hi && range.hi() <= hi * (1.0 + 2e-6) && suprema == Suprema::Verified,
            "{text}"
        );
    }
    let problem =
        plate().reaction(formula("x^2 + y^2")).source(Field::of_position(|at| at[1])).build().unwrap();
    let (range, _) = problem.range(Equation::reaction);
    assert!((0.0049..=0.005).contains(&range.lo()) && range.hi() == 2.0, "{range:?}");
    let (range, suprema) = problem.range(Equation::source);
    assert_eq!((range.lo(), range.hi(), suprema), (-1.0, 1.0, Suprema::Sampled));
}
