//! The points and segments that a mesh of a polygon must contain.

use super::{Polygon, Side};
use crate::geometry::{Point, difference, length};
use crate::precise::PrecisePoint;

/// What a segment is a piece of.
#[derive(Clone, Copy)]
pub(super) enum Carrier {
    /// A side of the polygon, by its index. The domain lies to the left of the segment.
    Side(usize),
    /// The line on which the coordinate `axis` has this value.
    Line { axis: usize, value: f64 },
}

/// The sides of a polygon and the lines across it, cut wherever they meet.
pub(super) struct Skeleton<'a> {
    pub(super) polygon: &'a Polygon,
    pub(super) points: Vec<PrecisePoint>,
    pub(super) segments: Vec<([usize; 2], Carrier)>,
    lines: [Vec<f64>; 2],
    /// For each axis and line, the points on it.
    stops: [Vec<Vec<usize>>; 2],
}

impl<'a> Skeleton<'a> {
    pub(super) fn new(polygon: &'a Polygon, lines: &[Vec<f64>; 2]) -> Self {
        let stops = [0, 1].map(|axis| vec![Vec::new(); lines[axis].len()]);
        let mut skeleton =
            Self { polygon, points: Vec::new(), segments: Vec::new(), lines: lines.clone(), stops };
        let mut first = 0;
        for (ring, points) in polygon.rings.iter().enumerate() {
            skeleton.add_ring(first..first + points.len(), polygon.has_domain_on_left(ring));
            first += points.len();
        }
        for point in lines[0].iter().flat_map(|&x| lines[1].iter().map(move |&y| [x, y])) {
            if polygon.surrounds(point) {
                skeleton.add_point(PrecisePoint::exact(point));
            }
        }
        skeleton.add_lines();
        skeleton
    }

    /// Adds the point, and makes it a stop on each line through it.
    fn add_point(&mut self, point: PrecisePoint) {
        for axis in 0..2 {
            let reach = 0.25 * self.polygon.tolerance();
            let line = self.lines[axis].partition_point(|&line| line < point.rounded[axis] - reach);
            if self.lines[axis].get(line).is_some_and(|&line| line <= point.rounded[axis] + reach) {
                self.stops[axis][line].push(self.points.len());
            }
        }
        self.points.push(point);
    }

    fn add_ring(&mut self, sides: std::ops::Range<usize>, domain_on_left: bool) {
        let first = self.points.len();
        let mut carriers = Vec::new();
        for side in sides {
            for point in self.points_along(&self.polygon.sides[side]) {
                self.add_point(point);
                carriers.push(Carrier::Side(side));
            }
        }
        for (step, &carrier) in carriers.iter().enumerate() {
            let [from, to] = [first + step, first + (step + 1) % carriers.len()];
            self.segments.push((if domain_on_left { [from, to] } else { [to, from] }, carrier));
        }
    }

    /// The start of a side, and then the points at which lines cross it.
    fn points_along(&self, &Side { ends: [from, to], .. }: &Side) -> Vec<PrecisePoint> {
        let mut points = vec![PrecisePoint::exact(from)];
        for axis in 0..2 {
            let between =
                |value: &&f64| from[axis].min(to[axis]) < **value && **value < from[axis].max(to[axis]);
            let crossings = self.lines[axis].iter().filter(between);
            points.extend(crossings.map(|&value| PrecisePoint::on_segment([from, to], axis, value)));
        }
        let way = |point: &PrecisePoint| length(difference(from, point.rounded));
        points.sort_by(|a, b| way(a).total_cmp(&way(b)));
        points.dedup_by(|later, earlier| way(later) - way(earlier) <= 0.25 * self.polygon.tolerance());
        points
    }

    fn add_lines(&mut self) {
        for axis in 0..2 {
            for (&value, stops) in self.lines[axis].iter().zip(&mut self.stops[axis]) {
                let at = |stop: usize| self.points[stop].rounded;
                stops.sort_by(|&a, &b| at(a)[1 - axis].total_cmp(&at(b)[1 - axis]));
                for pair in stops.windows(2) {
                    if self.polygon.surrounds([0, 1].map(|i| 0.5 * (at(pair[0])[i] + at(pair[1])[i]))) {
                        self.segments.push(([pair[0], pair[1]], Carrier::Line { axis, value }));
                    }
                }
            }
        }
    }

    /// The point of the carrier next to `point`, which misses it by rounding.
    pub(super) fn snap(&self, mut point: Point, carrier: Carrier) -> PrecisePoint {
        match carrier {
            Carrier::Side(side) => {
                let ends = self.polygon.sides[side].ends;
                let [run, rise] = difference(ends[0], ends[1]);
                let axis = usize::from(rise.abs() > run.abs());
                PrecisePoint::on_segment(ends, axis, point[axis])
            }
            Carrier::Line { axis, value } => {
                point[axis] = value;
                PrecisePoint::exact(point)
            }
        }
    }
}
