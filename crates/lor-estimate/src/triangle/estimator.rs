//! The elliptic estimator for P1 on triangles.

use std::f64::consts::PI;
use std::sync::{Arc, Mutex};

use lor_fem::TriangleSystem;
use lor_fem::triangle::{Assembler, CellSampler, Jacobian, Term, TriangleSpace};
use lor_time::Factor;
use rayon::prelude::*;

use super::quadratic::{self, TERMS, Tables};
use super::{CHUNK, EXACTNESS, RULE_POINTS, SAMPLES, dot, local_values, sample_points};
use crate::norm::{Largest, max_norm};
use crate::setting::Setting;
use crate::{EllipticEstimator, EllipticProblem, Equilibrator, Hypothesis, Mismatch};

const MAX_TRIANGLES: usize = 1 << 20;

/// Problems are estimated side by side, as many as have this many triangles between them.
const TRIANGLES_AT_ONCE: usize = 2 * MAX_TRIANGLES;
/// What the estimator needs at its peak, as measured.
const BYTES_PER_TRIANGLE: usize = 4000;

/// A bound with explicit constants on the error of any P1 function, lumped or not, on any triangulation.
///
/// It solves the same steady problem in P2 for w, and equilibrates the flux of w. Then
/// `η = ‖w − y_h‖∞ + N(F) + R(r)`, where F is the mismatch of the flux and r what is left of the load.
/// Only r is sampled. `docs/theorem-2d.md` defines the terms and proves the bound.
///
/// It needs constant capacity and diffusion, no velocity, a reaction of at least 0, zero boundary values
/// and at most 2²⁰ triangles. It goes with [`TriangleDiscretisation`](crate::TriangleDiscretisation).
pub struct TriangleEstimator {
    linear: Arc<TriangleSpace>,
    quadratic: Arc<TriangleSpace>,
    assembler: Assembler,
    /// The P2 matrix of `−Δ + absorption`, which is the operator divided by the diffusivity.
    factor: Box<dyn Factor>,
    equilibrator: Equilibrator,
    tables: Tables,
    points: [[f64; 3]; SAMPLES],
    /// Reaction over diffusion at the sample points of each triangle, or nothing if it is 0.
    absorption: Vec<[f64; SAMPLES]>,
    least_absorption: f64,
    diffusivity: f64,
    area: f64,
    /// The memory of earlier estimates. Fresh pages would take a fifth of the time.
    spare: Mutex<Vec<(Residuals, Option<Mismatch>)>>,
}

/// What w gives on each triangle.
#[derive(Default)]
struct Residuals {
    gradients: Vec<[[f64; TERMS]; 2]>,
    divergences: Vec<[f64; TERMS]>,
    /// How far the samples of the load are from the divergence.
    remainders: Vec<f64>,
    /// `‖w − y_h‖∞`.
    distance: f64,
}

impl TriangleEstimator {
    /// The estimator for `system`, or the hypothesis that it does not meet.
    pub fn new(system: &TriangleSystem) -> Result<Self, Hypothesis> {
        Hypothesis::LinearElements.require(system.elements().degree() == 1)?;
        let Setting { capacity, diffusivity, least_reaction } = Setting::of(system.problem())?;
        let mesh = system.space().mesh();
        Hypothesis::FewerTriangles.require(mesh.triangles().len() <= MAX_TRIANGLES)?;
        // A failed allocation later on would abort the process.
        let mut trial = Vec::<u8>::new();
        let has_memory = trial.try_reserve_exact(BYTES_PER_TRIANGLE * mesh.triangles().len()).is_ok();
        drop(std::hint::black_box(trial));
        Hypothesis::FewerTriangles.require(has_memory)?;
        let absorption = absorption(system, capacity * diffusivity);
        let quadratic = TriangleSpace::new(mesh.clone(), 2, |_| true).ok_or(Hypothesis::FewerTriangles)?;
        let quadratic = Arc::new(quadratic);
        let assembler = Assembler::new(quadratic.clone(), EXACTNESS);
        let at_rule = |cell: usize, out: &mut Vec<f64>| {
            out.extend(absorption.get(cell).map_or(&[][..], |all| &all[..RULE_POINTS]))
        };
        let matrix = assembler.matrix(&[(Term::Diffusion, &|_, out| out.push(1.0)), (Term::Mass, &at_rule)]);
        // The factorisation is serial, so the other threads set up the flux meanwhile.
        let (factor, equilibrator) = rayon::join(
            || quadratic.factor(matrix),
            || Equilibrator::new(mesh.clone(), 2, |_| true, |_| 1.0),
        );
        let factor = factor.map_err(|_| Hypothesis::FewerTriangles)?;
        Ok(Self {
            linear: system.space().clone(),
            tables: Tables::new(&quadratic),
            points: sample_points(),
            least_absorption: least_reaction.abs() / diffusivity,
            area: (0..mesh.triangles().len()).map(|cell| mesh.area(cell)).sum(),
            quadratic,
            assembler,
            factor,
            equilibrator,
            absorption,
            diffusivity,
            spare: Mutex::default(),
        })
    }

    fn cells(&self) -> usize {
        self.linear.mesh().triangles().len()
    }

    /// `scale·g` at the first sample points of a triangle.
    fn load<const POINTS: usize>(
        &self,
        problem: &EllipticProblem<'_>,
        scale: f64,
        cell: usize,
    ) -> [f64; POINTS] {
        let corners = local_values(&self.linear, problem.discrete_load, cell);
        let source = problem.source.map_or(&[0.0; POINTS][..], |source| &source[cell * SAMPLES..][..POINTS]);
        std::array::from_fn(|point| scale * (dot(&self.points[point], &corners) + source[point]))
    }

    /// The P2 unknowns of w, for the load `scale·g`.
    fn solve(&self, problem: &EllipticProblem<'_>, scale: f64) -> Vec<f64> {
        let mut unknowns = vec![0.0; self.quadratic.free_count()];
        let sample = |first: usize, out: &mut [f64]| {
            for (cell, out) in (first..).zip(out.as_chunks_mut::<RULE_POINTS>().0) {
                *out = self.load(problem, scale, cell);
            }
        };
        self.assembler.add_load(sample, &mut unknowns);
        self.factor.solve(&mut unknowns);
        unknowns
    }

    fn fill_residuals(&self, problem: &EllipticProblem<'_>, scale: f64, residuals: &mut Residuals) {
        let unknowns = self.solve(problem, scale);
        let on_cell = |cell: usize| {
            let nodal = local_values(&self.quadratic, &unknowns, cell);
            let mut wanted: [f64; SAMPLES] = self.load(problem, -scale, cell);
            for (point, absorption) in self.absorption.get(cell).into_iter().flatten().enumerate() {
                wanted[point] += absorption * self.tables.sample(&nodal, point);
            }
            (
                self.tables.gradient(&nodal, &Jacobian::new(self.linear.mesh(), cell)),
                self.tables.project(&wanted),
            )
        };
        let cells = || (0..self.cells()).into_par_iter().with_min_len(CHUNK);
        let Residuals { gradients, divergences, remainders, distance } = residuals;
        gradients.resize(self.cells(), Default::default());
        divergences.resize(self.cells(), Default::default());
        remainders.resize(self.cells(), 0.0);
        cells().zip((gradients, divergences, remainders)).for_each(
            |(cell, (gradient, divergence, remainder))| {
                (*gradient, (*divergence, *remainder)) = on_cell(cell);
            },
        );
        let distances = cells().map(|cell| {
            let corners =
                local_values(&self.linear, problem.solution, cell).map(|y| y * (scale * self.diffusivity));
            let mut largest = Largest::default();
            largest.include(quadratic::distance(&local_values(&self.quadratic, &unknowns, cell), &corners));
            largest
        });
        *distance = distances.max().unwrap_or_default().get();
    }

    /// R(r): the least of three bounds on the solution for the load r.
    fn remainder_bound(&self, remainders: &[f64], mismatch: &Mismatch) -> f64 {
        let (mut supremum, mut square) = (Largest::default(), 0.0);
        for (cell, remainder) in remainders.iter().enumerate() {
            // A quadratic is at most TERMS times its root mean square.
            let defect = mismatch.defect(cell, 0);
            supremum.include(remainder + TERMS as f64 * defect);
            square += self.linear.mesh().area(cell) / self.area * (remainder + defect).powi(2);
        }
        let (supremum, reach) = (supremum.get(), self.area / (4.0 * PI));
        (reach * supremum).min(reach * (2.0 * square).sqrt()).min(supremum / self.least_absorption)
    }
}

fn absorption(system: &TriangleSystem, diffusion: f64) -> Vec<[f64; SAMPLES]> {
    let (problem, mesh) = (system.problem(), system.space().mesh());
    if problem.equations().iter().all(|equation| equation.reaction().as_constant() == Some(0.0)) {
        return Vec::new();
    }
    let mut samples = vec![[0.0; SAMPLES]; mesh.triangles().len()];
    let sampler = CellSampler::new(mesh, &sample_points(), |region| problem.equation(region).reaction());
    sampler.fill(0.0, 0, samples.as_flattened_mut());
    samples.as_flattened_mut().iter_mut().for_each(|value| *value /= diffusion);
    samples
}

impl EllipticEstimator for TriangleEstimator {
    fn estimate(&self, problem: &EllipticProblem<'_>) -> f64 {
        let unknowns = self.linear.free_count();
        let source = problem.source.unwrap_or_default();
        if [problem.solution.len(), problem.discrete_load.len()] != [unknowns; 2]
            || problem.source.is_some_and(|source| source.len() != SAMPLES * self.cells())
        {
            return f64::NAN;
        }
        // The problem is linear. With a flux of order 1, its powers neither overflow nor vanish.
        let size = max_norm(problem.discrete_load) + max_norm(source);
        let scale = (size * self.area.sqrt()).recip();
        if !size.is_finite() || scale.is_infinite() {
            return max_norm(problem.solution) + size * self.area / (4.0 * PI * self.diffusivity);
        }
        let spare = self.spare.lock().ok().and_then(|mut spare| spare.pop());
        let (mut residuals, earlier) = spare.unwrap_or_default();
        self.fill_residuals(problem, scale, &mut residuals);
        let mismatch = self.equilibrator.equilibrate(
            earlier,
            1,
            residuals.gradients.as_flattened().as_flattened(),
            residuals.divergences.as_flattened(),
            &[],
        );
        let estimate = mismatch.as_ref().map_or(f64::NAN, |mismatch| {
            let (of_flux, of_remainder) = rayon::join(
                || mismatch.elliptic_bound(0),
                || self.remainder_bound(&residuals.remainders, mismatch),
            );
            (residuals.distance + of_flux + of_remainder) / (scale * self.diffusivity)
        });
        if let Ok(mut spare) = self.spare.lock() {
            spare.push((residuals, mismatch));
        }
        estimate
    }

    fn estimate_all(&self, problems: &[EllipticProblem<'_>]) -> Vec<f64> {
        let side_by_side = |problems: &[EllipticProblem<'_>]| {
            problems.par_iter().map(|problem| self.estimate(problem)).collect::<Vec<_>>()
        };
        problems.chunks(TRIANGLES_AT_ONCE / self.cells()).flat_map(side_by_side).collect()
    }
}
