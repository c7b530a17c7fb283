//! The `[boundary]` table.

use lor_problem::{Condition, ProblemBuilder};

use super::error::FileError;
use super::item::Item;
use super::keys;
use super::parameters::Parameters;
use super::value::Content;

const KINDS: &str = "write `{ value = … }`, `{ flux = … }` or `{ transfer = …, ambient = … }`";

pub(super) fn read(
    section: Item<'_>,
    parameters: &Parameters<'_>,
    builder: ProblemBuilder,
) -> Result<ProblemBuilder, FileError> {
    let mut parts = section.entries()?.into_iter();
    parts.try_fold(builder, |builder, part| Ok(builder.boundary(part.key(), condition(part, parameters)?)))
}

fn condition(part: Item<'_>, parameters: &Parameters<'_>) -> Result<Condition, FileError> {
    if !matches!(part.content(), Content::Table(_)) {
        return Err(match keys::CONDITION.contains(part.key()) {
            true => part
                .key_error("this condition names no part of the boundary")
                .with_help(format!("write, for example, `all = {{ {} = … }}`", part.key())),
            false => part.mismatch("a condition").with_help(KINDS),
        });
    }
    let table = part.table(&keys::CONDITION)?;
    let datum = |item| parameters.formula(item);
    match ["value", "flux", "transfer", "ambient"].map(|key| table.get(key)) {
        [Some(value), None, None, None] => Ok(Condition::value(datum(value)?)),
        [None, Some(flux), None, None] => Ok(Condition::flux(datum(flux)?)),
        [None, None, Some(transfer), _] => {
            Ok(Condition::transfer(datum(transfer)?, datum(table.require("ambient", "20")?)?))
        }
        [None, None, None, Some(_)] => {
            Err(part.error("`ambient` needs a `transfer` coefficient").with_help(KINDS))
        }
        [None, None, None, None] => {
            Err(part.error(format!("`{}` has no condition", part.key())).with_help(KINDS))
        }
        [None, Some(_), Some(_), _] => Err(part
            .error(format!("`{}` has both a flux and a transfer condition", part.key()))
            .with_help("to have both, leave out `flux` and add flux/transfer to `ambient`")),
        _ => Err(part.error(format!("`{}` mixes two kinds of condition", part.key())).with_help(KINDS)),
    }
}
