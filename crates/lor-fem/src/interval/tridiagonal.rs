//! LU factorisation of tridiagonal matrices, without pivoting.
//!
//! Each substitution is a recurrence `yᵢ = bᵢ + lᵢ·yᵢ₋₁`, whose speed is the latency of a multiply-add. Taking
//! four rows at a time, with the product of their multipliers stored, leaves one link in the chain for four.

use std::ops::{Add, Div, Mul, Neg, Sub};

use lor_time::{Complex64, ComplexFactor, Factor};

use crate::pencil::solve_interleaved;

/// How much larger than its row an eliminated term may be before pivoting is needed.
const MAX_GROWTH: f64 = 100.0;

pub(super) trait Scalar:
    Copy
    + From<f64>
    + Add<Output = Self>
    + Sub<Output = Self>
    + Mul<Output = Self>
    + Div<Output = Self>
    + Neg<Output = Self>
{
    /// `self·factor + addend`, fused on every processor so that all give the same digits.
    fn fused(self, factor: Self, addend: Self) -> Self;
    fn size(self) -> f64;
}

impl Scalar for f64 {
    #[inline(always)]
    fn fused(self, factor: f64, addend: f64) -> f64 {
        self.mul_add(factor, addend)
    }

    fn size(self) -> f64 {
        self.abs()
    }
}

impl Scalar for Complex64 {
    #[inline(always)]
    fn fused(self, factor: Self, addend: Self) -> Self {
        Self::new(
            self.re.mul_add(factor.re, (-self.im).mul_add(factor.im, addend.re)),
            self.re.mul_add(factor.im, self.im.mul_add(factor.re, addend.im)),
        )
    }

    fn size(self) -> f64 {
        self.l1_norm()
    }
}

/// The multipliers of one substitution, and their product over each group of four.
struct Sweep<T> {
    multipliers: Vec<T>,
    products: Vec<T>,
}

impl<T: Scalar> Sweep<T> {
    fn new(multipliers: Vec<T>) -> Self {
        let products = multipliers.as_chunks().0.iter().map(|&[a, b, c, d]| a * b * (c * d)).collect();
        Self { multipliers, products }
    }
}

/// Four terms of the recurrence, after the term `carry`.
#[inline(always)]
fn four_terms<T: Scalar>(b: [T; 4], l: [T; 4], product: T, carry: T) -> [T; 4] {
    let local = l[3].fused(l[2].fused(l[1].fused(b[0], b[1]), b[2]), b[3]);
    let first = l[0].fused(carry, b[0]);
    let second = l[1].fused(first, b[1]);
    [first, second, l[2].fused(second, b[2]), product.fused(carry, local)]
}

pub(super) struct TridiagonalLu<T> {
    forward: Sweep<T>,
    backward: Sweep<T>,
    inverse_pivots: Vec<T>,
}

impl<T: Scalar> TridiagonalLu<T> {
    /// Factorises the matrix with these rows, unless it needs pivoting.
    pub(super) fn new(rows: impl Iterator<Item = [T; 3]>) -> Option<Self> {
        let [mut forward, mut backward, mut inverse_pivots] =
            [(); 3].map(|()| Vec::with_capacity(rows.size_hint().0));
        let (mut inverse, mut above) = (T::from(0.0), T::from(0.0));
        for [lower, diagonal, upper] in rows {
            let multiplier = lower * inverse;
            let eliminated = multiplier * above;
            (inverse, above) = (T::from(1.0) / (diagonal - eliminated), upper);
            let row_size = lower.size() + diagonal.size() + upper.size();
            if !(inverse.size().is_normal() && eliminated.size() <= MAX_GROWTH * row_size) {
                return None;
            }
            forward.push(-multiplier);
            backward.push(-(upper * inverse));
            inverse_pivots.push(inverse);
        }
        Some(Self { forward: Sweep::new(forward), backward: Sweep::new(backward), inverse_pivots })
    }

    fn substitute(&self, values: &mut [T]) {
        pulp::Arch::new().dispatch(Substitution(self, values));
    }

    #[inline(always)]
    fn substitute_forward(&self, values: &mut [T]) {
        let (groups, rest) = values.as_chunks_mut::<4>();
        let (multipliers, rest_multipliers) = self.forward.multipliers.as_chunks::<4>();
        let mut carry = T::from(0.0);
        for ((group, &l), &product) in groups.iter_mut().zip(multipliers).zip(&self.forward.products) {
            *group = four_terms(*group, l, product, carry);
            carry = group[3];
        }
        for (value, l) in rest.iter_mut().zip(rest_multipliers) {
            carry = l.fused(carry, *value);
            *value = carry;
        }
    }

    #[inline(always)]
    fn substitute_backward(&self, values: &mut [T]) {
        let (groups, rest) = values.as_chunks_mut::<4>();
        let (multipliers, rest_multipliers) = self.backward.multipliers.as_chunks::<4>();
        let (inverses, rest_inverses) = self.inverse_pivots.as_chunks::<4>();
        let mut carry = T::from(0.0);
        for ((value, l), &inverse) in rest.iter_mut().zip(rest_multipliers).zip(rest_inverses).rev() {
            carry = l.fused(carry, *value * inverse);
            *value = carry;
        }
        let count = groups.len();
        let (multipliers, inverses) = (&multipliers[..count], &inverses[..count]);
        let products = &self.backward.products[..count];
        for i in (0..count).rev() {
            let (y, l, d) = (groups[i], multipliers[i], inverses[i]);
            let scaled = [y[3] * d[3], y[2] * d[2], y[1] * d[1], y[0] * d[0]];
            let x = four_terms(scaled, [l[3], l[2], l[1], l[0]], products[i], carry);
            groups[i] = [x[3], x[2], x[1], x[0]];
            carry = x[3];
        }
    }
}

struct Substitution<'a, T>(&'a TridiagonalLu<T>, &'a mut [T]);

impl<T: Scalar> pulp::WithSimd for Substitution<'_, T> {
    type Output = ();

    #[inline(always)]
    fn with_simd<S: pulp::Simd>(self, _: S) {
        self.0.substitute_forward(self.1);
        self.0.substitute_backward(self.1);
    }
}

impl Factor for TridiagonalLu<f64> {
    fn solve(&self, values: &mut [f64]) {
        self.substitute(values);
    }
}

impl ComplexFactor for TridiagonalLu<Complex64> {
    fn solve(&self, real: &mut [f64], imaginary: &mut [f64]) {
        solve_interleaved(real, imaginary, |values| self.substitute(values));
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_size_recovers_a_known_vector() {
        let wave = |k: usize| Complex64::from_polar(1.0, (k * k) as f64);
        for size in 0..14 {
            let known = |i: usize| if (1..=size).contains(&i) { wave(i + 7) } else { Complex64::ZERO };
            let rows: Vec<_> = (0..size).map(|i| [wave(i), 3.0 * wave(i + 1), wave(i + 2)]).collect();
            let mut values: Vec<_> =
                (0..size).map(|i| (0..3).map(|k| rows[i][k] * known(i + k)).sum()).collect();
            TridiagonalLu::new(rows.into_iter()).unwrap().substitute(&mut values);
            assert!((0..size).all(|i| (values[i] - known(i + 1)).norm() < 1e-14), "size {size}");
        }
    }

    #[test]
    fn a_matrix_that_needs_pivoting_is_declined() {
        assert!(TridiagonalLu::new([[0.0, 1e-9, 1.0], [1.0, 1.0, 0.0]].into_iter()).is_none());
    }
}
