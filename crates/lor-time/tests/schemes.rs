//! Every scheme on a small system with a known solution and no symmetry.

use lor_time::{DenseSystem, Integrator, Method, System, TimeError};

const MASS: [[f64; 2]; 2] = [[2.0, 0.5], [0.25, 1.0]];
const STIFFNESS: [[f64; 2]; 2] = [[3.0, -1.0], [0.5, 2.0]];

fn exact(t: f64) -> [f64; 2] {
    [(3.0 * t).sin() + 1.0, (-t).exp()]
}

fn system() -> impl System {
    DenseSystem::new(&MASS, &STIFFNESS, |t, load| {
        let (u, slope) = (exact(t), [3.0 * (3.0 * t).cos(), -(-t).exp()]);
        for (i, entry) in load.iter_mut().enumerate() {
            *entry = (0..2).map(|j| MASS[i][j] * slope[j] + STIFFNESS[i][j] * u[j]).sum();
        }
    })
    .unwrap()
}

fn distance(a: &[f64], b: &[f64]) -> f64 {
    a.iter().zip(b).map(|(a, b)| (a - b).abs()).sum()
}

fn final_error(method: Method, steps: u32, grading: f64) -> f64 {
    let system = system();
    let mut integrator = Integrator::new(&system, &method, &exact(0.0)).unwrap();
    for j in 1..=steps {
        integrator.advance_to((f64::from(j) / f64::from(steps)).powf(grading)).unwrap();
    }
    distance(integrator.level(), &exact(1.0))
}

#[test]
fn each_scheme_shows_its_order_on_uniform_and_graded_grids() {
    for &method in Method::ALL {
        let (order, steps) = match method {
            Method::Euler => (1.0, 400),
            Method::Radau => (5.0, 30),
            _ => (2.0, 400),
        };
        for grading in [1.0, 2.0] {
            let observed =
                (final_error(method, steps, grading) / final_error(method, 2 * steps, grading)).log2();
            assert!((observed - order).abs() < 0.05, "{method}, grading {grading}: order {observed}");
        }
    }
}

#[test]
fn each_formula_for_psi_agrees_with_the_definition() {
    let system = system();
    for method in Method::ALL {
        let mut integrator = Integrator::new(&system, method, &[0.3, -2.0]).unwrap().with_psi().unwrap();
        for time in [0.1, 0.2, 0.3, 0.35, 0.9, 1.0] {
            integrator.advance_to(time).unwrap();
            let [mut mass, mut stiffness, mut load] = [[0.0; 2]; 3];
            system.apply_mass(integrator.tracks()[0].psi(), &mut mass);
            system.apply_stiffness(integrator.level(), &mut stiffness);
            system.load(time, &mut load);
            let miss = distance(&mass, &[stiffness[0] - load[0], stiffness[1] - load[1]]);
            assert!(miss < 1e-12, "{method} at t = {time}: {miss:e}");
        }
    }
}

#[test]
fn smoothing_returns_a_solution_of_the_steady_problem() {
    let system = system();
    for method in Method::ALL {
        let mut integrator = Integrator::new(&system, method, &exact(0.0)).unwrap();
        integrator.advance_to(0.01).unwrap();
        let [mut smooth, mut image, mut left, mut right] = [[0.0; 2]; 4];
        integrator.tracks_mut()[0].smooth(&[1.0, -2.0], &mut smooth, &mut image).unwrap();
        system.apply_stiffness(&smooth, &mut left);
        system.apply_mass(&image, &mut right);
        assert!(distance(&left, &right) < 1e-11 && distance(&smooth, &[1.0, -2.0]) < 0.1, "{method}");
    }
}

#[test]
fn misuse_is_an_error() {
    let system = system();
    assert!(matches!(Integrator::new(&system, &Method::Euler, &[1.0]), Err(TimeError::Size { .. })));
    let mut integrator = Integrator::new(&system, &Method::Euler, &[1.0, 1.0]).unwrap();
    assert!(matches!(integrator.advance_to(0.0), Err(TimeError::Backward { .. })));
    assert_eq!(integrator.accept(1.0, &[f64::NAN, 0.0]), Err(TimeError::NotFinite(1.0)));

    let growth = DenseSystem::new(&[[1.0]], &[[-1.0]], |_, load| load.fill(0.0)).unwrap();
    let mut integrator = Integrator::new(&growth, &Method::Euler, &[1.0]).unwrap();
    assert_eq!(integrator.advance_to(1.0), Err(TimeError::Singular));
}

#[test]
fn names_parse_as_people_type_them() {
    assert_eq!("Crank–Nicolson".parse(), Ok(Method::CrankNicolson));
    assert_eq!("BDF-2".parse(), Ok(Method::Bdf2));
    assert!("rk4".parse::<Method>().unwrap_err().to_string().contains("lobatto-iiic"));
}
