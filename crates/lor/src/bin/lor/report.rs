//! The plain output of `lor solve`.

use lor::{Domain, NoTheorem, Problem, Solution, Suprema, Symmetry, round_up};

use crate::reading::{Probe, bound_text, number_text, shortened};

pub(crate) fn solution(solution: &Solution, default_tolerance: bool, probes: &[Probe]) -> String {
    let problem = solution.problem();
    let title = problem.title().map(|title| title.replace(char::is_control, " ") + "\n\n");
    let mut facts = vec![("Bound", bound(solution))];
    if let Some(tolerance) = solution.tolerance() {
        facts.push(("Tolerance", tolerance_fact(solution, tolerance, default_tolerance)));
    }
    if let Some([least, most]) = solution.error() {
        facts.push((
            "Error",
            format!("between {:.2e} and {:.2e}", round_up(-least, 3).abs(), round_up(most, 3)),
        ));
    }
    if let Some(error) = solution.exact_error() {
        facts.push(("Exact", format!("the largest distance to `exact` is {error:.2e} (sampled)")));
    }
    facts.extend(terms(solution));
    facts.extend([("Problem", posed(problem)), ("Method", method(solution))]);
    let facts: String = facts.iter().map(|(label, fact)| format!("{label:<11}{fact}\n")).collect();
    format!("{}{}\n{facts}", title.unwrap_or_default(), values(solution, probes))
}

fn values(solution: &Solution, probes: &[Probe]) -> String {
    let axes = ["t", "x", "y"].into_iter().take(1 + solution.problem().domain().dimension());
    let heading = (axes.chain(["u"]).map(String::from).collect(), String::new());
    let row = |probe: &Probe| {
        let (value, bound) = probe.texts(solution.tolerance());
        let place = [&probe.time].into_iter().chain(&probe.point).map(|&coordinate| number_text(coordinate));
        (place.chain([value]).collect(), format!(" ± {bound}"))
    };
    let rows: Vec<(Vec<String>, String)> = [heading].into_iter().chain(probes.iter().map(row)).collect();
    let width = |column: usize| rows.iter().map(|(cells, _)| cells[column].len() + 3).max().unwrap_or(0);
    let widths: Vec<usize> = (0..rows[0].0.len()).map(width).collect();
    let line = |(cells, bound): &(Vec<String>, String)| {
        cells.iter().zip(&widths).map(|(cell, width)| format!("{cell:>width$}")).collect::<String>()
            + bound
            + "\n"
    };
    rows.iter().map(line).collect()
}

fn bound(solution: &Solution) -> String {
    let suprema = match solution.suprema() {
        Suprema::Verified => "verified",
        _ => "sampled: a feature between the samples can be missed",
    };
    let (bound, end) = (bound_text(solution.bound()), number_text(solution.problem().end()));
    format!("{bound} on the error anywhere at t = {end} ({suprema})")
}

fn tolerance_fact(solution: &Solution, tolerance: f64, by_default: bool) -> String {
    let relative = if solution.problem().domain().dimension() == 1 { "1e-6" } else { "1e-3" };
    let stated = if by_default {
        format!(
            "{} ({relative} of the size of the solution; choose your own with --tol)",
            bound_text(tolerance)
        )
    } else {
        number_text(tolerance)
    };
    match solution.shortfall() {
        Some(reason) => format!("{stated}, NOT REACHED: {reason}"),
        None => format!("{stated}, reached"),
    }
}

fn terms(solution: &Solution) -> Vec<(&'static str, String)> {
    let dominant = |terms: Vec<(&str, f64)>| {
        let total: f64 = terms.iter().map(|term| term.1).sum();
        let (name, size) =
            terms.into_iter().max_by(|a, b| a.1.total_cmp(&b.1)).filter(|_| total.is_normal())?;
        Some(("Dominant", format!("{name} ({:.0}% of the terms)", 100.0 * size / total)))
    };
    match solution.theorem() {
        Ok(theorem) => {
            let precise = |value: f64| format!("{:.3e}", round_up(value, 4));
            let total =
                format!("{} with K = {} (sampled), the sum of", precise(theorem.total()), theorem.split);
            let parts = theorem.components().map(|(name, value)| ("", format!("{} {name}", precise(value))));
            [("Theorem 1", total)]
                .into_iter()
                .chain(parts)
                .chain(dominant(theorem.components().collect()))
                .collect()
        }
        Err(NoTheorem::Adaptive) => dominant(solution.terms()).into_iter().collect(),
        Err(why) => vec![
            ("Note", format!("{why}.")),
            ("", "The bound is the upper end of the enclosed error.".into()),
        ],
    }
}

fn posed(problem: &Problem) -> String {
    let body = match problem.domain() {
        Domain::Interval { symmetry: Symmetry::Cylinder, .. } => "cylinder, radius",
        Domain::Interval { symmetry: Symmetry::Sphere, .. } => "sphere, radius",
        Domain::Interval { .. } => "slab,",
        _ => "plane domain,",
    };
    format!("{body} {}, t from 0 to {}", extent(problem.domain()), number_text(problem.end()))
}

/// The box around a domain.
pub(crate) fn extent(domain: &Domain) -> String {
    let span = |(name, [low, high]): (&str, [f64; 2])| {
        let [low, high] = [low, high].map(|end| number_text(shortened(end, 1e-6 * (high - low))));
        format!("{name} from {low} to {high}")
    };
    ["x", "y"].into_iter().zip(domain.bounds()).map(span).collect::<Vec<_>>().join(", ")
}

fn method(solution: &Solution) -> String {
    let counted = |count: usize, noun: &str| format!("{count} {noun}{}", if count == 1 { "" } else { "s" });
    let scheme = if solution.tolerance().is_some() { "adaptive Radau IIA" } else { solution.method() };
    format!(
        "{scheme}, {}; degree {} on {}, {}",
        counted(solution.steps(), "step"),
        solution.degree(),
        counted(solution.cells(), "cell"),
        counted(solution.unknowns(), "unknown"),
    )
}
