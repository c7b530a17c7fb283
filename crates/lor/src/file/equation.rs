//! The `[equation]` table.

use lor_problem::{Coefficient, ProblemBuilder};

use super::error::FileError;
use super::item::Item;
use super::keys;
use super::parameters::Parameters;
use super::value::Content;

type Setter = fn(ProblemBuilder, Coefficient) -> ProblemBuilder;

const TERMS: [(&str, Setter); 6] = [
    ("capacity", ProblemBuilder::capacity),
    ("diffusion", ProblemBuilder::diffusion),
    ("reaction", ProblemBuilder::reaction),
    ("source", ProblemBuilder::source),
    ("initial", ProblemBuilder::initial),
    ("exact", ProblemBuilder::exact),
];

pub(super) fn read(
    section: Item<'_>,
    parameters: &Parameters<'_>,
    mut builder: ProblemBuilder,
) -> Result<ProblemBuilder, FileError> {
    let table = section.table(&keys::EQUATION)?;
    table.require("initial", "0")?;
    for (key, set) in TERMS {
        if let Some(item) = table.get(key) {
            builder = set(builder, coefficient(item, parameters)?);
        }
    }
    if let Some(item) = table.get("velocity") {
        let components = if matches!(item.content(), Content::List(_)) { item.list("")? } else { vec![item] };
        let components = components.into_iter().map(|item| coefficient(item, parameters));
        builder = builder.velocity(components.collect::<Result<Vec<_>, _>>()?);
    }
    Ok(builder)
}

fn coefficient(item: Item<'_>, parameters: &Parameters<'_>) -> Result<Coefficient, FileError> {
    Ok(parameters.formula(item)?.into())
}
