//! `--output`: files whose kind their extension decides.

mod destination;
mod files;
mod solution;
mod study;
mod values;
mod vtk;

use std::path::Path;

pub(crate) use destination::Inputs;
pub(crate) use solution::SolutionFiles;
pub(crate) use study::StudyFiles;

use crate::failure::Failure;

/// The one of the `kinds` that the extension of `path` names, in any letter case.
fn kind_of<K: Copy>(path: &Path, kinds: &[(&str, K)]) -> Result<K, Failure> {
    let extension = path.extension().unwrap_or_default();
    let found = kinds.iter().find(|(name, _)| extension.eq_ignore_ascii_case(name));
    found.map(|&(_, kind)| kind).ok_or_else(|| {
        let known: Vec<String> = kinds.iter().map(|(name, _)| format!(".{name}")).collect();
        refusal(path, format!("its extension must be one of {}", known.join(", ")))
    })
}

fn refusal(path: &Path, reason: impl std::fmt::Display) -> Failure {
    Failure::Input(format!("cannot write `{}`: {reason}", path.display()))
}
