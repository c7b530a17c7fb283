//! The order in which triangles are merged into ever larger groups.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use lor_mesh::Triangulation;

#[derive(Default)]
struct Group {
    /// The triangle across each side that it shares with another group.
    outside: Vec<usize>,
    cells: usize,
}

/// The pairs that merge, in order. The triangles are the first groups, and each merger takes the next number.
///
/// The pair that leaves the shortest border goes first. Like a minimum-degree ordering, that finds the short
/// cuts round the corners of a graded mesh.
pub(super) fn mergers(mesh: &Triangulation) -> Vec<[usize; 2]> {
    let cells = mesh.triangles().len();
    let single =
        |cell| Group { outside: (0..3).filter_map(|side| mesh.neighbour(cell, side)).collect(), cells: 1 };
    let (mut groups, mut owners): (Vec<_>, Vec<_>) = ((0..cells).map(single).collect(), (0..cells).collect());
    let (mut queue, mut mergers) = (BinaryHeap::new(), Vec::new());
    (0..cells).for_each(|group| queue.extend(candidates(&groups, &mut owners, group)));
    while let Some(Reverse((_, _, pair))) = queue.pop() {
        if pair.iter().any(|&group| owners[group] != group) {
            continue;
        }
        let (merged, [mut group, other]) =
            (groups.len(), pair.map(|group| std::mem::take(&mut groups[group])));
        owners.push(merged);
        pair.iter().for_each(|&group| owners[group] = merged);
        group.outside.extend(other.outside);
        group.outside.retain(|&cell| owner(&mut owners, cell) != merged);
        groups.push(Group { cells: group.cells + other.cells, ..group });
        mergers.push(pair);
        queue.extend(candidates(&groups, &mut owners, merged));
    }
    mergers
}

/// The mergers of a group with its earlier neighbours, each after the border and the size that it would have.
fn candidates(
    groups: &[Group],
    owners: &mut [usize],
    group: usize,
) -> Vec<Reverse<(usize, usize, [usize; 2])>> {
    let own = &groups[group];
    let mut neighbours: Vec<_> = own.outside.iter().map(|&cell| owner(owners, cell)).collect();
    neighbours.sort_unstable();
    let candidate = |shared: &[usize]| {
        let other = &groups[shared[0]];
        let border = own.outside.len() + other.outside.len() - 2 * shared.len();
        Reverse((border, own.cells + other.cells, [shared[0], group]))
    };
    neighbours.chunk_by(|a, b| a == b).filter(|shared| shared[0] < group).map(candidate).collect()
}

fn owner(owners: &mut [usize], mut group: usize) -> usize {
    while owners[group] != group {
        owners[group] = owners[owners[group]];
        group = owners[group];
    }
    group
}
