//! Why there is no result.

use lor_estimate::EstimateError;
use lor_fem::FemError;
use lor_mesh::{GridError, MeshError};
use lor_time::TimeError;

/// Why a problem was not solved, or a solution not evaluated.
///
/// A tolerance that is out of reach is no error: see [`Solution::shortfall`](crate::Solution::shortfall).
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The tolerance is not a positive number.
    #[error("the tolerance must be a positive number, not {0}")]
    Tolerance(f64),
    /// A time lies outside the run.
    #[error("the time {time} is not between 0 and the end of the run, {end}")]
    #[non_exhaustive]
    OutsideRun {
        /// The time asked for.
        time: f64,
        /// The final time.
        end: f64,
    },
    /// The solution was not kept at this time.
    #[error("the solution was not kept at t = {0}; name that time before solving")]
    NotKept(f64),
    /// A point has the wrong number of coordinates.
    #[error("the point {point:?} needs {dimension} coordinate{}", if *dimension == 1 { "" } else { "s" })]
    #[non_exhaustive]
    Dimension {
        /// The point asked for.
        point: Vec<f64>,
        /// The dimension of the domain.
        dimension: usize,
    },
    /// A point lies outside the domain.
    #[error("the point {0:?} lies outside the domain")]
    OutsideDomain(Vec<f64>),
    /// The boundary value jumps at a point.
    #[error("two different boundary values meet at {0:?}, so the solution has no value there")]
    Jump(Vec<f64>),
    /// The point lies on both faces of a crack, or where the domain touches itself.
    #[error(
        "the domain touches itself at {0:?}, so the solution has no single value there; move to one side"
    )]
    Seam(Vec<f64>),
    /// Rounding at this one point exceeds the bound.
    #[error(
        "the solution has no value within its bound at {0:?}: the point is within rounding of a jump of the \
         boundary value, or the formula of the start loses its digits there"
    )]
    Unresolved(Vec<f64>),
    /// A run is larger than a stated limit allows.
    #[error("{what} would be {size}, above the limit of {limit}")]
    #[non_exhaustive]
    Limit {
        /// What is limited.
        what: &'static str,
        /// Its size in this run.
        size: u64,
        /// The largest size allowed.
        limit: u64,
    },
    /// The system refuses the memory that a run needs, which is about this many bytes.
    #[error("the run needs about {} MB of memory, more than this process may have", .0.div_ceil(1_000_000))]
    Memory(u64),
    /// The mesh or the time grid cannot be made.
    #[error(transparent)]
    Grid(#[from] GridError),
    /// The triangulation cannot be made.
    #[error(transparent)]
    Mesh(#[from] MeshError),
    /// The problem cannot be discretised.
    #[error(transparent)]
    Fem(#[from] FemError),
    /// A time step failed.
    #[error(transparent)]
    Time(#[from] TimeError),
    /// Theorem 1 could not be evaluated.
    #[error(transparent)]
    Estimate(#[from] EstimateError),
    /// The verified solver for intervals refused the problem.
    #[error(transparent)]
    Interval(#[from] lor_reference::Error),
    /// The verified solver for the plane refused the problem.
    #[error(transparent)]
    Plane(#[from] lor_planar::Error),
}

pub(crate) fn check_limit(what: &'static str, factors: [usize; 2], limit: u64) -> Result<(), Error> {
    let size = (factors[0] as u64).saturating_mul(factors[1] as u64);
    if size <= limit { Ok(()) } else { Err(Error::Limit { what, size, limit }) }
}

/// Asks for the memory in advance, since a failed allocation later on would abort the process.
pub(crate) fn check_memory(unknowns: usize, bytes_each: usize) -> Result<(), Error> {
    let (bytes, mut trial) = (unknowns.saturating_mul(bytes_each), Vec::<u8>::new());
    let outcome = trial.try_reserve_exact(bytes).map_err(|_| Error::Memory(bytes as u64));
    std::hint::black_box(trial);
    outcome
}
