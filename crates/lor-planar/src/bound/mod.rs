//! The bound: norms of the residuals of each step, weighted by bounds on the Green's function.

mod balance;
mod constants;
mod convection;
mod domain;
mod growth;
mod kernel;
mod ledger;
mod residuals;
mod shares;
mod start;
#[cfg(test)]
mod tests;
mod window;

pub(crate) use constants::Constants;
pub(crate) use domain::Geometry;
pub(crate) use kernel::{Kernel, MOST_MODES};
pub(crate) use ledger::{Ledger, Terms};
pub(crate) use residuals::Residuals;
pub(crate) use shares::Shares;
pub(crate) use start::Start;
pub(crate) use window::Window;
