//! Seeded trials, and the comparison with an exact solution.

use lor_formula::Cell;
use lor_problem::{Condition, Domain, Formula, Problem, ProblemBuilder, Suprema};
use lor_reference::{Options, Solution, solve};
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

pub(crate) struct Random(ChaCha8Rng);

impl Random {
    pub(crate) fn between(&mut self, low: f64, high: f64) -> f64 {
        self.0.random_range(low..high)
    }

    pub(crate) fn pick<T: Copy>(&mut self, choices: &[T]) -> T {
        choices[self.0.random_range(0..choices.len())]
    }

    pub(crate) fn chance(&mut self, probability: f64) -> bool {
        self.0.random_bool(probability)
    }

    /// A multiple of 1/64, so that small products of such numbers are exact.
    pub(crate) fn dyadic(&mut self, low: f64, high: f64) -> f64 {
        (64.0 * self.between(low, high)).round() / 64.0
    }

    pub(crate) fn power_of_two(&mut self, low: i32, high: i32) -> f64 {
        2_f64.powi(self.0.random_range(low..=high))
    }
}

/// Runs `count` seeded trials, times the factor in `LOR_TRIALS`. Each says whether it reached its tolerance,
/// and nearly all must.
pub(crate) fn run_trials(count: u64, trial: impl Fn(&mut Random) -> bool) {
    let count = count * std::env::var("LOR_TRIALS").ok().and_then(|factor| factor.parse().ok()).unwrap_or(1);
    let misses = |&seed: &u64| {
        println!("seed {seed}");
        !trial(&mut Random(ChaCha8Rng::seed_from_u64(seed)))
    };
    let missed: Vec<u64> = (0..count).filter(misses).collect();
    assert!(20 * missed.len() as u64 <= count, "the tolerance was missed for the seeds {missed:?}");
}

pub(crate) fn formula(text: &str) -> Formula {
    Formula::parse(text).unwrap_or_else(|error| panic!("{error} in {text}"))
}

/// The unit interval with zero values at both ends.
pub(crate) fn rod(initial: &str, end: f64) -> ProblemBuilder {
    let rod = Problem::builder(Domain::interval(0.0, 1.0));
    rod.initial(formula(initial)).boundary("all", Condition::value(0.0)).end(end)
}

/// Holds the bound at time `t` against the exact solution: at the nodes, inside each cell and at `places`.
pub(crate) fn assert_bound_holds(solution: &Solution, exact: &Formula, t: f64, places: &[f64]) {
    let (bound, nodes) = (solution.bound_at(t).unwrap(), solution.nodes(t).unwrap());
    let inside = |cell: &[f64]| [0.0, 0.03, 0.41, 0.77].map(|part| cell[0] + part * (cell[1] - cell[0]));
    let mut largest = 0.0_f64;
    for x in nodes.windows(2).flat_map(inside).chain(nodes.last().copied()).chain(places.iter().copied()) {
        let truth = exact.range(&Cell::new().x(x, x).t(t, t));
        assert!(truth.radius() < 1e-9 * truth.magnitude() + bound, "no exact value at x = {x}, t = {t}");
        largest = largest.max((truth - solution.value(&[x], t).unwrap()).abs().lo());
    }
    println!("error/bound {:.1e} at t = {t:e}", largest / bound);
    assert!(
        largest <= bound,
        "the error {largest:e} exceeds {bound:e} at t = {t:e} for {exact}: {solution:?}"
    );
}

/// Solves to a random fraction of `size`, checks the bounds at the output times and sometimes between them, and
/// says whether the tolerance was reached.
pub(crate) fn check(
    random: &mut Random,
    problem: &Problem,
    exact: &Formula,
    size: f64,
    places: &[f64],
) -> bool {
    let (end, tolerance) = (problem.end(), size * 10_f64.powf(random.between(-8.0, 0.0)));
    let times: Vec<f64> =
        (0..random.pick(&[0, 0, 1, 3, 40])).map(|_| end * random.between(0.0, 1.0)).collect();
    let solution = solve(problem, &Options::absolute(tolerance).times(&times)).unwrap();
    assert_eq!(solution.suprema(), Suprema::Verified);
    for &t in times.iter().chain([&end]) {
        assert_bound_holds(&solution, exact, t, places);
        assert!(solution.shortfall().is_some() || solution.bound_at(t).unwrap() <= tolerance);
    }
    if random.chance(0.2) {
        for fraction in [1e-9, 1e-4, random.between(0.0, 0.5), random.between(0.5, 1.0)] {
            assert_bound_holds(&solution, exact, fraction * end, places);
        }
    }
    println!("{solution:?}");
    solution.shortfall().is_none()
}
