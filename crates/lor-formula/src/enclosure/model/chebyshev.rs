//! Interpolation at the roots of Chebyshev polynomials, checked after the fact.

use std::f64::consts::{FRAC_2_PI, FRAC_PI_2};
use std::sync::OnceLock;

use crate::enclosure::round::{UNIT, padded};

pub(super) const HIGHEST_DEGREE: usize = 31;

/// Bounds the absolute error of a tabulated cosine, in units of u: 1.4 from the angle and 2 from `libm`.
pub(super) const TABLE_ERROR: f64 = 3.5;

const WIDEST: usize = HIGHEST_DEGREE + 1;

/// A matrix with its rows padded to a fixed length.
type Matrix = Vec<[f64; WIDEST]>;

struct Table {
    /// Row k holds Tₖ at the points.
    values: Matrix,
    /// Row j holds the weights of the sample at point j in the coefficients.
    weights: Matrix,
    points: Vec<f64>,
    lebesgue_constant: f64,
}

impl Table {
    #[cold]
    fn new(count: usize) -> Self {
        let cosines: Vec<f64> = (0..=count).map(|step| cosine(step, count)).collect();
        let value = |k: usize, j: usize| {
            let step = k * (2 * j + 1) % (4 * count);
            let step = step.min(4 * count - step);
            if step <= count { cosines[step] } else { -cosines[2 * count - step] }
        };
        let matrix = |entry: &dyn Fn(usize, usize) -> f64| -> Matrix {
            (0..count)
                .map(|row| std::array::from_fn(|i| if i < count { entry(row, i) } else { 0.0 }))
                .collect()
        };
        Self {
            values: matrix(&value),
            weights: matrix(&|j, k| value(k, j) * if k == 0 { 1.0 } else { 2.0 } / count as f64),
            points: (0..count).map(|j| value(1, j)).collect(),
            lebesgue_constant: padded(1.0 + FRAC_2_PI * libm::log(count as f64)),
        }
    }

    #[inline(always)]
    fn of(degree: usize) -> &'static Self {
        static TABLES: [OnceLock<Table>; WIDEST] = [const { OnceLock::new() }; WIDEST];
        TABLES[degree].get_or_init(|| Self::new(degree + 1))
    }
}

/// cos(π/2 · step/count) for step ≤ count, from an angle of at most π/4.
fn cosine(step: usize, count: usize) -> f64 {
    let angle = |step: usize| FRAC_PI_2 * step as f64 / count as f64;
    if 2 * step <= count { libm::cos(angle(step)) } else { libm::sin(angle(count - step)) }
}

/// The roots of the Chebyshev polynomial of degree `degree` + 1.
#[inline(always)]
pub(super) fn points(degree: usize) -> &'static [f64] {
    &Table::of(degree).points
}

/// Bounds the factor by which interpolation at these points can exceed its data.
#[inline(always)]
pub(super) fn lebesgue_constant(degree: usize) -> f64 {
    Table::of(degree).lebesgue_constant
}

/// Working memory.
#[derive(Clone, Debug, Default)]
pub(super) struct Interpolator {
    data: Vec<f64>,
    other: Vec<f64>,
}

impl Interpolator {
    /// Appends the coefficients of a polynomial through the samples, and returns a bound on its distance from
    /// them at the exact points. That is found by evaluating it, so the coefficients need no error analysis.
    #[inline(always)]
    pub(super) fn fit(&mut self, samples: &[f64], degrees: [usize; 3], coefficients: &mut Vec<f64>) -> f64 {
        let count = samples.len();
        for buffer in [&mut self.data, &mut self.other] {
            buffer.resize(buffer.len().max(count + WIDEST), 0.0);
        }
        // Without a common offset, the noise in the coefficients scales with the variation alone.
        let offset = samples[count / 2];
        self.data.iter_mut().zip(samples).for_each(|(entry, sample)| *entry = sample - offset);
        self.transform(count, degrees, |table| &table.weights);
        self.data[0] += offset;
        coefficients.extend_from_slice(&self.data[..count]);
        self.transform(count, degrees, |table| &table.values);

        // The bits of doubles without a sign are in the order of their values, with NaN last.
        let misfit =
            self.data.iter().zip(samples).map(|(value, sample)| (value - sample).abs().to_bits()).max();
        padded(f64::from_bits(misfit.unwrap_or(0)) + evaluation_error(coefficients, degrees))
    }

    /// Applies a matrix along each axis.
    #[inline(always)]
    fn transform(&mut self, count: usize, degrees: [usize; 3], matrix: impl Fn(&Table) -> &Matrix) {
        for degree in degrees.into_iter().rev().filter(|&degree| degree > 0) {
            let (matrix, input) = (matrix(Table::of(degree)), &self.data[..count]);
            match degree {
                0..8 => rotate::<8>(matrix, input, &mut self.other),
                8..12 => rotate::<12>(matrix, input, &mut self.other),
                12..16 => rotate::<16>(matrix, input, &mut self.other),
                16..20 => rotate::<20>(matrix, input, &mut self.other),
                _ => rotate::<WIDEST>(matrix, input, &mut self.other),
            }
            std::mem::swap(&mut self.data, &mut self.other);
        }
    }
}

/// Applies a matrix along the slowest axis, which becomes the fastest. The sums run from the last row to the first.
#[inline(always)]
fn rotate<const WIDTH: usize>(matrix: &Matrix, input: &[f64], out: &mut [f64]) {
    let lines = input.len() / matrix.len();
    for line in 0..lines {
        let mut sums = [0.0; WIDTH];
        for (j, row) in matrix.iter().enumerate().rev() {
            let value = input[j * lines + line];
            for (sum, weight) in sums.iter_mut().zip(row) {
                *sum += value * weight;
            }
        }
        // The next line overwrites the padding.
        out[line * matrix.len()..][..WIDTH].copy_from_slice(&sums);
    }
}

/// Bounds the rounding in the values of a polynomial at the points. Along each axis, coefficient k > 0 meets the
/// table's error, one product and k + 1 sums, and coefficient 0 meets one sum.
#[inline(always)]
fn evaluation_error(coefficients: &[f64], degrees: [usize; 3]) -> f64 {
    let roundings = |axis: usize, k: usize| match (degrees[axis], k) {
        (0, _) => 0.0,
        (_, 0) => 1.0,
        _ => TABLE_ERROR + 2.0 + f64::from(k as u8),
    };
    let mut rows = coefficients.chunks_exact(degrees[0] + 1);
    let mut sum = 0.0;
    for k in 0..=degrees[2] {
        let mut plane = 0.0;
        for (j, row) in (0..=degrees[1]).zip(&mut rows) {
            let shared = roundings(2, k) + roundings(1, j);
            plane += row.iter().enumerate().map(|(i, c)| c.abs() * (shared + roundings(0, i))).sum::<f64>();
        }
        sum += plane;
    }
    padded(UNIT * sum)
}
