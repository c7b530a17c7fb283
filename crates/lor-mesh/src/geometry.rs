//! Points, boxes and exact predicates.

use crate::MeshError;

pub(crate) type Point = [f64; 2];

/// Positive if `c` lies to the left of the line from `a` to `b`. The sign is exact.
pub(crate) fn orientation(a: Point, b: Point, c: Point) -> f64 {
    let coord = |[x, y]: Point| robust::Coord { x, y };
    robust::orient2d(coord(a), coord(b), coord(c))
}

pub(crate) fn cross(u: Point, v: Point) -> f64 {
    u[0] * v[1] - u[1] * v[0]
}

pub(crate) fn difference(from: Point, to: Point) -> Point {
    [to[0] - from[0], to[1] - from[1]]
}

pub(crate) fn length([x, y]: Point) -> f64 {
    (x * x + y * y).sqrt()
}

/// The smallest height of a triangle, negative if it is clockwise.
pub(crate) fn height([a, b, c]: [Point; 3]) -> f64 {
    let longest = [(a, b), (b, c), (c, a)].map(|(from, to)| length(difference(from, to)));
    orientation(a, b, c) / longest.into_iter().fold(f64::MIN_POSITIVE, f64::max)
}

/// The fraction of the way from `a` to `b` that is nearest to `point`, and the distance from there.
pub(crate) fn nearest_on_segment(a: Point, b: Point, point: Point) -> (f64, f64) {
    let (along, to_point) = (difference(a, b), difference(a, point));
    let dot = |u: Point, v: Point| u[0] * v[0] + u[1] * v[1];
    let fraction = (dot(along, to_point) / dot(along, along)).clamp(0.0, 1.0);
    (fraction, length(difference(along.map(|value| fraction * value), to_point)))
}

/// Refuses coordinates whose products could overflow.
pub(crate) fn check_range(points: &[Point]) -> Result<(), MeshError> {
    let outlier = points.iter().find(|point| !point.iter().all(|value| value.abs() <= 1e100));
    outlier.map_or(Ok(()), |&point| Err(MeshError::Coordinate(point)))
}

/// A closed box: the least and the greatest value on each axis.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Bounds(pub(crate) [[f64; 2]; 2]);

impl Bounds {
    pub(crate) fn around(points: impl IntoIterator<Item = Point>) -> Self {
        let empty = Self([[f64::INFINITY, f64::NEG_INFINITY]; 2]);
        points.into_iter().fold(empty, |bounds, point| bounds.join(Self(point.map(|value| [value; 2]))))
    }

    pub(crate) fn join(self, other: Self) -> Self {
        Self([0, 1].map(|i| [self.0[i][0].min(other.0[i][0]), self.0[i][1].max(other.0[i][1])]))
    }

    pub(crate) fn widened(self, margin: f64) -> Self {
        Self(self.0.map(|[low, high]| [low - margin, high + margin]))
    }

    pub(crate) fn meets(self, other: Self) -> bool {
        (0..2).all(|i| self.0[i][0] <= other.0[i][1] && other.0[i][0] <= self.0[i][1])
    }

    pub(crate) fn sides(self) -> [f64; 2] {
        self.0.map(|[low, high]| high - low)
    }

    /// The size of the largest coordinate, to which rounding is relative. The floor keeps products of
    /// resolved lengths clear of underflow.
    pub(crate) fn magnitude(self) -> f64 {
        self.0.as_flattened().iter().fold(1e-100, |largest, value| value.abs().max(largest))
    }
}
