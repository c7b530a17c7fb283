//! A finished pass from which the solution can be read.

use std::sync::{Arc, Mutex, PoisonError};

use super::history::{History, Slab};
use crate::control::march::{Pass, march};
use crate::data::setup::Setup;

pub(super) struct Track {
    pub(super) pass: Pass,
    /// Steps that did not fit into the history, and were computed again.
    recalled: Mutex<History>,
}

impl Track {
    pub(super) fn new(pass: Pass) -> Self {
        Self { recalled: Mutex::new(History::new(pass.history.keep)), pass }
    }

    /// The polynomials at time `t`, and the place of `t` in their step.
    pub(super) fn slab(&self, setup: &Setup, t: f64) -> Option<(Arc<Slab>, f64)> {
        let (step, when) = self.pass.ledger.locate(t);
        let slab = self.pass.history.get(step).or_else(|| {
            let mut recalled = self.recalled.lock().unwrap_or_else(PoisonError::into_inner);
            if recalled.get(step).is_none() {
                let keep = recalled.keep;
                // The old window goes first, so that there are never two.
                *recalled = History::new(keep);
                *recalled = march(setup, self.pass.plan, History::window(keep, step)).ok()?.history;
            }
            recalled.get(step)
        });
        Some((slab?, when))
    }
}
