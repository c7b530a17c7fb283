//! `lor example`.

use lor::Example;

use crate::failure::Failure;

pub(crate) fn run(name: Option<&str>) -> Result<(), Failure> {
    let Some(name) = name else { return crate::print(&list()?) };
    if let Some(example) = Example::named(name.trim_end_matches(".toml")) {
        return crate::print(example.text());
    }
    let names = Example::ALL.iter().map(|example| example.name());
    let likeness = |known: &str| strsim::jaro_winkler(known, &name.to_lowercase());
    let closest = names.max_by(|a, b| likeness(a).total_cmp(&likeness(b))).unwrap_or_default();
    Err(Failure::Input(format!(
        "there is no example `{name}`; did you mean `{closest}`? `lor example` lists them"
    )))
}

fn list() -> Result<String, Failure> {
    let line = |example: &Example| {
        let problem = example.problem()?;
        let (dimension, title) = (problem.domain().dimension(), problem.title().unwrap_or_default());
        Ok(format!("{:<18}{dimension}D  {title}\n", example.name()))
    };
    Example::ALL.iter().map(line).collect()
}
