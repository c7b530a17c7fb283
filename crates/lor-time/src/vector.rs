//! Loops over vectors, compiled for the widest instructions that the processor has.

/// Replaces each entry of `out` with `rule(that entry, the matching entries of inputs)`.
#[inline]
pub(crate) fn update<const N: usize>(
    out: &mut [f64],
    inputs: [&[f64]; N],
    rule: impl Fn(f64, [f64; N]) -> f64,
) {
    pulp::Arch::new().dispatch(
        #[inline(always)]
        move || {
            let count = out.len();
            let mut trimmed = inputs;
            for input in &mut trimmed {
                *input = &input[..count];
            }
            for i in 0..count {
                out[i] = rule(out[i], std::array::from_fn(|k| trimmed[k][i]));
            }
        },
    );
}

pub(crate) fn all_finite(values: &[f64]) -> bool {
    pulp::Arch::new().dispatch(
        #[inline(always)]
        || values.iter().fold(true, |finite, value| finite & value.is_finite()),
    )
}
