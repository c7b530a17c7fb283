//! The sections of version 2.2.

use super::contents::Contents;
use super::cursor::Cursor;
use super::element::node_count;
use crate::MeshError;

/// Counts are text even in a binary file.
fn count(cursor: &mut Cursor, items: &str, numbers: u64) -> Result<usize, MeshError> {
    let count = cursor.text("a count")?;
    cursor.start_data();
    cursor.plausible(count, items, numbers)
}

pub(super) fn nodes(cursor: &mut Cursor, contents: &mut Contents, parametric: bool) -> Result<(), MeshError> {
    for _ in 0..count(cursor, "nodes", 4)? {
        let tag = cursor.size("a node's number")?;
        contents.add_node(tag, cursor)?;
        if parametric {
            let (dimension, _) = (cursor.integer("a dimension")?, cursor.integer("an entity")?);
            cursor.skip_reals(if matches!(dimension, 1 | 2) { dimension as usize } else { 0 })?;
        }
    }
    Ok(())
}

pub(super) fn elements(cursor: &mut Cursor, contents: &mut Contents) -> Result<(), MeshError> {
    let mut left = count(cursor, "elements", 2)?;
    while left > 0 {
        // A binary file gives the type and the number of tags once for a run of elements.
        if !cursor.is_binary() {
            cursor.size("an element's number")?;
        }
        let nodes = node_count(cursor.integer("an element type")?)?;
        let run = if cursor.is_binary() { cursor.count("elements", 2)? } else { 1 };
        let tags = cursor.count("tags", 1)?;
        left = left.checked_sub(run).ok_or_else(|| cursor.error("there are more elements than announced"))?;
        for _ in 0..run {
            if cursor.is_binary() {
                cursor.size("an element's number")?;
            }
            // The first tag is the physical group.
            let group = if tags > 0 { cursor.integer("a tag")? } else { 0 };
            (1..tags).try_for_each(|_| cursor.integer("a tag").map(drop))?;
            let label = contents.label(&[group])?;
            contents.add_element(nodes, label, cursor)?;
        }
    }
    Ok(())
}
