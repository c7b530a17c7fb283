//! Which unknowns are eliminated when.

use lor_fem::triangle::TriangleSpace;

use super::merging::mergers;

/// The free nodes of a triangle, or those that two groups have left.
pub(super) struct Front {
    /// The first are its pivots, which no triangle outside the group has. The others pass to its parent.
    pub(super) nodes: Vec<u32>,
    pub(super) pivots: usize,
    pub(super) origin: Origin,
}

pub(super) enum Origin {
    /// A triangle, and the row in its block of each node.
    Cell(usize, Vec<u32>),
    /// The last two fronts that have no parent yet, and the place here of each node that they pass on.
    Children([Vec<u32>; 2]),
}

/// The fronts of a space, each after its children.
pub(crate) struct Tree {
    pub(super) fronts: Vec<Front>,
    /// The rows of a triangle's block.
    pub(super) block: usize,
}

/// Nodes, each with the number of triangles of a group that have it.
type Tally = Vec<(u32, u32)>;

impl Tree {
    pub(crate) fn new(space: &TriangleSpace) -> Self {
        let (cells, free) = (space.mesh().triangles().len(), space.free_count());
        let free_nodes = |cell| space.cell_nodes(cell).iter().zip(0..).filter(|(node, _)| **node < free);
        let mut totals = vec![0; free];
        (0..cells).flat_map(free_nodes).for_each(|(&node, _)| totals[node] += 1);

        let (mut places, mut passed) = (vec![0_u32; free], Vec::<Tally>::new());
        let mut front = |group: usize| {
            let children = (group >= cells).then(|| passed.split_off(passed.len() - 2));
            let tally = match &children {
                Some(children) => union(&children[0], &children[1], &mut places),
                None => free_nodes(group).map(|(&node, _)| (node as u32, 1)).collect(),
            };
            let (pivots, rest): (Tally, Tally) =
                tally.into_iter().partition(|&(node, count)| count == totals[node as usize]);
            let nodes: Vec<_> = pivots.iter().chain(&rest).map(|entry| entry.0).collect();
            passed.push(rest);
            let origin = if let Some(children) = children {
                nodes.iter().zip(0..).for_each(|(&node, place)| places[node as usize] = place);
                Origin::Children(
                    [0, 1].map(|i| children[i].iter().map(|entry| places[entry.0 as usize]).collect()),
                )
            } else {
                free_nodes(group).for_each(|(&node, row)| places[node] = row);
                Origin::Cell(group, nodes.iter().map(|&node| places[node as usize]).collect())
            };
            Front { nodes, pivots: pivots.len(), origin }
        };
        let fronts = postorder(cells, &mergers(space.mesh())).into_iter().map(&mut front).collect();
        Self { fronts, block: space.reference_nodes().len() }
    }

    /// The numbers that a factor holds.
    pub(crate) fn entries(&self, is_symmetric: bool) -> usize {
        self.fronts.iter().map(|front| front.entries(is_symmetric)).sum()
    }

    /// The multiplications of a factorisation.
    pub(crate) fn work(&self) -> f64 {
        self.fronts.iter().map(|front| ((front.pivots + 4) * front.nodes.len().pow(2)) as f64).sum()
    }
}

impl Front {
    pub(super) fn rest(&self) -> usize {
        self.nodes.len() - self.pivots
    }

    pub(super) fn entries(&self, is_symmetric: bool) -> usize {
        self.pivots * (self.nodes.len() + if is_symmetric { 0 } else { self.rest() })
    }
}

/// `places` is working memory with an entry for each node.
fn union(first: &Tally, second: &Tally, places: &mut [u32]) -> Tally {
    let mut tally = first.clone();
    first.iter().zip(0..).for_each(|(entry, place)| places[entry.0 as usize] = place);
    for &(node, count) in second {
        match tally.get_mut(places[node as usize] as usize).filter(|entry| entry.0 == node) {
            Some(entry) => entry.1 += count,
            None => tally.push((node, count)),
        }
    }
    tally
}

fn postorder(cells: usize, mergers: &[[usize; 2]]) -> Vec<usize> {
    let mut is_root = vec![true; cells + mergers.len()];
    mergers.as_flattened().iter().for_each(|&group| is_root[group] = false);
    let (mut pending, mut order): (Vec<_>, _) =
        ((0..is_root.len()).filter(|&i| is_root[i]).collect(), Vec::new());
    while let Some(group) = pending.pop() {
        order.push(group);
        pending.extend(group.checked_sub(cells).into_iter().flat_map(|merger| mergers[merger]));
    }
    order.reverse();
    order
}
