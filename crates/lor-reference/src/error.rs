//! What can go wrong.

/// Why there is no solution with a bound. A tolerance that is out of reach is no error: see
/// [`Solution::shortfall`](crate::Solution::shortfall).
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The tolerance is not a positive number.
    #[error("the tolerance must be a positive number, not {0}")]
    Tolerance(f64),
    /// A time lies outside the run.
    #[error("the time {time} lies outside the run, which goes from 0 to {end}")]
    Time {
        /// The time that was asked for.
        time: f64,
        /// The final time.
        end: f64,
    },
    /// An output time is after the start, but before the end of the shortest step.
    #[error("the time {time:e} is too early to resolve: ask for 0, or for a time after {earliest:e}")]
    TooEarly {
        /// The time that was asked for.
        time: f64,
        /// The length of the shortest step.
        earliest: f64,
    },
    /// A length, a time, a capacity or a diffusion is so large or small that underflow could spoil the bound.
    #[error(
        "the {name} reaches {value:.3e}, beyond the limit of {limit:e} or its reciprocal: choose other units"
    )]
    Scale {
        /// The quantity.
        name: &'static str,
        /// Its value, or a bound on it.
        value: f64,
        /// The largest that is allowed.
        limit: f64,
    },
    /// There are too many output times.
    #[error("{count} output times are more than the limit of {limit}")]
    TooManyTimes {
        /// How many were asked for.
        count: usize,
        /// How many are allowed.
        limit: usize,
    },
    /// The problem is of a kind that this solver does not take.
    #[error("the solver for intervals does not take {0}")]
    Unsupported(&'static str),
    /// A hypothesis on a coefficient could not be verified.
    #[error("cannot verify that the {name} is {property} near x = {x}")]
    Coefficient {
        /// The coefficient.
        name: &'static str,
        /// What it has to be.
        property: &'static str,
        /// Where the check failed.
        x: f64,
    },
    /// The data, the solution or the bound leave the range of double precision.
    #[error(
        "no finite bound from t = {0} on: the data or the solution are undefined or too large for double precision"
    )]
    NotFinite(f64),
    /// The limit on work was reached before any bound was finite.
    #[error("no finite bound within the limit on work: the data are too rough or too large to enclose")]
    Unbounded,
    /// No rate of growth could be verified that keeps the bound within double precision.
    #[error(
        "the reaction or a negative transfer may make the solution grow like exp({0:.3e}·t), which overflows double \
         precision before the end of the run"
    )]
    Growth(f64),
    /// The function given to [`Solution::distance`](crate::Solution::distance) is malformed.
    #[error("cannot measure the distance to this function: {0}")]
    Function(&'static str),
}
