//! Polynomials in space and time, and the fixed tables for them.

pub(crate) mod basis;
pub(crate) mod chebyshev;
pub(crate) mod lanes;
