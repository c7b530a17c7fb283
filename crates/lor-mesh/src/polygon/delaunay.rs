//! Constrained Delaunay refinement of a skeleton, by spade.

use std::collections::HashMap;

use spade::handles::{DirectedEdgeHandle, FixedDirectedEdgeHandle};
use spade::{AngleLimit, CdtEdge, Point2, RefinementParameters, Triangulation as _};

use super::skeleton::{Carrier, Skeleton};
use crate::geometry::Point;
use crate::group::{Classes, Names};
use crate::precise::PrecisePoint;
use crate::{MeshError, Triangulation};

type Delaunay = spade::ConstrainedDelaunayTriangulation<Point2<f64>>;
type Edge<'a> = DirectedEdgeHandle<'a, Point2<f64>, (), CdtEdge<()>, ()>;

const LEAST_ANGLE_IN_DEGREES: f64 = 26.0;

/// How many vertices good angles may cost: a very thin domain would take millions.
const SPARE_VERTICES: usize = 4000;
const SPARE_VERTICES_PER_POINT: usize = 12;

/// A mesh of the skeleton's polygon that contains all its segments.
pub(super) fn mesh(
    skeleton: &Skeleton,
    largest_area: Option<f64>,
    improve: bool,
) -> Result<Triangulation, MeshError> {
    let polygon = skeleton.polygon;
    let failure =
        || MeshError::Polygon { hole: None, message: "the polygon has features too fine to mesh".into() };
    // spade takes a limited range of exponents. Scaling by a power of two is exact.
    let unit = 2f64.powi(polygon.bounds.magnitude().log2().ceil() as i32);
    // spade tells outside from inside by counting constraints, which lines across the domain would upset.
    // A frame then keeps the sides off the convex hull, where rounding would leave slivers to refine.
    let framed = skeleton.segments.iter().any(|(_, carrier)| matches!(carrier, Carrier::Line { .. }));
    let mut delaunay = load(skeleton, unit, framed).ok_or_else(failure)?;
    if improve {
        let [width, height] = polygon.bounds.sides();
        let for_size = largest_area.map_or(0, |area| (8.0 * width * height / area) as usize);
        let for_angles = SPARE_VERTICES + SPARE_VERTICES_PER_POINT * skeleton.points.len();
        delaunay.refine(
            RefinementParameters::new()
                .with_angle_limit(AngleLimit::from_deg(LEAST_ANGLE_IN_DEGREES))
                .with_max_allowed_area(largest_area.map_or(f64::MAX, |area| area / (unit * unit)))
                .with_min_required_area(super::RESOLUTION.powi(2))
                .with_max_additional_vertices((for_size + for_angles).min(Triangulation::MAX_TRIANGLES / 2))
                .exclude_outer_faces(!framed),
        );
    }

    let added = delaunay.vertices().skip(skeleton.points.len()).map(|vertex| vertex.position());
    let mut points = skeleton.points.clone();
    points.extend(added.map(|point| PrecisePoint::exact([point.x * unit, point.y * unit])));
    let (mut parts, mut rim) = (HashMap::new(), Vec::new());
    for (edge, carrier) in constraints(&delaunay, skeleton).ok_or_else(failure)? {
        let [from, to] = edge.vertices().map(|vertex| vertex.index());
        if to >= skeleton.points.len() {
            points[to] = skeleton.snap(points[to].rounded, carrier);
        }
        if let Carrier::Side(side) = carrier {
            parts.insert([from, to], polygon.part(&polygon.sides[side]));
            rim.push(edge.fix());
        }
    }
    let triangles = fill(&delaunay, rim, &parts).ok_or_else(failure)?;
    let names = Names { regions: Classes::UNNAMED, parts: polygon.parts.clone() };
    let regions = vec![0; triangles.len()];
    let mut intact = true;
    let mesh = Triangulation::from_loose(&points, triangles, regions, names, |ends| {
        intact &= parts.contains_key(&ends);
        parts.get(&ends).copied().unwrap_or(0)
    })?;
    if intact && mesh.boundary().len() == parts.len() { Ok(mesh) } else { Err(failure()) }
}

/// The constrained triangulation, with the skeleton's points first and in order.
fn load(skeleton: &Skeleton, unit: f64, framed: bool) -> Option<Delaunay> {
    let mut points: Vec<Point> = skeleton.points.iter().map(|point| point.rounded).collect();
    if framed {
        let bounds = skeleton.polygon.bounds;
        let [xs, ys] = bounds.widened(0.25 * bounds.sides().into_iter().fold(0.0, f64::max)).0;
        points.extend(xs.into_iter().flat_map(|x| ys.map(|y| [x, y])));
    }
    let scaled = points.iter().map(|[x, y]| spade::mitigate_underflow(Point2::new(x / unit, y / unit)));
    let segments = skeleton.segments.iter().map(|&(ends, _)| ends).collect();
    let mut conflict = false;
    let delaunay = Delaunay::try_bulk_load_cdt(scaled.collect(), segments, |_| conflict = true).ok()?;
    (!conflict && delaunay.num_vertices() == points.len()).then_some(delaunay)
}

/// The edges into which refinement has cut the segments, directed like them.
fn constraints<'a>(delaunay: &'a Delaunay, skeleton: &Skeleton) -> Option<Vec<(Edge<'a>, Carrier)>> {
    let mut carriers: HashMap<[usize; 2], Carrier> = skeleton.segments.iter().copied().collect();
    let mut found = Vec::new();
    for start in delaunay.vertices().take(skeleton.points.len()) {
        for mut edge in start.out_edges().filter(|edge| edge.is_constraint_edge()) {
            let mut chain = vec![edge];
            while edge.to().index() >= skeleton.points.len() {
                edge = edge.to().out_edges().find(|next| next.is_constraint_edge() && *next != edge.rev())?;
                chain.push(edge);
            }
            if let Some(carrier) = carriers.remove(&[start.index(), edge.to().index()]) {
                found.extend(chain.into_iter().map(|edge| (edge, carrier)));
            }
        }
    }
    carriers.is_empty().then_some(found)
}

/// The triangles reached from the left of the `pending` edges without crossing the boundary.
fn fill(
    delaunay: &Delaunay,
    mut pending: Vec<FixedDirectedEdgeHandle>,
    boundary: &HashMap<[usize; 2], usize>,
) -> Option<Vec<[usize; 3]>> {
    let mut inside = vec![false; delaunay.num_all_faces()];
    let mut triangles = Vec::new();
    while let Some(edge) = pending.pop() {
        let face = delaunay.directed_edge(edge).face().as_inner()?;
        if !std::mem::replace(&mut inside[face.index()], true) {
            triangles.push(face.vertices().map(|vertex| vertex.index()));
            let is_open = |side: &Edge| {
                !side.is_constraint_edge() || !boundary.contains_key(&side.vertices().map(|end| end.index()))
            };
            pending.extend(face.adjacent_edges().into_iter().filter(is_open).map(|side| side.rev().fix()));
        }
    }
    Some(triangles)
}
