//! Block elimination of each front `[P B; C D]`, with faer's dense products.

use faer::linalg::matmul::matmul;
use faer::prelude::{Reborrow, ReborrowMut};
use faer::{Accum, MatMut, MatRef, Par};
use num_complex::Complex64;

use super::tree::{Front, Origin, Tree};

/// Larger blocks of pivots are inverted by halves.
const DIRECT: usize = 24;

/// For each front the columns of `[P⁻¹; −C·P⁻¹]` and then, unless the matrix is symmetric, of `(−P⁻¹·B)ᵀ`.
pub(crate) struct Factor {
    entries: Vec<Complex64>,
    is_symmetric: bool,
}

impl Factor {
    /// Factorises `mass + shift·stiffness`, given by their blocks, unless it is singular or too large for the
    /// memory. There is no pivoting: a suitable rotation of the matrix of a step has a definite real part.
    pub(crate) fn new(
        tree: &Tree,
        blocks: &[Vec<f64>; 2],
        shift: Complex64,
        is_symmetric: bool,
    ) -> Option<Self> {
        let (mut entries, mut matrix, mut stack) = (Vec::new(), Vec::new(), Vec::new());
        entries.try_reserve_exact(tree.entries(is_symmetric)).ok()?;
        for front in &tree.fronts {
            let (size, pivots, start) = (front.nodes.len(), front.pivots, entries.len());
            matrix.clear();
            match &front.origin {
                Origin::Cell(cell, rows) => {
                    for &column in rows {
                        let first = (cell * tree.block + column as usize) * tree.block;
                        let [mass, stiffness] =
                            blocks.each_ref().map(|blocks| &blocks[first..][..tree.block]);
                        matrix.extend(
                            rows.iter().map(|&row| mass[row as usize] + shift * stiffness[row as usize]),
                        );
                    }
                }
                Origin::Children(children) => {
                    matrix.resize(size * size, Complex64::ZERO);
                    children.iter().rev().for_each(|places| add_child(places, &mut stack, size, &mut matrix));
                }
            }
            entries.resize(start + front.entries(is_symmetric), Complex64::ZERO);
            if pivots > 0 {
                eliminate(front, &mut matrix, &mut entries[start..]);
                entries[start].is_finite().then_some(())?;
            }
            (pivots..size).for_each(|column| stack.extend_from_slice(&matrix[column * size..][pivots..size]));
        }
        Some(Self { entries, is_symmetric })
    }

    /// Replaces a right-hand side by the solution.
    pub(crate) fn solve(&self, tree: &Tree, values: &mut [Complex64]) {
        let (mut start, mut known, mut product) = (0, Vec::new(), Vec::new());
        let mut multiply =
            |matrix: MatRef<'_, Complex64>, nodes: &[u32], values: &[Complex64], out: &mut Vec<_>| {
                known.clear();
                known.extend(nodes.iter().map(|&node| values[node as usize]));
                out.resize(matrix.nrows(), Complex64::ZERO);
                let out = MatMut::from_column_major_slice_mut(out, matrix.nrows(), 1);
                multiply_into(out, Accum::Replace, matrix, columns(&known, nodes.len(), 1), 1.0);
            };
        let fronts = || tree.fronts.iter().filter(|front| front.pivots > 0);
        for front in fronts() {
            let pivots = &front.nodes[..front.pivots];
            multiply(
                columns(&self.entries[start..], front.nodes.len(), front.pivots),
                pivots,
                values,
                &mut product,
            );
            pivots.iter().for_each(|&node| values[node as usize] = Complex64::ZERO);
            front.nodes.iter().zip(&product).for_each(|(&node, part)| values[node as usize] += part);
            start += front.entries(self.is_symmetric);
        }
        for front in fronts().rev() {
            start -= front.entries(self.is_symmetric);
            let (size, pivots, entries) = (front.nodes.len(), front.pivots, &self.entries[start..]);
            let back = match self.is_symmetric {
                true => columns(entries, size, pivots).subrows(pivots, front.rest()),
                false => columns(&entries[size * pivots..], front.rest(), pivots),
            };
            multiply(back.transpose(), &front.nodes[pivots..], values, &mut product);
            front.nodes.iter().zip(&product).for_each(|(&node, part)| values[node as usize] += part);
        }
    }
}

/// Moves the matrix on top of the stack into the front.
fn add_child(places: &[u32], stack: &mut Vec<Complex64>, size: usize, matrix: &mut [Complex64]) {
    let start = stack.len() - places.len().pow(2);
    for (&place, column) in places.iter().zip(stack[start..].chunks(places.len().max(1))) {
        let out = &mut matrix[place as usize * size..][..size];
        places.iter().zip(column).for_each(|(&row, value)| out[row as usize] += value);
    }
    stack.truncate(start);
}

/// Writes the front's part of the factor, and leaves D − C·P⁻¹·B in place of D.
fn eliminate(front: &Front, matrix: &mut [Complex64], out: &mut [Complex64]) {
    let (size, pivots) = (front.nodes.len(), front.pivots);
    let (mut block, right, below, corner) =
        MatMut::from_column_major_slice_mut(matrix, size, size).split_at_mut(pivots, pivots);
    let (forward, back) = out.split_at_mut(size * pivots);
    let (mut inverse, mut lower) =
        MatMut::from_column_major_slice_mut(forward, size, pivots).split_at_row_mut(pivots);
    invert(block.rb_mut());
    inverse.copy_from(block.rb());
    multiply_into(lower.rb_mut(), Accum::Replace, below.rb(), block.rb(), -1.0);
    multiply_into(corner, Accum::Add, lower.rb(), right.rb(), 1.0);
    if !back.is_empty() {
        let back = MatMut::from_column_major_slice_mut(back, front.rest(), pivots);
        multiply_into(back.transpose_mut(), Accum::Replace, block.rb(), right.rb(), -1.0);
    }
}

fn invert(mut matrix: MatMut<'_, Complex64>) {
    let size = matrix.nrows();
    if size <= DIRECT {
        let mut copy = [Complex64::ZERO; DIRECT * DIRECT];
        let copy = &mut copy[..size * size];
        MatMut::from_column_major_slice_mut(copy, size, size).copy_from(matrix.rb());
        pulp::Arch::new().dispatch(
            #[inline(always)]
            || gauss_jordan(copy, size),
        );
        return matrix.copy_from(columns(copy, size, size));
    }
    let (mut first, mut right, mut below, mut second) = matrix.split_at_mut(size / 2, size / 2);
    let (mut upper, mut lower) = (right.to_owned(), below.to_owned());
    invert(first.rb_mut());
    multiply_into(upper.as_mut(), Accum::Replace, first.rb(), right.rb(), -1.0);
    multiply_into(lower.as_mut(), Accum::Replace, below.rb(), first.rb(), -1.0);
    multiply_into(second.rb_mut(), Accum::Add, lower.as_ref(), right.rb(), 1.0);
    invert(second.rb_mut());
    multiply_into(right.rb_mut(), Accum::Replace, upper.as_ref(), second.rb(), 1.0);
    multiply_into(below.rb_mut(), Accum::Replace, second.rb(), lower.as_ref(), 1.0);
    multiply_into(first, Accum::Add, upper.as_ref(), below.rb(), 1.0);
}

#[inline(always)]
fn gauss_jordan(matrix: &mut [Complex64], size: usize) {
    for k in 0..size {
        let (before, rest) = matrix.split_at_mut(k * size);
        let (pivot, after) = rest.split_at_mut(size);
        let scale = std::mem::replace(&mut pivot[k], -Complex64::ONE).finv();
        pivot.iter_mut().for_each(|entry| *entry *= -scale);
        for column in before.chunks_exact_mut(size).chain(after.chunks_exact_mut(size)) {
            let factor = std::mem::take(&mut column[k]);
            column.iter_mut().zip(&*pivot).for_each(|(entry, pivot)| *entry += factor * pivot);
        }
    }
}

fn columns(entries: &[Complex64], rows: usize, count: usize) -> MatRef<'_, Complex64> {
    MatRef::from_column_major_slice(&entries[..rows * count], rows, count)
}

fn multiply_into(
    out: MatMut<'_, Complex64>,
    accumulation: Accum,
    left: MatRef<'_, Complex64>,
    right: MatRef<'_, Complex64>,
    sign: f64,
) {
    matmul(out, accumulation, left, right, Complex64::from(sign), Par::Seq);
}
