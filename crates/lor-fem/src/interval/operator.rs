//! Products with assembled matrices.

use std::ops::Range;

use sprs::CsMat;

use super::assembly::Assembled;

/// A square matrix, applied as `Σⱼ aᵢⱼ·(uⱼ − uᵢ) + (Σⱼ aᵢⱼ)·uᵢ`.
///
/// The rows of a diffusion matrix sum to zero. With the sums known exactly, this form does not lose the
/// digits that the plain product cancels.
pub(super) struct Operator {
    pub(super) matrix: CsMat<f64>,
    row_sums: Vec<f64>,
    /// The entries beside the diagonal, if there are no others.
    bands: Option<[Vec<f64>; 2]>,
}

impl Operator {
    /// The block of `full` whose rows and columns are in `kept`.
    pub(super) fn block(full: &Assembled, kept: &Range<usize>) -> Self {
        let mut row_sums = full.row_sums[kept.clone()].to_vec();
        let mut starts = vec![0];
        let (mut columns, mut values) = (Vec::new(), Vec::new());
        for (row, sum) in full.matrix.outer_iterator().skip(kept.start).zip(&mut row_sums) {
            for (column, &value) in row.iter() {
                if kept.contains(&column) {
                    columns.push(column - kept.start);
                    values.push(value);
                } else {
                    *sum -= value;
                }
            }
            starts.push(columns.len());
        }
        let matrix = CsMat::new((kept.len(), kept.len()), starts, columns, values);
        let tridiagonal = matrix.iter().all(|(_, (row, column))| row.abs_diff(column) <= 1);
        let band = |offset: isize| {
            let entry =
                |row: usize| matrix.get(row, row.checked_add_signed(offset).filter(|&j| j < kept.len())?);
            (0..kept.len()).map(|row| entry(row).copied().unwrap_or(0.0)).collect()
        };
        Self { bands: tridiagonal.then(|| [band(-1), band(1)]), matrix, row_sums }
    }

    /// The entries before, on and after the diagonal in each row, if the matrix is tridiagonal.
    pub(super) fn tridiagonal_rows(&self) -> Option<impl Iterator<Item = [f64; 3]>> {
        let [lower, upper] = self.bands.as_ref()?;
        Some(lower.iter().zip(upper).zip(&self.row_sums).map(|((&l, &u), sum)| [l, sum - l - u, u]))
    }

    pub(super) fn apply(&self, u: &[f64], out: &mut [f64]) {
        match out {
            [] => {}
            [only] => *only = self.apply_row(0, u),
            [first, inner @ .., last] => {
                (*first, *last) = (self.apply_row(0, u), self.apply_row(u.len() - 1, u));
                self.apply_inner_rows(u, inner);
            }
        }
    }

    /// The product without its first and last entry.
    pub(super) fn apply_inner_rows(&self, u: &[f64], out: &mut [f64]) {
        match &self.bands {
            Some([lower, upper]) => {
                let bands = [&lower[1..], &self.row_sums[1..], &upper[1..]];
                pulp::Arch::new().dispatch(BandProduct { bands, u, out });
            }
            None => out.iter_mut().zip(1..).for_each(|(out, row)| *out = self.apply_row(row, u)),
        }
    }

    fn apply_row(&self, row: usize, u: &[f64]) -> f64 {
        let positions = self.matrix.indptr().outer_inds_sz(row);
        let entries = self.matrix.indices()[positions.clone()].iter().zip(&self.matrix.data()[positions]);
        entries.map(|(&column, a)| a * (u[column] - u[row])).sum::<f64>() + self.row_sums[row] * u[row]
    }
}

/// The product with three bands. `u` has one more entry than `out` at each end.
struct BandProduct<'a> {
    bands: [&'a [f64]; 3],
    u: &'a [f64],
    out: &'a mut [f64],
}

impl pulp::WithSimd for BandProduct<'_> {
    type Output = ();

    #[inline(always)]
    fn with_simd<S: pulp::Simd>(self, _: S) {
        let Self { bands: [lower, sums, upper], u, out } = self;
        let count = out.len();
        let (lower, sums, upper) = (&lower[..count], &sums[..count], &upper[..count]);
        let (before, here, after) = (&u[..count], &u[1..][..count], &u[2..][..count]);
        for i in 0..count {
            out[i] = lower[i] * (before[i] - here[i]) + upper[i] * (after[i] - here[i]) + sums[i] * here[i];
        }
    }
}
