//! Why there is no solution with a bound.

use lor_mesh::MeshError;
use lor_time::TimeError;

/// Why there is no solution with a bound. A tolerance that is merely out of reach is no error.
#[derive(Clone, Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The domain is an interval.
    #[error("this solver needs a domain in the plane")]
    NotPlanar,
    /// The tolerance is not a positive number.
    #[error("the tolerance must be positive and finite, not {0}")]
    Tolerance(f64),
    /// An output time lies outside the run.
    #[error("the output time {time} lies outside the run, which is from 0 to {end}")]
    #[non_exhaustive]
    Time {
        /// The time asked for.
        time: f64,
        /// The end of the run.
        end: f64,
    },
    /// The problem is larger than any that can be solved.
    #[error("there are more than {limit} {what}, which is the limit for a verified solution in the plane")]
    #[non_exhaustive]
    Limit {
        /// What there is too much of.
        what: &'static str,
        /// The most that there may be.
        limit: usize,
    },
    /// A coefficient is not shown to meet the hypotheses of the bound.
    #[error(
        "the bound needs a capacity and a diffusion between 1e-30 and 1e30, and no larger reaction or velocity, \
         but the {name} is only known to lie between {:e} and {:e}", range[0], range[1]
    )]
    #[non_exhaustive]
    Coefficient {
        /// Its key in a problem file.
        name: &'static str,
        /// The best range that was found.
        range: [f64; 2],
    },
    /// The units are too extreme.
    #[error("the {name} must lie between 1e-30 and 1e30, not at {size:e}; choose other units")]
    #[non_exhaustive]
    Scale {
        /// The quantity.
        name: &'static str,
        /// Its size.
        size: f64,
    },
    /// A transfer coefficient is negative, or is not shown to be otherwise.
    #[error("the bound in the plane needs a transfer coefficient of at least 0, which fails or cannot be shown near ({}, {})", at[0], at[1])]
    #[non_exhaustive]
    Transfer {
        /// A point of the boundary.
        at: [f64; 2],
    },
    /// The exponential factor of the bound exceeds double precision.
    #[error(
        "the negative reaction lets errors grow by the factor exp({0:.3e}) during the run, which no bound survives"
    )]
    Growth(f64),
    /// No mesh gave a finite bound.
    #[error(
        "no finite bound was found for the `{0}` term: the solution must stay within double precision, the data must be \
         bounded, and the diffusion smooth on each side of a point where the boundary value jumps"
    )]
    Unbounded(&'static str),
    /// A function cannot be compared with the solution.
    #[error("the error cannot be enclosed: {0}")]
    Comparison(&'static str),
    /// The domain cannot be meshed.
    #[error(transparent)]
    Mesh(#[from] MeshError),
    /// A step cannot be taken.
    #[error(transparent)]
    Step(#[from] TimeError),
}
