//! One run on one mesh. Steps that contribute too much to the bound are halved on the way.

use lor_estimate::Mismatch;
use rayon::prelude::*;

use crate::Error;
use crate::bound::{Kernel, Ledger, Residuals, Shares, Start};
use crate::data::{Coefficient, mark_rough};
use crate::dense::largest;
use crate::scheme::{Discretisation, Fields, Level, Solver, StepData};
use crate::snapshot::Snapshot;

/// The shortest step, relative to the time at its end and to the length of the run.
const SHORTEST: [f64; 2] = [1e-14, 1e-28];

/// The multiplications in a factorisation that take as long as one coefficient does in a step.
const FACTORISATION_RATE: f64 = 2000.0;

/// What is asked of a run.
#[derive(Clone, Debug)]
pub(super) struct Plan {
    /// The ends of the steps, starting with 0.
    pub(super) levels: Vec<f64>,
    /// The most that one step may add to the bound, and the most for its boundary values.
    pub(super) allowances: [f64; 2],
    /// No step is halved once there are this many.
    pub(super) most_steps: usize,
    /// Solves of each step.
    pub(super) rounds: usize,
    /// An error that is not worth any effort, such as a corner function for a jump of that size.
    pub(super) negligible: f64,
}

pub(super) struct Run {
    pub(super) levels: Vec<f64>,
    pub(super) snapshots: Vec<Snapshot>,
    /// The square of the part of the bound that each triangle causes, at the output time where that is largest.
    pub(super) squares: Vec<f64>,
    /// On each triangle, whether some datum is too rough for polynomials.
    pub(super) rough: Vec<bool>,
    /// The largest magnitude of the solution.
    pub(super) size: f64,
    /// Vertices at which the boundary value jumps, and which have no corner function yet.
    pub(super) jumps: Vec<usize>,
    /// In steps of average cost.
    pub(super) effort: f64,
}

struct March<'a> {
    scheme: &'a Discretisation<'a>,
    kernel: &'a Kernel,
    plan: &'a Plan,
    solver: Solver<'a>,
    fields: Fields,
    mismatch: Option<Mismatch>,
    level: Level,
    ledger: Ledger,
    /// Those of the steps since the last output time.
    shares: Shares,
    run: Run,
}

pub(super) fn run(
    scheme: &Discretisation<'_>,
    kernel: &Kernel,
    plan: &Plan,
    outputs: &[f64],
) -> Result<Run, Error> {
    let ((level, parts), cells) = (scheme.start(), scheme.materials.len());
    let errors: Vec<_> = parts.iter().map(|part| part.errors).collect();
    let mut rough: Vec<_> = scheme
        .materials
        .iter()
        .map(|material| material.all().into_iter().any(Coefficient::is_rough))
        .collect();
    mark_rough(parts.iter().enumerate(), &mut rough);
    scheme.source.mark_rough(&mut rough);
    let (at_start, outputs) = outputs.split_at(usize::from(outputs[0] == 0.0));
    let snapshots = at_start.iter().map(|_| Snapshot::start(scheme, &level, &parts)).collect();
    let start = Start::new(scheme, &errors);
    let run = Run {
        levels: vec![0.0],
        snapshots,
        squares: vec![0.0; cells],
        rough,
        size: size(&level),
        jumps: Vec::new(),
        effort: 0.0,
    };
    let mut march = March {
        scheme,
        kernel,
        plan,
        solver: scheme.solver(),
        fields: Fields::default(),
        mismatch: None,
        level,
        shares: start.shares(kernel, outputs[0]),
        ledger: Ledger { start, steps: Vec::new() },
        run,
    };
    let mut pending: Vec<f64> = plan.levels[1..].iter().rev().copied().collect();
    for &output in outputs {
        march.advance(&mut pending, output)?;
    }
    Ok(march.finish())
}

fn size(level: &Level) -> f64 {
    largest(level.values.iter().chain(&level.heights).map(|value| value.abs()))
}

impl March<'_> {
    /// `pending` has the ends of the steps to come, the next one last.
    fn advance(&mut self, pending: &mut Vec<f64>, output: f64) -> Result<(), Error> {
        while let Some(&end) = pending.last().filter(|&&end| end <= output) {
            let start = self.run.levels[self.run.levels.len() - 1];
            let shortest = (SHORTEST[0] * end).max(SHORTEST[1] * self.scheme.setting.problem.end());
            let may_split =
                self.run.levels.len() + pending.len() <= self.plan.most_steps && end - start > shortest;
            if self.attempt([start, end], output, may_split)? {
                self.run.levels.extend(pending.pop());
            } else {
                pending.push(start + 0.5 * (end - start));
            }
        }
        self.run.snapshots.push(Snapshot::new(self.scheme, output, &self.level));
        let shares = std::mem::replace(&mut self.shares, Shares::new(self.run.squares.len()));
        self.run.squares.iter_mut().zip(shares.squares()).for_each(|(most, square)| *most = most.max(square));
        Ok(())
    }

    /// Takes the step, unless it may be split and should be.
    fn attempt(&mut self, times: [f64; 2], output: f64, may_split: bool) -> Result<bool, Error> {
        let (scheme, mut data) = (self.scheme, self.scheme.step_data(times, self.plan.negligible));
        let mut residuals = Residuals::of_data(scheme, &data);
        self.run.effort +=
            0.1 + 2.0 * data.source.modelled.iter().flatten().count() as f64 / scheme.materials.len() as f64;
        if may_split && self.is_too_long(&residuals, output) {
            return Ok(false);
        }
        self.run.jumps.extend(scheme.boundary.jumps(
            &data.boundary,
            scheme.setting.base.vertices().len(),
            self.plan.negligible,
        ));
        self.run.effort += 0.5 * self.plan.rounds as f64;
        let level =
            match scheme.step(&mut data, &self.level, (&mut self.solver, self.plan.rounds), &mut self.fields)
            {
                Err(Error::Step(lor_time::TimeError::Singular)) if may_split => return Ok(false),
                level => level?,
            };
        residuals.add_jump(scheme, &self.fields);
        if may_split && self.is_too_long(&residuals, output) {
            return Ok(false);
        }
        self.accept(&data, level, residuals, output);
        Ok(true)
    }

    fn is_too_long(&self, residuals: &Residuals, output: f64) -> bool {
        let exceeds = |time| {
            residuals
                .time_effects(self.kernel, time)
                .iter()
                .zip(self.plan.allowances)
                .any(|(effect, most)| *effect > most)
        };
        exceeds(output) || exceeds(self.scheme.setting.problem.end())
    }

    fn accept(&mut self, data: &StepData, level: Level, mut residuals: Residuals, output: f64) {
        let (scheme, Fields { flux, divergence, inflow, .. }) = (self.scheme, &self.fields);
        let mismatch = scheme
            .equilibrator
            .equilibrate(self.mismatch.take(), scheme.tables.modes, flux, divergence, inflow)
            .expect("the fields fit the mesh");
        let squares = residuals.add_space(scheme, data, &self.fields, &mismatch);
        // Where the solution grows, a later output time suffers more than the next.
        let seen_from = if self.kernel.grows() { scheme.setting.problem.end() } else { output };
        for time in [output].into_iter().chain((seen_from > output).then_some(seen_from)) {
            self.shares.add(scheme, (self.kernel, time), &residuals, &squares);
        }
        for (rough, modelled) in self.run.rough.iter_mut().zip(&data.source.modelled) {
            *rough |= *modelled == Some(true);
        }
        self.ledger.steps.push(residuals);
        self.run.size = self.run.size.max(size(&level));
        self.run.effort += 0.5;
        (self.level, self.mismatch) = (level, Some(mismatch));
    }

    fn finish(mut self) -> Run {
        let later = self.run.snapshots.par_iter_mut().filter(|snapshot| snapshot.time > 0.0);
        later.for_each(|snapshot| snapshot.add_terms(self.ledger.terms(self.kernel, snapshot.time)));
        self.run.jumps.sort_unstable();
        self.run.jumps.dedup();
        self.run.effort += self.solver.work
            / (FACTORISATION_RATE * (self.scheme.materials.len() * self.scheme.tables.terms) as f64);
        self.run
    }
}
