//! The `[domain]` table.

use lor_problem::{Domain, Symmetry};

use super::error::FileError;
use super::item::Item;
use super::keys;
use super::parameters::Parameters;

const SHAPES: [&str; 4] = ["interval", "rectangle", "polygon", "mesh"];
const SYMMETRIES: [(&str, Symmetry); 3] =
    [("slab", Symmetry::Slab), ("cylinder", Symmetry::Cylinder), ("sphere", Symmetry::Sphere)];

pub(super) fn read(section: Item<'_>, parameters: &Parameters<'_>) -> Result<Domain, FileError> {
    let table = section.table(&keys::DOMAIN)?;
    let mut shapes = SHAPES.into_iter().filter_map(|name| Some((name, table.get(name)?)));
    let Some((name, shape)) = shapes.next() else {
        return Err(section
            .error("the domain has no shape")
            .with_help("add `interval`, `rectangle`, `polygon` or `mesh`, such as `interval = [0, 1]`"));
    };
    if let Some((other, item)) = shapes.next() {
        return Err(item
            .key_error(format!("the domain has both `{name}` and `{other}`"))
            .with_help("keep one"));
    }
    for (key, owner) in [("symmetry", "interval"), ("holes", "polygon")] {
        if let Some(item) = table.get(key).filter(|_| name != owner) {
            return Err(item.key_error(format!("`{key}` goes with `{owner}`, not with `{name}`")));
        }
    }
    let range = |item| two_numbers(item, "two ends, as in `[0, 1]`", parameters);
    match name {
        "interval" => {
            let [left, right] = range(shape)?;
            let symmetry = table.get("symmetry").map(|item| item.choice(&SYMMETRIES)).transpose()?;
            Ok(Domain::symmetric(left, right, symmetry.unwrap_or_default()))
        }
        _ => {
            Err(shape.table(&keys::RECTANGLE).err().unwrap_or(shape.key_error("only intervals can be read")))
        }
    }
}

fn two_numbers(item: Item<'_>, wanted: &str, parameters: &Parameters<'_>) -> Result<[f64; 2], FileError> {
    let [first, second] = item.pair(wanted)?;
    Ok([parameters.number(first)?, parameters.number(second)?])
}
