//! What meshes of an interval and time grids have in common.

/// Why a mesh of an interval or a time grid cannot be made.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum GridError {
    /// There are no cells or steps, or too many.
    #[error("the number of {what} must be between 1 and the limit of {limit}, not {count}")]
    #[non_exhaustive]
    Count {
        /// `cells` or `steps`.
        what: &'static str,
        /// The number asked for.
        count: usize,
        /// The largest number allowed.
        limit: usize,
    },
    /// The grading is not a positive number.
    #[error("the grading must be a positive number, not {0}")]
    Grading(f64),
    /// The points are not finite and strictly increasing.
    #[error(
        "{what} {index} is {value:e}, but {what}s must be finite and increase strictly in double precision"
    )]
    #[non_exhaustive]
    Order {
        /// `node` or `time level`.
        what: &'static str,
        /// The first point out of order, counted from 0.
        index: usize,
        /// Where it lies.
        value: f64,
    },
    /// A time grid does not start at 0.
    #[error("a time grid must start at 0, not at {0}")]
    Start(f64),
}

pub(crate) fn check_count(what: &'static str, count: usize, limit: usize) -> Result<(), GridError> {
    if (1..=limit).contains(&count) { Ok(()) } else { Err(GridError::Count { what, count, limit }) }
}

pub(crate) fn check_grading(grading: f64) -> Result<(), GridError> {
    if grading > 0.0 && grading.is_finite() { Ok(()) } else { Err(GridError::Grading(grading)) }
}

pub(crate) fn check_increasing(
    what: &'static str,
    points: impl Iterator<Item = f64>,
) -> Result<(), GridError> {
    let mut previous = f64::NEG_INFINITY;
    for (index, value) in points.enumerate() {
        if !(value.is_finite() && value > previous) {
            return Err(GridError::Order { what, index, value });
        }
        previous = value;
    }
    Ok(())
}

/// `length·(index/count)^grading`.
pub(crate) fn graded_point(length: f64, index: usize, count: usize, grading: f64) -> f64 {
    let fraction = index as f64 / count as f64;
    length * if grading == 1.0 { fraction } else { fraction.powf(grading) }
}
