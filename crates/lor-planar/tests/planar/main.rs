//! The solver in the plane against exact solutions.

mod faint;
mod formulas;
mod limits;
mod manufactured;
mod series;

use lor_planar::Solution;
use lor_problem::{Domain, Formula, Problem, ProblemBuilder};
use rand::SeedableRng;
use rand_chacha::ChaCha8Rng;
use rayon::prelude::*;

fn formula(text: &str) -> Formula {
    Formula::parse(text).unwrap_or_else(|error| panic!("{text}: {error}"))
}

fn unit_square() -> ProblemBuilder {
    Problem::builder(Domain::rectangle([0.0, 1.0], [0.0, 1.0]).unwrap())
}

/// Runs `count` seeded trials, or as many as `LOR_TRIALS` says.
fn trials(count: u64, trial: impl Fn(u64, &mut ChaCha8Rng) + Sync) {
    let count = std::env::var("LOR_TRIALS").ok().and_then(|text| text.parse().ok()).unwrap_or(count);
    (0..count).into_par_iter().for_each(|seed| trial(seed, &mut ChaCha8Rng::seed_from_u64(seed)));
}

/// Asserts that the bound holds on a sample of the solution's own triangles, which crowd where it is hard.
fn assert_bound_holds(solution: &Solution, time: f64, exact: impl Fn([f64; 2]) -> f64, label: &str) {
    let (mesh, bound) = (solution.mesh(), solution.bound_at(time).unwrap());
    let mut checked = 0;
    for cell in (0..solution.cells()).step_by(1 + solution.cells() / 300) {
        for weights in [[0.33, 0.34, 0.33], [0.9, 0.099, 0.001], [0.001, 0.4, 0.599], [0.02, 0.95, 0.03]] {
            let point = [0, 1].map(|axis| (0..3).map(|i| weights[i] * mesh.corners(cell)[i][axis]).sum());
            let Some(value) = solution.value(&point, time) else { continue };
            let error = (value - exact(point)).abs();
            assert!(error <= bound, "{label}: error {error:e} at {point:?} and t = {time}, bound {bound:e}");
            checked += 1;
        }
    }
    assert!(checked >= solution.cells().min(100), "{label}: too few points have a value");
}
