//! The times and points at which a solution is wanted.

use lor_problem::Problem;

use crate::Error;
use crate::error::check_limit;

const MAX_TIMES: u64 = 10_000;

/// Whether the solution of `problem` has a value at this point and time. Ask before a long solve.
pub fn check_point(problem: &Problem, point: &[f64], time: f64) -> Result<(), Error> {
    check_time(time, problem.end())?;
    let dimension = problem.domain().dimension();
    if point.len() != dimension {
        return Err(Error::Dimension { point: point.to_vec(), dimension });
    }
    if !problem.domain().contains(point) {
        return Err(Error::OutsideDomain(point.to_vec()));
    }
    if problem.domain().as_plane().is_some_and(|plane| plane.coarsest().touches_itself_at(point)) {
        return Err(Error::Seam(point.to_vec()));
    }
    if lor_planar::jumps_at(problem, point, time) {
        return Err(Error::Jump(point.to_vec()));
    }
    Ok(())
}

pub(crate) fn check_time(time: f64, end: f64) -> Result<(), Error> {
    if (0.0..=end).contains(&time) { Ok(()) } else { Err(Error::OutsideRun { time, end }) }
}

/// The `requested` times and `end`, in increasing order and each once.
pub(crate) fn output_times(requested: &[f64], end: f64) -> Result<Vec<f64>, Error> {
    check_limit("the number of output times", [requested.len(), 1], MAX_TIMES)?;
    requested.iter().try_for_each(|&time| check_time(time, end))?;
    let mut times: Vec<f64> = requested.iter().map(|time| time.abs()).chain([end]).collect();
    times.sort_by(f64::total_cmp);
    times.dedup();
    Ok(times)
}
