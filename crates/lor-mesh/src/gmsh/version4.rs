//! The sections of version 4.1.

use std::collections::HashMap;

use super::contents::Contents;
use super::cursor::Cursor;
use super::element::node_count;
use crate::MeshError;

/// The label of each entity, by its dimension and tag.
pub(super) type Entities = HashMap<(i32, i32), usize>;

fn tags(cursor: &mut Cursor) -> Result<Vec<i32>, MeshError> {
    (0..cursor.count("tags", 1)?).map(|_| cursor.integer("a tag")).collect()
}

pub(super) fn entities(
    cursor: &mut Cursor,
    contents: &mut Contents,
    entities: &mut Entities,
    partitioned: bool,
) -> Result<(), MeshError> {
    cursor.start_data();
    if partitioned {
        cursor.size("the number of partitions")?;
        (0..2 * cursor.count("ghost entities", 2)?).try_for_each(|_| cursor.integer("a tag").map(drop))?;
    }
    let counts: Vec<usize> = (0..4).map(|_| cursor.count("entities", 5)).collect::<Result<_, _>>()?;
    for (dimension, count) in (0..).zip(counts) {
        for _ in 0..count {
            let tag = cursor.integer("an entity")?;
            let mut parent_dimension = dimension;
            if partitioned {
                (parent_dimension, _) = (cursor.integer("a dimension")?, cursor.integer("an entity")?);
                tags(cursor)?;
            }
            cursor.skip_reals(if dimension == 0 { 3 } else { 6 })?;
            let groups = tags(cursor)?;
            if dimension > 0 {
                tags(cursor)?;
            }
            // A cut between partitions lists the groups of the surface that it runs through.
            let label = contents.label(if parent_dimension == dimension { &groups } else { &[] })?;
            entities.insert((dimension, tag), label);
        }
    }
    Ok(())
}

/// Reads a section of blocks. `block` returns how many items it read, and they must add up.
fn blocks(
    cursor: &mut Cursor,
    items: &str,
    mut block: impl FnMut(&mut Cursor, (i32, i32), i32) -> Result<usize, MeshError>,
) -> Result<(), MeshError> {
    cursor.start_data();
    let (blocks, announced) = (cursor.count("blocks", 4)?, cursor.count(items, 2)?);
    let _range = (cursor.size("the least tag")?, cursor.size("the greatest tag")?);
    let mut found = 0;
    for _ in 0..blocks {
        let entity = (cursor.integer("a dimension")?, cursor.integer("an entity")?);
        let kind = cursor.integer("the kind of a block")?;
        found += block(cursor, entity, kind)?;
    }
    match found == announced {
        true => Ok(()),
        false => Err(cursor.error(format!("{announced} {items} are announced, but there are {found}"))),
    }
}

pub(super) fn nodes(cursor: &mut Cursor, contents: &mut Contents) -> Result<(), MeshError> {
    blocks(cursor, "nodes", |cursor, (dimension, _), parametric| {
        let count = cursor.count("nodes", 4)?;
        let tags: Vec<u64> = (0..count).map(|_| cursor.size("a node's number")).collect::<Result<_, _>>()?;
        for tag in tags {
            contents.add_node(tag, cursor)?;
            cursor.skip_reals(if parametric == 0 { 0 } else { dimension.clamp(0, 3) as usize })?;
        }
        Ok(count)
    })
}

pub(super) fn elements(
    cursor: &mut Cursor,
    contents: &mut Contents,
    entities: &Entities,
) -> Result<(), MeshError> {
    let unlabelled = contents.label(&[])?;
    blocks(cursor, "elements", |cursor, entity, element_type| {
        let nodes = node_count(element_type)?;
        let count = cursor.count("elements", 2)?;
        let label = entities.get(&entity).copied().unwrap_or(unlabelled);
        for _ in 0..count {
            cursor.size("an element's number")?;
            contents.add_element(nodes, label, cursor)?;
        }
        Ok(count)
    })
}
