//! Theorem 1 with your own elliptic estimator and Green's bounds, for `u_t − u_xx = x(1 − x)·cos t` on (0, 1).
//!
//! `cargo run --release --example own_estimator`

use std::error::Error;
use std::f64::consts::PI;

use lor::estimate::{EllipticEstimator, EllipticProblem, GreenBounds, IntervalDiscretisation, Theorem};
use lor::fem::IntervalSystem;
use lor::mesh::{IntervalMesh, TimeGrid};
use lor::{Condition, Domain, Elements, FixedSteps, Formula, Method, Problem};

const CELLS: usize = 100;

/// For `−y'' = g`, P1 is exact at the nodes for the interpolant Ig, so the error is at most
/// `h²/8·‖Ig‖ + ‖g − Ig‖/8`. Here g is a discrete function plus `amplitude·x(1 − x)`, so neither needs samples.
struct Poisson;

impl EllipticEstimator for Poisson {
    fn estimate(&self, problem: &EllipticProblem<'_>) -> f64 {
        let width = 1.0 / CELLS as f64;
        let amplitude: f64 = problem.source_terms.iter().map(|(weight, t)| weight * t.cos()).sum();
        let at_node = |(index, discrete): (usize, &f64)| {
            let x = (index + 1) as f64 * width;
            (discrete + amplitude * x * (1.0 - x)).abs()
        };
        let largest = problem.discrete_load.iter().enumerate().map(at_node).fold(0.0, f64::max);
        width * width / 8.0 * (largest + amplitude.abs() / 4.0)
    }
}

/// `‖G(t)‖₁` is the solution that starts from 1, whose sine series lies below its first term.
struct FirstMode;

impl GreenBounds for FirstMode {
    fn norm(&self, age: f64, _length: f64) -> f64 {
        (4.0 / PI * (-PI * PI * age).exp()).min(1.0)
    }
}

fn main() -> Result<(), Box<dyn Error>> {
    let problem = Problem::builder(Domain::interval(0.0, 1.0))
        .source(Formula::parse("x*(1 - x)*cos(t)")?)
        .initial(0.0)
        .boundary("all", Condition::value(0.0))
        .end(1.0)
        .build()?;
    let system = IntervalSystem::new(&problem, IntervalMesh::uniform(0.0, 1.0, CELLS)?, Elements::linear())?;
    let discretisation = IntervalDiscretisation::new(&system)?;
    let theorem = Theorem::new(&discretisation, &Poisson, &FirstMode);
    let bound = theorem.bound(&Method::Bdf2, &system.initial_level(), &TimeGrid::uniform(1.0, 200)?)?;

    let error = FixedSteps::new(200).cells(CELLS).solve(&problem, &Method::Bdf2)?.bound();
    println!("true error {error:.2e}, bound {:.2e}", lor::round_up(bound.total(), 3));
    assert!(error <= bound.total() && bound.total() < 10.0 * error);
    Ok(())
}

#[test]
fn runs() {
    main().unwrap();
}
