//! What stays the same while a problem is solved on one mesh after another.

use std::sync::Arc;

use lor_formula::Cell;
use lor_mesh::{Meshing, Triangulation};
use lor_problem::{PlaneDomain, Problem, Suprema};

use crate::Error;
use crate::data::{self, Limits, Signal, Switches};

/// Cells along the longer side of the first mesh. Closures are only sampled, so they get more.
const FIRST_CELLS: usize = 2;
const FIRST_CELLS_SAMPLED: usize = 12;

pub(crate) struct Setting<'a> {
    pub(crate) problem: &'a Problem,
    pub(crate) plane: &'a PlaneDomain,
    pub(crate) suprema: Suprema,
    pub(crate) switches: Switches,
    /// The first mesh, of which all others are refinements.
    pub(crate) base: Arc<Triangulation>,
    /// The relative change of the triangles if the lines of the mesh move onto their switches.
    pub(crate) distortion: f64,
    pub(crate) limits: Limits,
    /// The source in each region.
    pub(crate) sources: Vec<Signal>,
    /// The value, flux or ambient value on each part of the boundary.
    pub(crate) boundary_data: Vec<Signal>,
}

impl<'a> Setting<'a> {
    pub(crate) fn new(problem: &'a Problem) -> Result<Self, Error> {
        let plane = problem.domain().as_plane().ok_or(Error::NotPlanar)?;
        let [x, y] = plane.coarsest().bounds();
        for (name, size) in
            [("size of the domain", (x[1] - x[0]).max(y[1] - y[0])), ("end time", problem.end())]
        {
            if !(1.0 / data::WIDEST_SCALE..=data::WIDEST_SCALE).contains(&size) {
                return Err(Error::Scale { name, size });
            }
        }
        let mut fields =
            data::equation_fields(problem).chain(problem.conditions().flat_map(data::condition_fields));
        let suprema =
            if fields.all(|field| field.formula().is_some()) { Suprema::Verified } else { Suprema::Sampled };
        let switches = Switches::find(problem, plane.coarsest());
        let base = first_mesh(
            plane,
            &switches,
            if suprema == Suprema::Verified { FIRST_CELLS } else { FIRST_CELLS_SAMPLED },
        )?;
        let whole = Cell::new().x(x[0], x[1]).y(y[0], y[1]).t(0.0, problem.end());
        let datum = |part| problem.condition(part).and_then(data::boundary_datum);
        Ok(Self {
            problem,
            plane,
            suprema,
            distortion: 16.0 * switches.shift() / least_height(&base),
            switches,
            limits: Limits::new(problem)?,
            sources: (0..base.region_count())
                .map(|region| Signal::new(problem.equation(region).source(), &whole))
                .collect(),
            boundary_data: (0..base.part_count())
                .map(|part| datum(part).map(|datum| Signal::new(datum, &whole)).unwrap_or_default())
                .collect(),
            base: Arc::new(base),
        })
    }

    pub(crate) fn has_value(&self, part: usize) -> bool {
        data::given_value(self.problem, part).is_some()
    }
}

/// A mesh that follows the switches. Where they are too many or too close, the bound sees rough data instead.
pub(crate) fn first_mesh(
    plane: &PlaneDomain,
    switches: &Switches,
    cells: usize,
) -> Result<Triangulation, Error> {
    let coordinates = |axis: usize| plane.coarsest().vertices().iter().map(|vertex| vertex[axis]).collect();
    let [xs, ys] = [0, 1].map(|axis| switches.lines(axis, coordinates(axis)));
    let following = plane.triangulate(&Meshing::new().lines(&xs, &ys)).ok();
    let mesh = following.as_ref().filter(|mesh| mesh.triangles().len() <= crate::adapt::MOST_CELLS);
    Ok(Meshing::new().cells(cells).apply(mesh.unwrap_or(plane.coarsest()))?)
}

fn least_height(mesh: &Triangulation) -> f64 {
    let height = |cell| 2.0 * mesh.area(cell) / diameter(mesh, cell);
    (0..mesh.triangles().len()).map(height).fold(f64::INFINITY, f64::min)
}

pub(crate) fn diameter(mesh: &Triangulation, cell: usize) -> f64 {
    let jacobian = lor_fem::triangle::Jacobian::new(mesh, cell);
    (0..3).map(|side| jacobian.length(side)).fold(0.0, f64::max)
}
