//! The choice of finite element.

use crate::FemError;

/// Continuous Lagrange elements of one degree, with a consistent or a lumped mass matrix.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Elements {
    degree: usize,
    lumped: bool,
}

impl Elements {
    /// P1 with a consistent mass matrix.
    pub fn linear() -> Self {
        Self::of_degree(1)
    }

    /// P1 with a diagonal mass matrix.
    pub fn lumped() -> Self {
        Self { degree: 1, lumped: true }
    }

    /// Any degree from 1 up to the limit of the system that it is given to.
    pub fn of_degree(degree: usize) -> Self {
        Self { degree, lumped: false }
    }

    /// The polynomial degree.
    pub fn degree(self) -> usize {
        self.degree
    }

    /// Whether the mass matrix is diagonal.
    pub fn is_lumped(self) -> bool {
        self.lumped
    }

    pub(crate) fn check_degree(self, limit: usize) -> Result<(), FemError> {
        let degree = self.degree;
        if (1..=limit).contains(&degree) { Ok(()) } else { Err(FemError::Degree { degree, limit }) }
    }
}
