//! One operation over a block of values, compiled for each instruction set.

use std::marker::PhantomData;

use pulp::{Arch, Simd, WithSimd};

use super::elementary::{Elementary, Exponential, Logarithm, Wave};
use crate::scalar::{choose, is_product, product_power};
use crate::tree::{Binary, Unary};

/// A pass that writes `result * scale + offset`, rounded after each of the two.
///
/// Arithmetic with a number that is the same at all points thus needs no pass of its own.
#[derive(Clone, Copy)]
pub(super) struct Pass {
    pub(super) arch: Arch,
    pub(super) scale: f64,
    pub(super) offset: f64,
}

impl Pass {
    /// `op(a + shift)`, or without an operation just `a + shift`. `spare` is as long as `out`.
    pub(super) fn unary(self, op: Option<Unary>, a: &[f64], shift: f64, spare: &mut [f64], out: &mut [f64]) {
        let Some(op) = op else { return self.each([a], out, move |[a]| a + shift) };
        match op {
            Unary::Abs => self.each([a], out, move |[a]| (a + shift).abs()),
            Unary::Sqrt => self.each([a], out, move |[a]| (a + shift).sqrt()),
            Unary::PowInt(2) => self.each([a], out, move |[a]| product_power(a + shift, 2)),
            Unary::PowInt(n) if is_product(n) => self.each([a], out, move |[a]| product_power(a + shift, n)),
            Unary::Exp => self.elementary::<Exponential>(op, a, shift, spare, out),
            Unary::Log => self.elementary::<Logarithm>(op, a, shift, spare, out),
            Unary::Sin => self.elementary::<Wave<false>>(op, a, shift, spare, out),
            Unary::Cos => self.elementary::<Wave<true>>(op, a, shift, spare, out),
            _ => out.iter_mut().zip(a).for_each(|(out, a)| *out = self.finish(op.apply(a + shift))),
        }
    }

    pub(super) fn binary(self, op: Binary, operands: [&[f64]; 2], out: &mut [f64]) {
        macro_rules! one_loop_each {
            ($($name:ident)+) => {
                match op {
                    $(Binary::$name => self.each(operands, out, |[a, b]| Binary::$name.apply(a, b)),)+
                }
            };
        }
        one_loop_each!(Add Sub Mul Div Pow Min Max Less LessEqual And Or);
    }

    pub(super) fn branch(self, operands: [&[f64]; 3], out: &mut [f64]) {
        self.each(operands, out, |[condition, a, b]| choose(condition, a, b));
    }

    #[inline(always)]
    pub(super) fn finish(self, result: f64) -> f64 {
        result * self.scale + self.offset
    }

    fn each<const N: usize>(self, inputs: [&[f64]; N], out: &mut [f64], function: impl Fn([f64; N]) -> f64) {
        self.arch.dispatch(PlainLoop { pass: self, inputs, out, function });
    }

    /// Uses the vectorised form of `op`, and then the scalar one for the arguments that it does not cover.
    fn elementary<F: Elementary>(self, op: Unary, a: &[f64], shift: f64, spare: &mut [f64], out: &mut [f64]) {
        if self.arch.dispatch(Stages::<F> { pass: self, a, shift, spare, out, function: PhantomData }) < 0 {
            for (out, a) in out.iter_mut().zip(a).filter(|(_, a)| F::margin(*a + shift) < 0) {
                *out = self.finish(op.apply(a + shift));
            }
        }
    }
}

/// `op` of each value. `spare` is as long as `out`.
pub(crate) fn apply_to_each(op: Unary, values: &[f64], spare: &mut [f64], out: &mut [f64]) {
    Pass { arch: Arch::new(), scale: 1.0, offset: 0.0 }.unary(Some(op), values, 0.0, spare, out);
}

// The loops are types because a closure might not be inlined into the function that enables the vector
// instructions, and would then run without them.

struct PlainLoop<'a, F, const N: usize> {
    pass: Pass,
    inputs: [&'a [f64]; N],
    out: &'a mut [f64],
    function: F,
}

impl<F: Fn([f64; N]) -> f64, const N: usize> WithSimd for PlainLoop<'_, F, N> {
    type Output = ();

    #[inline(always)]
    fn with_simd<S: Simd>(self, _: S) {
        let Self { pass, mut inputs, out, function } = self;
        for input in &mut inputs {
            *input = &input[..out.len()];
        }
        for index in 0..out.len() {
            out[index] = pass.finish(function(std::array::from_fn(|operand| inputs[operand][index])));
        }
    }
}

struct Stages<'a, F> {
    pass: Pass,
    a: &'a [f64],
    shift: f64,
    spare: &'a mut [f64],
    out: &'a mut [f64],
    function: PhantomData<F>,
}

impl<F: Elementary> WithSimd for Stages<'_, F> {
    /// Negative if the margin of any argument is.
    type Output = i64;

    #[inline(always)]
    fn with_simd<S: Simd>(self, _: S) -> i64 {
        let Self { pass, a, shift, spare, out, .. } = self;
        let mut margins = 0;
        for (reduced, a) in spare.iter_mut().zip(a) {
            margins |= F::margin(a + shift);
            *reduced = F::reduce(a + shift);
        }
        for (out, &reduced) in out.iter_mut().zip(&*spare) {
            *out = F::series(reduced);
        }
        for ((out, &reduced), a) in out.iter_mut().zip(&*spare).zip(a) {
            *out = pass.finish(F::assemble(a + shift, reduced, *out));
        }
        margins
    }
}
