//! The JSON of `lor solve`. Keys are only ever added.

use lor::{NoTheorem, Solution, TheoremBound};
use serde_json::{Map, Value, json};

use crate::reading::Probe;

/// The version of every stored format.
pub(crate) const FORMAT: u32 = 1;

pub(crate) fn solution(solution: &Solution, times: &[f64], probes: &[Probe]) -> Result<String, lor::Error> {
    Ok(format!("{:#}\n", Value::Object(fields(solution, times, probes)?)))
}

pub(crate) fn fields(
    solution: &Solution,
    times: &[f64],
    probes: &[Probe],
) -> Result<Map<String, Value>, lor::Error> {
    let probe =
        |probe: &Probe| json!({ "t": probe.time, "at": probe.point, "u": probe.value, "bound": probe.bound });
    let at_time = |&time: &f64| Ok(json!({ "t": time, "bound": solution.bound_at(time)? }));
    let no_theorem = solution.theorem().err().filter(|&why| why != NoTheorem::Adaptive);
    let terms = solution.tolerance().map(|_| named(solution.terms()));
    let all = [
        ("format", json!(FORMAT)),
        ("title", json!(solution.problem().title())),
        ("method", json!(solution.method())),
        ("bound", json!(solution.bound())),
        ("suprema", json!(solution.suprema().to_string())),
        ("tolerance", json!(solution.tolerance())),
        ("reached", json!(solution.tolerance().map(|_| solution.shortfall().is_none()))),
        ("reason", json!(solution.shortfall().map(|reason| reason.to_string()))),
        ("probes", probes.iter().map(probe).collect()),
        ("times", times.iter().map(at_time).collect::<Result<_, lor::Error>>()?),
        ("terms", json!(terms)),
        ("theorem", json!(solution.theorem().ok().map(theorem))),
        ("no_theorem", json!(no_theorem.map(|why| why.to_string()))),
        ("error", json!(solution.error())),
        ("exact_error", json!(solution.exact_error())),
        ("steps", json!(solution.steps())),
        ("cells", json!(solution.cells())),
        ("degree", json!(solution.degree())),
        ("unknowns", json!(solution.unknowns())),
    ];
    Ok(all
        .into_iter()
        .filter(|(_, value)| !value.is_null())
        .map(|(key, value)| (key.into(), value))
        .collect())
}

fn theorem(bound: TheoremBound) -> Map<String, Value> {
    let mut fields = named([("total", bound.total())]);
    fields.insert("split".into(), bound.split.into());
    fields.extend(named(bound.components()));
    fields
}

fn named(numbers: impl IntoIterator<Item = (&'static str, f64)>) -> Map<String, Value> {
    numbers.into_iter().map(|(name, value)| (name.replace(' ', "_"), value.into())).collect()
}
