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

impl PrecisePoint {
    pub(crate) fn exact(rounded: Point) -> Self {
        Self { rounded, rest: [0.0; 2] }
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
