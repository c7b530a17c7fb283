//! Matching named conditions to the parts of a boundary.

use crate::groups::Groups;
use crate::{Condition, Domain, ProblemError, ProblemErrorKind, Symmetry};

/// The name that covers every part without a condition of its own.
pub(crate) const ALL: &str = "all";

/// A condition and the name under which the user gave it.
#[derive(Clone, Debug)]
pub(crate) struct NamedCondition {
    pub(crate) name: String,
    pub(crate) condition: Condition,
}

/// The condition on each part of the boundary. The centre of a solid cylinder or sphere has none.
pub(crate) fn resolve(
    domain: &Domain,
    given: &[NamedCondition],
) -> Result<Vec<Option<NamedCondition>>, ProblemError> {
    match *domain {
        Domain::Interval { left, symmetry, .. } => {
            resolve_ends(symmetry != Symmetry::Slab && left == 0.0, given)
        }
        Domain::Plane(ref plane) => {
            let names: Vec<&str> = given.iter().map(|entry| entry.name.as_str()).collect();
            let agree = |a: usize, b: usize| given[a].condition.is_same(&given[b].condition);
            let owners = Groups::of_boundary(plane).assign(&["boundary"], &names, agree)?;
            Ok(owners.into_iter().map(|owner| Some(given[owner].clone())).collect())
        }
    }
}

fn resolve_ends(
    has_centre: bool,
    given: &[NamedCondition],
) -> Result<Vec<Option<NamedCondition>>, ProblemError> {
    let refuse = |key: &[&str], message: String| ProblemError::new(ProblemErrorKind::Boundary, key, message);
    let find = |name: &str| given.iter().find(|entry| entry.name.eq_ignore_ascii_case(name));
    for (index, NamedCondition { name, .. }) in given.iter().enumerate() {
        if !["left", "right", ALL].iter().any(|known| name.eq_ignore_ascii_case(known)) {
            let is_near = |end: &&str| name.len() < 8 && strsim::osa_distance(&name.to_lowercase(), end) == 1;
            let nearest = ["left", "right"].into_iter().find(is_near);
            let hint = nearest.map_or(String::new(), |end| format!("; did you mean `{end}`?"));
            let message =
                format!("an interval has no boundary part `{name}`; it has `left`, `right` and `all`{hint}");
            return Err(refuse(&["boundary", name], message));
        }
        if given[..index].iter().any(|earlier| earlier.name.eq_ignore_ascii_case(name)) {
            return Err(refuse(&["boundary", name], format!("`{name}` has two conditions")));
        }
    }
    let end = |name: &str| {
        let message = format!("`{name}` has no condition; add one, such as `{name} = {{ flux = 0 }}`");
        find(name).or(find(ALL)).cloned().ok_or_else(|| refuse(&["boundary"], message))
    };
    let left = match find("left") {
        Some(entry) if has_centre => {
            let message = "the centre of a solid cylinder or sphere takes no condition; remove `left`";
            return Err(refuse(&["boundary", &entry.name], message.into()));
        }
        None if has_centre => None,
        _ => Some(end("left")?),
    };
    Ok(vec![left, Some(end("right")?)])
}
