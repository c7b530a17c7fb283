//! Arithmetic on doubles, rounded in a chosen direction without touching the rounding mode.
//!
//! Each operation is rounded to nearest, its error is recovered exactly, and the result steps to the next
//! double only if it lies on the wrong side.

/// The largest relative error of one rounded operation, u = 2⁻⁵³.
pub(super) const UNIT: f64 = f64::EPSILON / 2.0;

/// Below this size the error of a product or quotient may underflow, so that its sign is lost.
const UNDERFLOW: f64 = 1e-290;

/// An upper bound on a non-negative quantity that was computed from non-negative ones with at most 200
/// roundings on any path, and whose underflows were not scaled up afterwards.
#[inline(always)]
pub(super) fn padded(value: f64) -> f64 {
    value * (1.0 + 256.0 * UNIT) + 1e-300
}

/// The rounded sum and its exact error.
#[inline]
pub(super) fn two_sum(a: f64, b: f64) -> (f64, f64) {
    let (large, small) = if a.abs() >= b.abs() { (a, b) } else { (b, a) };
    let sum = a + b;
    (sum, small - (sum - large))
}

/// `value`, or the double below unless `excess`, the exact result less `value`, is known not to be negative.
#[inline]
fn lowered(value: f64, excess: f64) -> f64 {
    if excess >= 0.0 { value } else { value.next_down() }
}

/// The double below a product or quotient of `a` and `b`, but not below 0 if they have the same sign.
#[cold]
fn lowered_near_zero(value: f64, a: f64, b: f64) -> f64 {
    if a == 0.0 || b == 0.0 || (value == 0.0 && (a > 0.0) == (b > 0.0)) { 0.0 } else { value.next_down() }
}

#[inline]
pub(super) fn sum_down(a: f64, b: f64) -> f64 {
    let (sum, excess) = two_sum(a, b);
    lowered(sum, excess)
}

#[inline]
pub(super) fn sum_up(a: f64, b: f64) -> f64 {
    -sum_down(-a, -b)
}

/// Zero times infinity is zero, since an infinite end of an interval is never attained.
#[inline]
pub(super) fn product_down(a: f64, b: f64) -> f64 {
    let product = a * b;
    if product.abs() > UNDERFLOW {
        lowered(product, a.mul_add(b, -product))
    } else {
        lowered_near_zero(product, a, b)
    }
}

#[inline]
pub(super) fn product_up(a: f64, b: f64) -> f64 {
    -product_down(-a, b)
}

/// The divisor is positive, or +0 with a dividend that is not positive.
#[inline]
pub(super) fn quotient_down(a: f64, b: f64) -> f64 {
    let quotient = a / b;
    if quotient.is_infinite() {
        quotient.next_down()
    } else if quotient.abs() > UNDERFLOW && a.abs() > UNDERFLOW {
        lowered(quotient, (-quotient).mul_add(b, a))
    } else {
        lowered_near_zero(quotient, a, b)
    }
}

#[inline]
pub(super) fn quotient_up(a: f64, b: f64) -> f64 {
    -quotient_down(-a, b)
}

/// The doubles on either side of the square root of a number that is not negative.
pub(super) fn root_bounds(a: f64) -> (f64, f64) {
    let root = a.sqrt();
    if a == 0.0 {
        return (0.0, 0.0);
    }
    let excess = if a > UNDERFLOW { (-root).mul_add(root, a) } else { f64::NAN };
    (lowered(root, excess), -lowered(-root, -excess))
}
