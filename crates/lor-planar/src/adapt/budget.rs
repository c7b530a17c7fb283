//! The limits on work and memory, and when a search is not worth going on with.

use lor_fem::triangle::Polynomials;
use lor_problem::Shortfall;

use super::{MOST_CELLS, Parts};
use crate::Error;

/// The limit on work, summed over the runs. A unit takes about a microsecond.
const MOST_WORK: f64 = 5e7;

/// The limit on the bytes of a run, and on those of its snapshots.
const MOST_MEMORY: usize = 2 << 30;
const MOST_STORED: usize = 320 << 20;

const MOST_RUNS: usize = 60;

/// The search stalls after this many runs that do not lower the bound by a tenth.
const PATIENCE: usize = 5;

pub(super) struct Budget {
    allowed: f64,
    /// The work done and the best bound, after each run.
    history: Vec<[f64; 2]>,
    /// The work of the last run.
    last: f64,
}

/// The work of one step.
pub(super) fn step_work(cells: usize, degree: usize, modes: usize) -> f64 {
    let terms = Polynomials::count(degree);
    (cells * terms * (terms + 28) * modes) as f64 / 336.0 + 300.0
}

/// The most triangles that fit the memory.
pub(super) fn most_cells(degree: usize, modes: usize, outputs: usize) -> usize {
    let terms = Polynomials::count(degree);
    (MOST_MEMORY / (terms * (60 * terms + 200 * modes)))
        .min(MOST_STORED / (8 * terms * outputs))
        .min(MOST_CELLS)
}

/// Refuses a problem whose first run alone would take far too long.
pub(super) fn check_first_run(steps: usize, work_of_step: f64) -> Result<(), Error> {
    let limit = (4.0 * MOST_WORK / work_of_step) as usize;
    if steps <= limit {
        Ok(())
    } else {
        Err(Error::Limit { what: "output times and switches in time on this mesh", limit })
    }
}

impl Budget {
    pub(super) fn new(effort: f64) -> Self {
        Self { allowed: effort * MOST_WORK, history: Vec::new(), last: 0.0 }
    }

    pub(super) fn record(&mut self, work: f64, bound: f64) {
        let [before, best] = self.so_far();
        self.history.push([before + work, best.min(bound)]);
        self.last = work;
    }

    fn so_far(&self) -> [f64; 2] {
        self.history.last().copied().unwrap_or([0.0, f64::INFINITY])
    }

    pub(super) fn runs(&self) -> usize {
        self.history.len()
    }

    /// How many times the work of the last run is left.
    pub(super) fn growth(&self) -> f64 {
        (self.allowed - self.so_far()[0]) / self.last
    }

    /// `is_settled` says that the bound falls at a rate that will not improve, as with rough data.
    pub(super) fn reason_to_stop(&self, parts: Parts, tolerance: f64, is_settled: bool) -> Option<Shortfall> {
        let [work, best] = self.so_far();
        let (spent, earlier) = (work / self.allowed, |back: usize| self.history.iter().rev().nth(back));
        let is_below_floor = parts.rounding > tolerance;
        if is_below_floor && parts.rounding > 0.02 * best && spent > 0.03 {
            return Some(Shortfall::Rounding);
        } else if self.growth() < 1.0 || self.runs() >= MOST_RUNS || (is_below_floor && spent > 0.25) {
            return Some(Shortfall::WorkLimit);
        } else if !best.is_finite() {
            return (spent > 0.03).then_some(Shortfall::Stalled);
        } else if earlier(PATIENCE).is_some_and(|&[_, before]| best > 0.9 * before) {
            return Some(if parts.rounding > 0.2 * best { Shortfall::Rounding } else { Shortfall::Stalled });
        }
        // Stop if the rate of the last runs is far from enough.
        let &[work_before, before] = earlier(3).or(earlier(2))?;
        let (rate, [least_spent, doubt]) = (
            (before / best).ln() / (work / work_before).ln(),
            if is_settled { [0.02, 1.5] } else { [0.04, 3.0] },
        );
        (spent > least_spent && (best / tolerance).ln() > -doubt * rate * spent.ln())
            .then_some(Shortfall::WorkLimit)
    }
}
