//! Rough problems, whose solutions are known as series or in closed form.

use std::f64::consts::PI;

use lor_planar::Options;
use lor_problem::{Condition, Domain, Problem, ProblemBuilder};
use rand::RngExt;

use crate::{assert_bound_holds, formula, trials, unit_square};

/// Solves with little work and with all, and checks both bounds at the end.
fn check(problem: ProblemBuilder, tolerance: f64, exact: impl Fn([f64; 2]) -> f64, seed: u64) {
    let problem = problem.build().unwrap();
    for effort in [0.0, 0.003, 1.0] {
        let solution = lor_planar::solve(&problem, &Options::absolute(tolerance).effort(effort)).unwrap();
        assert_bound_holds(&solution, problem.end(), &exact, &format!("seed {seed}, effort {effort}"));
        assert!(effort < 1.0 || solution.bound() <= tolerance, "seed {seed}: {:?}", solution.terms());
    }
}

/// Σ coefficient(p, q)·sin(px)·sin(qy) over the first multiples p and q of π.
fn sine_series(count: u32, coefficient: impl Fn(f64, f64) -> f64) -> impl Fn([f64; 2]) -> f64 {
    let waves: Vec<_> = (1..=count).map(|i| PI * f64::from(i)).collect();
    let table: Vec<Vec<_>> =
        waves.iter().map(|&p| waves.iter().map(|&q| coefficient(p, q)).collect()).collect();
    move |[x, y]| {
        let ups: Vec<_> = waves.iter().map(|q| (q * y).sin()).collect();
        let row = |(p, row): (&f64, &Vec<f64>)| {
            (p * x).sin() * row.iter().zip(&ups).map(|(c, up)| c * up).sum::<f64>()
        };
        waves.iter().zip(&table).map(row).sum()
    }
}

/// Bessel's J₁, by the trapezoidal rule over a period.
fn bessel(x: f64) -> f64 {
    (0..200).map(|i| f64::from(i) * PI / 100.0).map(|angle| (angle - x * angle.sin()).cos()).sum::<f64>()
        / 200.0
}

#[test]
fn round_spots_in_the_start_and_in_the_source() {
    trials(2, |seed, rng| {
        let [x, y, radius] =
            [rng.random_range(0.3..0.7), rng.random_range(0.3..0.7), rng.random_range(0.02..0.25_f64)];
        let spot = format!("(x - {x})^2 + (y - {y})^2 < {radius}^2");
        let of_spot = |p: f64, q: f64| {
            8.0 * PI * radius * bessel(radius * p.hypot(q)) / p.hypot(q) * (p * x).sin() * (q * y).sin()
        };
        let (square, size) =
            (unit_square().boundary("all", Condition::value(0.0)).end(0.05), radius * radius);
        if seed % 2 == 0 {
            let exact = sine_series(12, |p, q| of_spot(p, q) * (-0.05 * (p * p + q * q)).exp());
            check(square.initial(formula(&format!("if({spot}, 1, 0)"))), 0.01 * size, exact, seed);
        } else {
            let decay = |rate: f64| ((-0.02 * rate).exp() - (-0.05 * rate).exp()) / rate;
            let exact = sine_series(16, |p, q| of_spot(p, q) * decay(p * p + q * q));
            check(
                square.initial(0.0).source(formula(&format!("if({spot} and t < 0.03, 1, 0)"))),
                5e-4 * size,
                exact,
                seed,
            );
        }
    });
}

#[test]
fn a_start_that_jumps_along_a_slanted_line_and_against_the_boundary() {
    // The start is ½ plus a part that is odd about the diagonal.
    let integral = |p: f64| (1.0 - p.cos()) / p;
    let along = |p: f64, q: f64| if p == q { 0.0 } else { 0.5 * (integral(p + q) + integral(p - q)) };
    let exact =
        sine_series(20, |p, q| 4.0 * (integral(p) - along(p, q)) / q * (-0.02 * (p * p + q * q)).exp());
    let problem =
        unit_square().initial(formula("if(y < x, 1, 0)")).boundary("all", Condition::value(0.0)).end(0.02);
    check(problem, 5e-3, exact, 0);
}

#[test]
fn values_that_jump_at_a_corner_with_moving_heights_and_a_flow() {
    trials(2, |seed, rng| {
        // The angle from the origin is harmonic, and a radial flow does not change it.
        let (opening, speed, rate) =
            (rng.random_range(0.6..3.0_f64), (seed % 3) as f64, rng.random_range(-3.0..3.0));
        let (sin, cos) = (0.5 * opening).sin_cos();
        let outline = vec![[0.0, 0.0], [cos, -sin], [1.3, 0.1], [cos, sin]];
        let (angle, height) =
            ("if(x > 0, atan(y/max(x, 0.001*abs(y) + 1e-300)), 0)", format!("exp({rate}*t)"));
        let problem = Problem::builder(Domain::polygon(outline, Vec::new()).unwrap())
            .velocity(["x", "y"].map(|axis| formula(&format!("{speed}*{axis}"))))
            .reaction(-rate)
            .initial(formula(&format!("max(-{0}, min({0}, {angle}))", 0.5 * opening)))
            .boundary("side1", Condition::value(formula(&format!("-{}*{height}", 0.5 * opening))))
            .boundary("side4", Condition::value(formula(&format!("{}*{height}", 0.5 * opening))))
            .boundary("all", Condition::value(formula(&format!("atan(y/x)*{height}"))))
            .end(0.5);
        check(problem, 0.01, |[x, y]| y.atan2(x) * (0.5 * rate).exp(), seed);
    });
}

#[test]
fn layers_of_any_contrast() {
    trials(3, |seed, rng| {
        let (at, contrast) = (rng.random_range(0.05..0.95_f64), 10_f64.powf(rng.random_range(-3.0..3.0)));
        // The flux across the interface is the same on both sides.
        let profile = format!(
            "(cos(2*(x - {at})) + sin(2*(x - {at}))*if(x < {at}, 1, {contrast}))*sin(3*y)/(1 + {contrast})"
        );
        let (exact, diffusion) =
            (formula(&format!("{profile}*exp(-t)")), format!("if(x < {at}, {contrast}, 1)"));
        let problem = unit_square()
            .diffusion(formula(&diffusion))
            .capacity(formula(&format!("13*{diffusion}")))
            .initial(formula(&profile))
            .boundary("all", Condition::value(exact.clone()))
            .end(1.0);
        check(problem, 1e-5, |point| exact.eval(&point, 1.0), seed);
    });
}

#[test]
fn a_re_entrant_corner_is_graded() {
    // The angle runs from −3π/4 to 3π/4 across the domain, and is twice this arc tangent.
    let text = "(x^2 + y^2)^(1/3)*cos(4/3*atan(y/(sqrt(x^2 + y^2) + x)))";
    let outline = vec![[0.0, 0.0], [-0.5, -0.5], [0.0, -1.0], [1.0, 0.0], [0.0, 1.0], [-0.5, 0.5]];
    let problem = Problem::builder(Domain::polygon(outline, Vec::new()).unwrap())
        .initial(0.0)
        .boundary("side1", Condition::value(0.0))
        .boundary("side6", Condition::value(0.0))
        .boundary("all", Condition::value(formula(text)))
        .end(20.0);
    let exact = formula(text);
    check(problem, 1e-5, |point| exact.eval(&point, 0.0), 0);
}

#[test]
fn a_flash_is_never_missed() {
    trials(2, |seed, rng| {
        let (at, width) = (rng.random_range(0.8..0.99), 10_f64.powf(rng.random_range(-9.0..-4.0)));
        let flash = match seed % 2 {
            0 => format!("exp(-((t - {at})/{width})^2)/({width}*sqrt(pi))"),
            _ => format!("if(t > {at} and t < {0}, 1/({0} - {at}), 0)", at + width),
        };
        let source = formula(&format!("{flash}*(1 + cos(pi*x))"));
        let problem =
            unit_square().initial(0.0).source(source).boundary("all", Condition::flux(0.0)).end(1.0);
        let rate = PI * PI;
        let spread = if seed % 2 == 0 {
            (0.25 * (rate * width).powi(2)).exp()
        } else {
            (rate * width).exp_m1() / (rate * width)
        };
        check(problem, 1e-4, |[x, _]| 1.0 + (PI * x).cos() * spread * (rate * (at - 1.0)).exp(), seed);
    });
}

#[test]
fn a_negative_reaction_in_a_part_need_not_make_the_bound_grow() {
    trials(2, |seed, rng| {
        // sin(kx) joins a straight line, so the steady state is known. It is stable while k·at < π/2.
        let at = rng.random_range(0.1..0.5);
        let wave = rng.random_range(0.7..1.3_f64) / at;
        let (value, slope) = ((wave * at).sin(), wave * (wave * at).cos());
        let steady = formula(&format!("if(x < {at}, sin({wave}*x), {value} + {slope}*(x - {at}))"));
        let right = steady.eval(&[1.0, 0.0], 0.0);
        let problem = unit_square()
            .reaction(formula(&format!("if(x < {at}, -{}, 0)", wave * wave)))
            .initial(0.0)
            .boundary("left", Condition::value(0.0))
            .boundary(
                "right",
                [Condition::value(right), Condition::transfer(5.0, right + slope / 5.0)][seed as usize % 2]
                    .clone(),
            )
            .boundary("all", Condition::flux(0.0))
            .end(1000.0);
        check(problem, 1e-5, |point| steady.eval(&point, 0.0), seed);
    });
}
