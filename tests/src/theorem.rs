//! Theorem 1 on an interval, beyond the paper's example.

use std::f64::consts::PI;

use lor::estimate::{
    DerivedGreenBounds, EllipticEstimator, EllipticProblem, EstimateError, GreenBounds, Hypothesis,
    IntervalDiscretisation, IntervalEstimator, Theorem,
};
use lor::fem::IntervalSystem;
use lor::mesh::{IntervalMesh, TimeGrid};
use lor::problem::{EllipticForm, GreenConstants, ProblemBuilder};
use lor::time::Integrator;
use lor::{Condition, Domain, Elements, FixedSteps, Method, NoTheorem, Problem, Split, Symmetry};
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

use crate::support::{example, formula, trials};

/// A problem on (0, length) whose solution is two sine modes with random amplitudes in time.
fn random_problem(random: &mut ChaCha8Rng) -> Problem {
    let mut power = |low: f64, high: f64| 10.0_f64.powf(random.random_range(low..high));
    let (length, capacity, diffusivity, end) =
        (power(-2.0, 2.0), power(-3.0, 3.0), power(-4.0, 1.0), power(-2.0, 2.0));
    let (diffusion, strength) =
        (capacity * diffusivity * length * length / end, capacity / end * power(-1.0, 2.0));
    let reaction = match random.random_range(0..3) {
        0 => "0".into(),
        1 => format!("{strength:e}*(x/{length:e})^2"),
        _ => format!("{strength:e}*(1.1 + sin(5*x/{length:e}))"),
    };
    let (mut exact, mut source) = (String::from("0"), String::from("0"));
    for _ in 0..2 {
        let wave = f64::from(random.random_range(1..4)) * PI / length;
        let (frequency, phase) = (random.random_range(0.0..6.0) / end, random.random_range(0.0..6.0));
        let (shape, angle) = (format!("sin({wave:e}*x)"), format!("({frequency:e}*t + {phase})"));
        exact += &format!(" + {shape}*cos{angle}");
        let (slope, stiffness) = (capacity * frequency, diffusion * wave * wave);
        source += &format!(" + {shape}*(({stiffness:e} + {reaction})*cos{angle} - {slope:e}*sin{angle})");
    }
    let builder =
        Problem::builder(Domain::interval(0.0, length)).capacity(capacity).diffusion(diffusion).end(end);
    let builder =
        builder.reaction(formula(&reaction)).source(formula(&source)).boundary("all", Condition::value(0.0));
    builder.initial(formula(&exact)).exact(formula(&exact)).build().unwrap()
}

/// Points from 0 to `length` whose gaps differ by up to a random factor.
fn random_points(random: &mut ChaCha8Rng, length: f64) -> Vec<f64> {
    let spread = random.random_range(0.01..3.0_f64);
    let mut points = vec![0.0];
    for index in 0..random.random_range(8..150) {
        points.push(points[index] + random.random_range(0.0..spread).exp());
    }
    points.iter().map(|point| length * (point / points[points.len() - 1])).collect()
}

#[test]
fn no_random_run_has_an_error_above_its_bound() {
    let mut sharpest = f64::INFINITY;
    for seed in 0..trials(400) {
        let random = &mut ChaCha8Rng::seed_from_u64(seed);
        let problem = random_problem(random);
        let (length, end) = (problem.domain().bounds()[0][1], problem.end());
        let mesh = IntervalMesh::from_nodes(random_points(random, length)).unwrap();
        let grid = TimeGrid::from_times(random_points(random, end)).unwrap();
        let elements = if random.random() { Elements::lumped() } else { Elements::linear() };
        let split =
            [Split::At(0), Split::Best, Split::At(random.random_range(0..grid.steps()))][seed as usize % 3];
        let method = Method::ALL[random.random_range(0..Method::ALL.len())];

        let system = IntervalSystem::new(&problem, mesh, elements).unwrap();
        let (space, elliptic) =
            (IntervalDiscretisation::new(&system).unwrap(), IntervalEstimator::new(&system).unwrap());
        let green = DerivedGreenBounds::new(&problem).unwrap();
        let mut run = Theorem::new(&space, &elliptic, &green)
            .split(split)
            .start(&[&method], &system.initial_level(), end)
            .unwrap();
        grid.times().skip(1).for_each(|time| run.advance_to(time).unwrap());
        let last = system.function(end, run.integrator().level()).unwrap();
        let miss =
            |x: f64| (last.eval(x).unwrap() - problem.equation(0).exact().unwrap().eval(&[x], end)).abs();
        let error = (0..2000).map(|i| miss(length * f64::from(i) / 2000.0)).fold(0.0, f64::max);
        let bound = run.finish().unwrap()[0].total();
        assert!(error <= bound, "seed {seed}: error {error:e}, bound {bound:e}");
        sharpest = sharpest.min(bound / error);
    }
    assert!(sharpest < 4.0, "the bounds are too loose to test anything: {sharpest}");
}

/// Calls `test` with the paper's example on 40 cells, and a grid of 30 steps.
fn with_paper(test: impl FnOnce(Theorem<'_>, &IntervalSystem, &TimeGrid)) {
    let problem = example("paper");
    let system =
        IntervalSystem::new(&problem, IntervalMesh::uniform(-1.0, 1.0, 40).unwrap(), Elements::linear())
            .unwrap();
    let (space, elliptic) =
        (IntervalDiscretisation::new(&system).unwrap(), IntervalEstimator::new(&system).unwrap());
    let green = problem.green_constants().unwrap();
    test(Theorem::new(&space, &elliptic, &green), &system, &TimeGrid::graded(1.0, 30, 1.5).unwrap());
}

#[test]
fn the_best_split_is_the_best_of_all() {
    with_paper(|theorem, system, grid| {
        let bound = |split| theorem.split(split).bound(&Method::Bdf2, &system.initial_level(), grid);
        let all = (0..30).map(|level| bound(Split::At(level)).unwrap());
        assert_eq!(bound(Split::Best).ok(), all.min_by(|a, b| a.total().total_cmp(&b.total())));
        assert!(matches!(bound(Split::At(30)), Err(EstimateError::Split { .. })));
    });
}

#[test]
fn supplied_levels_get_the_bound_of_their_scheme_and_noise_is_seen() {
    with_paper(|theorem, system, grid| {
        let initial = system.initial_level();
        for method in Method::ALL {
            let mut integrator = Integrator::new(system, method, &initial).unwrap();
            let step =
                |time| integrator.advance_to(time).map(|()| (time, integrator.level().to_vec())).unwrap();
            let mut levels: Vec<_> = grid.times().skip(1).map(step).collect();
            let own = theorem.bound(method, &initial, grid).unwrap();
            let supplied = theorem.bound_levels(&initial, levels.clone(), 1.0).unwrap();
            assert!(
                own.components().zip(supplied.components()).all(|(a, b)| (a.1 - b.1).abs() < 1e-11),
                "{method}"
            );

            levels[29].1[20] += 1.0;
            assert!(theorem.bound_levels(&initial, levels.clone(), 1.0).unwrap().total() > 1.0);
            levels.pop();
            assert!(matches!(theorem.bound_levels(&initial, levels, 1.0), Err(EstimateError::End { .. })));
        }
    });
}

fn rod(domain: Domain) -> ProblemBuilder {
    Problem::builder(domain).initial(formula("sin(pi*x)")).boundary("all", Condition::value(0.0)).end(0.1)
}

#[test]
fn lumping_is_covered_on_a_mesh_of_alternating_widths() {
    // The nodal load alternates in sign, flipped at the middle, so that the quadrature errors add up.
    let nodes: Vec<f64> = (0..=60).map(|i| f64::from(i / 2 * 51 + i % 2) / 1530.0).collect();
    let sign = |i: usize| if i.is_multiple_of(2) == (i < 30) { 1.0 } else { -1.0 };
    let mesh = IntervalMesh::from_nodes(nodes.clone()).unwrap();
    let load = lor::Field::of_position(move |at| {
        let i = nodes.partition_point(|&node| node <= at[0]).min(60) - 1;
        sign(i) + (sign(i + 1) - sign(i)) * (at[0] - nodes[i]) / (nodes[i + 1] - nodes[i])
    });
    let problem = rod(Domain::interval(0.0, 1.0)).initial(0.0).source(load).end(1e6).build().unwrap();
    let steady = |elements| {
        let system = IntervalSystem::new(&problem, mesh.clone(), elements).unwrap();
        let (space, elliptic) =
            (IntervalDiscretisation::new(&system).unwrap(), IntervalEstimator::new(&system).unwrap());
        let green = DerivedGreenBounds::new(&problem).unwrap();
        let mut run = Theorem::new(&space, &elliptic, &green)
            .start(&[&Method::Euler], &system.initial_level(), 1e6)
            .unwrap();
        (1..=10).for_each(|step| run.advance_to(f64::from(step) * 1e5).unwrap());
        (run.integrator().level().to_vec(), run.finish().unwrap()[0].elliptic)
    };
    // With a consistent mass matrix the nodal values are exact.
    let ((exact, consistent_bound), (lumped, lumped_bound)) =
        (steady(Elements::linear()), steady(Elements::lumped()));
    let error = exact.iter().zip(&lumped).map(|(a, b)| (a - b).abs()).fold(0.0, f64::max);
    assert!(
        consistent_bound < error && error <= lumped_bound,
        "{consistent_bound:e} {error:e} {lumped_bound:e}"
    );
}

#[test]
fn each_hypothesis_is_checked() {
    let slab = || rod(Domain::interval(0.0, 1.0));
    let outside = [
        (slab().velocity([1.0]), Hypothesis::NoConvection),
        (slab().diffusion(formula("1 + x")), Hypothesis::ConstantDiffusion),
        (slab().capacity(formula("1 + x")), Hypothesis::ConstantCapacity),
        (slab().reaction(formula("1 - 2*exp(-((x - 0.3141)/1e-7)^2)")), Hypothesis::NonNegativeReaction),
        (slab().boundary("left", Condition::flux(0.0)), Hypothesis::ZeroBoundaryValues),
        (slab().boundary("left", Condition::value(formula("t"))), Hypothesis::ZeroBoundaryValues),
        (slab().elliptic_form(EllipticForm::Published), Hypothesis::PositiveReaction),
        (rod(Domain::symmetric(0.0, 1.0, Symmetry::Sphere)), Hypothesis::Slab),
        (rod(Domain::symmetric(0.5, 1.0, Symmetry::Cylinder)), Hypothesis::Slab),
    ];
    for (builder, hypothesis) in outside {
        let solution = FixedSteps::new(16).solve(&builder.build().unwrap(), &Method::Bdf2).unwrap();
        assert_eq!(solution.theorem(), Err(NoTheorem::Hypothesis(hypothesis)));
    }
}

#[test]
fn false_constants_are_caught_where_they_give_a_false_bound() {
    let boast = GreenConstants::new(1.0, 1e-9, 0.0, 1e6).unwrap();
    let problem = rod(Domain::interval(0.0, 1.0)).green_constants(boast).build().unwrap();
    let solution = FixedSteps::new(16).cells(500).solve(&problem, &Method::Euler).unwrap();
    assert_eq!(solution.theorem(), Err(NoTheorem::Refuted));
}

#[test]
fn a_faulty_ingredient_is_an_error() {
    struct Faulty;
    impl EllipticEstimator for Faulty {
        fn estimate(&self, _: &lor::estimate::EllipticProblem<'_>) -> f64 {
            f64::NAN
        }
    }
    impl GreenBounds for Faulty {
        fn norm(&self, _: f64, _: f64) -> f64 {
            1.0
        }
    }
    with_paper(|_, system, grid| {
        let (space, elliptic) =
            (IntervalDiscretisation::new(system).unwrap(), IntervalEstimator::new(system).unwrap());
        let bound = |theorem: Theorem<'_>| theorem.bound(&Method::Euler, &system.initial_level(), grid);
        assert_eq!(bound(Theorem::new(&space, &Faulty, &Faulty)), Err(EstimateError::NotFinite));
        assert_eq!(
            bound(Theorem::new(&space, &elliptic, &Faulty).split(Split::At(3))),
            Err(EstimateError::NoVariation)
        );
    });
}

/// The built-in estimator, made to take every sample of the source.
struct Thorough<'a>(&'a IntervalEstimator);

impl EllipticEstimator for Thorough<'_> {
    fn estimate(&self, problem: &EllipticProblem<'_>) -> f64 {
        self.0.estimate(problem)
    }
}

#[test]
fn skipping_blocks_of_samples_changes_no_component() {
    for seed in 0..trials(12) {
        let random = &mut ChaCha8Rng::seed_from_u64(seed);
        let (x, t) = (random.random_range(0.0..1.0), random.random_range(0.0..0.1));
        // The last two are narrower than a cell, and shorter than a step.
        let source = match seed % 4 {
            0 => format!("cos(30*(x - {x} + 9*t)^2)"),
            1 => format!("sqrt(x)*sin(70*t) + if(t < {t}, x^2, 0)*{}", seed / 4 % 2),
            2 => format!("sin(9*x + 40*t) + t*exp(-((x - {x})/1e-4)^2)"),
            _ => format!("sin(9*x + 40*t) + exp(-((x - {x})/0.01)^2 - ((t - {t})/1e-4)^2)"),
        };
        let problem = rod(Domain::interval(0.0, 1.0)).capacity(0.3).reaction(formula("1 + x"));
        let problem = problem.source(formula(&source)).build().unwrap();
        let mesh = IntervalMesh::uniform(0.0, 1.0, random.random_range(1500..2500)).unwrap();
        let system = IntervalSystem::new(&problem, mesh, Elements::linear()).unwrap();
        let (space, elliptic) =
            (IntervalDiscretisation::new(&system).unwrap(), IntervalEstimator::new(&system).unwrap());
        // Only the first steps of this grid are short enough for blocks to be skipped.
        let (green, grid) =
            (DerivedGreenBounds::new(&problem).unwrap(), TimeGrid::graded(0.1, 400, 2.0).unwrap());
        let [quick, thorough] = [&elliptic as &dyn EllipticEstimator, &Thorough(&elliptic)].map(|elliptic| {
            let theorem = Theorem::new(&space, elliptic, &green).split(Split::At(100));
            theorem.bound(&Method::Bdf2, &system.initial_level(), &grid).unwrap()
        });
        for ((name, quick), (_, thorough)) in quick.components().zip(thorough.components()) {
            assert!(
                (quick - thorough).abs() <= 1e-7 * thorough,
                "seed {seed}, {name}: {quick:e}, {thorough:e}"
            );
        }
    }
}
