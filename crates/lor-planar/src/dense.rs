//! Small dense kernels on slices.

use faer::linalg::matmul::matmul;
use faer::{Accum, Mat, MatMut, MatRef, Par};

pub(crate) use lor_fem::triangle::root_mean_square as norm;

/// Triangles that one task handles.
pub(crate) const CHUNK: usize = 16;

/// Writes the product of the matrix with each of the vectors that follow one another in `vectors`.
pub(crate) fn apply(matrix: MatRef<'_, f64>, vectors: &[f64], out: &mut Vec<f64>) {
    let count = vectors.len() / matrix.ncols();
    out.resize(count * matrix.nrows(), 0.0);
    let out = MatMut::from_column_major_slice_mut(out, matrix.nrows(), count);
    let vectors = MatRef::from_column_major_slice(vectors, matrix.ncols(), count);
    matmul(out, Accum::Replace, matrix, vectors, 1.0, Par::Seq);
}

/// A product that does not depend on the number of threads.
pub(crate) fn product(left: MatRef<'_, f64>, right: MatRef<'_, f64>) -> Mat<f64> {
    let mut out = Mat::zeros(left.nrows(), right.ncols());
    matmul(&mut out, Accum::Replace, left, right, 1.0, Par::Seq);
    out
}

/// Adds `factor · values` to as many entries as both slices have.
#[inline(always)]
pub(crate) fn add_scaled(sum: &mut [f64], factor: f64, values: &[f64]) {
    sum.iter_mut().zip(values).for_each(|(sum, value)| *sum += factor * value);
}

#[inline(always)]
pub(crate) fn dot(a: [f64; 2], b: [f64; 2]) -> f64 {
    a[0] * b[0] + a[1] * b[1]
}

#[inline(always)]
pub(crate) fn cross(a: [f64; 2], b: [f64; 2]) -> f64 {
    a[0] * b[1] - a[1] * b[0]
}

/// The largest magnitude of the orthonormal Legendre polynomial of a degree, which it takes at both ends.
#[inline(always)]
pub(crate) fn peak(order: usize) -> f64 {
    ((2 * order + 1) as f64).sqrt()
}

/// That polynomial's value at the start of its interval.
#[inline(always)]
pub(crate) fn start_value(order: usize) -> f64 {
    if order.is_multiple_of(2) { peak(order) } else { -peak(order) }
}

/// A bound on the magnitude of a Legendre series, given its coefficients or bounds on them.
pub(crate) fn series_peak(coefficients: impl IntoIterator<Item = f64>) -> f64 {
    coefficients.into_iter().enumerate().map(|(order, value)| peak(order) * value.abs()).sum()
}

/// A product in which nothing times infinity is nothing.
#[inline(always)]
pub(crate) fn times(a: f64, b: f64) -> f64 {
    if a == 0.0 || b == 0.0 { 0.0 } else { a * b }
}

/// The largest of some bounds. One that is not a number bounds nothing, so it counts as infinite.
pub(crate) fn largest(bounds: impl IntoIterator<Item = f64>) -> f64 {
    bounds.into_iter().fold(0.0, |most, bound| if bound.is_nan() { f64::INFINITY } else { most.max(bound) })
}
