//! Maximum norms that vectorise and never hide a NaN.

/// Runs `body`, which must be `#[inline(always)]`, compiled for the widest instructions that the processor has.
/// Without this signature the closure would be called through a shim that is not inlined.
#[inline(always)]
pub(crate) fn vectorised<R>(body: impl FnOnce() -> R) -> R {
    pulp::Arch::new().dispatch(body)
}

/// The largest absolute value so far. Such values order as their bits do, with NaN above infinity.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Largest(i64);

impl Largest {
    #[inline(always)]
    pub(crate) fn of(value: f64) -> Self {
        Self(value.abs().to_bits() as i64)
    }

    #[inline(always)]
    pub(crate) fn include(&mut self, value: f64) {
        self.0 = self.0.max(Self::of(value).0);
    }

    pub(crate) fn get(self) -> f64 {
        f64::from_bits(self.0 as u64)
    }
}

pub(crate) fn max_norm(values: &[f64]) -> f64 {
    vectorised(
        #[inline(always)]
        move || {
            let mut largest = Largest::default();
            values.iter().for_each(|&value| largest.include(value));
            largest.get()
        },
    )
}

pub(crate) fn max_distance(first: &[f64], second: &[f64]) -> f64 {
    vectorised(
        #[inline(always)]
        move || {
            let mut largest = Largest::default();
            first.iter().zip(second).for_each(|(a, b)| largest.include(a - b));
            largest.get()
        },
    )
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn signs_are_dropped_and_nan_is_kept() {
        assert_eq!(max_norm(&[1.0, -3.0, 2.0]), 3.0);
        assert!(max_norm(&[1.0, -f64::NAN, f64::INFINITY]).is_nan());
    }
}
