//! Fixed steps in the plane.

use lor_estimate::{TriangleDiscretisation, TriangleEstimator};
use lor_fem::TriangleSystem;
use lor_mesh::{Meshing, Triangulation};
use lor_problem::{PlaneDomain, Problem};

use super::march::{Plan, Space};
use super::{FixedSteps, Function, Run};
use crate::Error;
use crate::error::{check_limit, check_memory};

/// A million unknowns on a rectangle.
const MAX_NODES_PER_SIDE: u64 = 1024;
/// A few hours with Theorem 1.
const MAX_WORK: u64 = 2_000_000_000;
/// Roughly what the system takes for each degree, and again what each scheme does.
const BYTES_PER_NODE: usize = 900;

pub(super) fn run(
    problem: &Problem,
    domain: &PlaneDomain,
    choices: &FixedSteps,
    plan: &Plan<'_>,
) -> Result<Vec<Run>, Error> {
    let (per_side, degree) = (choices.cells.unwrap_or(choices.steps), choices.elements.degree());
    check_limit("the cells per side times the degree", [per_side, degree], MAX_NODES_PER_SIDE)?;
    let check_size = |triangles: usize| {
        let nodes = triangles * degree * degree / 2;
        check_limit("unknowns times steps", [nodes, choices.steps], MAX_WORK)?;
        plan.check_work(nodes)?;
        check_memory(nodes, BYTES_PER_NODE * degree * (1 + plan.schemes.len()))
    };
    check_size(fewest_triangles(domain.coarsest(), per_side))?;
    let mesh = domain.triangulate(&Meshing::new().cells(per_side))?;
    check_size(mesh.triangles().len())?;
    let system = TriangleSystem::new(problem, mesh, choices.elements)?;
    // The estimator spends most of its time in one serial factorisation.
    let (elliptic, (discretisation, initial)) = rayon::join(
        || TriangleEstimator::new(&system),
        || (TriangleDiscretisation::new(&system), system.initial_level()),
    );
    let parts = elliptic.and_then(|elliptic| Ok((discretisation?, elliptic)));
    plan.march(&Space {
        problem,
        system: &system,
        initial,
        cells: system.space().mesh().triangles().len(),
        degree,
        theorem_parts: parts
            .as_ref()
            .map(|(space, elliptic)| (space as _, elliptic as _))
            .map_err(|&why| why),
        function: &|time, level| Ok(Function::Plane(system.function(time, level)?)),
    })
}

/// A lower bound that is known before meshing, so that a run past a limit is refused at once.
fn fewest_triangles(coarsest: &Triangulation, per_side: usize) -> usize {
    let longest = coarsest.bounds().into_iter().map(|[low, high]| high - low).fold(0.0, f64::max);
    let area: f64 = (0..coarsest.triangles().len()).map(|triangle| coarsest.area(triangle)).sum();
    (2.0 * area * (per_side as f64 / longest).powi(2)) as usize
}
