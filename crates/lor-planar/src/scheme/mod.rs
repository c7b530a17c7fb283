//! The discrete solution: Lagrange elements in space, and Radau IIA in time in its form as the
//! discontinuous Galerkin method. On each step the solution W is a Legendre series in time.

mod boundary;
mod fields;
mod multiplier;
mod solver;
mod step;
mod tables;

use std::sync::Arc;

use lor_estimate::Equilibrator;
use lor_fem::triangle::{Assembler, Term, TriangleSpace};
use lor_mesh::{MeshError, Triangulation};
use rayon::prelude::*;

pub(crate) use boundary::Boundary;
pub(crate) use fields::{CellErrors, Fields, Local};
pub(crate) use solver::Solver;
pub(crate) use step::{Level, StepData};
pub(crate) use tables::Tables;

use crate::Error;
use crate::corner::Corners;
use crate::data::{Forcing, Material, Reader, Site};
use crate::dense::CHUNK;
use crate::setting::Setting;

/// A refinement of the first mesh.
#[derive(Clone, Debug)]
pub(crate) struct Mesh {
    pub(crate) triangulation: Arc<Triangulation>,
    /// The triangle of the first mesh in which each triangle lies.
    pub(crate) origins: Vec<usize>,
}

impl Mesh {
    pub(crate) fn first(setting: &Setting<'_>) -> Self {
        Self { triangulation: setting.base.clone(), origins: (0..setting.base.triangles().len()).collect() }
    }

    pub(crate) fn refine(&self, bisections: &[u32], towards: &[(usize, u32)]) -> Result<Self, MeshError> {
        let refined = self.triangulation.refine(bisections, towards)?;
        let origins = refined.parents.iter().map(|&parent| self.origins[parent]).collect();
        Ok(Self { triangulation: Arc::new(refined.mesh), origins })
    }
}

/// A problem on one mesh.
pub(crate) struct Discretisation<'a> {
    pub(crate) setting: &'a Setting<'a>,
    pub(crate) tables: &'a Tables,
    pub(crate) mesh: &'a Triangulation,
    pub(crate) space: Arc<TriangleSpace>,
    pub(crate) sites: Vec<Site>,
    pub(crate) materials: Vec<Material>,
    /// The coefficients of each material as the multiplier takes them.
    weights: Vec<[Vec<f64>; 5]>,
    pub(crate) source: Forcing<'a>,
    pub(crate) boundary: Boundary<'a>,
    pub(crate) corners: Corners,
    pub(crate) equilibrator: Equilibrator,
}

impl<'a> Discretisation<'a> {
    /// `jumps` are the vertices at which the boundary value jumps.
    pub(crate) fn new(
        setting: &'a Setting<'a>,
        tables: &'a Tables,
        refined: &'a Mesh,
        jumps: &[usize],
    ) -> Result<Self, Error> {
        let (mesh, shapes) = (&*refined.triangulation, &tables.shapes);
        let space = tables.space(refined.triangulation.clone(), |part| setting.has_value(part));
        let sites: Vec<_> =
            (0..mesh.triangles().len()).map(|cell| setting.switches.triangle(mesh, cell)).collect();
        let material = |reader: &mut Reader<'a>, (site, &region): (&Site, &usize)| {
            let material = Material::new(
                reader,
                setting.problem.equation(region),
                &setting.limits,
                &shapes.triangle,
                site,
            );
            let weights =
                material.all().map(|coefficient| tables.on_triangle.weights(&coefficient.coefficients));
            (material, weights)
        };
        let cells = sites.par_iter().zip(mesh.regions()).with_min_len(CHUNK);
        let (materials, weights): (Vec<_>, Vec<_>) = cells.map_init(|| Reader::new(shapes), material).unzip();
        let places = sites.iter().copied().zip(mesh.regions().iter().copied()).collect();
        let diffusion = |cell: usize| materials[cell].diffusion.lo;
        Ok(Self {
            source: Forcing::new(shapes, &shapes.triangle, &setting.sources, places),
            boundary: Boundary::new(setting, tables, mesh)?,
            corners: Corners::new(setting, refined, jumps, shapes),
            equilibrator: Equilibrator::new(
                refined.triangulation.clone(),
                tables.degree,
                |part| setting.has_value(part),
                diffusion,
            ),
            space: Arc::new(space),
            setting,
            tables,
            mesh,
            sites,
            materials,
            weights,
        })
    }

    /// The solver for the steps.
    pub(crate) fn solver(&self) -> Solver<'a> {
        let assembler = Assembler::new(self.space.clone(), self.tables.exactness());
        let [capacity, diffusion, reaction, across, up] = [0, 1, 2, 3, 4]
            .map(|index| move |cell: usize, out: &mut Vec<f64>| out.extend(&self.weights[cell][index]));
        let transfer = |entry: usize, out: &mut Vec<f64>| out.extend(self.boundary.transfer_weights(entry));
        let mass = assembler.blocks(&[(Term::Mass, &capacity)]);
        let stiffness = assembler.blocks(&[
            (Term::Diffusion, &diffusion),
            (Term::Mass, &reaction),
            (Term::Convection(0), &across),
            (Term::Convection(1), &up),
            (Term::Transfer, &transfer),
        ]);
        let is_symmetric = self.weights.iter().all(|[.., across, up]| across.is_empty() && up.is_empty());
        Solver::new(self.tables, &self.space, [mass, stiffness], is_symmetric)
    }
}
