//! Loops over vectors, compiled for the widest instructions that the processor has.

use pulp::{Arch, Simd, WithSimd};

/// Replaces each entry of `out` with `rule(that entry, the matching entries of inputs)`.
pub(crate) fn update<const N: usize>(
    out: &mut [f64],
    inputs: [&[f64]; N],
    rule: impl Fn(f64, [f64; N]) -> f64,
) {
    Arch::new().dispatch(Update { out, inputs, rule });
}

struct Update<'a, Rule, const N: usize> {
    out: &'a mut [f64],
    inputs: [&'a [f64]; N],
    rule: Rule,
}

impl<Rule: Fn(f64, [f64; N]) -> f64, const N: usize> WithSimd for Update<'_, Rule, N> {
    type Output = ();

    #[inline(always)]
    fn with_simd<S: Simd>(self, _: S) {
        let Self { out, mut inputs, rule } = self;
        for input in &mut inputs {
            *input = &input[..out.len()];
        }
        for i in 0..out.len() {
            out[i] = rule(out[i], std::array::from_fn(|k| inputs[k][i]));
        }
    }
}

pub(crate) fn all_finite(values: &[f64]) -> bool {
    Arch::new().dispatch(AllFinite(values))
}

struct AllFinite<'a>(&'a [f64]);

impl WithSimd for AllFinite<'_> {
    type Output = bool;

    #[inline(always)]
    fn with_simd<S: Simd>(self, _: S) -> bool {
        // Zero times a finite number has no bit but the sign.
        self.0.iter().fold(0, |bits, value| bits | (0.0 * value).to_bits()) << 1 == 0
    }
}
