use lor_mesh::{Meshing, Triangulation};
use lor_problem::{Coefficient, Condition, Domain, Formula, Problem};
use lor_time::{Integrator, Method};

use super::TriangleSystem;
use crate::{Elements, FemError};

fn formula(text: &str) -> Formula {
    Formula::parse(text).unwrap()
}

/// Every term and every kind of condition, with moving data, for u = exp(x + 2y − t).
fn manufactured() -> Problem {
    let times_u = |factor: &str| formula(&format!("({factor}) * exp(x + 2*y - t)"));
    let trapezium = vec![[0.0, 0.0], [1.0, 0.0], [1.0, 0.5], [0.0, 1.0]];
    Problem::builder(Domain::polygon(trapezium, vec![]).unwrap())
        .capacity(formula("2 + y"))
        .diffusion(formula("1 + x"))
        .velocity([formula("y"), formula("-1")])
        .reaction(formula("x - 1"))
        .source(times_u("-(2 + y) - 1 - 5*(1 + x) + (y - 2) + (x - 1)"))
        .initial(formula("exp(x + 2*y)"))
        .exact(times_u("1"))
        .boundary("side1", Condition::flux(times_u("-2*(1 + x)")))
        .boundary("side3", Condition::transfer(formula("3 + x"), times_u("1 + sqrt(5)*(1 + x)/(3 + x)")))
        .boundary("all", Condition::value(times_u("1")))
        .end(0.25)
        .build()
        .unwrap()
}

/// The values at the nodes at the end, and their largest error.
fn run(problem: &Problem, mesh: Triangulation, elements: Elements, steps: u32) -> (Vec<f64>, f64) {
    let system = TriangleSystem::new(problem, mesh, elements).unwrap();
    let method: Method = "radau".parse().unwrap();
    let mut integrator = Integrator::new(&system, &method, &system.initial_level()).unwrap();
    (1..=steps)
        .for_each(|step| integrator.advance_to(problem.end() * f64::from(step) / f64::from(steps)).unwrap());
    let function = system.function(problem.end(), integrator.level()).unwrap();
    let (exact, [xs, ys]) = (problem.equation(0).exact().unwrap(), function.space().coordinates());
    let points = xs.into_iter().zip(ys).map(|(x, y)| [x, y]);
    let errors =
        points.map(|point| (function.eval(&point).unwrap() - exact.eval(&point, problem.end())).abs());
    (function.values().to_vec(), errors.inspect(|error| assert!(error.is_finite())).fold(0.0, f64::max))
}

fn mesh(problem: &Problem, cells: usize) -> Triangulation {
    problem.domain().as_plane().unwrap().triangulate(&Meshing::new().cells(cells)).unwrap()
}

#[test]
fn every_degree_shows_its_order_with_moving_data() {
    let problem = manufactured();
    for elements in (1..=6).map(Elements::of_degree).chain([Elements::lumped()]) {
        let halved = |mesh: &Triangulation| mesh.refine(&vec![2; mesh.triangles().len()], &[]).unwrap().mesh;
        let coarse = halved(&mesh(&problem, if elements.degree() == 1 { 6 } else { 2 }));
        let errors = [halved(&coarse), coarse].map(|mesh| run(&problem, mesh, elements, 64).1);
        let order = (errors[1] / errors[0]).log2();
        println!("{elements:?}: order {order}, errors {errors:?}");
        assert!(order > elements.degree() as f64 + 0.5);
    }
}

#[test]
fn two_materials_in_series_reach_their_exact_steady_state() {
    let file = "$MeshFormat 2.2 0 8 $EndMeshFormat $Nodes 6 1 0 0 0 2 1 0 0 3 2 0 0 4 0 1 0 5 1 1 0 6 2 1 0
        $EndNodes $Elements 6 1 1 1 1 1 4 2 1 1 2 3 6 3 2 1 1 1 2 5 4 2 1 1 1 5 4 5 2 1 2 2 3 6 6 2 1 2 2 6 5
        $EndElements";
    let problem = Problem::builder(Domain::mesh(Triangulation::from_gmsh(file.as_bytes()).unwrap()))
        .diffusion(Coefficient::by_region([("1", 4.0), ("2", 1.0)]))
        .initial(Coefficient::by_region([("1", formula("x")), ("2", formula("7"))]))
        .exact(formula("if(x < 1, 1 + x, 4*x - 2)"))
        .boundary("1", Condition::value(1.0))
        .boundary("2", Condition::transfer(2.0, 8.0))
        .boundary("all", Condition::flux(0.0))
        .end(1e6)
        .build()
        .unwrap();
    assert!(run(&problem, mesh(&problem, 6), Elements::linear(), 4).1 < 1e-12);
}

#[test]
fn a_mesh_without_free_nodes_gives_the_boundary_values() {
    let square = Domain::rectangle([0.0, 1.0], [0.0, 1.0]).unwrap();
    let builder = Problem::builder(square).initial(0.0).exact(formula("x + t")).end(1.0);
    let problem = builder.boundary("all", Condition::value(formula("x + t"))).build().unwrap();
    assert!(run(&problem, mesh(&problem, 1), Elements::linear(), 2).1 < 1e-14);
    let foreign = TriangleSystem::new(&manufactured(), mesh(&problem, 2), Elements::linear());
    assert_eq!(foreign.err(), Some(FemError::Domain));
}

#[test]
fn results_do_not_depend_on_the_number_of_threads() {
    let problem = manufactured();
    let [one, three] = [1, 3].map(|threads| {
        let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap();
        pool.install(|| run(&problem, mesh(&problem, 32), Elements::of_degree(2), 1).0)
    });
    assert_eq!(one, three);
}
