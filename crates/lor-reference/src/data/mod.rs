//! The problem as the solver sees it: polynomials with remainders, and checked hypotheses.

pub(crate) mod boundary;
pub(crate) mod datum;
mod enclosed;
mod sampled;
pub(crate) mod setup;
