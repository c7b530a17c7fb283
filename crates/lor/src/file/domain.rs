//! The `[domain]` table.

use std::fs;
use std::io::{self, ErrorKind};
use std::path::Path;

use lor_mesh::Triangulation;
use lor_problem::{Domain, Symmetry};

use super::error::{FileError, FileErrorKind};
use super::item::Item;
use super::keys;
use super::parameters::Parameters;
use super::value::Content;

const SHAPES: [&str; 4] = ["interval", "rectangle", "polygon", "mesh"];
const SYMMETRIES: [(&str, Symmetry); 3] =
    [("slab", Symmetry::Slab), ("cylinder", Symmetry::Cylinder), ("sphere", Symmetry::Sphere)];

/// `folder` is where the path of a mesh starts.
pub(super) fn read(
    section: Item<'_>,
    parameters: &Parameters<'_>,
    folder: &Path,
) -> Result<Domain, FileError> {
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
        "rectangle" => {
            if !matches!(shape.content(), Content::Table(_)) {
                return Err(shape
                    .mismatch("a range for each axis")
                    .with_help("write `{ x = [0, 2], y = [0, 1] }`"));
            }
            let axes = shape.table(&keys::RECTANGLE)?;
            let [x, y] = ["x", "y"].map(|axis| range(axes.require(axis, "[0, 1]")?));
            Domain::rectangle(x?, y?).map_err(|error| shape.error(error.message()))
        }
        "polygon" => polygon(shape, table.get("holes"), parameters),
        _ => mesh(shape, folder),
    }
}

fn polygon(
    outline: Item<'_>,
    holes: Option<Item<'_>>,
    parameters: &Parameters<'_>,
) -> Result<Domain, FileError> {
    let ring = |ring: Item<'_>, wanted: &str| -> Result<Vec<_>, FileError> {
        ring.list(wanted)?.into_iter().map(|point| two_numbers(point, wanted, parameters)).collect()
    };
    let points = ring(outline, "points of two coordinates, as in `[[0, 0], [2, 0], [0, 1]]`")?;
    let wanted = "a list of points for each hole, as in `[[[1, 1], [2, 1], [1, 2]]]`";
    let rings = holes.map_or(Ok(Vec::new()), |holes| holes.list(wanted))?;
    let rings = rings.into_iter().map(|hole| ring(hole, wanted)).collect::<Result<_, _>>()?;
    Domain::polygon(points, rings).map_err(|error| {
        let is_hole = error.key().last().is_some_and(|key| key == "holes");
        holes.filter(|_| is_hole).unwrap_or(outline).error(error.message())
    })
}

fn mesh(item: Item<'_>, folder: &Path) -> Result<Domain, FileError> {
    let path = folder.join(item.text()?);
    let bytes = mesh_bytes(&path).map_err(|error| {
        let help = if item.written().contains('\\') {
            "separate folders with `/`"
        } else {
            "a relative path starts at the folder of the problem file"
        };
        let is_too_large = matches!(error.kind(), ErrorKind::FileTooLarge | ErrorKind::OutOfMemory);
        item.error(format!("cannot read the mesh {}: {error}", path.display()))
            .of_kind(if is_too_large { FileErrorKind::Limit } else { FileErrorKind::Io })
            .with_any_help((error.kind() == ErrorKind::NotFound).then_some(help))
    })?;
    let mesh = Triangulation::from_gmsh(&bytes)
        .map_err(|error| item.error(format!("{}: {error}", path.display())))?;
    Ok(Domain::mesh(mesh))
}

fn mesh_bytes(path: &Path) -> io::Result<Vec<u8>> {
    let metadata = fs::metadata(path)?;
    // A pipe or a device might never end.
    if !metadata.is_file() {
        return Err(io::Error::other("it is not a regular file"));
    }
    if metadata.len() > Triangulation::MAX_GMSH_BYTES as u64 {
        let message = format!("it is too large; the limit is {} MiB", Triangulation::MAX_GMSH_BYTES >> 20);
        return Err(io::Error::new(ErrorKind::FileTooLarge, message));
    }
    fs::read(path)
}

fn two_numbers(item: Item<'_>, wanted: &str, parameters: &Parameters<'_>) -> Result<[f64; 2], FileError> {
    let [first, second] = item.pair(wanted)?;
    Ok([parameters.number(first)?, parameters.number(second)?])
}
