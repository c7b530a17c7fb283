//! `lor solve`.

use lor::{Adaptive, Problem, Solution};

use crate::args::{GridArgs, SolveArgs};
use crate::failure::Failure;
use crate::output::SolutionFiles;
use crate::reading::{Probe, bound_text, number_text, shortened};
use crate::{input, json, report};

pub(crate) fn run(args: &SolveArgs) -> Result<(), Failure> {
    let (problem, inputs) = input::read(&args.input)?;
    let times = if args.times.is_empty() { vec![problem.end()] } else { args.times.clone() };
    let mut points: Vec<Vec<f64>> = args.probe.iter().map(|point| point.0.clone()).collect();
    for (&time, point) in times.iter().flat_map(|time| points.iter().map(move |point| (time, point))) {
        lor::check_point(&problem, point, time).map_err(|error| bad_probe(&problem, &error))?;
    }
    if points.is_empty() && !args.json {
        points = overview_points(&problem);
    }

    let files = SolutionFiles::plan(&args.output, &times, &inputs)?;
    let solution = solve(&problem, args)?;
    let probes = Probe::read_all(&solution, &times, &points)?;
    let written = files.write(&solution, if args.probe.is_empty() { &[] } else { &probes });
    crate::print(&if args.json {
        json::solution(&solution, &times, &probes)?
    } else {
        report::solution(&solution, args.tol.is_none(), &probes)
    })?;
    written?;

    let (Some(reason), Some(tolerance)) = (solution.shortfall(), solution.tolerance()) else { return Ok(()) };
    let worst = times
        .iter()
        .try_fold(solution.bound(), |worst, &time| solution.bound_at(time).map(|bound| bound.max(worst)))?;
    let (tolerance, bound) = (number_text(tolerance), bound_text(worst));
    Err(Failure::Tolerance(format!(
        "the tolerance of {tolerance} was not reached: {reason}; the bound of {bound} holds"
    )))
}

fn solve(problem: &Problem, args: &SolveArgs) -> Result<Solution, Failure> {
    if let (Some(&[method]), Some(steps)) = (args.method, args.steps) {
        let run = args.grid.run(steps, args.grid.elements(method)?).times(&args.times);
        return run.solve(problem, &method).map_err(|error| args.grid.explain(error));
    }
    if args.grid != GridArgs::default() {
        let message = "--cells, --degree, --grading, --lumped and --split need --method and --steps";
        return Err(Failure::Input(message.into()));
    }
    let adaptive = Adaptive::new().times(&args.times);
    Ok(args.tol.into_iter().fold(adaptive, Adaptive::tolerance).solve(problem)?)
}

fn bad_probe(problem: &Problem, error: &lor::Error) -> Failure {
    let advice = match error {
        lor::Error::Dimension { dimension: 1, .. } => {
            "; write decimals with a point, and repeat --probe for several points".into()
        }
        lor::Error::Dimension { .. } => "; write X,Y".into(),
        lor::Error::OutsideDomain(_) => format!(", which lies within {}", report::extent(problem.domain())),
        _ => String::new(),
    };
    Failure::Input(format!("cannot probe: {error}{advice}"))
}

/// A few points across the domain, for a report without probes.
fn overview_points(problem: &Problem) -> Vec<Vec<f64>> {
    // The printed position is short, and the value is taken exactly there.
    let along = |[low, high]: [f64; 2], fraction: f64| {
        let x = low * (1.0 - fraction) + high * fraction;
        if fraction.fract() == 0.0 { x } else { shortened(x, 1e-3 * (high - low)) }
    };
    let bounds = problem.domain().bounds();
    let mut points: Vec<Vec<f64>> = match bounds[..] {
        [x, y] => [0.25, 0.5, 0.75]
            .iter()
            .flat_map(|&i| [0.25, 0.5, 0.75].map(|j| vec![along(x, i), along(y, j)]))
            .collect(),
        _ => [0.0, 0.25, 0.5, 0.75, 1.0].map(|i| vec![along(bounds[0], i)]).into(),
    };
    points.retain(|point| lor::check_point(problem, point, problem.end()).is_ok());
    if let Some(plane) = problem.domain().as_plane().filter(|_| points.is_empty()) {
        let corners = plane.coarsest().corners(0);
        points.push((0..2).map(|axis| corners.iter().map(|corner| corner[axis] / 3.0).sum()).collect());
    }
    points
}
