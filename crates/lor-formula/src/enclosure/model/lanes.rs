//! Errors and slopes, axis by axis.

use crate::enclosure::Interval;
use crate::enclosure::cell::Axes;
use crate::enclosure::round::{UNIT, padded};

/// One number for each axis, and a fourth for what belongs to none.
pub(super) type Lanes = [f64; 4];

/// The lane for errors that no splitting of the cell removes.
pub(super) const ROUNDING: usize = 3;

#[inline(always)]
pub(super) fn lanes(each: impl FnMut(usize) -> f64) -> Lanes {
    std::array::from_fn(each)
}

#[inline(always)]
pub(super) fn total(lanes: Lanes) -> f64 {
    (lanes[0] + lanes[1]) + (lanes[2] + lanes[3])
}

/// Divides the radius of `range` among `axes` in proportion to `blame`, so that the lanes add up to at least
/// that radius. A radius of at most `noise`, or of a few ulps, counts as rounding.
pub(super) fn shares(range: Interval, blame: Lanes, axes: Axes, noise: f64) -> Lanes {
    let radius = range.radius();
    if axes == 0 || (radius < f64::INFINITY && radius <= noise.max(16.0 * UNIT * range.magnitude())) {
        return lanes(|lane| if lane == ROUNDING { radius } else { 0.0 });
    }
    let is_axis = |lane: usize| axes >> lane & 1 == 1;
    let given = lanes(|lane| if is_axis(lane) || lane == ROUNDING { blame[lane] } else { 0.0 });
    let overflowing = lanes(|lane| f64::from(is_axis(lane) && !(blame[lane] < 1e300)));
    let is_usable = |weights: &Lanes| total(*weights) > 0.0 && total(*weights) < f64::INFINITY;
    let weights =
        [given, overflowing].into_iter().find(is_usable).unwrap_or(lanes(|lane| is_axis(lane).into()));
    let fractions = lanes(|lane| weights[lane] / total(weights));
    lanes(|lane| if fractions[lane] > 1e-30 { padded(radius * fractions[lane]) } else { 0.0 })
}
