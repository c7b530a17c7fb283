//! Where the entries of a square sparse matrix lie, by columns.

use std::borrow::Cow;

use faer::sparse::SymbolicSparseColMatRef;
use lor_time::Complex64;
use sprs::CsMat;
use sprs::vec::{NnzEither, SparseIterTools};

pub(super) struct Pattern {
    starts: Vec<usize>,
    rows: Vec<usize>,
}

impl Pattern {
    /// The positions of both matrices, and their entries there.
    pub(super) fn union(first: &CsMat<f64>, second: &CsMat<f64>) -> (Self, Vec<[f64; 2]>) {
        let [first, second] = [first, second].map(|matrix| {
            if matrix.is_csc() { Cow::Borrowed(matrix) } else { Cow::Owned(matrix.to_other_storage()) }
        });
        let mut pattern = Self { starts: vec![0], rows: Vec::new() };
        let mut entries = Vec::new();
        for (left, right) in first.outer_iterator().zip(second.outer_iterator()) {
            for entry in left.iter().nnz_or_zip(right.iter()) {
                let (row, pair) = match entry {
                    NnzEither::Both((row, &a, &b)) => (row, [a, b]),
                    NnzEither::Left((row, &a)) => (row, [a, 0.0]),
                    NnzEither::Right((row, &b)) => (row, [0.0, b]),
                };
                pattern.rows.push(row);
                entries.push(pair);
            }
            pattern.starts.push(pattern.rows.len());
        }
        (pattern, entries)
    }

    pub(super) fn size(&self) -> usize {
        self.starts.len() - 1
    }

    pub(super) fn view(&self) -> SymbolicSparseColMatRef<'_, usize> {
        SymbolicSparseColMatRef::new_checked(self.size(), self.size(), &self.starts, None, &self.rows)
    }

    /// Calls `visit(row, column, position)` for each entry.
    pub(super) fn for_each(&self, mut visit: impl FnMut(usize, usize, usize)) {
        for (column, range) in self.starts.windows(2).enumerate() {
            (range[0]..range[1]).for_each(|position| visit(self.rows[position], column, position));
        }
    }

    /// Whether both matrices are symmetric up to the rounding of their assembly.
    pub(super) fn is_symmetric(&self, entries: &[[f64; 2]]) -> bool {
        let at = |row: usize, column: usize| {
            let start = self.starts[column];
            let found = self.rows[start..self.starts[column + 1]].binary_search(&row);
            found.map_or([0.0; 2], |offset| entries[start + offset])
        };
        let diagonal: Vec<_> = (0..self.size()).map(|i| at(i, i).map(|entry| entry.abs().sqrt())).collect();
        let mut symmetric = true;
        self.for_each(|row, column, position| {
            let (entry, mirror) = (entries[position], at(column, row));
            symmetric &= (0..2)
                .all(|k| (entry[k] - mirror[k]).abs() <= 1e-14 * diagonal[row][k] * diagonal[column][k]);
        });
        symmetric
    }

    /// The upper triangle of `[P Q; Q −P]` for the matrix `P + iQ`, with the two halves interleaved.
    pub(super) fn real_form(&self, values: &[Complex64]) -> (Self, Vec<f64>) {
        let mut pattern = Self { starts: vec![0], rows: Vec::new() };
        let mut real = Vec::new();
        for column in 0..2 * self.size() {
            let positions = self.starts[column / 2]..self.starts[column / 2 + 1];
            for (&first, &Complex64 { re, im }) in self.rows[positions.clone()].iter().zip(&values[positions])
            {
                let pair = if column % 2 == 0 { [re, im] } else { [im, -re] };
                for (row, value) in (2 * first..=column).zip(pair) {
                    pattern.rows.push(row);
                    real.push(value);
                }
            }
            pattern.starts.push(pattern.rows.len());
        }
        (pattern, real)
    }
}
