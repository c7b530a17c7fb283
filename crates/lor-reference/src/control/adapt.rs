//! Which cells to split and which to merge.

use crate::bound::assess::{JUMP_FACTOR, discount};
use crate::bound::propagator::Exposure;
use crate::data::datum::Datum;
use crate::data::setup::Setup;
use crate::polynomial::chebyshev::local;
use crate::scheme::element::Coefficients;
use crate::scheme::mesh::{self, Cell, Lineage, Start};

/// The work of making a cell, in units of a step on a cell.
const CELL_WORK: u64 = 4;
/// A cell with a larger Péclet number cannot hold a layer at its downstream end.
const LAYER_PECLET: f64 = 40.0;

pub(crate) struct Adapter<'a> {
    setup: &'a Setup,
    coefficients: Coefficients,
    initial: Datum,
    work: u64,
}

impl<'a> Adapter<'a> {
    pub(crate) fn new(setup: &'a Setup) -> Self {
        let coefficients = setup.propagator.body.coefficients(&setup.equation);
        Self { setup, coefficients, initial: Datum::new(setup.equation.initial()), work: 0 }
    }

    /// The work since the last call.
    pub(crate) fn take_work(&mut self) -> u64 {
        std::mem::take(&mut self.work)
            + std::mem::take(&mut self.initial.work)
            + self.coefficients.take_work()
    }

    /// The coarsest mesh, with the initial value.
    pub(crate) fn first_mesh(&mut self) -> Vec<Cell> {
        let mut cells = self.setup.cells.clone();
        for cell in &mut cells {
            cell.weight = self.setup.barrier.weight(cell.element.place);
            cell.start = Start::initial(&self.initial.profile(cell.element.place));
        }
        cells
    }

    fn cell(&mut self, place: [f64; 2], lineage: Lineage, start: Start) -> Cell {
        self.work += CELL_WORK;
        let cell = Cell::new(self.coefficients.element(place), lineage);
        Cell { start, weight: self.setup.barrier.weight(place), ..cell }
    }

    /// Splits the cells that take too much of the `allowance` of a step, and counts them.
    pub(crate) fn refine(&mut self, cells: &mut Vec<Cell>, step: usize, allowance: f64) -> usize {
        let largest = cells.iter().map(|cell| cell.indicator).fold(0.0, f64::max);
        let threshold = (0.25 * allowance).max(0.01 * largest).min(0.25 * largest).min(f64::MAX);
        let half = |cell: &Cell, side: usize| {
            let ([left, right], place) = (cell.element.place, cell.halves()[side]);
            let start = match step {
                0 => Start::initial(&self.initial.profile(place)),
                _ => cell.start.restricted(local(place[0], left, right), local(place[1], left, right)),
            };
            self.cell(place, cell.lineage.half(side, step), start)
        };
        // An unresolved layer spoils the cells upstream of it as much as its own, so it goes first.
        let is_marked = |cell: &Cell| cell.indicator > threshold;
        let has_layer = cells.iter().any(|cell| is_marked(cell) && may_hide_layer(cell));
        mesh::refine(cells, |cell| is_marked(cell) && (!has_layer || may_hide_layer(cell)), half)
    }

    /// Merges the halves that would do as one cell in the next step, and counts the pairs.
    pub(crate) fn coarsen(
        &mut self,
        cells: &mut Vec<Cell>,
        step: usize,
        allowance: f64,
        exposure: Exposure,
    ) -> usize {
        let (mut gone, mut index) = (Vec::new(), 0);
        while index + 1 < cells.len() {
            let (left, right) = (&cells[index], &cells[index + 1]);
            if left.lineage.may_join(right.lineage, step)
                && left.indicator + right.indicator < 0.01 * allowance
            {
                let place = [left.element.place[0], right.element.place[1]];
                let joint = local(left.element.place[1], place[0], place[1]);
                let (start, miss) = Start::merged([&left.start, &right.start], joint);
                if miss * sensitivity(left, exposure).max(sensitivity(right, exposure)) < 0.1 * allowance {
                    cells[index] = self.cell(place, left.lineage.parent(step), start);
                    gone.push(index + 1);
                } else {
                    cells[index].lineage.postpone(step);
                }
                index += 1;
            }
            index += 1;
        }
        let (mut pending, mut indices) = (gone.iter().copied().peekable(), 0..);
        cells.retain(|_| indices.next().and_then(|index| pending.next_if_eq(&index)).is_none());
        gone.len()
    }
}

/// Whether a fast flow leaves `cell` through an end of the interval or a switch of the data.
pub(crate) fn may_hide_layer(cell: &Cell) -> bool {
    let velocity = &cell.element.velocity;
    let leaves = |side: usize| cell.lineage.touches_root(side) && [-velocity.min, velocity.max][side] > 0.0;
    cell.element.peclet() > LAYER_PECLET && (leaves(0) || leaves(1)) && cell.can_split()
}

/// An estimate of what a step costs on the parent of `cell` for each unit by which it misses the solution.
fn sensitivity(cell: &Cell, exposure: Exposure) -> f64 {
    let (element, half) = (&cell.element, 2.0 * cell.element.half);
    // The derivatives of the first term that is left out.
    let stiffness =
        600.0 * element.diffusion.max / (half * half) + 20.0 * element.velocity.magnitude() / half;
    let rate = (stiffness + element.reaction.magnitude()) / element.capacity.min;
    let share = |smoothing| discount(cell, 2.0 * smoothing).unwrap_or(1.0);
    let lasting = rate * exposure.memory * share(exposure.response / exposure.memory);
    cell.weight * (4.0 * JUMP_FACTOR * exposure.growth * share(exposure.smoothing) + lasting)
}
