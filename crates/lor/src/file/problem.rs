//! From the sections of a file to a checked problem.

use std::path::Path;

use lor_problem::{EllipticForm, GreenConstants, Problem, ProblemBuilder, ProblemError, ProblemErrorKind};

use super::error::{FileError, FileErrorKind};
use super::item::{Item, Table};
use super::parameters::Parameters;
use super::{boundary, domain, equation, keys};

const GREEN_KEYS: [&str; 4] = ["kappa0", "kappa1", "kappa1_prime", "gamma"];
const ELLIPTIC_FORMS: [(&str, EllipticForm); 2] =
    [("general", EllipticForm::General), ("published", EllipticForm::Published)];

pub(super) fn read(root: Item<'_>, parameters: &Parameters<'_>, folder: &Path) -> Result<Problem, FileError> {
    let section = |name: &str, example: &str| {
        root.child(name).ok_or_else(|| {
            FileError::new(FileErrorKind::Content, format!("{} has no `[{name}]` table", root.key()))
                .with_help(format!("add the line `[{name}]`, and below it one such as `{example}`"))
        })
    };
    let domain = domain::read(section("domain", "interval = [0, 1]")?, parameters, folder)?;
    let dimension = domain.dimension();
    let mut builder = Problem::builder(domain);
    if let Some(title) = root.child("title") {
        builder = builder.title(title.text()?);
    }
    builder = equation::read(section("equation", "initial = 0")?, parameters, dimension, builder)?;
    builder = boundary::read(section("boundary", "all = { value = 0 }")?, parameters, builder)?;
    let end = section("time", "end = 1")?.table(&keys::TIME)?.require("end", "1")?;
    builder = builder.end(parameters.number(end)?);
    if let Some(theorem) = root.child("theorem") {
        builder = read_theorem(root, theorem.table(&keys::THEOREM)?, parameters, builder)?;
    }
    builder.build().map_err(|error| locate(root, &error))
}

fn read_theorem(
    root: Item<'_>,
    table: Table<'_>,
    parameters: &Parameters<'_>,
    mut builder: ProblemBuilder,
) -> Result<ProblemBuilder, FileError> {
    if let Some(form) = table.get("elliptic") {
        builder = builder.elliptic_form(form.choice(&ELLIPTIC_FORMS)?);
    }
    if GREEN_KEYS.iter().all(|key| table.get(key).is_none()) {
        return Ok(builder);
    }
    // The four constants only hold together, so a default for one could make the bound false.
    let help = "give all of `kappa0`, `kappa1`, `kappa1_prime` and `gamma`, or none to have them derived";
    let [kappa0, kappa1, kappa1_prime, gamma] = GREEN_KEYS
        .map(|key| parameters.number(table.require(key, "1").map_err(|error| error.with_help(help))?));
    let constants = GreenConstants::new(kappa0?, kappa1?, kappa1_prime?, gamma?);
    Ok(builder.green_constants(constants.map_err(|error| locate(root, &error))?))
}

/// Places an error at its entry or, if the file lacks that, at the nearest table around it.
fn locate(root: Item<'_>, error: &ProblemError) -> FileError {
    let mut place = None;
    for key in error.key() {
        let Some(child) = place.unwrap_or(root).child(key) else { break };
        place = Some(child);
    }
    match (place, error.key()) {
        (Some(part), [section, _]) if section == "boundary" => part.key_error(error.message()),
        (Some(item), _) if error.kind() == ProblemErrorKind::Variable && error.message().contains("`t`") => {
            item.error(error.message())
                .with_help("only `source`, `value`, `flux` and `ambient` may change with time")
        }
        (Some(item), _) => item.error(error.message()),
        (None, _) => FileError::new(FileErrorKind::Content, error.to_string()),
    }
}
