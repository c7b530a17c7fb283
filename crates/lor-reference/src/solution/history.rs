//! The polynomials of the steps, as far as they fit into a fixed amount of memory.

use std::collections::BTreeMap;
use std::sync::Arc;

use crate::polynomial::chebyshev::{self, Block, Series};
use crate::scheme::mesh::Cell;

/// The cells that are kept of consecutive steps, and of steps that end at an output time: 10 MB of each.
const CAPACITY: usize = 9000;

/// The solution during one step.
pub(crate) struct Slab {
    /// One more than there are cells.
    pub(crate) nodes: Vec<f64>,
    blocks: Vec<Block>,
}

impl Slab {
    fn new(cells: &[Cell]) -> Self {
        let rights = cells.iter().map(|cell| cell.element.place[1]);
        let nodes = std::iter::once(cells[0].element.place[0]).chain(rights).collect();
        Self { nodes, blocks: cells.iter().map(|cell| cell.u).collect() }
    }

    /// The polynomial on one cell at the place `when` in the step.
    pub(crate) fn series(&self, cell: usize, when: f64) -> Series {
        self.blocks[cell].map(|row| chebyshev::value(&row.0, when))
    }

    pub(crate) fn value(&self, x: f64, when: f64) -> f64 {
        let cell = self.nodes[1..self.blocks.len()].partition_point(|&node| node < x);
        chebyshev::value(
            &self.series(cell, when),
            chebyshev::local(x, self.nodes[cell], self.nodes[cell + 1]),
        )
    }
}

pub(crate) struct History {
    slabs: BTreeMap<usize, Arc<Slab>>,
    /// The first of the consecutive steps.
    first: usize,
    consecutive: usize,
    /// Absent when a run is repeated to fetch steps that were dropped.
    outputs: Option<usize>,
}

impl History {
    /// Keeps the first steps, and those that end at an output time.
    pub(crate) fn new() -> Self {
        Self { outputs: Some(0), ..Self::window(0) }
    }

    /// Keeps the steps from `first` on.
    pub(crate) fn window(first: usize) -> Self {
        Self { slabs: BTreeMap::new(), first, consecutive: 0, outputs: None }
    }

    /// Keeps a step if there is room, and always if it `is_last`.
    pub(crate) fn offer(&mut self, step: usize, cells: &[Cell], is_output: bool, is_last: bool) {
        match &mut self.outputs {
            _ if step >= self.first && self.consecutive < CAPACITY => self.consecutive += cells.len(),
            Some(kept) if is_last || is_output && *kept < CAPACITY => *kept += cells.len(),
            _ => return,
        }
        self.slabs.insert(step, Arc::new(Slab::new(cells)));
    }

    /// Whether no later step is wanted.
    pub(crate) fn is_complete(&self) -> bool {
        self.outputs.is_none() && self.consecutive >= CAPACITY
    }

    pub(crate) fn get(&self, step: usize) -> Option<Arc<Slab>> {
        self.slabs.get(&step).cloned()
    }
}
