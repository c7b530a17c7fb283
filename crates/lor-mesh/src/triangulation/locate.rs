//! Finding the triangle that holds a point.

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
        let holds = |&triangle: &usize| {
            let [a, b, c] = self.corners(triangle);
            orientation(a, b, point) >= 0.0
                && orientation(b, c, point) >= 0.0
                && orientation(c, a, point) >= 0.0
        };
        match self.tree().find(Bounds::around([point]), |triangle| Some(triangle).filter(holds)) {
            Some(triangle) => Some((triangle, self.barycentric(triangle, point))),
            None => self.just_outside(point),
        }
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
