//! Checks on the functions in a problem.

use lor_formula::Variable;

use crate::{Field, Problem, ProblemError, ProblemErrorKind};

const STEADY_KEYS: [&str; 5] = ["capacity", "diffusion", "velocity", "reaction", "transfer"];

pub(crate) fn data(problem: &Problem) -> Result<(), ProblemError> {
    let dimension = problem.domain.dimension();
    for (name, field) in problem.equations.iter().flat_map(|equation| equation.fields()) {
        variables(field, &["equation", name], dimension)?;
    }
    for named in problem.conditions.iter().flatten() {
        for (name, field) in named.condition.fields() {
            variables(field, &["boundary", &named.name, name], dimension)?;
        }
    }
    Ok(())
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
