//! The range and the branch-free piece of a formula.

use super::range::{Cover, Ranges};
use super::{Cell, Interval, sharpen};
use crate::Formula;

impl Formula {
    /// An interval that holds every value on the closed cell.
    pub fn range(&self, cell: &Cell) -> Interval {
        Ranges::new(Cover::Everywhere).evaluate(self.tree(), cell).range
    }

    /// An interval that holds the values almost everywhere on the cell, so that a face may lie on a switch.
    /// Where the formula is monotone it is tight to rounding.
    ///
    /// ```
    /// # use lor_formula::{Cell, Formula, Interval};
    /// let layers = Formula::parse("if(x < 0.3, 20, 1)")?;
    /// let left = Cell::new().x(0.0, 0.3);
    /// assert_eq!(layers.inner_range(&left), Interval::point(20.0));
    /// assert_eq!(layers.range(&left), Interval::new(1.0, 20.0));
    /// # Ok::<(), lor_formula::FormulaError>(())
    /// ```
    pub fn inner_range(&self, cell: &Cell) -> Interval {
        let mut ranges = Ranges::new(Cover::AlmostEverywhere);
        let root = ranges.evaluate(self.tree(), cell);
        if root.repeats && root.decided {
            sharpen::by_slopes(&ranges.tree(&root), cell, root.range).0
        } else {
            root.range
        }
    }

    /// The formula without `if`, `abs`, `min` and `max` that equals this one almost everywhere on the cell,
    /// unless a branch that matters could not be decided.
    pub fn piece(&self, cell: &Cell) -> Option<Formula> {
        let mut ranges = Ranges::new(Cover::AlmostEverywhere);
        let root = ranges.evaluate(self.tree(), cell);
        root.decided.then(|| self.derived("a piece", ranges.tree(&root)))
    }
}
