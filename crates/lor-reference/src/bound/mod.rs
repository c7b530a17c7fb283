//! The bound. `docs/guarantee-1d.md` has the proof.

pub(crate) mod assess;
pub(crate) mod barrier;
pub(crate) mod cost;
pub(crate) mod ledger;
pub(crate) mod propagator;
pub(crate) mod residual;
pub(crate) mod steady;
