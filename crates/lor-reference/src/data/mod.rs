//! The problem as the solver sees it: polynomials with remainders, and checked hypotheses.

pub(crate) mod boundary;
pub(crate) mod datum;
pub(crate) mod sampled;
pub(crate) mod setup;
