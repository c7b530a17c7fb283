//! Derivatives give tighter ranges where plain interval arithmetic overestimates. The trees have no branches.

use super::cell::VARIABLES;
use super::derivative::differentiate;
use super::range::Ranges;
use super::{Cell, Interval};
use crate::tree::Tree;
use crate::{Formula, Variable};

/// The highest order of a common zero that is divided out.
const HIGHEST_ZERO: usize = 3;

fn free_variables(tree: &Tree, cell: &Cell) -> impl Iterator<Item = Variable> {
    let present = tree.variables(tree.root());
    VARIABLES.into_iter().filter(move |&variable| present.contains(variable) && cell.free_axis(variable) != 0)
}

/// Narrows `range`: a monotone function is extreme on faces, and the mean value theorem covers the other axes.
/// Also says whether the function is strictly monotone along some axis, in which case it takes each value only
/// on a set of measure zero.
pub(super) fn by_slopes(tree: &Tree, cell: &Cell, range: Interval) -> (Interval, bool) {
    if !range.defined {
        return (range, false);
    }
    let (mut faces, mut centres, mut strict) = ([*cell; 2], [*cell; 2], false);
    let mut swing = Interval::point(0.0);
    for variable in free_variables(tree, cell) {
        let (slope, extent) = (Ranges::plain(&differentiate(tree, variable), cell), cell.extent(variable));
        let fixed =
            |cells: [Cell; 2], at: [f64; 2]| [0, 1].map(|end| cells[end].with(variable, at[end], at[end]));
        if slope.defined && (slope.lo >= 0.0 || slope.hi <= 0.0) {
            let ends = if slope.lo >= 0.0 { [extent.lo, extent.hi] } else { [extent.hi, extent.lo] };
            (faces, centres) = (fixed(faces, ends), fixed(centres, ends));
            strict |= !slope.contains(0.0);
        } else if slope.defined {
            centres = fixed(centres, [extent.mid(); 2]);
            swing = swing + slope * (extent - extent.mid());
        }
    }
    let narrowed = |range: Interval, [lowest, highest]: [Cell; 2], swing: Interval| {
        range.within((Ranges::plain(tree, &lowest) + swing).lo, (Ranges::plain(tree, &highest) + swing).hi)
    };
    let range = narrowed(range, faces, 0.0.into());
    (if centres == faces { range } else { narrowed(range, centres, swing) }, strict)
}

/// Narrows `range` on a cell of a few ulps, where a model is far more precise than interval arithmetic.
pub(super) fn by_model(tree: Tree, cell: &Cell, range: Interval) -> Interval {
    let close = Formula::from_tree(String::new(), tree).modeller().model(cell, [1; 3]).range();
    range.within(close.lo, close.hi)
}

/// The range of a quotient such as sin(x)/x, whose parts both vanish on a face of the cell or where a variable
/// is 0. By Cauchy's mean value theorem, its values are quotients of the derivatives.
pub(super) fn removable_quotient(mut above: Tree, mut below: Tree, cell: &Cell) -> Option<Interval> {
    let (variable, plane) = free_variables(&below, cell).find_map(|variable| {
        let extent = cell.extent(variable);
        let places = [extent.lo, extent.hi, 0.0].into_iter().filter(|&place| extent.contains(place));
        let mut planes = places.map(|place| cell.with(variable, place, place));
        Some((variable, planes.find(|plane| vanishes(&below, plane) && vanishes(&above, plane))?))
    })?;
    for _ in 0..HIGHEST_ZERO {
        if !(Ranges::plain(&above, cell).defined && Ranges::plain(&below, cell).defined) {
            return None;
        }
        (above, below) = (differentiate(&above, variable), differentiate(&below, variable));
        let quotient = Ranges::plain(&above, cell) / Ranges::plain(&below, cell);
        if quotient.defined {
            return Some(quotient);
        }
        if !(vanishes(&below, &plane) && vanishes(&above, &plane)) {
            return None;
        }
    }
    None
}

fn vanishes(tree: &Tree, cell: &Cell) -> bool {
    Ranges::plain(tree, cell) == Interval::point(0.0)
}
