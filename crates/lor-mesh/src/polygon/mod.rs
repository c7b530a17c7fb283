//! Polygons with holes.

mod check;
mod delaunay;
mod rectangle;
mod skeleton;

use crate::box_tree::BoxTree;
use crate::geometry::{Bounds, Point, check_range, nearest_on_segment, orientation};
use crate::group::Classes;
use crate::{MeshError, Meshing, Triangulation};
use skeleton::Skeleton;

/// Points closer than this fraction of the largest coordinate count as touching.
const RESOLUTION: f64 = 1e-12;

/// The mesher makes between this many cells per side and twice as many.
const LEAST_CELLS: usize = 4;

/// A simple polygon with holes, checked to bound a domain.
#[derive(Clone, Debug)]
pub struct Polygon {
    /// The outline, then each hole, as given.
    rings: Vec<Vec<Point>>,
    sides: Vec<Side>,
    tree: BoxTree,
    bounds: Bounds,
    parts: Classes,
    is_rectangle: bool,
}

#[derive(Clone, Copy, Debug)]
struct Side {
    ends: [Point; 2],
    ring: usize,
    /// Its place in the ring.
    index: usize,
}

impl Polygon {
    /// The most points that the outline and the holes may have together.
    const MAX_POINTS: usize = 20_000;

    /// The domain inside `outline` and outside `holes`. Each may run either way round, and may end by
    /// repeating its first point.
    ///
    /// The boundary parts are `side1`, `side2`, … and then `hole1`, `hole2`, …. Side 1 runs from the first
    /// point to the second.
    pub fn new(outline: Vec<[f64; 2]>, holes: Vec<Vec<[f64; 2]>>) -> Result<Self, MeshError> {
        let mut rings = vec![outline];
        rings.extend(holes);
        if rings.iter().map(|ring| ring.len().max(1)).sum::<usize>() > Self::MAX_POINTS {
            return Err(MeshError::Limit { what: "points of a polygon", limit: Self::MAX_POINTS });
        }
        let mut sides = Vec::new();
        for (ring, points) in rings.iter_mut().enumerate() {
            check_range(points)?;
            if points.len() > 1 && points.first() == points.last() {
                points.pop();
            }
            let ends = |index: usize| [points[index], points[(index + 1) % points.len()]];
            sides.extend((0..points.len()).map(|index| Side { ends: ends(index), ring, index }));
        }
        let side_names = (1..=rings[0].len()).map(|side| format!("side{side}"));
        let polygon = Self {
            tree: BoxTree::new(&sides.iter().map(|side| Bounds::around(side.ends)).collect::<Vec<_>>()),
            bounds: Bounds::around(rings[0].iter().copied()),
            parts: Classes::named(side_names.chain((1..rings.len()).map(|hole| format!("hole{hole}")))),
            is_rectangle: false,
            rings,
            sides,
        };
        polygon.check()?;
        Ok(polygon)
    }

    /// The rectangle `x` × `y`. Its boundary parts are `left`, `right`, `bottom` and `top`.
    pub fn rectangle(x: [f64; 2], y: [f64; 2]) -> Result<Self, MeshError> {
        Triangulation::grid(&x, &y)?;
        let outline = vec![[x[0], y[0]], [x[1], y[0]], [x[1], y[1]], [x[0], y[1]]];
        Ok(Self { parts: Classes::of_rectangle(), is_rectangle: true, ..Self::new(outline, Vec::new())? })
    }

    /// A mesh with good angles, as far as the corners of the polygon allow, whose boundary is exactly the
    /// polygon's.
    pub fn triangulate(&self, meshing: &Meshing) -> Result<Triangulation, MeshError> {
        // Bisection does the rest, so that doubling the cells gives nested meshes and clean observed orders.
        let halvings = meshing.cells.and_then(|cells| (cells / LEAST_CELLS).checked_ilog2()).unwrap_or(0);
        let largest_area = meshing.largest_area(self.bounds)?.map(|area| area * 4f64.powi(halvings as i32));
        let lines = [self.usable_lines(&meshing.lines[0], 0)?, self.usable_lines(&meshing.lines[1], 1)?];
        if self.is_rectangle
            && let Some([xs, ys]) = rectangle::grid_lines(self.bounds, &lines, meshing.cells)
        {
            return Triangulation::grid(&xs, &ys);
        }
        // Features near the limit of precision can defeat the mesher; then the lines go, and then the angles.
        let bare = || Skeleton::new(self, &Default::default());
        let mesh = delaunay::mesh(&Skeleton::new(self, &lines), largest_area, true)
            .or_else(|_| delaunay::mesh(&bare(), largest_area, true))
            .or_else(|_| delaunay::mesh(&bare(), None, false))?;
        meshing.apply(&mesh)
    }

    fn tolerance(&self) -> f64 {
        RESOLUTION * self.bounds.magnitude()
    }

    /// The lines that cross the bounding box, in order. One that all but meets a corner moves onto it.
    fn usable_lines(&self, lines: &[f64], axis: usize) -> Result<Vec<f64>, MeshError> {
        let [low, high] = self.bounds.0[axis];
        let mut lines: Vec<f64> = lines.iter().copied().filter(|&line| low < line && line < high).collect();
        if lines.len() > Meshing::MAX_LINES {
            return Err(MeshError::Limit { what: "lines for the mesh to follow", limit: Meshing::MAX_LINES });
        }
        for line in &mut lines {
            let distance = |value: &f64| (value - *line).abs();
            let corners = self.sides.iter().map(|side| side.ends[0][axis]);
            let nearest = corners.min_by(|a, b| distance(a).total_cmp(&distance(b)));
            *line = nearest.filter(|value| distance(value) <= self.tolerance()).unwrap_or(*line);
        }
        lines.retain(|&line| low < line && line < high);
        lines.sort_by(f64::total_cmp);
        lines.dedup_by(|later, earlier| *later - *earlier <= self.tolerance());
        Ok(lines)
    }

    fn part(&self, side: &Side) -> usize {
        match side.ring {
            0 if self.is_rectangle => [2, 1, 3, 0][side.index],
            0 => side.index,
            hole => self.rings[0].len() + hole - 1,
        }
    }

    /// Whether the domain lies to the left of a ring's sides.
    fn has_domain_on_left(&self, ring: usize) -> bool {
        // A simple polygon is convex at its lexicographically least point.
        let points = &self.rings[ring];
        let least = (1..points.len()).fold(0, |least, i| if points[i] < points[least] { i } else { least });
        let [before, at, after] = [points.len() - 1, 0, 1].map(|step| points[(least + step) % points.len()]);
        (orientation(before, at, after) > 0.0) == (ring == 0)
    }

    /// The rings that a ray from the point to the right crosses an odd number of times, in order.
    fn rings_around(&self, point: Point) -> Vec<usize> {
        let mut crossed = Vec::new();
        self.tree.find(Bounds([[point[0], f64::INFINITY], [point[1]; 2]]), |index| {
            let Side { ends: [a, b], ring, .. } = self.sides[index];
            if (a[1] > point[1]) != (b[1] > point[1]) && (orientation(a, b, point) > 0.0) == (b[1] > a[1]) {
                crossed.push(ring);
            }
            None::<()>
        });
        crossed.sort_unstable();
        crossed.chunk_by(|a, b| a == b).filter(|run| run.len() % 2 == 1).map(|run| run[0]).collect()
    }

    /// Whether the point lies in the domain and clear of its boundary.
    fn surrounds(&self, point: Point) -> bool {
        let reach = 0.25 * self.tolerance();
        let touching = self.tree.find(Bounds::around([point]).widened(reach), |index| {
            let [a, b] = self.sides[index].ends;
            (nearest_on_segment(a, b, point).1 <= reach).then_some(())
        });
        touching.is_none() && self.rings_around(point) == [0]
    }
}
