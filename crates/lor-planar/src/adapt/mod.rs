//! Runs on finer and finer meshes until the bound meets the tolerance.

mod budget;
mod exponent;
mod march;
mod marking;
mod planner;
mod singular;
mod survey;

use lor_problem::{Problem, Shortfall};

use crate::bound::{Constants, Geometry, Kernel};
use crate::dense::largest;
use crate::scheme::{Discretisation, Tables};
use crate::setting::Setting;
use crate::snapshot::Layout;
use crate::{Error, Options, Solution};
use march::Run;
use planner::{Next, Planner};
use singular::Singularities;

/// The most triangles.
pub(crate) const MOST_CELLS: usize = 250_000;

/// The largest parts of the bound over the output times.
#[derive(Clone, Copy, Debug)]
struct Parts {
    total: f64,
    space: f64,
    time: f64,
    rounding: f64,
}

impl Parts {
    fn of(run: &Run) -> Self {
        let most = |part: fn(&crate::bound::Terms) -> f64| {
            largest(run.snapshots.iter().map(|snapshot| part(&snapshot.terms)))
        };
        Self {
            total: most(|terms| terms.total()),
            space: most(|terms| terms.space()),
            time: most(|terms| terms.time),
            rounding: most(|terms| terms.rounding),
        }
    }
}

/// Solves a problem in the plane until the bound on its largest error meets the tolerance at every output time.
///
/// If that is out of reach, the best solution comes with a [`Shortfall`] and a bound that holds.
///
/// # Errors
/// If the options are invalid, or the problem is outside the hypotheses of the bound.
pub fn solve(problem: &Problem, options: &Options) -> Result<Solution, Error> {
    let outputs = options.outputs(problem.end())?;
    let setting = Setting::new(problem)?;
    let cells = setting.base.triangles().len();
    if cells > MOST_CELLS {
        return Err(Error::Limit { what: "triangles", limit: MOST_CELLS });
    }
    let mut planner = Planner::new(&setting, options, &outputs)?;
    let mut mesh = survey::mesh(&setting);
    let (mut tables, mut learnt, mut best) =
        (Tables::new(planner.degree, planner.modes)?, None, None::<(f64, Solution)>);
    let shortfall = loop {
        if (tables.degree, tables.modes) != (planner.degree, planner.modes) {
            tables = Tables::new(planner.degree, planner.modes)?;
        }
        let scheme = Discretisation::new(&setting, &tables, &mesh, &planner.jumps)?;
        let (geometry, singularities) = match &mut learnt {
            Some(learnt) => learnt,
            None => learnt.insert((Geometry::new(&scheme)?, Singularities::new(&scheme))),
        };
        let kernel = Kernel::new(Constants::new(&scheme, *geometry), problem.end())?;
        let run = march::run(&scheme, &kernel, &planner.plan, &outputs)?;
        let (parts, tolerance) = (Parts::of(&run), options.tolerance(run.size));
        report(&scheme, &run, parts, tolerance);
        let next = if parts.total <= tolerance && parts.total.is_finite() {
            Next::Stop(None)
        } else {
            planner.next(&scheme, &mesh, &run, singularities)
        };
        if matches!(next, Next::Stop(None)) || best.as_ref().is_none_or(|(bound, _)| parts.total < *bound) {
            best = Some((parts.total, solution(&scheme, run, tolerance)));
        }
        match next {
            Next::Stop(shortfall) => break shortfall,
            Next::Repeat => {}
            Next::Refine(finer) => mesh = finer,
        }
    };
    finish(best.map(|(_, solution)| solution), shortfall)
}

fn finish(best: Option<Solution>, shortfall: Option<Shortfall>) -> Result<Solution, Error> {
    let best = best.ok_or(Error::Unbounded("time"))?;
    let mut terms = best.snapshots.iter().flat_map(|snapshot| snapshot.terms.named());
    match terms.find(|(_, term)| !term.is_finite()) {
        Some((name, _)) => Err(Error::Unbounded(name)),
        None => Ok(Solution { shortfall, ..best }),
    }
}

fn solution(scheme: &Discretisation<'_>, run: Run, tolerance: f64) -> Solution {
    let problem = scheme.setting.problem;
    Solution {
        layout: Layout::new(scheme),
        initial: (0..scheme.mesh.region_count())
            .map(|region| problem.equation(region).initial().clone())
            .collect(),
        tolerance,
        suprema: scheme.setting.suprema,
        shortfall: None,
        unknowns: scheme.space.free_count(),
        steps: run.levels.len() - 1,
        snapshots: run.snapshots,
    }
}

fn report(scheme: &Discretisation<'_>, run: &Run, parts: Parts, tolerance: f64) {
    let (cells, steps, degree) = (scheme.materials.len(), run.levels.len() - 1, scheme.tables.degree);
    let terms = || {
        let last = run.snapshots.last().into_iter().flat_map(|snapshot| snapshot.terms.named());
        last.map(|(name, term)| format!("{name} {term:.1e}")).collect::<Vec<_>>().join(", ")
    };
    tracing::debug!(
        cells,
        degree,
        modes = scheme.tables.modes,
        steps,
        effort = run.effort as usize,
        "{:.2e}: {}",
        parts.total,
        terms()
    );
    let digits = |bound: f64| (run.size / bound).ln().max(0.0);
    let fraction =
        Some(digits(parts.total) / digits(tolerance)).filter(|fraction| *fraction < 1.0).unwrap_or(1.0);
    tracing::info!(target: "lor::progress", fraction, "bound {:.1e} with {cells} triangles and {steps} steps", parts.total);
}
