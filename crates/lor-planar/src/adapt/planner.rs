//! What to do after a run that missed the tolerance. Nothing here can make a bound false.

use lor_fem::triangle::Polynomials;
use lor_problem::{Shortfall, Suprema};

use super::Parts;
use super::budget::{self, Budget};
use super::march::{Plan, Run};
use super::marking::{Errors, Marks};
use super::singular::Singularities;
use crate::scheme::{Discretisation, Mesh};
use crate::setting::Setting;
use crate::{Error, Options};

/// The degrees for smooth solutions and for rough data.
const HIGHEST_DEGREE: usize = 8;
const ROUGH_DEGREE: usize = 4;

/// The steps of the first run. Closures are only sampled, so they get more.
const FIRST_STEPS: f64 = 4.0;
const FIRST_STEPS_SAMPLED: f64 = 64.0;

/// The parts of the tolerance that the mesh and the steps are meant to use.
const SPACE_SHARE: f64 = 0.6;
const TIME_SHARE: f64 = 0.25;

pub(super) enum Next {
    Stop(Option<Shortfall>),
    /// Run again on the same mesh.
    Repeat,
    Refine(Mesh),
}

pub(super) struct Planner<'a> {
    options: &'a Options,
    pub(super) plan: Plan,
    pub(super) degree: usize,
    /// The Legendre modes in time.
    pub(super) modes: usize,
    /// Whether the degree has been lowered for rough data.
    is_rough: bool,
    /// The vertices with a corner function.
    pub(super) jumps: Vec<usize>,
    outputs: usize,
    /// What all steps together were allowed to add to the bound.
    time_goal: f64,
    /// The part of that which one step may use.
    step_share: f64,
    /// The error in space that the last refinement was expected to leave.
    expected: f64,
    budget: Budget,
}

impl<'a> Planner<'a> {
    pub(super) fn new(setting: &Setting<'_>, options: &'a Options, outputs: &[f64]) -> Result<Self, Error> {
        let levels = super::survey::levels(setting, first_levels(setting, outputs));
        let cells = setting.base.triangles().len();
        let degree = first_degree(cells);
        let modes = if degree < 4 || outputs.len() > 30 { 4 } else { 6 };
        budget::check_first_run(levels.len() - 1, budget::step_work(cells, degree, modes))?;
        Ok(Self {
            options,
            plan: Plan {
                most_steps: 0,
                levels,
                allowances: [f64::INFINITY; 2],
                rounds: 1,
                negligible: 0.01 * options.tolerance(0.0),
            },
            degree,
            modes,
            is_rough: false,
            jumps: Vec::new(),
            outputs: outputs.len(),
            time_goal: f64::INFINITY,
            step_share: 0.3,
            expected: f64::INFINITY,
            budget: Budget::new(options.effort),
        })
    }

    pub(super) fn next(
        &mut self,
        scheme: &Discretisation<'_>,
        mesh: &Mesh,
        run: &Run,
        singularities: &mut Singularities,
    ) -> Next {
        let (parts, tolerance) = (Parts::of(run), self.options.tolerance(run.size));
        self.budget.record(
            run.effort * budget::step_work(scheme.materials.len(), self.degree, self.modes),
            parts.total,
        );
        let was_rounded =
            self.plan.rounds == 1 && parts.rounding > 0.1 * tolerance && parts.rounding > 0.01 * parts.total;
        // Where rounding alone exceeds the tolerance, the last digit is not worth the work.
        let floor = parts.rounding * if parts.rounding > tolerance { 8.0 } else { 1.5 };
        let goal = if floor.is_finite() { tolerance.max(floor) } else { tolerance };
        if parts.total <= goal && !was_rounded {
            return Next::Stop(Some(Shortfall::Rounding));
        } else if let Some(shortfall) = self.budget.reason_to_stop(parts, tolerance, rough_share(run) > 0.6) {
            return Next::Stop(Some(shortfall));
        }
        self.plan.rounds += usize::from(was_rounded);
        self.plan.negligible = 0.01 * goal;
        let known = self.jumps.len();
        self.jumps.extend(run.jumps.iter().filter(|vertex| !self.jumps.contains(vertex)).collect::<Vec<_>>());
        let free = if parts.rounding < goal { goal - parts.rounding } else { goal };
        self.plan_steps(run, parts, free);
        if self.budget.runs() == 1 && run.size > 1e6 * goal {
            self.modes += 2;
        }
        if self.jumps.len() > known {
            singularities.add_jumps(&self.jumps[known..]);
            singularities.forget();
            return Next::Repeat;
        }
        // While the steps dominate, the errors in space belong to a solution that is still far off.
        let target = (SPACE_SHARE * free)
            .max(if parts.time.is_finite() { 0.03 * parts.time } else { f64::MAX })
            .max(1e-4 * parts.space.min(1e300));
        if parts.space <= target.max((0.97 - TIME_SHARE) * free) {
            return Next::Repeat;
        }
        self.refine(scheme, mesh, (run, parts.space), singularities, target)
    }

    fn plan_steps(&mut self, run: &Run, parts: Parts, free: f64) {
        if parts.time > self.time_goal && run.levels.len() <= self.plan.most_steps {
            self.step_share *= (0.5 * self.time_goal / parts.time).max(1e-3);
        }
        let steps = run.levels.len() as f64;
        // Where data are rough, the next run will not gain much in space.
        let gain = if rough_share(run) > 0.5 { 0.05 } else { 1e-3 };
        self.time_goal = (TIME_SHARE * free).max(gain * parts.space.min(1e300));
        self.plan.allowances = [self.step_share, 0.4].map(|share| share * self.time_goal);
        self.plan.most_steps =
            (16.0 * steps + 500.0).min(steps * (0.5 * self.budget.growth()).max(1.0)) as usize;
        self.plan.levels.clone_from(&run.levels);
    }

    fn refine(
        &mut self,
        scheme: &Discretisation<'_>,
        mesh: &Mesh,
        (run, space): (&Run, f64),
        singularities: &mut Singularities,
        target: f64,
    ) -> Next {
        let (cells, sum) = (scheme.materials.len(), run.squares.iter().sum::<f64>());
        let square = |share: &f64| if sum.is_finite() { share / sum * space * space } else { *share };
        let squares: Vec<_> = run.squares.iter().map(square).collect();
        let singular = singularities.observe(scheme, &squares);
        let errors = Errors { mesh: scheme.mesh, degree: self.degree, squares, singular, rough: &run.rough };
        // Rough data converge more slowly than expected. Aim lower by what the last refinement fell short.
        let shortfall = if self.budget.runs() > 3 && space.is_finite() {
            (space / self.expected).clamp(1.0, 10.0)
        } else {
            1.0
        };
        let growth = self.budget.growth();
        let most =
            budget::most_cells(self.degree, self.modes, self.outputs).min((growth * cells as f64) as usize);
        let mut room = most.saturating_sub(cells).min(6 * cells + 500);
        while room > cells / 10 {
            let mut marks = errors.mark(target / shortfall, room);
            if self.change_degree(&marks, run) {
                singularities.forget();
                if !self.is_rough {
                    self.expected = f64::INFINITY;
                    return Next::Repeat;
                }
                marks.expected = f64::INFINITY;
            }
            let Ok(finer) = mesh.refine(&marks.bisections, &marks.towards) else {
                return Next::Stop(Some(Shortfall::Rounding));
            };
            match finer.origins.len() {
                count if count == cells => return Next::Stop(Some(Shortfall::Stalled)),
                count if count > most => room /= 2,
                count => {
                    let affordable = (growth * (run.levels.len() * cells) as f64 / count as f64) as usize;
                    (self.expected, self.plan.most_steps) =
                        (marks.expected, self.plan.most_steps.min(affordable));
                    return Next::Refine(finer);
                }
            }
        }
        Next::Stop(Some(Shortfall::WorkLimit))
    }

    /// A smooth solution that asks for many triangles is better served by a higher degree, and rough data by
    /// a lower one.
    fn change_degree(&mut self, marks: &Marks, run: &Run) -> bool {
        let (degree, higher, cells) = (self.degree, (self.degree + 2).min(HIGHEST_DEGREE), run.squares.len());
        if rough_share(run) > 0.6 {
            if cells > 300 && marks.rough > cells / 3 && self.budget.runs() > 2 {
                (self.degree, self.is_rough) = (degree.min(ROUGH_DEGREE), true);
            }
        } else if !self.is_rough
            && marks.smooth > cells.max(marks.added / 2)
            && 2 * cells <= budget::most_cells(higher, self.modes, self.outputs)
            && self.budget.growth() > 4.0
        {
            self.degree = higher;
        }
        self.degree != degree
    }
}

/// The part of the error in space that arises on triangles with rough data.
fn rough_share(run: &Run) -> f64 {
    let rough = run.squares.iter().zip(&run.rough).filter(|(_, is_rough)| **is_rough).map(|(share, _)| share);
    rough.sum::<f64>() / run.squares.iter().sum::<f64>()
}

/// The highest degree with which the first mesh is still cheap.
fn first_degree(cells: usize) -> usize {
    [6, 4, 3].into_iter().find(|&degree| cells * Polynomials::count(degree) <= 100_000).unwrap_or(2)
}

/// Levels at the output times and the switches, and equal steps between them in powers of two.
fn first_levels(setting: &Setting<'_>, outputs: &[f64]) -> Vec<f64> {
    let end = setting.problem.end();
    let mut marks = [&[0.0], outputs, &setting.switches.lines(2, [&[0.0], outputs].concat())].concat();
    marks.retain(|mark| (0.0..=end).contains(mark));
    marks.sort_by(f64::total_cmp);
    marks.dedup();
    let steps = if setting.suprema == Suprema::Verified { FIRST_STEPS } else { FIRST_STEPS_SAMPLED };
    let mut levels = vec![0.0];
    for pair in marks.windows(2) {
        let length = pair[1] - pair[0];
        let count = ((steps * length / end - 1e-6).ceil() as usize).next_power_of_two();
        levels
            .extend((1..count).map(|step| pair[0] + length * (step as f64 / count as f64)).chain([pair[1]]));
    }
    levels
}
