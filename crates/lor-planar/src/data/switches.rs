//! The constant x, y and t at which some datum changes its branch.

use lor_formula::{Cell, Formula, Interval, Variable};
use lor_mesh::{BoundaryEdge, Triangulation};
use lor_problem::{Field, Problem};

use super::site::extent;
use super::{Site, Span, condition_fields, equation_fields};

const VARIABLES: [Variable; 3] = [Variable::X, Variable::Y, Variable::T];

/// The widest bracket that counts as one switch, in units in the last place.
const NARROW: f64 = 32.0;

/// Mesh generators leave nodes this far from the line that they belong on, relative to the size of the domain.
const MESH_NOISE: f64 = 2e-11;

/// Sorted brackets for each axis. A mesh line or a level within a bracket stands for the switch itself.
#[derive(Debug)]
pub(crate) struct Switches {
    brackets: [Vec<Interval>; 3],
    bounds: [[f64; 2]; 2],
}

impl Switches {
    pub(crate) fn find(problem: &Problem, mesh: &Triangulation) -> Self {
        let cell = |[x, y]: [[f64; 2]; 2]| Cell::new().x(x[0], x[1]).y(y[0], y[1]).t(0.0, problem.end());
        let mut formulas: Vec<_> = equation_fields(problem)
            .filter_map(Field::formula)
            .map(|formula| (formula, cell(mesh.bounds())))
            .collect();
        let mut edges = mesh.boundary().to_vec();
        edges.sort_by_key(|edge| edge.part);
        for part in edges.chunk_by(|a, b| a.part == b.part) {
            let ends =
                || part.iter().flat_map(|edge| mesh.edges()[edge.edge]).map(|vertex| mesh.vertices()[vertex]);
            let bounds = [0, 1].map(|axis| extent(ends().map(|end| end[axis])));
            let fields = problem.condition(part[0].part).into_iter().flat_map(condition_fields);
            formulas.extend(fields.filter_map(Field::formula).map(|formula| (formula, cell(bounds))));
        }
        formulas.retain(|(formula, _)| formula.as_constant().is_none());
        let unit = |axis, at: f64| if axis == 2 { f64::EPSILON * at.abs() } else { mesh.position_error() };
        let mut brackets = [0, 1, 2].map(|axis| brackets(&formulas, axis, |at| NARROW * unit(axis, at)));
        (0..2).for_each(|axis| include_vertices(&mut brackets[axis], mesh, axis));
        Self { brackets, bounds: mesh.bounds() }
    }

    /// A number for each switch on an axis: one of `preferred` if that lies in its bracket.
    pub(crate) fn lines(&self, axis: usize, mut preferred: Vec<f64>) -> Vec<f64> {
        preferred.sort_by(f64::total_cmp);
        let choose = |bracket: &Interval| {
            let next = preferred.get(preferred.partition_point(|&value| value < bracket.lo()));
            next.copied().filter(|&value| value <= bracket.hi()).unwrap_or(bracket.mid())
        };
        self.brackets[axis].iter().map(choose).collect()
    }

    /// Whether a switch in x or y passes through a point.
    pub(crate) fn crosses(&self, point: [f64; 2]) -> bool {
        (0..2).any(|axis| self.bracket(axis, point[axis]).is_some())
    }

    fn bracket(&self, axis: usize, at: f64) -> Option<&Interval> {
        let brackets = &self.brackets[axis];
        brackets
            .get(brackets.partition_point(|bracket| bracket.hi() < at))
            .filter(|bracket| bracket.contains(at))
    }

    /// The farthest that a line of the mesh may lie from its switch.
    pub(crate) fn shift(&self) -> f64 {
        self.brackets[..2].iter().flatten().map(|bracket| bracket.hi() - bracket.lo()).fold(0.0, f64::max)
    }

    pub(crate) fn step(&self, start: f64, end: f64) -> Span {
        let mut span = self.span(2, [start, end], 0.0);
        span.error *= 4.0;
        span
    }

    pub(crate) fn triangle(&self, mesh: &Triangulation, cell: usize) -> Site {
        self.site(mesh, mesh.triangles()[cell])
    }

    pub(crate) fn edge(&self, mesh: &Triangulation, edge: &BoundaryEdge) -> Site {
        self.site(mesh, [1, 2, 1].map(|turn| mesh.triangles()[edge.triangle][(edge.side + turn) % 3]))
    }

    fn site(&self, mesh: &Triangulation, vertices: [usize; 3]) -> Site {
        let corners = vertices.map(|vertex| mesh.vertices()[vertex]);
        let spans = [0, 1].map(|axis| {
            let extent = extent(corners.map(|corner| corner[axis]));
            if extent[0] == extent[1] && mesh.offset(vertices[0], vertices[1])[axis] == 0.0 {
                return Span::exact(extent);
            }
            let mut span = self.span(axis, extent, 4.0 * mesh.position_error());
            let [least, greatest] = self.bounds[axis];
            for extent in [&mut span.outer, &mut span.inner] {
                *extent = [extent[0].max(least), extent[1].min(greatest)];
            }
            span
        });
        Site { corners, spans }
    }

    fn span(&self, axis: usize, [lo, hi]: [f64; 2], error: f64) -> Span {
        let [first, last] = [(lo, -error), (hi, error)]
            .map(|(end, margin)| self.bracket(axis, end).map_or([end + margin; 2], |b| [b.lo(), b.hi()]));
        let (outer, inner) = ([first[0], last[1]], [first[1], last[0]]);
        let width = (first[1] - first[0]).max(last[1] - last[0]);
        Span { outer, inner: if inner[0] < inner[1] { inner } else { outer }, error: error + width }
    }
}

/// Narrow brackets round the switches. A wide one gives a switch at each of its ends.
fn brackets(formulas: &[(&Formula, Cell)], axis: usize, narrow: impl Fn(f64) -> f64) -> Vec<Interval> {
    // Switches too many to list are not followed. The bound then sees them as rough data.
    let listed =
        formulas.iter().map(|(formula, cell)| formula.switches(VARIABLES[axis], cell).unwrap_or_default());
    let mut found: Vec<Interval> = listed.flatten().collect();
    found.sort_by(|a, b| a.lo().total_cmp(&b.lo()));
    let mut brackets: Vec<Interval> = Vec::new();
    for group in found.chunk_by(|a, b| b.lo() - a.hi() <= narrow(b.lo()) / 4.0) {
        let hull = group.iter().copied().fold(group[0], Interval::hull);
        if hull.hi() - hull.lo() <= narrow(hull.hi()) {
            brackets.push(hull);
        } else {
            brackets.extend([hull.lo(), hull.hi()].map(Interval::point));
        }
    }
    brackets.sort_by(|a, b| a.lo().total_cmp(&b.lo()));
    brackets
}

/// Widens each bracket to the given vertices that all but lie in it, unless another bracket is as close.
fn include_vertices(brackets: &mut [Interval], mesh: &Triangulation, axis: usize) {
    let size = mesh.bounds().iter().map(|[lo, hi]| hi - lo).fold(0.0, f64::max);
    let (margin, original) = ((MESH_NOISE * size).max(NARROW * mesh.position_error()), brackets.to_vec());
    for at in mesh.vertices().iter().map(|vertex| vertex[axis]) {
        let within = |reach: f64| {
            original.partition_point(|bracket| bracket.hi() < at - reach)
                ..original.partition_point(|bracket| bracket.lo() <= at + reach)
        };
        if within(margin).len() == 1 && within(3.0 * margin).len() == 1 {
            let bracket = &mut brackets[within(margin).start];
            *bracket = bracket.hull(Interval::point(at));
        }
    }
}
