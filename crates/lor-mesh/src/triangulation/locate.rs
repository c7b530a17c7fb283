//! Finding the triangle that holds a point.

use std::collections::HashSet;

use super::{Triangulation, side_ends};
use crate::box_tree::BoxTree;
use crate::geometry::{Bounds, Point, cross, nearest_on_segment, orientation};
use crate::precise::PrecisePoint;

/// How many times the position error a point may lie outside and still count as on the boundary: enough
/// for the rounding of the point, of the corners of a side, and of the distance itself.
const SLACK: f64 = 8.0;

impl Triangulation {
    /// A triangle that holds the point `[x, y]`, and the point's barycentric coordinates in it.
    ///
    /// A point that misses the domain only by rounding, as one typed on a slanted side does, counts as the
    /// nearest point of the boundary. The first call builds a search tree; later ones take logarithmic time.
    pub fn locate(&self, point: &[f64]) -> Option<(usize, [f64; 3])> {
        let point = Point::try_from(point).ok().filter(|point| point.iter().all(|x| x.is_finite()))?;
        let holds = |&triangle: &usize| self.holds(triangle, point);
        match self.tree().find(Bounds::around([point]), |triangle| Some(triangle).filter(holds)) {
            Some(triangle) => Some((triangle, self.barycentric(triangle, point))),
            None => self.just_outside(point),
        }
    }

    /// Whether the point lies on both faces of a crack, or where the domain touches itself. A function on the
    /// mesh has more than one value there.
    pub fn touches_itself_at(&self, point: &[f64]) -> bool {
        let Ok(point) = Point::try_from(point) else { return false };
        let (reach, mut unreached) = (SLACK * self.position_error(), HashSet::new());
        self.tree().find(Bounds::around([point]).widened(reach), |triangle| {
            let corners = self.corners(triangle);
            let is_near = |i: usize| nearest_on_segment(corners[i], corners[(i + 1) % 3], point).1 <= reach;
            if self.holds(triangle, point) || (0..3).any(is_near) {
                unreached.insert(triangle);
            }
            None::<()>
        });
        let mut pending: Vec<usize> = unreached.iter().copied().take(1).collect();
        while let Some(triangle) = pending.pop() {
            if unreached.remove(&triangle) {
                pending.extend((0..3).filter_map(|side| self.neighbour(triangle, side)));
            }
        }
        !unreached.is_empty()
    }

    fn holds(&self, triangle: usize, point: Point) -> bool {
        let [a, b, c] = self.corners(triangle);
        orientation(a, b, point) >= 0.0 && orientation(b, c, point) >= 0.0 && orientation(c, a, point) >= 0.0
    }

    pub(super) fn tree(&self) -> &BoxTree {
        self.tree.get_or_init(|| {
            let boxes: Vec<_> = (0..self.triangles.len()).map(|t| Bounds::around(self.corners(t))).collect();
            BoxTree::new(&boxes)
        })
    }

    fn barycentric(&self, triangle: usize, point: Point) -> [f64; 3] {
        let spokes = self.triangles[triangle].map(|v| PrecisePoint::exact(point).offset(self.precise(v)));
        let areas = [0, 1, 2].map(|i| cross(spokes[(i + 1) % 3], spokes[(i + 2) % 3]).max(0.0));
        let total: f64 = areas.iter().sum();
        areas.map(|area| area / total)
    }

    fn just_outside(&self, point: Point) -> Option<(usize, [f64; 3])> {
        let mut reach = SLACK * self.position_error();
        let mut nearest = None;
        self.tree().find(Bounds::around([point]).widened(reach), |triangle| {
            for side in (0..3).filter(|&side| self.neighbour(triangle, side).is_none()) {
                let [from, to] = side_ends(self.triangles[triangle], side).map(|v| self.vertices[v]);
                let (fraction, distance) = nearest_on_segment(from, to, point);
                if distance <= reach {
                    let mut weights = [0.0, 1.0 - fraction, fraction];
                    weights.rotate_right(side);
                    (reach, nearest) = (distance, Some((triangle, weights)));
                }
            }
            None::<()>
        });
        nearest
    }
}
