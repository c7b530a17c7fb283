//! Computing a step. The bound does not rely on how well that is done.

pub(crate) mod chain;
pub(crate) mod clock;
pub(crate) mod condense;
pub(crate) mod element;
pub(crate) mod mesh;
pub(crate) mod stepper;
