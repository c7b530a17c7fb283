//! A mesh that refines by bisection and coarsens by undoing it, and carries the solution along.

use crate::bound::residual::Residual;
use crate::data::datum::{Patch, Profile};
use crate::polynomial::basis::BASIS;
use crate::polynomial::chebyshev::{self, Block, Series, TERMS};
use crate::polynomial::lanes::{Lanes, ROUNDOFF};
use crate::scheme::condense::Condensed;
use crate::scheme::element::{Element, Image};

/// The most cells in a mesh.
pub(crate) const MAX_CELLS: usize = 3072;
/// The steps for which a new cell is not merged.
const PATIENCE: usize = 3;

/// The solution on a cell just before a step.
#[derive(Clone, Copy, Default)]
pub(crate) struct Start {
    pub(crate) series: Series,
    /// A bound on the distance to the function that it stands for, which no later split reduces.
    pub(crate) error: f64,
    /// More of that distance, which a split does reduce. Only the initial value has it.
    pub(crate) unresolved: f64,
}

impl Start {
    pub(crate) fn initial(profile: &Profile) -> Self {
        let mut series = [0.0; TERMS];
        series[..profile.series.len()].copy_from_slice(&profile.series);
        let remainder = profile.remainder;
        Self { series, error: remainder.rounding, unresolved: remainder.space + remainder.time }
    }

    /// The same function on the part [from, to] of [−1, 1].
    pub(crate) fn restricted(&self, from: f64, to: f64) -> Self {
        let (series, rounding) = chebyshev::restrict(&self.series, from, to);
        Self { series, error: self.error + rounding, ..*self }
    }

    /// One polynomial for two that meet at `joint` in [−1, 1], and how far it misses them beyond rounding.
    pub(crate) fn merged(parts: [&Self; 2], joint: f64) -> (Self, f64) {
        let (level, places) = (parts[0].series[0], [[-1.0, joint], [joint, 1.0]]);
        let mut series = [0.0; TERMS];
        for (&point, cardinal) in BASIS.points.iter().zip(&BASIS.cardinals) {
            let side = usize::from(point > joint);
            let mut part = parts[side].series;
            part[0] -= level;
            let value = chebyshev::value(&part, chebyshev::local(point, places[side][0], places[side][1]));
            series.iter_mut().zip(cardinal).for_each(|(term, weight)| *term += value * weight);
        }
        let noise = ROUNDOFF * (64.0 * chebyshev::norm(&series) + 8.0 * level.abs());
        series[0] += level;
        let (mut merged, mut miss) = (Self { series, error: 0.0, unresolved: 0.0 }, 0.0_f64);
        for (part, [from, to]) in parts.into_iter().zip(places) {
            let (back, rounding) = chebyshev::restrict(&series, from, to);
            let distance: f64 = back.iter().zip(part.series).map(|(back, part)| (back - part).abs()).sum();
            merged.error = merged.error.max(part.error + part.unresolved + distance + rounding);
            miss = miss.max(distance - noise);
        }
        (merged, miss)
    }
}

/// Where a cell stands in the tree of bisections, and when it may be merged.
#[derive(Clone, Copy)]
pub(crate) struct Lineage {
    /// 1 for a root; the halves of p are 2p and 2p + 1.
    path: u64,
    /// The step from which on it may be merged.
    free_from: usize,
    /// How long its halves will be kept. This doubles when a merge is undone at once.
    patience: usize,
}

impl Lineage {
    pub(crate) const ROOT: Self = Self { path: 1, free_from: 0, patience: PATIENCE };

    pub(crate) fn half(self, side: usize, step: usize) -> Self {
        let patience = if step < self.free_from { self.patience } else { PATIENCE };
        Self { path: 2 * self.path + side as u64, free_from: step + patience, patience }
    }

    pub(crate) fn parent(self, step: usize) -> Self {
        Self { path: self.path / 2, free_from: step + 2, patience: (2 * self.patience).min(64) }
    }

    /// Whether this cell and its right neighbour are the two halves of one, and may be merged at this step.
    pub(crate) fn may_join(self, right: Self, step: usize) -> bool {
        self.path.is_multiple_of(2)
            && right.path == self.path + 1
            && step >= self.free_from.max(right.free_from)
    }

    /// Whether the end on this `side` is one of the root.
    pub(crate) fn touches_root(self, side: usize) -> bool {
        (self.path + side as u64).is_power_of_two()
    }

    pub(crate) fn postpone(&mut self, step: usize) {
        self.free_from = step + PATIENCE;
    }
}

/// A cell with everything that the solver keeps on it.
#[derive(Clone)]
pub(crate) struct Cell {
    pub(crate) element: Element,
    pub(crate) lineage: Lineage,
    /// The factor by which the barrier magnifies an error made here.
    pub(crate) weight: f64,
    pub(crate) condensed: Option<Box<Condensed>>,
    pub(crate) start: Start,
    pub(crate) source: Patch,
    /// The solution during the step.
    pub(crate) u: Block,
    /// Its jump at the start of the step, as the scheme takes it.
    pub(crate) jump: Series,
    /// What that leaves out of the constant term, as mere rounding.
    pub(crate) slip: f64,
    /// Its defect in the discrete equation.
    pub(crate) image: Image,
    pub(crate) residual: Residual,
    /// The part of the step's error that a split would reduce.
    pub(crate) indicator: f64,
}

impl Cell {
    pub(crate) fn new(element: Element, lineage: Lineage) -> Self {
        Self {
            element,
            lineage,
            weight: 1.0,
            condensed: None,
            start: Start::default(),
            source: Patch::default(),
            u: [Lanes::ZERO; TERMS],
            jump: [0.0; TERMS],
            slip: 0.0,
            image: Image::EMPTY,
            residual: Residual::default(),
            indicator: 0.0,
        }
    }

    pub(crate) fn can_split(&self) -> bool {
        let [left, right] = self.element.place;
        self.lineage.path < 1 << 62 && right - left > 2.0 * f64::EPSILON * left.abs().max(right.abs())
    }

    /// The places of the two halves.
    pub(crate) fn halves(&self) -> [[f64; 2]; 2] {
        let [left, right] = self.element.place;
        let middle = left + self.element.half;
        [[left, middle], [middle, right]]
    }
}

/// Bisects the cells that are `marked`, as far as they and the limit on cells allow, and counts them.
/// `half` makes the half of a cell on one side.
pub(crate) fn refine(
    cells: &mut Vec<Cell>,
    mut marked: impl FnMut(&Cell) -> bool,
    mut half: impl FnMut(&Cell, usize) -> Cell,
) -> usize {
    let room = MAX_CELLS.saturating_sub(cells.len());
    let chosen: Vec<usize> =
        (0..cells.len()).filter(|&i| marked(&cells[i]) && cells[i].can_split()).take(room).collect();
    cells.reserve_exact(chosen.len());
    let mut order: Vec<usize> = Vec::with_capacity(cells.len() + chosen.len());
    let mut pending = chosen.iter().peekable();
    for index in 0..cells.len() {
        order.push(index);
        if pending.next_if_eq(&&index).is_some() {
            let [left, right] = [0, 1].map(|side| half(&cells[index], side));
            cells[index] = left;
            order.push(cells.len());
            cells.push(right);
        }
    }
    permute(cells, &mut order);
    chosen.len()
}

/// Moves `cells[order[i]]` to place i without a second copy of the mesh.
fn permute(cells: &mut [Cell], order: &mut [usize]) {
    for first in 0..order.len() {
        let mut place = first;
        loop {
            let source = std::mem::replace(&mut order[place], place);
            if source == first {
                break;
            }
            cells.swap(place, source);
            place = source;
        }
    }
}
