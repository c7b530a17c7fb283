//! Checks on the functions in a problem.

mod patch;
mod range;
mod search;
#[cfg(test)]
mod tests;

use lor_formula::Variable;

use self::patch::Shape;
use self::search::Search;
use crate::{Field, Problem, ProblemError, ProblemErrorKind};

const STEADY_KEYS: [&str; 5] = ["capacity", "diffusion", "velocity", "reaction", "transfer"];
const POSITIVE_KEYS: [&str; 2] = ["capacity", "diffusion"];

pub(crate) fn data(problem: &Problem) -> Result<(), ProblemError> {
    for (equation, shapes) in problem.equations.iter().zip(Shape::of_regions(&problem.domain)) {
        for (name, field) in equation.fields() {
            datum(problem, field, &["equation", name], &shapes)?;
        }
    }
    for (named, shapes) in problem.conditions.iter().zip(Shape::of_boundary(&problem.domain)) {
        let Some(named) = named else { continue };
        for (name, field) in named.condition.fields() {
            datum(problem, field, &["boundary", &named.name, name], &shapes)?;
        }
    }
    Ok(())
}

fn datum(problem: &Problem, field: &Field, key: &[&str], shapes: &[Shape]) -> Result<(), ProblemError> {
    let (name, dimension) = (key[key.len() - 1], problem.domain.dimension());
    variables(field, key, dimension)?;
    let times = match name {
        // An exact solution may be singular at the start, and no bound relies on it.
        "exact" => [problem.end; 2],
        _ if name == "initial" || !field.depends_on_time() => [0.0; 2],
        _ => [0.0, problem.end],
    };
    let search = Search { field, dimension, positive: POSITIVE_KEYS.contains(&name) };
    search
        .run(shapes, times)
        .map_err(|fault| ProblemError::new(fault.kind(), key, search.describe(name, &fault)))
}

fn variables(field: &Field, key: &[&str], dimension: usize) -> Result<(), ProblemError> {
    let name = key[key.len() - 1];
    let message = if STEADY_KEYS.contains(&name) && field.depends_on_time() {
        format!("`{name}` may depend on position, but not on `t`")
    } else if dimension == 1 && field.formula().is_some_and(|formula| formula.depends_on(Variable::Y)) {
        "an interval has no `y`; its coordinate is `x`".into()
    } else {
        return Ok(());
    };
    Err(ProblemError::new(ProblemErrorKind::Variable, key, message))
}
