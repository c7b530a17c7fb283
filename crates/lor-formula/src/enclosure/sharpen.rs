//! Derivatives give tighter ranges where plain interval arithmetic overestimates. The trees have no branches.

use super::cell::VARIABLES;
use super::derivative::differentiate;
use super::range::Ranges;
use super::{Cell, Interval};
use crate::Variable;
use crate::tree::Tree;

/// The highest order of a common zero that is divided out.
const HIGHEST_ZERO: usize = 3;

fn free_variables(tree: &Tree, cell: &Cell) -> impl Iterator<Item = Variable> {
    let present = tree.variables(tree.root());
    VARIABLES.into_iter().filter(move |&variable| present.contains(variable) && cell.free_axis(variable) != 0)
}

/// Narrows `range`, since a monotone function is extreme on faces. Also says whether the function is strictly
/// monotone along some axis, in which case it takes each value only on a set of measure zero.
pub(super) fn by_monotonicity(tree: &Tree, cell: &Cell, range: Interval) -> (Interval, bool) {
    if !range.defined {
        return (range, false);
    }
    let (mut lowest, mut highest, mut strict) = (*cell, *cell, false);
    for variable in free_variables(tree, cell) {
        let slope = Ranges::plain(&differentiate(tree, variable), cell);
        if slope.defined && (slope.lo >= 0.0 || slope.hi <= 0.0) {
            let Interval { lo, hi, .. } = cell.extent(variable);
            let (low, high) = if slope.lo >= 0.0 { (lo, hi) } else { (hi, lo) };
            lowest = lowest.with(variable, low, low);
            highest = highest.with(variable, high, high);
            strict |= !slope.contains(0.0);
        }
    }
    (range.within(Ranges::plain(tree, &lowest).lo, Ranges::plain(tree, &highest).hi), strict)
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
