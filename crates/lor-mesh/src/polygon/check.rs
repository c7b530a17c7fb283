//! Whether rings bound a domain.

use super::{Polygon, Side};
use crate::MeshError;
use crate::error::At;
use crate::geometry::{Bounds, Point, difference, length, nearest_on_segment, orientation};

fn refusal(ring: usize, message: String) -> MeshError {
    MeshError::Polygon { hole: ring.checked_sub(1), message }
}

fn ring_name(ring: usize) -> String {
    if ring == 0 { "the polygon".into() } else { format!("hole {ring}") }
}

impl Polygon {
    pub(super) fn check(&self) -> Result<(), MeshError> {
        if let Some((ring, points)) = self.rings.iter().enumerate().find(|(_, points)| points.len() < 3) {
            let message = format!("{} needs at least 3 points, not {}", ring_name(ring), points.len());
            return Err(refusal(ring, message));
        }
        for &Side { ends: [from, to], ring, index } in &self.sides {
            if length(difference(from, to)) <= self.tolerance() {
                let (name, first, second) =
                    (ring_name(ring), index + 1, (index + 1) % self.rings[ring].len() + 1);
                let fault = if from == to { "are both" } else { "are too close for double precision, at" };
                return Err(refusal(
                    ring,
                    format!("points {first} and {second} of {name} {fault} {}", At(from)),
                ));
            }
        }
        for (index, side) in self.sides.iter().enumerate() {
            let nearby = Bounds::around(side.ends).widened(self.tolerance());
            let clash = |earlier: usize| (earlier < index).then(|| self.clash(&self.sides[earlier], side))?;
            self.tree.find(nearby, clash).map_or(Ok(()), Err)?;
        }
        (1..self.rings.len()).try_for_each(|hole| self.check_hole(hole))
    }

    fn clash(&self, earlier: &Side, later: &Side) -> Option<MeshError> {
        let (verb, point) = match crossing(earlier.ends, later.ends) {
            Some(point) => ("crosses", point),
            None => ("touches", self.touch(earlier, later).or_else(|| self.touch(later, earlier))?),
        };
        let other = if earlier.ring == later.ring { "itself".into() } else { ring_name(earlier.ring) };
        let (name, first, second) = (ring_name(later.ring), later.index + 1, earlier.index + 1);
        let message =
            format!("{name} {verb} {other} at {}, where side {first} meets side {second}", At(point));
        Some(refusal(later.ring, message))
    }

    /// The start of `side`, if it lies on `other` without being its end.
    fn touch(&self, side: &Side, other: &Side) -> Option<Point> {
        let follows =
            side.ring == other.ring && side.index == (other.index + 1) % self.rings[side.ring].len();
        let distance = nearest_on_segment(other.ends[0], other.ends[1], side.ends[0]).1;
        (!follows && distance <= self.tolerance()).then_some(side.ends[0])
    }

    /// No rings meet, so one point of a hole tells where all of it lies.
    fn check_hole(&self, hole: usize) -> Result<(), MeshError> {
        let point = self.rings[hole][0];
        let around = self.rings_around(point);
        let fault = match around.iter().find(|&&ring| ring != 0 && ring != hole) {
            _ if !around.contains(&0) => "outside the polygon".into(),
            Some(other) => format!("inside hole {other}"),
            None => return Ok(()),
        };
        Err(refusal(hole, format!("hole {hole}, which starts at {}, lies {fault}", At(point))))
    }
}

/// Where two segments cross, each passing strictly between the ends of the other.
fn crossing([a, b]: [Point; 2], [c, d]: [Point; 2]) -> Option<Point> {
    let opposite = |u: f64, v: f64| u.min(v) < 0.0 && u.max(v) > 0.0;
    let (from, to) = (orientation(c, d, a), orientation(c, d, b));
    (opposite(from, to) && opposite(orientation(a, b, c), orientation(a, b, d)))
        .then(|| [0, 1].map(|axis| a[axis] + from / (from - to) * (b[axis] - a[axis])))
}
