//! Eight doubles that move together: the coefficients of a polynomial in time, or four complex numbers.

use std::array::from_fn;
use std::ops::{Add, AddAssign, Mul, Neg, Sub, SubAssign};
use std::sync::atomic::{Ordering, compiler_fence};

/// The number of lanes, which is also the number of Radau stages.
pub(crate) const LANES: usize = 8;
const HALF: usize = LANES / 2;

/// The unit roundoff.
pub(crate) const ROUNDOFF: f64 = f64::EPSILON / 2.0;

/// Runs `kernel` with the widest vector instructions of this machine. No kernel fuses a product with a sum,
/// so the results are the same for all of them.
#[inline(always)]
pub(crate) fn vectorised<R>(kernel: impl FnOnce() -> R) -> R {
    pulp::Arch::new().dispatch(kernel)
}

/// Emits no instruction, but keeps the compiler from vectorising the loop around it across rows, with slow gathers.
#[inline(always)]
pub(crate) fn row_by_row() {
    compiler_fence(Ordering::SeqCst);
}

/// A vector with arithmetic lane by lane.
#[derive(Clone, Copy, Debug, Default)]
#[repr(align(64))]
pub(crate) struct Lanes(pub(crate) [f64; LANES]);

/// A square matrix, by columns.
pub(crate) type Matrix = [Lanes; LANES];

impl Lanes {
    pub(crate) const ZERO: Self = Self([0.0; LANES]);

    #[inline(always)]
    pub(crate) fn from_fn(lane: impl FnMut(usize) -> f64) -> Self {
        Self(from_fn(lane))
    }

    #[inline(always)]
    pub(crate) fn splat(value: f64) -> Self {
        Self([value; LANES])
    }

    /// The polynomial in time that has this value throughout.
    #[inline(always)]
    pub(crate) fn constant(value: f64) -> Self {
        Self([value, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0])
    }

    #[inline(always)]
    fn zip(mut self, other: Self, combine: impl Fn(f64, f64) -> f64) -> Self {
        for lane in 0..LANES {
            self.0[lane] = combine(self.0[lane], other.0[lane]);
        }
        self
    }

    #[inline(always)]
    pub(crate) fn abs(self) -> Self {
        self.zip(self, |value, _| value.abs())
    }

    #[inline(always)]
    pub(crate) fn max(self, other: Self) -> Self {
        self.zip(other, |a, b| if a > b { a } else { b })
    }

    /// The sum, with lane 0 added last, so that a large mean is rounded only once.
    #[inline(always)]
    pub(crate) fn sum(self) -> f64 {
        let v = self.0;
        v[0] + (((v[7] + v[6]) + (v[5] + v[4])) + ((v[3] + v[2]) + v[1]))
    }

    /// The sum of the magnitudes, which bounds the polynomial.
    #[inline(always)]
    pub(crate) fn norm(self) -> f64 {
        self.abs().sum()
    }

    #[inline(always)]
    pub(crate) fn dot(self, other: Self) -> f64 {
        (self * other).sum()
    }

    /// The product of `matrix` with this vector.
    #[inline(always)]
    pub(crate) fn transformed(self, matrix: &Matrix) -> Self {
        let (mut even, mut odd) = (matrix[0] * self.0[0], matrix[1] * self.0[1]);
        for pair in 1..HALF {
            even += matrix[2 * pair] * self.0[2 * pair];
            odd += matrix[2 * pair + 1] * self.0[2 * pair + 1];
        }
        even + odd
    }

    /// Four complex numbers: the real parts come first, then the imaginary parts.
    #[inline(always)]
    pub(crate) fn complex(re: [f64; HALF], im: [f64; HALF]) -> Self {
        Self([re[0], re[1], re[2], re[3], im[0], im[1], im[2], im[3]])
    }

    /// The same real number four times.
    #[inline(always)]
    pub(crate) fn real(value: f64) -> Self {
        Self::complex([value; HALF], [0.0; HALF])
    }

    #[inline(always)]
    fn swapped(self) -> Self {
        let v = self.0;
        Self([v[4], v[5], v[6], v[7], v[0], v[1], v[2], v[3]])
    }

    /// The complex product.
    #[inline(always)]
    pub(crate) fn times(self, other: Self) -> Self {
        let v = self.0;
        let re = Self([v[0], v[1], v[2], v[3], v[0], v[1], v[2], v[3]]);
        let im = Self([v[4], v[5], v[6], v[7], v[4], v[5], v[6], v[7]]);
        re * other + im * (other.swapped() * Self::complex([-1.0; HALF], [1.0; HALF]))
    }

    /// |re| + |im|, in both halves.
    #[inline(always)]
    pub(crate) fn modulus(self) -> Self {
        self.abs() + self.abs().swapped()
    }

    /// The reciprocal of each lane.
    #[inline(always)]
    pub(crate) fn recip(self) -> Self {
        self.zip(self, |value, _| 1.0 / value)
    }

    /// The complex reciprocal.
    #[inline(always)]
    pub(crate) fn inverse(self) -> Self {
        let squares = self * self;
        self * Self::complex([1.0; HALF], [-1.0; HALF]) * (squares + squares.swapped()).recip()
    }
}

macro_rules! lane_by_lane {
    ($($name:ident $method:ident $operator:tt),*) => {$(
        impl $name for Lanes {
            type Output = Self;

            #[inline(always)]
            fn $method(self, other: Self) -> Self {
                self.zip(other, |a, b| a $operator b)
            }
        }
    )*};
}

lane_by_lane!(Add add +, Sub sub -, Mul mul *);

impl Mul<f64> for Lanes {
    type Output = Self;

    #[inline(always)]
    fn mul(self, factor: f64) -> Self {
        self * Self::splat(factor)
    }
}

impl Neg for Lanes {
    type Output = Self;

    #[inline(always)]
    fn neg(self) -> Self {
        self * -1.0
    }
}

impl AddAssign for Lanes {
    #[inline(always)]
    fn add_assign(&mut self, other: Self) {
        *self = *self + other;
        row_by_row();
    }
}

impl SubAssign for Lanes {
    #[inline(always)]
    fn sub_assign(&mut self, other: Self) {
        *self = *self - other;
        row_by_row();
    }
}
