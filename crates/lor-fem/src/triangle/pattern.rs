//! The entries that a space's matrices have, and sums of cell contributions into them.

use rayon::prelude::*;
use sprs::CsMat;

use super::TriangleSpace;

/// Columns that one task fills.
const BLOCK: usize = 512;

/// Each column and each entry of a vector is summed by one task in the order of the triangles, so results
/// do not depend on the number of threads.
#[derive(Clone, Debug)]
pub(super) struct Pattern {
    per_cell: usize,
    /// For each node, the places `cell · per_cell + local` at which it occurs.
    places: Vec<usize>,
    place_starts: Vec<usize>,
    rows: Vec<usize>,
    column_starts: Vec<usize>,
}

impl Pattern {
    pub(super) fn new(space: &TriangleSpace) -> Self {
        let (per_cell, size) = (space.reference_nodes().len(), space.node_count());
        let nodes = || (0..space.mesh().triangles().len()).flat_map(|cell| space.cell_nodes(cell));
        let mut counts = vec![0; size];
        nodes().for_each(|&node| counts[node] += 1);
        let place_starts = running_sums(counts.into_iter());
        let (mut next, mut places) = (place_starts.clone(), vec![0; place_starts[size]]);
        for (place, &node) in nodes().enumerate() {
            places[next[node]] = place;
            next[node] += 1;
        }
        let mut pattern =
            Self { per_cell, places, place_starts, rows: Vec::new(), column_starts: Vec::new() };
        let columns = |first: usize| {
            let (mut lengths, mut rows, mut column) = (Vec::new(), Vec::new(), Vec::new());
            for node in first..size.min(first + BLOCK) {
                column.clear();
                for place in pattern.places(node) {
                    column.extend_from_slice(space.cell_nodes(place / per_cell));
                }
                column.sort_unstable();
                column.dedup();
                lengths.push(column.len());
                rows.extend_from_slice(&column);
            }
            (lengths, rows)
        };
        let (lengths, rows): (Vec<_>, Vec<_>) = (0..size).into_par_iter().step_by(BLOCK).map(columns).unzip();
        pattern.column_starts = running_sums(lengths.into_iter().flatten());
        pattern.rows = rows.concat();
        pattern
    }

    fn places(&self, node: usize) -> &[usize] {
        &self.places[self.place_starts[node]..self.place_starts[node + 1]]
    }

    /// The sum of one square block for each triangle, stored by columns.
    pub(super) fn matrix(&self, space: &TriangleSpace, blocks: &[f64]) -> CsMat<f64> {
        let (size, starts) = (space.node_count(), &self.column_starts);
        let mut data = vec![0.0; self.rows.len()];
        let mut rest = data.as_mut_slice();
        let ranges = (0..size).step_by(BLOCK).map(|first| first..size.min(first + BLOCK));
        let tasks: Vec<_> = ranges
            .filter_map(|range| Some((rest.split_off_mut(..starts[range.end] - starts[range.start])?, range)))
            .collect();
        tasks.into_par_iter().for_each(|(data, range)| {
            for column in range.clone() {
                let rows = &self.rows[starts[column]..starts[column + 1]];
                let entries = &mut data[starts[column] - starts[range.start]..];
                for place in self.places(column) {
                    let nodes = space.cell_nodes(place / self.per_cell);
                    for (node, value) in nodes.iter().zip(&blocks[place * self.per_cell..]) {
                        entries[rows.partition_point(|row| row < node)] += value;
                    }
                }
            }
        });
        CsMat::new_csc((size, size), starts.clone(), self.rows.clone(), data)
    }

    /// Adds one short vector for each triangle to as many entries as `out` has.
    pub(super) fn add_vector(&self, parts: &[f64], out: &mut [f64]) {
        out.par_iter_mut()
            .take(self.place_starts.len() - 1)
            .enumerate()
            .with_min_len(8 * BLOCK)
            .for_each(|(node, sum)| *sum += self.places(node).iter().map(|&place| parts[place]).sum::<f64>());
    }
}

fn running_sums(counts: impl Iterator<Item = usize>) -> Vec<usize> {
    let sums = counts.scan(0, |sum, count| {
        *sum += count;
        Some(*sum)
    });
    std::iter::once(0).chain(sums).collect()
}
