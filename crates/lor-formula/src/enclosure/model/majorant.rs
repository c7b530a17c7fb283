//! Upper bounds on Taylor coefficients.
//!
//! The usual recurrences for Taylor coefficients hold at every point of a cell. With each term replaced by a
//! bound on its size they bound the coefficients over the whole cell, in plain floating-point arithmetic.

use super::chebyshev::HIGHEST_DEGREE;
use super::lanes::{Lanes, lanes};
use crate::enclosure::round::padded;

/// Entry k bounds |∂ᵏf/∂ξᵏ|/k! over the cell, for the scaled variable ξ of each axis. Entries past the end are 0,
/// up to the order that was asked for.
#[derive(Clone, Debug, Default)]
pub(super) struct Majorant(Vec<Lanes>);

const RECIPROCALS: [f64; HIGHEST_DEGREE + 2] = {
    let mut table = [0.0; HIGHEST_DEGREE + 2];
    let mut k = 1;
    while k < table.len() {
        table[k] = 1.0 / k as f64;
        k += 1;
    }
    table
};

/// Σ weight(j)·aⱼ·bₖ₋ⱼ over j ≥ `first`.
#[inline(always)]
fn convolution(a: &[Lanes], b: &[Lanes], k: usize, first: usize, weight: impl Fn(usize) -> f64) -> Lanes {
    let mut sum = [0.0; 4];
    // Downwards, because in a recurrence the term with the smallest j is the last to be known.
    for j in (first.max((k + 1).saturating_sub(b.len()))..a.len().min(k + 1)).rev() {
        let (a, b, weight) = (a[j], b[k - j], weight(j));
        sum = lanes(|axis| sum[axis] + weight * a[axis] * b[axis]);
    }
    sum
}

impl Majorant {
    #[inline(always)]
    pub(super) fn get(&self, k: usize) -> Lanes {
        self.0.get(k).copied().unwrap_or([0.0; 4])
    }

    /// Bounds the error of interpolation at `degree` + 1 Chebyshev points along one axis.
    #[inline(always)]
    pub(super) fn truncation(&self, axis: usize, degree: usize) -> f64 {
        self.get(degree + 1)[axis] * f64::from_bits((1023 - degree as u64) << 52)
    }

    /// Starts afresh, with a bound on the function itself.
    #[inline(always)]
    pub(super) fn start(&mut self, size: f64) {
        self.0.clear();
        self.0.push([size; 4]);
    }

    /// Appends an entry that has been computed with rounding.
    #[inline(always)]
    pub(super) fn push(&mut self, entry: Lanes) {
        self.0.push(lanes(|axis| padded(entry[axis])));
    }

    /// Replaces the bound on the function itself.
    #[inline(always)]
    pub(super) fn resize(&mut self, size: f64) {
        self.0[0] = [size; 4];
    }

    #[inline(always)]
    pub(super) fn set_scaled(&mut self, a: &Self, factor: f64) {
        self.0.clear();
        self.0.extend(a.0.iter().map(|entry| lanes(|axis| padded(entry[axis] * factor))));
    }

    #[inline(always)]
    pub(super) fn set_sum(&mut self, a: &Self, b: &Self) {
        self.0.clear();
        for k in 0..a.0.len().max(b.0.len()) {
            let (a, b) = (a.get(k), b.get(k));
            self.push(lanes(|axis| a[axis] + b[axis]));
        }
    }

    #[inline(always)]
    pub(super) fn set_product(&mut self, a: &Self, b: &Self, order: usize) {
        self.0.clear();
        for k in 0..(a.0.len() + b.0.len() - 1).min(order + 1) {
            self.push(convolution(&a.0, &b.0, k, 0, |_| 1.0));
        }
    }

    /// Completes a started majorant of w = a/b from b·w = a, given that |b| ≥ `least`.
    #[inline(always)]
    pub(super) fn complete_quotient(&mut self, a: &Self, b: &Self, least: f64, order: usize) {
        for k in 1..=order {
            let (a, sum) = (a.get(k), convolution(&b.0, &self.0, k, 1, |_| 1.0));
            self.push(lanes(|axis| padded(a[axis] + sum[axis]) / least));
        }
    }

    /// Entry k of a function w with w' = `slope`·a', which needs the entries of `slope` below k.
    #[inline(always)]
    pub(super) fn chained(a: &Self, slope: &Self, k: usize) -> Lanes {
        convolution(&a.0, &slope.0, k, 1, |j| j as f64 * RECIPROCALS[k])
    }

    /// Completes a started majorant of w from w' = `slope`·a'.
    #[inline(always)]
    pub(super) fn complete_chain(&mut self, a: &Self, slope: &Self, order: usize) {
        for k in 1..=order {
            self.push(Self::chained(a, slope, k));
        }
    }

    /// Completes a started majorant of exp(a).
    #[inline(always)]
    pub(super) fn complete_exponential(&mut self, a: &Self, order: usize) {
        for k in 1..=order {
            self.push(Self::chained(a, self, k));
        }
    }

    /// Entry k of the square.
    #[inline(always)]
    pub(super) fn squared(&self, k: usize) -> Lanes {
        convolution(&self.0, &self.0, k, 0, |_| 1.0)
    }
}
