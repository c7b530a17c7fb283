//! The mass and stiffness matrices of a problem.

use std::ops::Range;

use lor_problem::{Equation, Field, Problem};
use lor_time::Factor;
use rayon::prelude::*;
use sprs::CsMat;

use crate::triangle::{Assembler, CellSampler, Term, TriangleSpace};
use crate::{FemError, Pencil};

/// Rows that one task multiplies.
const BLOCK: usize = 4096;

/// An entry that is this small beside the diagonal is the rounding error of a zero.
const NEGLIGIBLE: f64 = 4.0 * f64::EPSILON;

/// The rows of a matrix that belong to unknowns, stored by rows.
pub(super) struct Rows {
    /// The columns of the unknowns.
    pub(super) free: CsMat<f64>,
    /// The columns of the nodes with a given value.
    pub(super) fixed: CsMat<f64>,
}

/// M and A. Lumping applies to every term without a derivative.
pub(super) fn assemble(
    problem: &Problem,
    space: &TriangleSpace,
    assembler: &Assembler,
    transfer: &CellSampler,
    lumped: bool,
) -> [Rows; 2] {
    let sample = |field: &dyn Fn(&Equation) -> &Field| {
        CellSampler::new(space.mesh(), assembler.rule().points(), |region| field(problem.equation(region)))
    };
    let lump = |matrix: CsMat<f64>| if lumped { column_sums(&matrix) } else { matrix };
    let mass = lump(assembler.matrix(&[(Term::Mass, &sample(&Equation::capacity).weight(0.0))]));
    let absorption = lump(assembler.matrix(&[
        (Term::Mass, &sample(&Equation::reaction).weight(0.0)),
        (Term::Transfer, &transfer.weight(0.0)),
    ]));
    let transport = assembler.matrix(&[
        (Term::Diffusion, &sample(&Equation::diffusion).weight(0.0)),
        (Term::Convection(0), &sample(&|equation| &equation.velocity()[0]).weight(0.0)),
        (Term::Convection(1), &sample(&|equation| &equation.velocity()[1]).weight(0.0)),
    ]);
    [mass, &transport + &absorption].map(|matrix| {
        let (matrix, free) = (matrix.to_csr(), space.free_count());
        Rows {
            free: block(&matrix, free, 0..free, |_, _, _| true),
            fixed: block(&matrix, free, free..space.node_count(), |_, _, _| true),
        }
    })
}

impl TriangleSpace {
    /// Factorises the rows and columns of the free nodes in a matrix over all nodes, for a steady problem.
    pub fn factor(&self, matrix: CsMat<f64>) -> Result<Box<dyn Factor>, FemError> {
        if matrix.shape() != (self.node_count(), self.node_count()) {
            return Err(FemError::Size);
        }
        // The transpose by rows is the matrix by columns, so nothing is copied.
        let (matrix, free) = (matrix.into_csc().transpose_into(), self.free_count());
        let roots: Vec<f64> =
            matrix.diag_iter().map(|entry| entry.map_or(0.0, |entry| entry.abs().sqrt())).collect();
        // Right angles make many couplings vanish, which saves much fill.
        let matters =
            |row: usize, column: usize, entry: f64| entry.abs() > NEGLIGIBLE * roots[row] * roots[column];
        let block = block(&matrix, free, 0..free, matters).transpose_into();
        drop(matrix);
        let pencil = Pencil::of_one_size(&block, &CsMat::zero((free, free)));
        Ok(pencil.factor(0.0)?)
    }
}

/// The diagonal matrix of the column sums.
fn column_sums(by_columns: &CsMat<f64>) -> CsMat<f64> {
    let size = by_columns.cols();
    let sums = by_columns.outer_iterator().map(|column| column.data().iter().sum()).collect();
    CsMat::new_csc((size, size), (0..=size).collect(), (0..size).collect(), sums)
}

/// The entries to `keep` in the first `rows` rows, within `columns`.
fn block(
    by_rows: &CsMat<f64>,
    rows: usize,
    columns: Range<usize>,
    keep: impl Fn(usize, usize, f64) -> bool,
) -> CsMat<f64> {
    let (mut starts, mut indices, mut data) = (vec![0], Vec::new(), Vec::new());
    for (index, row) in by_rows.outer_iterator().take(rows).enumerate() {
        for (column, &entry) in
            row.iter().filter(|&(column, &entry)| columns.contains(&column) && keep(index, column, entry))
        {
            indices.push(column - columns.start);
            data.push(entry);
        }
        starts.push(indices.len());
    }
    CsMat::new((rows, columns.len()), starts, indices, data)
}

/// Replaces each entry of `out` with `combine(entry, that of matrix·vector)`.
pub(super) fn multiply(
    by_rows: &CsMat<f64>,
    vector: &[f64],
    out: &mut [f64],
    combine: impl Fn(f64, f64) -> f64 + Sync,
) {
    out.par_chunks_mut(BLOCK).enumerate().for_each(|(block, out)| {
        let rows = by_rows.slice_outer(block * BLOCK..block * BLOCK + out.len());
        for (row, out) in rows.outer_iterator().zip(out) {
            *out = combine(*out, row.iter().map(|(column, entry)| entry * vector[column]).sum());
        }
    });
}
