//! The `[equation]` table.

use lor_problem::{Coefficient, Formula, ProblemBuilder};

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
    dimension: usize,
    mut builder: ProblemBuilder,
) -> Result<ProblemBuilder, FileError> {
    let table = section.table(&keys::EQUATION)?;
    table.require("initial", "0")?;
    for (key, set) in TERMS {
        if let Some(item) = table.get(key) {
            builder = set(builder, coefficient(item, parameters)?);
        }
    }
    match table.get("velocity") {
        Some(item) => Ok(builder.velocity(velocity(item, parameters, dimension)?)),
        None => Ok(builder),
    }
}

/// A number, a formula, or a table of those by region.
fn coefficient(item: Item<'_>, parameters: &Parameters<'_>) -> Result<Coefficient, FileError> {
    match item.content() {
        Content::Table(_) => by_region(item, |region| parameters.formula(region)),
        _ => Ok(parameters.formula(item)?.into()),
    }
}

fn by_region<'a>(
    table: Item<'a>,
    value: impl Fn(Item<'a>) -> Result<Formula, FileError>,
) -> Result<Coefficient, FileError> {
    let values = table.entries()?.into_iter().map(|region| Ok((region.key(), value(region)?)));
    Ok(Coefficient::by_region(values.collect::<Result<Vec<_>, FileError>>()?))
}

fn velocity<'a>(
    item: Item<'a>,
    parameters: &Parameters<'_>,
    dimension: usize,
) -> Result<Vec<Coefficient>, FileError> {
    let component = |vector: Item<'a>, axis: usize| match (vector.content(), dimension) {
        (Content::List(_), 1) => match vector.list("")?[..] {
            [only] => Ok(only),
            _ => Err(vector.mismatch("one number or formula on an interval")),
        },
        (_, 1) => Ok(vector),
        (Content::Text(text), _) if text.trim_start().starts_with('[') => Err(vector
            .mismatch("a list")
            .with_help("leave out the quotes around the list, as in `[1, \"x\"]`")),
        // No flow needs no direction.
        (Content::Number(_) | Content::Text(_), _)
            if parameters.formula(vector)?.as_constant() == Some(0.0) =>
        {
            Ok(vector)
        }
        _ => Ok(vector.pair("two components, as in `[1, \"x\"]`")?[axis]),
    };
    let along = |axis| match item.content() {
        Content::Table(_) => by_region(item, |region| parameters.formula(component(region, axis)?)),
        _ => coefficient(component(item, axis)?, parameters),
    };
    (0..dimension).map(along).collect()
}
