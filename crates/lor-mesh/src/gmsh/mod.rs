//! Reading Gmsh's MSH format, versions 2.2 and 4.1.

mod contents;
mod cursor;
mod element;
mod version2;
mod version4;

use crate::{MeshError, Triangulation};
use contents::Contents;
use cursor::Cursor;

impl Triangulation {
    /// The size of the largest Gmsh file that is read, in bytes.
    pub const MAX_GMSH_BYTES: usize = 1 << 29;

    /// Reads a Gmsh file of version 2.2 or 4.1, in text or in binary of either byte order.
    ///
    /// It must hold straight-sided triangles in a plane z = const. Physical surfaces become
    /// [`region_groups`](Self::region_groups) and physical curves [`boundary_groups`](Self::boundary_groups).
    /// Triangles that belong to the same groups, or to none, form a region; boundary edges likewise form a part.
    pub fn from_gmsh(bytes: &[u8]) -> Result<Self, MeshError> {
        if bytes.len() > Self::MAX_GMSH_BYTES {
            return Err(MeshError::Limit { what: "bytes in a mesh file", limit: Self::MAX_GMSH_BYTES });
        }
        let mut cursor = Cursor::new(bytes.strip_prefix("\u{feff}".as_bytes()).unwrap_or(bytes));
        let mut contents = Contents::default();
        let mut entities = version4::Entities::new();
        let mut version = None;
        while let Some(section) = cursor.open_section()? {
            match (section, version) {
                (b"MeshFormat", None) => version = Some(format(&mut cursor)?),
                (b"Comments", _) => cursor.skip_section(section),
                (_, None) => {
                    return Err(cursor.error("a Gmsh file of version 2.2 or 4.1 starts with `$MeshFormat`"));
                }
                (b"PhysicalNames", _) => names(&mut cursor, &mut contents)?,
                (b"Nodes", Some(Version::Two)) => version2::nodes(&mut cursor, &mut contents, false)?,
                (b"ParametricNodes", Some(Version::Two)) => {
                    version2::nodes(&mut cursor, &mut contents, true)?
                }
                (b"Elements", Some(Version::Two)) => version2::elements(&mut cursor, &mut contents)?,
                (b"Entities" | b"PartitionedEntities", Some(Version::Four)) => {
                    version4::entities(&mut cursor, &mut contents, &mut entities, section != b"Entities")?;
                }
                (b"Nodes", Some(Version::Four)) => version4::nodes(&mut cursor, &mut contents)?,
                (b"Elements", Some(Version::Four)) => {
                    version4::elements(&mut cursor, &mut contents, &entities)?
                }
                _ => cursor.skip_section(section),
            }
            cursor.close_section(section)?;
        }
        contents.triangulation()
    }
}

#[derive(Clone, Copy)]
enum Version {
    Two,
    Four,
}

fn format(cursor: &mut Cursor) -> Result<Version, MeshError> {
    let number: f64 = cursor.text("a version number")?;
    let version = match number {
        2.0..=2.2 => Version::Two,
        4.1 => Version::Four,
        _ => {
            let message =
                format!("the mesh has format version {number}; save it with `-format msh41` or `msh22`");
            return Err(MeshError::Unsupported(message));
        }
    };
    let (file_type, data_size): (u8, usize) = (cursor.text("a file type")?, cursor.text("a data size")?);
    match (file_type, version, data_size) {
        (0, ..) => {}
        (1, Version::Two, 8) => cursor.switch_to_binary(4)?,
        (1, Version::Four, 4 | 8) => cursor.switch_to_binary(data_size)?,
        _ => return Err(cursor.error(format!("no Gmsh file has type {file_type} and data size {data_size}"))),
    }
    Ok(version)
}

/// This section is text even in a binary file.
fn names(cursor: &mut Cursor, contents: &mut Contents) -> Result<(), MeshError> {
    let count = cursor.text("the number of names")?;
    for _ in 0..cursor.plausible(count, "names", 3)? {
        let (dimension, number): (i32, i32) = (cursor.text("a dimension")?, cursor.text("a group number")?);
        let line = cursor.rest_of_line().trim_ascii();
        let Some(name) = line.strip_prefix(b"\"").and_then(|rest| rest.strip_suffix(b"\"")) else {
            return Err(cursor.error("expected a group's name in double quotes"));
        };
        contents.name_group(dimension, number, &String::from_utf8_lossy(name));
    }
    Ok(())
}
