//! Gmsh's element types.

use crate::MeshError;

/// The number of nodes of a point, a straight line or a straight-sided triangle. Other types are refused.
pub(super) fn node_count(element_type: i32) -> Result<usize, MeshError> {
    let (kind, advice) = match element_type {
        15 => return Ok(1),
        1 => return Ok(2),
        2 => return Ok(3),
        3 => ("quadrilaterals", "mesh it with triangles only, without `Recombine`"),
        10 | 16 | 36..=41 | 47..=51 | 57..=61 => {
            ("curved quadrilaterals", "mesh it with triangles only, without `Recombine` and with `-order 1`")
        }
        8 | 9 | 20..=28 | 42..=46 | 52..=56 | 62..=66 => {
            ("curved (higher-order) elements", "mesh it with straight-sided triangles, by `-order 1`")
        }
        4..=7 | 11..=14 | 17..=19 | 29..=33 | 71..=75 | 79..=83 | 90..=132 => {
            ("3D elements", "only plane meshes of triangles can be used, as `gmsh -2` makes them")
        }
        _ => ("elements of an unknown kind", "only straight-sided triangles can be used"),
    };
    Err(MeshError::Unsupported(format!("the mesh has {kind} (Gmsh type {element_type}); {advice}")))
}
