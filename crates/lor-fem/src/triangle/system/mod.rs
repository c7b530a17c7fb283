//! The semi-discrete problem on a triangulation.

mod boundary;
mod matrices;
#[cfg(test)]
mod tests;

use std::sync::Arc;

use lor_mesh::Triangulation;
use lor_problem::{Condition, Problem};
use lor_time::{Complex64, ComplexFactor, Factor, System, TimeError};

use super::{Assembler, CellSampler, TriangleSpace};
use crate::{Elements, FemError, Pencil, TriangleFunction};
use boundary::BoundaryData;
use matrices::{Rows, multiply};

/// The most triangles times the square of the degree, which is about twice the number of unknowns.
const MAX_SIZE: usize = 1 << 21;

/// A problem in the plane as `M w' + A w = F`.
///
/// The unknowns w are the values at the free nodes of the [`space`](Self::space). Where boundary values g move,
/// they include `M⁻¹·(the columns of those nodes)·g`, so that F needs no derivative of g;
/// [`function`](Self::function) takes that out again.
pub struct TriangleSystem {
    problem: Problem,
    elements: Elements,
    space: Arc<TriangleSpace>,
    assembler: Assembler,
    mass: Rows,
    stiffness: Rows,
    pencil: Pencil,
    source: CellSampler,
    boundary: BoundaryData,
    /// M, factorised, if boundary values have a share in the unknowns.
    lifting: Option<Box<dyn Factor>>,
    /// F, if it does not change.
    steady_load: Option<Vec<f64>>,
}

impl TriangleSystem {
    /// Assembles `problem` on a triangulation of its domain, with a degree of at most 10.
    ///
    /// The mesh may have 2²¹/degree² triangles: 1024 × 1024 cells for P1.
    pub fn new(problem: &Problem, mesh: Triangulation, elements: Elements) -> Result<Self, FemError> {
        if !problem.domain().as_plane().is_some_and(|domain| is_same_domain(domain.coarsest(), &mesh)) {
            return Err(FemError::Domain);
        }
        let degree = elements.degree();
        elements.check_degree(TriangleSpace::MAX_DEGREE)?;
        let (cells, limit) = (mesh.triangles().len(), MAX_SIZE / degree.pow(2));
        if cells > limit {
            return Err(FemError::TooLarge { cells, limit });
        }
        let is_fixed = |part| matches!(problem.condition(part), Some(Condition::Value(_)));
        let space = TriangleSpace::new(Arc::new(mesh), degree, is_fixed);
        let space = Arc::new(space.ok_or(FemError::Degree { degree, limit: TriangleSpace::MAX_DEGREE })?);
        let assembler = Assembler::new(space.clone(), 2 * degree);
        let boundary = BoundaryData::new(problem, space.clone(), &assembler);
        let ([mass, stiffness], source) = rayon::join(
            || matrices::assemble(problem, &space, &assembler, &boundary.transfer, elements.is_lumped()),
            || {
                CellSampler::new(space.mesh(), assembler.rule().points(), |region| {
                    problem.equation(region).source()
                })
            },
        );
        let pencil = Pencil::of_one_size(&mass.free, &stiffness.free);
        let lifts = boundary.has_moving_values() && mass.fixed.nnz() > 0;
        let mut system = Self {
            problem: problem.clone(),
            lifting: lifts.then(|| pencil.factor(0.0)).transpose()?,
            steady_load: None,
            elements,
            space,
            assembler,
            mass,
            stiffness,
            pencil,
            source,
            boundary,
        };
        if !system.source.depends_on_time() && !system.boundary.depends_on_time() {
            let mut load = vec![0.0; system.size()];
            system.load(0.0, &mut load);
            system.steady_load = Some(load);
        }
        Ok(system)
    }

    /// The problem.
    pub fn problem(&self) -> &Problem {
        &self.problem
    }

    /// The mesh and the nodes.
    pub fn space(&self) -> &Arc<TriangleSpace> {
        &self.space
    }

    /// The elements.
    pub fn elements(&self) -> Elements {
        self.elements
    }

    /// The unknowns of the nodal interpolant of the start. Where regions meet, a node takes the mean over
    /// the triangles round it.
    pub fn initial_level(&self) -> Vec<f64> {
        let (mesh, nodes) = (self.space.mesh(), self.space.reference_nodes());
        let mut samples = vec![0.0; mesh.triangles().len() * nodes.len()];
        CellSampler::new(mesh, nodes, |region| self.problem.equation(region).initial()).fill(
            0.0,
            0,
            &mut samples,
        );
        let cell_nodes = (0..mesh.triangles().len()).flat_map(|cell| self.space.cell_nodes(cell)).copied();
        let mut level = means(self.size(), cell_nodes.zip(samples).filter(|&(node, _)| node < self.size()));
        level.iter_mut().zip(self.lift(&self.boundary.values(0.0))).for_each(|(sum, share)| *sum += share);
        level
    }

    /// The function that the unknowns `level` stand for at time `t`.
    pub fn function(&self, t: f64, level: &[f64]) -> Result<TriangleFunction, FemError> {
        if level.len() != self.size() {
            return Err(FemError::Size);
        }
        let given = self.boundary.values(t);
        let mut values = [level, &given].concat();
        values.iter_mut().zip(self.lift(&given)).for_each(|(value, share)| *value -= share);
        Ok(TriangleFunction { space: self.space.clone(), values })
    }

    /// The share of the `given` boundary values in the unknowns, or nothing if they have none.
    fn lift(&self, given: &[f64]) -> Vec<f64> {
        let Some(mass) = &self.lifting else { return Vec::new() };
        let mut lift = vec![0.0; self.size()];
        multiply(&self.mass.fixed, given, &mut lift, |_, product| product);
        mass.solve(&mut lift);
        lift
    }
}

/// Whether two meshes agree in all that refinement preserves and that is quick to compare.
fn is_same_domain(first: &Triangulation, second: &Triangulation) -> bool {
    let outline = |mesh: &Triangulation| (mesh.bounds(), mesh.region_count(), mesh.part_count());
    let area = |mesh: &Triangulation| (0..mesh.triangles().len()).map(|cell| mesh.area(cell)).sum::<f64>();
    outline(first) == outline(second) && (area(first) / area(second) - 1.0).abs() < 1e-8
}

/// For each of `size` nodes, the mean of the values that come with it. Equal values give exactly that value.
fn means(size: usize, entries: impl Iterator<Item = (usize, f64)>) -> Vec<f64> {
    let (mut means, mut counts) = (vec![0.0; size], vec![0.0; size]);
    for (node, value) in entries {
        counts[node] += 1.0;
        means[node] += (value - means[node]) / counts[node];
    }
    means
}

impl System for TriangleSystem {
    fn size(&self) -> usize {
        self.space.free_count()
    }

    fn apply_mass(&self, u: &[f64], out: &mut [f64]) {
        multiply(&self.mass.free, u, out, |_, product| product);
    }

    fn apply_stiffness(&self, u: &[f64], out: &mut [f64]) {
        multiply(&self.stiffness.free, u, out, |_, product| product);
    }

    fn load(&self, t: f64, out: &mut [f64]) {
        if let Some(load) = &self.steady_load {
            return out.copy_from_slice(load);
        }
        let given = self.boundary.values(t);
        multiply(&self.stiffness.fixed, &given, out, |_, product| -product);
        if self.lifting.is_some() {
            multiply(&self.stiffness.free, &self.lift(&given), out, |sum, product| sum + product);
        }
        self.assembler.add_load(|first, values| self.source.fill(t, first, values), out);
        self.boundary.add_inflow(t, &self.assembler, out);
    }

    fn factor(&self, shift: f64) -> Result<Box<dyn Factor>, TimeError> {
        self.pencil.factor(shift)
    }

    fn factor_complex(&self, shift: Complex64) -> Result<Box<dyn ComplexFactor>, TimeError> {
        self.pencil.factor_complex(shift)
    }
}
