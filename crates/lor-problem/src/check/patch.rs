//! Pieces of a domain, and the boxes that cover them in a branch-and-bound search.

use lor_formula::{Cell, Formula, Interval, Variable};

use crate::Domain;

/// x, y and t.
pub(super) type Place = [f64; 3];

/// An axis is bisected at most this often, which reaches adjacent doubles except next to 0.
const MOST_BISECTIONS: u8 = 80;

/// A counter-clockwise triangle. With repeated corners it is a segment or a point; an interval lies on y = 0.
#[derive(Clone, Copy, Debug)]
pub(super) struct Shape([[f64; 2]; 3]);

impl Shape {
    fn segment(from: [f64; 2], to: [f64; 2]) -> Self {
        Self([from, to, to])
    }

    /// The shapes that make up each region.
    pub(super) fn of_regions(domain: &Domain) -> Vec<Vec<Self>> {
        match domain {
            &Domain::Interval { left, right, .. } => vec![vec![Self::segment([left, 0.0], [right, 0.0])]],
            Domain::Plane(plane) => {
                let mesh = plane.coarsest();
                let mut regions = vec![Vec::new(); mesh.region_count()];
                for (triangle, &region) in mesh.regions().iter().enumerate() {
                    regions[region].push(Self(mesh.corners(triangle)));
                }
                regions
            }
        }
    }

    /// The shapes that make up each part of the boundary.
    pub(super) fn of_boundary(domain: &Domain) -> Vec<Vec<Self>> {
        match domain {
            &Domain::Interval { left, right, .. } => [left, right].map(|x| vec![Self([[x, 0.0]; 3])]).into(),
            Domain::Plane(plane) => {
                let mesh = plane.coarsest();
                let mut parts = vec![Vec::new(); mesh.part_count()];
                for edge in mesh.boundary() {
                    let [from, to] = mesh.edges()[edge.edge].map(|vertex| mesh.vertices()[vertex]);
                    parts[edge.part].push(Self::segment(from, to));
                }
                parts
            }
        }
    }

    /// For each side, twice the area that it spans with the points of a box. It is negative outside.
    fn areas(&self, [x, y]: [Interval; 2]) -> impl Iterator<Item = Interval> {
        (0..3).map(move |side| {
            let (from, to) = (self.0[side], self.0[(side + 1) % 3]);
            let along = |axis: usize| Interval::point(to[axis]) - from[axis];
            along(0) * (y - from[1]) - along(1) * (x - from[0])
        })
    }

    /// The corners, and `count` evenly scattered points inside, at times from `times`.
    pub(super) fn samples(&self, times: [f64; 2], count: usize) -> impl Iterator<Item = Place> {
        // Steps of an additive recurrence with low discrepancy: the powers of 1/φ, where φ⁴ = φ + 1.
        const STEPS: [f64; 3] = [0.819_172_513_396_164_4, 0.671_043_606_703_789_2, 0.549_700_477_901_970_3];
        let [a, b, c] = self.0;
        let inside = (0..count).map(move |i| {
            let [u, v, w] = STEPS.map(|step| (0.5 + step * i as f64).fract());
            let (u, v) = if b == c {
                (u, 0.0)
            } else if u + v > 1.0 {
                (1.0 - u, 1.0 - v)
            } else {
                (u, v)
            };
            let [x, y] = [0, 1].map(|axis| a[axis] + u * (b[axis] - a[axis]) + v * (c[axis] - a[axis]));
            [x, y, times[0] + w * (times[1] - times[0])]
        });
        at_times(self.0, times).chain(inside)
    }
}

fn at_times(points: impl IntoIterator<Item = [f64; 2]>, times: [f64; 2]) -> impl Iterator<Item = Place> {
    let count = if times[0] == times[1] { 1 } else { 2 };
    points.into_iter().flat_map(move |[x, y]| times.into_iter().take(count).map(move |t| [x, y, t]))
}

/// The box around some shapes.
pub(super) fn bounding_box(shapes: &[Shape], times: [f64; 2]) -> [[f64; 2]; 3] {
    let extent = |axis: usize| {
        let values = shapes.iter().flat_map(|shape| shape.0).map(|corner| corner[axis]);
        values.fold([f64::INFINITY, f64::NEG_INFINITY], |[lo, hi], value| [lo.min(value), hi.max(value)])
    };
    [extent(0), extent(1), times]
}

pub(super) fn cell([x, y, t]: [[f64; 2]; 3]) -> Cell {
    Cell::new().x(x[0], x[1]).y(y[0], y[1]).t(t[0], t[1])
}

/// The part of a shape in a box.
#[derive(Clone, Copy, Debug)]
pub(super) struct Patch {
    shape: Shape,
    ends: [[f64; 2]; 3],
    bisections: [u8; 3],
}

impl Patch {
    pub(super) fn new(shape: Shape, times: [f64; 2]) -> Self {
        Self { shape, ends: bounding_box(&[shape], times), bisections: [0; 3] }
    }

    pub(super) fn cell(&self) -> Cell {
        cell(self.ends)
    }

    /// Whether the box has closed in on 0 along some axis so far that `1 + x` has few digits of `x` left.
    pub(super) fn hugs_zero(&self) -> bool {
        self.ends.iter().zip(self.bisections).any(|(ends, count)| ends.contains(&0.0) && count >= 40)
    }

    /// The ways to bisect the box along a variable of `formula`, least used first. Each is the halves that may
    /// meet the shape.
    pub(super) fn bisections(&self, formula: &Formula) -> impl Iterator<Item = Vec<Self>> {
        let mut axes = [(0, Variable::X), (1, Variable::Y), (2, Variable::T)];
        axes.sort_by_key(|&(axis, _)| self.bisections[axis]);
        axes.into_iter()
            .filter(|&(_, variable)| formula.depends_on(variable))
            .filter_map(|(axis, _)| self.halves(axis))
    }

    fn halves(&self, axis: usize) -> Option<Vec<Self>> {
        let [lo, hi] = self.ends[axis];
        let mid = if lo < 0.0 && hi > 0.0 { 0.0 } else { lo.midpoint(hi) };
        let halves = [[lo, mid], [mid, hi]].into_iter().map(|ends| {
            let mut half = *self;
            half.ends[axis] = ends;
            half.bisections[axis] += 1;
            half
        });
        let meets = |half: &Self| {
            let extents = [0, 1].map(|axis| Interval::new(half.ends[axis][0], half.ends[axis][1]));
            self.shape.areas(extents).all(|area| area.hi() >= 0.0)
        };
        (lo < mid && mid < hi && self.bisections[axis] < MOST_BISECTIONS)
            .then(|| halves.filter(meets).collect())
    }

    /// A place well inside, unless the box misses the shape.
    pub(super) fn centre(&self) -> Option<Place> {
        let mut outline = self.shape.0.to_vec();
        for axis in 0..2 {
            outline =
                clipped(&clipped(&outline, axis, self.ends[axis][0], 1.0), axis, self.ends[axis][1], -1.0);
        }
        let mean = |axis: usize| {
            let sum: f64 = outline.iter().map(|point| point[axis] - outline[0][axis]).sum();
            (outline[0][axis] + sum / outline.len() as f64).clamp(self.ends[axis][0], self.ends[axis][1])
        };
        (!outline.is_empty()).then(|| [mean(0), mean(1), self.ends[2][0].midpoint(self.ends[2][1])])
    }

    /// The centre, and the corners of the box and of the shape that certainly lie in both.
    pub(super) fn places(&self) -> impl Iterator<Item = Place> {
        let [xs, ys, times] = self.ends;
        let corners = xs.into_iter().flat_map(move |x| ys.map(|y| [x, y]));
        let of_box = corners
            .filter(|corner| self.shape.areas(corner.map(Interval::point)).all(|area| area.lo() >= 0.0));
        let in_box = move |&[x, y]: &[f64; 2]| xs[0] <= x && x <= xs[1] && ys[0] <= y && y <= ys[1];
        self.centre()
            .into_iter()
            .chain(at_times(of_box.chain(self.shape.0.into_iter().filter(in_box)), times))
    }
}

/// The part of a convex outline where `side`·(coordinate − `bound`) ≥ 0.
fn clipped(outline: &[[f64; 2]], axis: usize, bound: f64, side: f64) -> Vec<[f64; 2]> {
    let inside = |point: [f64; 2]| side * (point[axis] - bound) >= 0.0;
    let mut kept = Vec::with_capacity(outline.len() + 1);
    for (&from, &to) in outline.iter().zip(outline.iter().cycle().skip(1)) {
        kept.extend(inside(from).then_some(from));
        if inside(from) != inside(to) {
            let fraction = (bound - from[axis]) / (to[axis] - from[axis]);
            kept.push([0, 1].map(|i| if i == axis { bound } else { from[i] + fraction * (to[i] - from[i]) }));
        }
    }
    kept
}
