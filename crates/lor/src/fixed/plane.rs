//! Fixed steps in the plane.

use lor_estimate::{TriangleDiscretisation, TriangleEstimator};
use lor_fem::TriangleSystem;
use lor_mesh::Meshing;
use lor_problem::{PlaneDomain, Problem};
use lor_time::System;

use super::march::{Plan, Space};
use super::{FixedSteps, Function, Run};
use crate::Error;
use crate::error::check_limit;

/// A million unknowns on a rectangle.
const MAX_NODES_PER_SIDE: u64 = 1024;
/// A few hours with Theorem 1.
const MAX_WORK: u64 = 2_000_000_000;

pub(super) fn run(
    problem: &Problem,
    domain: &PlaneDomain,
    choices: &FixedSteps,
    plan: &Plan<'_>,
) -> Result<Vec<Run>, Error> {
    let (per_side, degree) = (choices.cells.unwrap_or(choices.steps), choices.elements.degree());
    let what = match choices.cells {
        Some(_) => "the cells per side times the degree",
        None => "the cells per side (as many as the steps, unless given) times the degree",
    };
    check_limit(what, [per_side, degree], MAX_NODES_PER_SIDE)?;
    let system =
        TriangleSystem::new(problem, domain.triangulate(&Meshing::new().cells(per_side))?, choices.elements)?;
    check_limit("unknowns times steps", [system.size(), choices.steps], MAX_WORK)?;
    plan.check_work(system.space().node_count())?;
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
