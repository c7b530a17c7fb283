//! The semi-discrete problem on an interval.

use std::ops::Range;
use std::sync::{Arc, OnceLock};

use lor_mesh::IntervalMesh;
use lor_problem::{Condition, Domain, Field, Problem};
use lor_time::{Complex64, ComplexFactor, Factor, System, TimeError};

use super::IntervalFunction;
use super::assembly::{Assembled, Assembler, Quadrature, sample};
use super::basis::Basis;
use super::operator::Operator;
use super::source::SourceLoad;
use super::tridiagonal::{Scalar, TridiagonalLu};
use crate::{Elements, FemError, Pencil};

const MAX_DEGREE: usize = 16;
/// The most entries that the element matrices may have between them.
const MAX_ENTRIES: usize = 1 << 24;

/// A problem on an interval as `M w' + A w = F`.
///
/// The unknowns w are the values at the nodes, from left to right, without the ends that have a given value g.
/// Where g is not zero they include `M⁻¹·(the column of that end)·g`, so that F needs no derivative of g;
/// [`function`](Self::function) takes that out again.
///
/// P1 on a slab with constant capacity and diffusion, no velocity and zero boundary values integrates the
/// nodal interpolants of the source and of `reaction·u`, as the elliptic estimator of Theorem 1 assumes.
/// Everything else takes a Gauss rule.
pub struct IntervalSystem {
    problem: Problem,
    mesh: Arc<IntervalMesh>,
    elements: Elements,
    basis: Basis,
    free: Range<usize>,
    mass: Operator,
    stiffness: Operator,
    pencil: OnceLock<Pencil>,
    source: SourceLoad,
    ends: Vec<End>,
}

/// The datum at one end of the interval, and what it adds to the system for each unit.
struct End {
    x: f64,
    node: usize,
    datum: Field,
    load: Vec<(usize, f64)>,
    /// For a given value, its share in the unknowns.
    lift: Option<Vec<f64>>,
}

impl IntervalSystem {
    /// Assembles `problem` on a mesh of its interval, with a degree of at most 16.
    pub fn new(problem: &Problem, mesh: IntervalMesh, elements: Elements) -> Result<Self, FemError> {
        let exponent = match *problem.domain() {
            Domain::Interval { left, right, symmetry, .. } if mesh.ends() == [left, right] => {
                symmetry.exponent()
            }
            _ => return Err(FemError::Domain),
        };
        elements.check_degree(MAX_DEGREE)?;
        let (cells, limit) = (mesh.cells(), MAX_ENTRIES / (elements.degree() + 1).pow(2));
        if cells > limit {
            return Err(FemError::TooLarge { cells, limit });
        }
        let (basis, equation) = (Basis::new(elements.degree()), problem.equation(0));
        let nodal = exponent == 0 && elements.degree() == 1 && suits_nodal_quadrature(problem);
        let quadrature = if nodal { Quadrature::Nodal } else { Quadrature::Gauss };
        let assembler =
            Assembler { mesh: &mesh, basis: &basis, exponent, quadrature, lumped: elements.is_lumped() };

        let transfer = [0, 1].map(|side| match problem.condition(side) {
            Some(Condition::Transfer { coefficient, .. }) => {
                let x = mesh.ends()[side];
                coefficient.eval(&[x], 0.0) * x.powi(exponent)
            }
            _ => 0.0,
        });
        let given = |side: usize| usize::from(matches!(problem.condition(side), Some(Condition::Value(_))));
        let free = given(0)..cells * elements.degree() + 1 - given(1);
        let (mass, stiffness) =
            (assembler.weighted_mass(equation.capacity()), assembler.stiffness(equation, transfer));
        let mut system = Self {
            mass: Operator::block(&mass, &free),
            stiffness: Operator::block(&stiffness, &free),
            pencil: OnceLock::new(),
            source: SourceLoad::new(&assembler, equation.source(), free.clone()),
            ends: Vec::new(),
            problem: problem.clone(),
            mesh: Arc::new(mesh),
            elements,
            basis,
            free,
        };
        for (side, node) in [0, cells * elements.degree()].into_iter().enumerate() {
            let x = system.mesh.ends()[side];
            let inflow = |weight: f64| vec![(node - system.free.start, weight)];
            let (datum, load, lift) = match problem.condition(side) {
                Some(Condition::Flux(flux)) => (flux, inflow(x.powi(exponent)), None),
                Some(Condition::Transfer { ambient, .. }) => (ambient, inflow(transfer[side]), None),
                Some(Condition::Value(value)) if value.as_constant() != Some(0.0) => {
                    let (lift, load) = system.lift(node, &mass, &stiffness)?;
                    (
                        value,
                        load.into_iter().enumerate().filter(|&(_, entry)| entry != 0.0).collect(),
                        Some(lift),
                    )
                }
                _ => continue,
            };
            system.ends.push(End { x, node, datum: datum.clone(), load, lift });
        }
        Ok(system)
    }

    /// What a unit value at `node` adds to the unknowns and to the load.
    fn lift(
        &self,
        node: usize,
        mass: &Assembled,
        stiffness: &Assembled,
    ) -> Result<(Vec<f64>, Vec<f64>), TimeError> {
        let entry = |of: &Assembled, row: usize| of.matrix.get(row, node).copied().unwrap_or(0.0);
        let mut lift: Vec<f64> = self.free.clone().map(|row| entry(mass, row)).collect();
        self.factor(0.0)?.solve(&mut lift);
        let mut load = vec![0.0; lift.len()];
        self.stiffness.apply(&lift, &mut load);
        load.iter_mut().zip(self.free.clone()).for_each(|(load, row)| *load -= entry(stiffness, row));
        Ok((lift, load))
    }

    /// The problem.
    pub fn problem(&self) -> &Problem {
        &self.problem
    }

    /// The mesh.
    pub fn mesh(&self) -> &IntervalMesh {
        &self.mesh
    }

    /// The elements.
    pub fn elements(&self) -> Elements {
        self.elements
    }

    /// The unknowns of the nodal interpolant of the start.
    pub fn initial_level(&self) -> Vec<f64> {
        let (vertices, degree) = (self.mesh.nodes(), self.basis.degree());
        let position = |node: usize| match (node / degree, node % degree) {
            (vertex, 0) => vertices[vertex],
            (cell, local) => vertices[cell] + self.basis.nodes[local] * (vertices[cell + 1] - vertices[cell]),
        };
        let nodes: Vec<f64> = self.free.clone().map(position).collect();
        let mut level = sample(self.problem.equation(0).initial(), &nodes);
        for (_, value, lift) in self.given_values(0.0) {
            level.iter_mut().zip(lift).for_each(|(unknown, share)| *unknown += share * value);
        }
        level
    }

    /// The function that the unknowns `level` stand for at time `t`.
    pub fn function(&self, t: f64, level: &[f64]) -> Result<IntervalFunction, FemError> {
        if level.len() != self.size() {
            return Err(FemError::Size);
        }
        let mut values = vec![0.0; self.mesh.cells() * self.basis.degree() + 1];
        values[self.free.clone()].copy_from_slice(level);
        for (node, value, lift) in self.given_values(t) {
            values[node] = value;
            values[self.free.clone()].iter_mut().zip(lift).for_each(|(inner, share)| *inner -= share * value);
        }
        Ok(IntervalFunction { mesh: self.mesh.clone(), basis: self.basis.clone(), values })
    }

    fn given_values(&self, t: f64) -> impl Iterator<Item = (usize, f64, &[f64])> {
        self.ends
            .iter()
            .filter_map(move |end| Some((end.node, end.datum.eval(&[end.x], t), end.lift.as_deref()?)))
    }

    fn tridiagonal<T: Scalar>(&self, shift: T) -> Option<TridiagonalLu<T>> {
        let rows = self.mass.tridiagonal_rows()?.zip(self.stiffness.tridiagonal_rows()?);
        TridiagonalLu::new(rows.map(|(m, a)| [0, 1, 2].map(|k| T::from(m[k]) + shift * T::from(a[k]))))
    }

    fn pencil(&self) -> &Pencil {
        self.pencil.get_or_init(|| Pencil::of_one_size(&self.mass.matrix, &self.stiffness.matrix))
    }
}

fn suits_nodal_quadrature(problem: &Problem) -> bool {
    let equation = problem.equation(0);
    equation.capacity().as_constant().is_some()
        && equation.diffusion().as_constant().is_some()
        && !equation.has_convection()
        && problem.conditions().all(Condition::is_zero_value)
}

impl System for IntervalSystem {
    fn size(&self) -> usize {
        self.free.len()
    }

    fn apply_mass(&self, u: &[f64], out: &mut [f64]) {
        self.mass.apply(u, out);
    }

    fn apply_stiffness(&self, u: &[f64], out: &mut [f64]) {
        self.stiffness.apply(u, out);
    }

    fn load(&self, t: f64, out: &mut [f64]) {
        self.source.fill(t, out);
        for end in &self.ends {
            let datum = end.datum.eval(&[end.x], t);
            end.load.iter().for_each(|&(row, weight)| out[row] += weight * datum);
        }
    }

    fn factor(&self, shift: f64) -> Result<Box<dyn Factor>, TimeError> {
        self.tridiagonal(shift).map_or_else(|| self.pencil().factor(shift), |factor| Ok(Box::new(factor)))
    }

    fn factor_complex(&self, shift: Complex64) -> Result<Box<dyn ComplexFactor>, TimeError> {
        self.tridiagonal(shift)
            .map_or_else(|| self.pencil().factor_complex(shift), |factor| Ok(Box::new(factor)))
    }
}
