//! The range and the branch-free piece of a formula.

use super::draft::Draft;
use super::range::{Cover, Ranges};
use super::{Cell, Interval, sharpen};
use crate::Formula;
use crate::tree::{Binary, Node, NodeId, Tree};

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

    /// Whether a comparison that matters may change its outcome on the closed cell, if only at a single point.
    pub fn may_jump(&self, cell: &Cell) -> bool {
        let mut ranges = Ranges::new(Cover::Everywhere);
        let root = ranges.evaluate(self.tree(), cell);
        first_comparison(&ranges.tree(&root)).is_some()
    }

    /// Takes apart the first comparison that is undecided on the cell, as `[level, below, above]`. Almost
    /// everywhere on the cell this formula equals one of `below` and `above`: the first where `level` is
    /// negative, and the second where it is positive.
    ///
    /// ```
    /// # use lor_formula::{Cell, Formula};
    /// let spot = Formula::parse("if(x^2 + y^2 < 1, 7, y)")?;
    /// let parts = spot.branches(&Cell::new().x(0.0, 1.0).y(0.0, 1.0)).ok_or("it is decided")?;
    /// assert_eq!(parts.map(|part| part.eval(&[0.5, 0.5], 0.0)), [-0.5, 7.0, 0.5]);
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn branches(&self, cell: &Cell) -> Option<[Formula; 3]> {
        let mut ranges = Ranges::new(Cover::AlmostEverywhere);
        let root = ranges.evaluate(self.tree(), cell);
        let tree = ranges.tree(&root);
        let [id, a, b] = first_comparison(&tree)?;
        let with_truth = |truth: f64| {
            let mut nodes = tree.nodes().to_vec();
            nodes[id] = Node::Constant(truth);
            Tree::new(&nodes, tree.root())
        };
        let mut draft = Draft::new(&tree);
        let level = draft.binary(Binary::Sub, a, b);
        Some([draft.tree(level), with_truth(1.0), with_truth(0.0)].map(|tree| self.derived("a part", tree)))
    }
}

/// The node and its two operands.
fn first_comparison(tree: &Tree) -> Option<[NodeId; 3]> {
    tree.nodes().iter().enumerate().find_map(|(id, node)| match *node {
        Node::Binary(Binary::Less | Binary::LessEqual, a, b) => Some([id, a, b]),
        _ => None,
    })
}
