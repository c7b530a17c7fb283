//! Why a problem cannot be discretised.

use lor_time::TimeError;

/// Why a problem cannot be discretised.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum FemError {
    /// There are no elements of this degree.
    #[error("the degree must be between 1 and the limit of {limit}, not {degree}")]
    #[non_exhaustive]
    Degree {
        /// The degree asked for.
        degree: usize,
        /// The largest degree.
        limit: usize,
    },
    /// The matrices would be too large.
    #[error("{cells} cells are more than the limit of {limit} for this degree")]
    #[non_exhaustive]
    TooLarge {
        /// The number of cells in the mesh.
        cells: usize,
        /// The most that are allowed.
        limit: usize,
    },
    /// The mesh is not one of the problem's domain.
    #[error("the mesh does not cover the domain of the problem")]
    Domain,
    /// Matrices or vectors that belong together differ in size.
    #[error("the sizes of the matrices and vectors do not match")]
    Size,
    /// A matrix could not be factorised.
    #[error(transparent)]
    Factor(#[from] TimeError),
}
