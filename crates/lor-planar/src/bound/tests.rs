//! Parts of the bound that others hide in a whole solve.

use std::f64::consts::PI;

use lor_mesh::Triangulation;
use lor_problem::{Coefficient, Condition, Domain, Formula, Problem, ProblemBuilder};

use super::{Constants, Geometry, Kernel, Ledger, Residuals, Start, convection, growth};
use crate::data::Errors;
use crate::scheme::{Discretisation, Mesh, Tables};
use crate::setting::{Setting, diameter};

fn unit_square() -> Domain {
    Domain::rectangle([0.0, 1.0], [0.0, 1.0]).unwrap()
}

fn cold(domain: Domain, condition: Condition) -> ProblemBuilder {
    Problem::builder(domain).initial(0.0).boundary("all", condition).end(1.0)
}

fn on_first_mesh<T>(problem: ProblemBuilder, measure: impl Fn(&Discretisation<'_>) -> T) -> T {
    let problem = problem.build().unwrap();
    let (setting, tables) = (Setting::new(&problem).unwrap(), Tables::new(4, 4).unwrap());
    measure(&Discretisation::new(&setting, &tables, &Mesh::first(&setting), &[]).unwrap())
}

#[test]
fn only_a_continuous_velocity_gets_a_bound_on_its_divergence() {
    let formula = |text: &str| Coefficient::from(Formula::parse(text).unwrap());
    let expansions = |domain: Domain, velocity: [Coefficient; 2]| {
        on_first_mesh(cold(domain, Condition::value(0.0)).velocity(velocity), convection::expansions)
    };
    let smooth = expansions(unit_square(), ["2*x", "y"].map(formula)).unwrap();
    assert!(smooth.iter().all(|most| (3.0..3.001).contains(most)));
    assert_eq!(expansions(unit_square(), ["atan((x - 0.6)^-1)", "0"].map(formula)), None);

    let file = "$MeshFormat 2.2 0 8 $EndMeshFormat $Nodes 4 1 0 0 0 2 1 0 0 3 1 1 0 4 0 1 0 $EndNodes
        $Elements 2 1 2 1 1 1 2 3 2 2 1 2 1 3 4 $EndElements";
    for (second, is_continuous) in [(4.0, true), (1.0, false)] {
        let two_regions = Domain::mesh(Triangulation::from_gmsh(file.as_bytes()).unwrap());
        let velocity = [Coefficient::by_region([("1", 4.0), ("2", second)]), formula("0")];
        assert_eq!(expansions(two_regions, velocity).is_some(), is_continuous);
    }
}

#[test]
fn the_least_rate_respects_a_weak_transfer() {
    // The quotient of v = 1 is h times the perimeter, 0.4.
    let problem = cold(unit_square(), Condition::transfer(0.1, 0.0));
    let rate = on_first_mesh(problem, |scheme| growth::least_rate(scheme, [0.0, 10.0])).unwrap();
    assert!(0.1 < rate && rate <= 0.4, "{rate}");
}

#[test]
fn the_effect_of_a_ripple_covers_an_eigenfunction() {
    // ρ = sin(8πx)·sin(8πy) has the norm 1/2, and is the divergence of −∇ρ/λ.
    let rate = 128.0 * PI * PI;
    let (time, [size, flux]) = (1.0 / rate, [0.5, 0.5 / rate.sqrt()]);
    on_first_mesh(cold(unit_square(), Condition::value(0.0)).end(time), |scheme| {
        let kernel = Kernel::new(Constants::new(scheme, Geometry::new(scheme).unwrap()), time).unwrap();
        let ripple =
            |cell| Errors { ripple: [size, flux / diameter(scheme.mesh, cell)], ..Errors::default() };
        let errors: Vec<_> = (0..scheme.materials.len()).map(ripple).collect();
        let mut source = Residuals::of_data(scheme, &scheme.step_data([0.0, time], 0.0));
        source.ripple = [size, flux];
        let terms = Ledger { start: Start::new(scheme, &errors), steps: vec![source] }.terms(&kernel, time);
        let left = (-rate * time).exp();
        assert!(left <= terms.initial && (1.0 - left) / rate <= terms.volume, "{terms:?}");
    });
}
