//! Fixed steps on an interval.

use lor_estimate::{IntervalDiscretisation, IntervalEstimator};
use lor_fem::IntervalSystem;
use lor_mesh::IntervalMesh;
use lor_problem::Problem;

use super::march::{Plan, Space};
use super::{FixedSteps, Function, Run};
use crate::Error;
use crate::error::check_memory;

pub(super) fn run(problem: &Problem, choices: &FixedSteps, plan: &Plan<'_>) -> Result<Vec<Run>, Error> {
    let ([left, right], cells) = (problem.domain().bounds()[0], choices.cells.unwrap_or(choices.steps));
    let mesh = IntervalMesh::uniform(left, right, cells)?;
    plan.check_work(cells)?;
    // Measured peaks. The elements refuse a higher degree themselves.
    let degree = choices.elements.degree().min(16);
    check_memory(cells * degree, 700 + 180 * degree + (50 + 50 * degree) * plan.schemes.len())?;
    let system = IntervalSystem::new(problem, mesh, choices.elements)?;
    let parts = IntervalEstimator::new(&system)
        .and_then(|elliptic| Ok((IntervalDiscretisation::new(&system)?, elliptic)));
    plan.march(&Space {
        problem,
        system: &system,
        initial: system.initial_level(),
        cells,
        degree: choices.elements.degree(),
        theorem_parts: parts
            .as_ref()
            .map(|(space, elliptic)| (space as _, elliptic as _))
            .map_err(|&why| why),
        function: &|time, level| Ok(Function::Interval(system.function(time, level)?)),
    })
}
