//! Points with twice the precision of a double.

use crate::geometry::Point;

/// The point `rounded + rest`, where `rest` is at most half a unit in the last place of `rounded`.
#[derive(Clone, Copy, Debug)]
pub(crate) struct PrecisePoint {
    pub(crate) rounded: Point,
    pub(crate) rest: Point,
}

/// The rounded sum and its exact error.
fn two_sum(a: f64, b: f64) -> (f64, f64) {
    let sum = a + b;
    let from_b = sum - a;
    (sum, (a - (sum - from_b)) + (b - from_b))
}

/// The rounded product of two unevaluated sums, and nearly all of its error.
fn product(a: (f64, f64), b: (f64, f64)) -> (f64, f64) {
    let rounded = a.0 * b.0;
    (rounded, a.0.mul_add(b.0, -rounded) + (a.0 * b.1 + a.1 * b.0))
}

impl PrecisePoint {
    pub(crate) fn exact(rounded: Point) -> Self {
        Self { rounded, rest: [0.0; 2] }
    }

    /// The point between `a` and `b` whose coordinate on `axis` is `value`.
    pub(crate) fn on_segment([a, b]: [Point; 2], axis: usize, value: f64) -> Self {
        let other = 1 - axis;
        let (run, rise) = (two_sum(b[axis], -a[axis]), two_sum(b[other], -a[other]));
        let way = two_sum(value, -a[axis]);
        let guess = a[other] + way.0 / run.0 * rise.0;
        let (wanted, found) = (product(way, rise), product(two_sum(guess, -a[other]), run));
        let mut point = Self::exact([value; 2]);
        (point.rounded[other], point.rest[other]) =
            two_sum(guess, ((wanted.0 - found.0) + (wanted.1 - found.1)) / run.0);
        point
    }

    pub(crate) fn midpoint(self, other: Self) -> Self {
        let [x, y] = [0, 1].map(|axis| {
            let (sum, error) = two_sum(self.rounded[axis], other.rounded[axis]);
            two_sum(sum, error + (self.rest[axis] + other.rest[axis]))
        });
        Self { rounded: [0.5 * x.0, 0.5 * y.0], rest: [0.5 * x.1, 0.5 * y.1] }
    }

    /// The vector from here to `other`, without cancellation.
    pub(crate) fn offset(self, other: Self) -> Point {
        [0, 1].map(|axis| (other.rounded[axis] - self.rounded[axis]) + (other.rest[axis] - self.rest[axis]))
    }
}
