use std::f64::consts::TAU;

use lor_fem::triangle::CellSampler;
use lor_fem::{Elements, TriangleSystem};
use lor_mesh::{Meshing, TimeGrid, Triangulation};
use lor_problem::{Coefficient, Condition, Domain, Field, Formula, Problem, ProblemBuilder};
use lor_time::{Method, Scheme, System};
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

use super::*;
use crate::{
    DerivedGreenBounds, Discretisation, EllipticEstimator, EllipticProblem, Hypothesis, Split, Theorem,
};

fn formula(text: &str) -> Formula {
    Formula::parse(text).unwrap()
}

fn trials(count: u64) -> impl Iterator<Item = ChaCha8Rng> {
    let factor = std::env::var("LOR_TRIALS").ok().and_then(|text| text.parse().ok()).unwrap_or(1);
    (0..count * factor).map(ChaCha8Rng::seed_from_u64)
}

fn cold(domain: Domain) -> ProblemBuilder {
    Problem::builder(domain).boundary("all", Condition::value(0.0)).initial(0.0).end(1.0)
}

/// The problem whose solution is exp(−t)·sin(πx)·sin(πy).
fn square() -> ProblemBuilder {
    cold(Domain::rectangle([0.0, 1.0], [0.0, 1.0]).unwrap())
        .source(formula("(2*pi^2 - 1)*exp(-t)*sin(pi*x)*sin(pi*y)"))
        .initial(formula("sin(pi*x)*sin(pi*y)"))
        .exact(formula("exp(-t)*sin(pi*x)*sin(pi*y)"))
}

fn system(problem: &Problem, cells: usize, elements: Elements) -> TriangleSystem {
    let mesh = problem.domain().as_plane().unwrap().triangulate(&Meshing::new().cells(cells)).unwrap();
    TriangleSystem::new(problem, mesh, elements).unwrap()
}

/// The largest distance of a P1 function from `exact`, on a lattice of 28 points in each triangle.
fn true_error(system: &TriangleSystem, level: &[f64], exact: &Field, t: f64) -> f64 {
    let lattice =
        (0..=6).flat_map(|i| (0..=6 - i).map(move |j| [i, j, 6 - i - j].map(|k| f64::from(k) / 6.0)));
    let (points, space): (Vec<_>, _) = (lattice.collect(), system.space());
    let mut values = vec![0.0; points.len() * space.mesh().triangles().len()];
    CellSampler::new(space.mesh(), &points, |_| exact).fill(t, 0, &mut values);
    let errors = values.iter().enumerate().map(|(index, exact)| {
        (exact - dot(&points[index % points.len()], &local_values(space, level, index / points.len()))).abs()
    });
    errors.inspect(|error| assert!(error.is_finite())).fold(0.0, f64::max)
}

/// The discrete steady state for the source at t = 0.
fn steady_state(system: &TriangleSystem) -> Vec<f64> {
    let mut level = vec![0.0; system.size()];
    system.load(0.0, &mut level);
    system.factor(1e40).unwrap().solve(&mut level);
    level.iter().map(|value| 1e40 * value).collect()
}

/// The estimate for `solution`, with the source at t = 0 as the load.
fn estimate(system: &TriangleSystem, solution: &[f64]) -> f64 {
    let discretisation = TriangleDiscretisation::new(system).unwrap();
    let mut source = vec![0.0; discretisation.samples()];
    discretisation.sample_source(0.0, 0, &mut source);
    let (discrete_load, source_terms) = (&vec![0.0; system.size()], &[(1.0, 0.0)]);
    let problem = EllipticProblem { solution, discrete_load, source: Some(&source), source_terms };
    TriangleEstimator::new(system).unwrap().estimate(&problem)
}

#[test]
fn the_distance_between_a_quadratic_and_a_linear_function_is_exact() {
    for mut rng in trials(300) {
        let nodal: [f64; 6] = std::array::from_fn(|_| rng.random_range(-1.0..1.0));
        let corners = [0, 1, 2].map(|i| nodal[i] + rng.random_range(-0.3..0.3));
        let difference = |at: [f64; 3]| {
            let term = |i: usize| {
                nodal[i] * at[i] * (2.0 * at[i] - 1.0)
                    + 4.0 * nodal[3 + i] * at[(i + 1) % 3] * at[(i + 2) % 3]
            };
            (term(0) + term(1) + term(2) - dot(&at, &corners)).abs()
        };
        let lattice =
            (0..=80).flat_map(|i| (0..=80 - i).map(move |j| [i, j, 80 - i - j].map(|k| f64::from(k) / 80.0)));
        let excess = quadratic::distance(&nodal, &corners) - lattice.map(difference).fold(0.0, f64::max);
        assert!((-1e-14..1e-3).contains(&excess), "{excess}");
    }
}

#[test]
fn the_estimate_is_within_three_times_the_error_on_the_square() {
    for size in [1.0, 1e-150, 1e150] {
        let source = formula(&format!("{size:e}*2*pi^2*sin(pi*x)*sin(pi*y)"));
        let (problem, exact) =
            (square().source(source).build().unwrap(), format!("{size:e}*sin(pi*x)*sin(pi*y)"));
        for cells in [8, 16, 64] {
            let system = system(&problem, cells, Elements::linear());
            let solution = steady_state(&system);
            let ratio =
                estimate(&system, &solution) / true_error(&system, &solution, &formula(&exact).into(), 0.0);
            println!("{cells} cells: the estimate is {ratio:.2} times the error");
            assert!((1.0..3.0).contains(&ratio));
        }
    }
}

#[test]
fn the_remainder_covers_a_load_that_the_quadrature_misses() {
    // The solution is a spot of height 1 on the middle vertex.
    let square_of_radius = "(((x - 0.5)^2 + (y - 0.5)^2)/0.002^2)";
    let source = format!("4/0.002^2*(1 - {square_of_radius})*exp(-{square_of_radius})");
    let system = system(&square().source(formula(&source)).build().unwrap(), 2, Elements::linear());
    let solution = steady_state(&system);
    let error = true_error(&system, &solution, &formula(&format!("exp(-{square_of_radius})")).into(), 0.0);
    assert!(error > 0.99 && error < estimate(&system, &solution));
}

#[test]
fn the_estimate_covers_the_error_on_random_polygons() {
    for mut rng in trials(12) {
        let length = 10f64.powi(rng.random_range(-6..6));
        let mut ring = |count: i32, radii: std::ops::Range<f64>| {
            let point = |i: i32| {
                let angle = TAU * (f64::from(i) + rng.random_range(0.0..0.6)) / f64::from(count);
                let radius = length * rng.random_range(radii.clone());
                [radius * angle.cos(), radius * angle.sin()]
            };
            (0..count).map(point).collect::<Vec<_>>()
        };
        let domain = Domain::polygon(ring(7, 0.5..1.0), vec![ring(3, 0.1..0.2)]).unwrap();
        let [diffusion, rate, wave]: [f64; 3] =
            [-3.0..3.0, -2.0..3.0, 0.0..1.0].map(|powers| 10f64.powf(rng.random_range(powers)));
        let problem = cold(domain)
            .capacity(rng.random_range(0.1..10.0))
            .diffusion(diffusion * length * length)
            .reaction(formula(&format!("{:e}*(x/{length:e})^2", rate * diffusion)))
            .source(formula(&format!("0.5 + sin({:e}*(x + y/2))", wave / length)))
            .build()
            .unwrap();
        let elements = if rng.random() { Elements::lumped() } else { Elements::linear() };
        let coarse = system(&problem, rng.random_range(1..12), elements);
        let solution = steady_state(&coarse);

        // The reference is P4 on a mesh graded towards the boundary.
        let mesh = coarse.space().mesh();
        let corners: Vec<_> = mesh.boundary().iter().map(|edge| (mesh.edges()[edge.edge][0], 4)).collect();
        let fine =
            TriangleSystem::new(&problem, mesh.refine(&[], &corners).unwrap().mesh, Elements::of_degree(4))
                .unwrap();
        let reference = fine.function(0.0, &steady_state(&fine)).unwrap();
        let reference = Field::of_position(move |point| reference.eval(point).unwrap());
        let ratio = estimate(&coarse, &solution) / true_error(&coarse, &solution, &reference, 0.0);
        assert!((1.0..30.0).contains(&ratio), "{ratio}");
    }
}

/// The error and the bound of each scheme.
fn run(
    problem: &Problem,
    schemes: &[&dyn Scheme],
    steps: usize,
    elements: Elements,
    split: Split,
) -> Vec<[f64; 2]> {
    let system = system(problem, steps, elements);
    let (discretisation, elliptic) =
        (TriangleDiscretisation::new(&system).unwrap(), TriangleEstimator::new(&system).unwrap());
    let green = DerivedGreenBounds::new(problem).unwrap();
    let theorem = Theorem::new(&discretisation, &elliptic, &green).split(split);
    let mut run = theorem.start(schemes, &system.initial_level(), problem.end()).unwrap();
    TimeGrid::uniform(problem.end(), steps)
        .unwrap()
        .times()
        .skip(1)
        .for_each(|time| run.advance_to(time).unwrap());
    let (exact, tracks) = (problem.equation(0).exact().unwrap(), run.integrator().tracks());
    let errors: Vec<f64> =
        tracks.iter().map(|track| true_error(&system, track.level(), exact, problem.end())).collect();
    errors.into_iter().zip(run.finish().unwrap()).map(|(error, bound)| [error, bound.total()]).collect()
}

#[test]
fn five_schemes_show_second_order_in_error_and_bound() {
    let methods: [Method; 5] = ["crank-nicolson", "extrapolation", "bdf2", "lobatto-iiic", "sdirk"]
        .map(|name| name.parse().unwrap());
    let (problem, schemes) =
        (square().build().unwrap(), methods.each_ref().map(|method| method as &dyn Scheme));
    let [coarse, fine] =
        [24, 48].map(|steps| run(&problem, &schemes, steps, Elements::linear(), Split::At(0)));
    for ((scheme, coarse), fine) in schemes.iter().zip(coarse).zip(fine) {
        let orders = [0, 1].map(|i| (coarse[i] / fine[i]).log2());
        println!("{}: error and bound {fine:?}, orders {orders:?}", scheme.name());
        assert!(fine[0] < fine[1] && orders.iter().all(|order| (1.7..2.5).contains(order)));
    }
}

#[test]
fn the_theorem_covers_the_error_on_an_l_shape() {
    let outline = vec![[-1.0, -1.0], [0.0, -1.0], [0.0, 0.0], [1.0, 0.0], [1.0, 1.0], [-1.0, 1.0]];
    for mut rng in trials(12) {
        let [capacity, diffusion, reaction, pace] = [(); 4].map(|()| 10f64.powf(rng.random_range(-1.5..1.0)));
        let shape = "sin(pi*x)*sin(pi*y)";
        let source = format!(
            "((2*pi^2*{diffusion} + {reaction}*y^2)*cos({pace}*t) - {capacity}*{pace}*sin({pace}*t))*{shape}"
        );
        let problem = cold(Domain::polygon(outline.clone(), vec![]).unwrap())
            .capacity(capacity)
            .diffusion(diffusion)
            .reaction(formula(&format!("{reaction}*y^2")))
            .source(formula(&source))
            .initial(formula(shape))
            .exact(formula(&format!("cos({pace}*t)*{shape}")))
            .build()
            .unwrap();
        let elements = if rng.random() { Elements::lumped() } else { Elements::linear() };
        let split = [Split::At(0), Split::At(1), Split::Best][rng.random_range(0..3)];
        let results =
            run(&problem, &[&Method::Euler, &Method::Bdf2], rng.random_range(2..16), elements, split);
        assert!(results.iter().all(|[error, bound]| error < bound), "{results:?}");
    }
}

#[test]
fn failing_hypotheses_are_named() {
    let file = "$MeshFormat 2.2 0 8 $EndMeshFormat $Nodes 4 1 0 0 0 2 1 0 0 3 1 1 0 4 0 1 0 $EndNodes
        $Elements 2 1 2 1 1 1 2 3 2 2 1 2 1 3 4 $EndElements";
    let two_regions = || cold(Domain::mesh(Triangulation::from_gmsh(file.as_bytes()).unwrap()));
    let jump = || Coefficient::by_region([("1", 4.0), ("2", 1.0)]);
    let cases = [
        (square(), 2, Hypothesis::LinearElements),
        (square().boundary("top", Condition::flux(0.0)), 1, Hypothesis::ZeroBoundaryValues),
        (square().capacity(formula("1 + y")), 1, Hypothesis::ConstantCapacity),
        (square().diffusion(formula("1 + y")), 1, Hypothesis::ConstantDiffusion),
        (two_regions().capacity(jump()), 1, Hypothesis::ConstantCapacity),
        (two_regions().diffusion(jump()), 1, Hypothesis::ConstantDiffusion),
        (square().velocity([0.0, 1.0]), 1, Hypothesis::NoConvection),
        (square().reaction(formula("y - 0.01")), 1, Hypothesis::NonNegativeReaction),
    ];
    for (builder, degree, expected) in cases {
        let system = system(&builder.build().unwrap(), 2, Elements::of_degree(degree));
        assert_eq!(TriangleEstimator::new(&system).err(), Some(expected));
    }
}
