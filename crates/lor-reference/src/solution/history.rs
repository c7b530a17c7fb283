//! The polynomials of a pass, as far as they fit into a fixed amount of memory.

use std::collections::BTreeMap;
use std::sync::Arc;

use crate::polynomial::chebyshev::{self, Series, TERMS};
use crate::polynomial::lanes::LANES;
use crate::scheme::mesh::Cell;

/// The coefficients that are kept: 12 MB.
const CAPACITY: usize = 1_500_000;

/// The solution during one step, or at one time.
pub(crate) struct Slab {
    /// One more than there are cells.
    pub(crate) nodes: Vec<f64>,
    /// By cell, then by degree in space, then by degree in time.
    coefficients: Vec<f64>,
    terms_in_time: usize,
}

impl Slab {
    fn new(cells: &[Cell], keep: Keep) -> Self {
        let rights = cells.iter().map(|cell| cell.element.place[1]);
        let nodes = std::iter::once(cells[0].element.place[0]).chain(rights).collect();
        let terms_in_time = if keep == Keep::Steps { LANES } else { 1 };
        let mut coefficients = Vec::with_capacity(cells.len() * TERMS * terms_in_time);
        for row in cells.iter().flat_map(|cell| &cell.u) {
            match keep {
                Keep::Steps => coefficients.extend(row.0),
                Keep::Outputs => coefficients.push(row.sum()),
            }
        }
        Self { nodes, coefficients, terms_in_time }
    }

    /// The polynomial on one cell at the place `when` in the step.
    pub(crate) fn series(&self, cell: usize, when: f64) -> Series {
        let row =
            |j: usize| &self.coefficients[(cell * TERMS + j) * self.terms_in_time..][..self.terms_in_time];
        std::array::from_fn(|j| chebyshev::value(row(j), when))
    }

    pub(crate) fn value(&self, x: f64, when: f64) -> f64 {
        let cell = self.nodes[1..self.nodes.len() - 1].partition_point(|&node| node < x);
        let at = chebyshev::local(x, self.nodes[cell], self.nodes[cell + 1]);
        chebyshev::value(&self.series(cell, when), at)
    }
}

/// What a history is of.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Keep {
    /// The solution at the output times.
    Outputs,
    /// All of each step.
    Steps,
}

pub(crate) struct History {
    pub(crate) keep: Keep,
    slabs: BTreeMap<usize, Arc<Slab>>,
    /// The first step that is wanted, if the pass is a repetition to fetch what was dropped.
    first: Option<usize>,
    size: usize,
}

impl History {
    /// Keeps as much as fits from the start, and the last step.
    pub(crate) fn new(keep: Keep) -> Self {
        Self { keep, slabs: BTreeMap::new(), first: None, size: 0 }
    }

    /// Keeps as much as fits from the step `first` on.
    pub(crate) fn window(keep: Keep, first: usize) -> Self {
        Self { first: Some(first), ..Self::new(keep) }
    }

    pub(crate) fn offer(&mut self, step: usize, cells: &[Cell], is_output: bool, is_last: bool) {
        let is_wanted = (is_output || self.keep == Keep::Steps) && step >= self.first.unwrap_or(0);
        if is_last || is_wanted && self.size < CAPACITY {
            let slab = Slab::new(cells, self.keep);
            self.size += slab.coefficients.len() + slab.nodes.len();
            self.slabs.insert(step, Arc::new(slab));
        }
    }

    /// Whether no later step is wanted.
    pub(crate) fn is_complete(&self) -> bool {
        self.first.is_some() && self.size >= CAPACITY
    }

    pub(crate) fn get(&self, step: usize) -> Option<Arc<Slab>> {
        self.slabs.get(&step).cloned()
    }
}
