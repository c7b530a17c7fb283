//! Where a formula changes its branch at a constant `x`, `y` or `t`.

use std::collections::BTreeSet;

use super::cell::VARIABLES;
use super::draft::Draft;
use super::range::{Cover, Ranges};
use super::{Cell, Interval};
use crate::tree::{Binary, Node, NodeId, Tree, Unary};
use crate::{Formula, Variable};

const MOST_SWITCHES: usize = 10_000;

/// The search gives up after enclosing this many nodes, which takes a second or two.
const MOST_WORK: usize = 40_000_000;

/// A formula has more switches than can be followed.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("the formula switches more than {MOST_SWITCHES} times, or its switches cannot be told apart")]
#[non_exhaustive]
pub struct SwitchError;

impl Formula {
    /// Brackets of the places in a cell where the formula may jump or kink at a constant value of `variable`,
    /// in order and disjoint.
    ///
    /// A bracket is a point if the switch is a double, and otherwise as wide as the rounding of its
    /// condition. Switches that move or curve are not listed: a cell that one crosses has no [`piece`](Self::piece).
    ///
    /// # Errors
    /// If there are more than 10,000 switches, or the search exceeds its limit on work.
    ///
    /// ```
    /// # use lor_formula::{Cell, Formula, Interval, Variable};
    /// let heater = Formula::parse("if(t < 0.3 and abs(x - 0.5) < 0.25, 10, 0)")?;
    /// let cell = Cell::new().x(0.0, 1.0).t(0.0, 1.0);
    /// assert_eq!(heater.switches(Variable::X, &cell)?, [0.25, 0.75].map(Interval::point));
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn switches(&self, variable: Variable, cell: &Cell) -> Result<Vec<Interval>, SwitchError> {
        let tree = self.tree();
        if !self.depends_on(variable) || cell.free_axis(variable) == 0 {
            return Ok(Vec::new());
        }
        let mut search =
            Search { variable, cell: *cell, ranges: Ranges::new(Cover::AlmostEverywhere), work: 0 };
        let mut draft = Draft::new(tree);
        let mut brackets = Vec::new();
        for test in search.tests(tree, draft.zero)? {
            let root = draft.push(test);
            search.spend(root / 16)?;
            search.isolate(&draft.tree(root), &mut brackets)?;
        }
        let mut brackets = merged(brackets);
        brackets.retain(|&bracket| search.matters(tree, bracket));
        if brackets.len() > MOST_SWITCHES { Err(SwitchError) } else { Ok(brackets) }
    }
}

struct Search {
    variable: Variable,
    cell: Cell,
    ranges: Ranges,
    work: usize,
}

impl Search {
    fn spend(&mut self, work: usize) -> Result<(), SwitchError> {
        self.work += work;
        if self.work > MOST_WORK { Err(SwitchError) } else { Ok(()) }
    }

    /// The comparisons and minima in the variable alone on which the branches of `tree` hang.
    /// `zero` numbers an extra node with that value.
    fn tests(&mut self, tree: &Tree, zero: NodeId) -> Result<Vec<Node>, SwitchError> {
        let node = |id: NodeId| tree.nodes().get(id).copied().unwrap_or(Node::Constant(0.0));
        let has = |id: NodeId, variable: Variable| id != zero && tree.variables(id).contains(variable);
        let others = VARIABLES
            .map(|other| (other != self.variable && self.cell.free_axis(other) != 0).then_some(other));
        let mut pending: Vec<_> = (tree.nodes().iter())
            .filter_map(|&node| match node {
                Node::Unary(Unary::Abs, a) => Some((Binary::Min, a, zero)),
                Node::Binary(Binary::Min | Binary::Max, a, b) => Some((Binary::Min, a, b)),
                Node::Binary(op @ (Binary::Less | Binary::LessEqual), a, b) => Some((op, a, b)),
                _ => None,
            })
            .collect();
        let (mut tests, mut seen) = (Vec::new(), BTreeSet::new());
        while let Some((op, a, b)) = pending.pop() {
            self.spend(16)?;
            if !(has(a, self.variable) || has(b, self.variable)) || !seen.insert((op as u8, a, b)) {
                continue;
            }
            if !others.iter().flatten().any(|&other| has(a, other) || has(b, other)) {
                tests.push(Node::Binary(op, a, b));
                continue;
            }
            // A test that mixes variables may still hang on parts that do not.
            let is_zero = |id: NodeId| node(id) == Node::Constant(0.0);
            pending.extend(parts(node(a), is_zero(b)).map(|part| (op, part, b)));
            pending.extend(parts(node(b), is_zero(a)).map(|part| (op, a, part)));
        }
        Ok(tests)
    }

    /// Bisects, level by level, wherever the test is undecided, and adds the places where its outcome may change.
    fn isolate(&mut self, test: &Tree, brackets: &mut Vec<Interval>) -> Result<(), SwitchError> {
        let mut parts = vec![self.cell.extent(self.variable)];
        let (mut decided, mut open) = (Vec::new(), Vec::new());
        while !parts.is_empty() {
            self.spend(parts.len() * test.nodes().len())?;
            if parts.len() > 8 * MOST_SWITCHES {
                return Err(SwitchError);
            }
            open.clear();
            for part in parts.drain(..) {
                match self.outcome(test, part) {
                    Some(outcome) => decided.push((part, outcome)),
                    None => open.push((part, self.spread(test))),
                }
            }
            for (index, &(part, spread)) in open.iter().enumerate() {
                // Next to a root, rounding may leave billions of doubles undecided: only the ends of that band
                // are worth finding.
                let in_run = open.get(index + 1).is_some_and(|next| next.0.lo == part.hi)
                    || (index > 0 && open[index - 1].0.hi == part.lo);
                match middle(part) {
                    Some(mid) if !(in_run && self.is_noise(test, part, spread)) => {
                        parts.extend([Interval::new(part.lo, mid), Interval::new(mid, part.hi)]);
                    }
                    _ => brackets.push(part),
                }
            }
        }
        decided.sort_by(|a, b| a.0.lo.total_cmp(&b.0.lo));
        let changes =
            decided.windows(2).filter(|pair| pair[0].0.hi == pair[1].0.lo && pair[0].1 != pair[1].1);
        brackets.extend(changes.map(|pair| Interval::point(pair[0].0.hi)));
        Ok(())
    }

    /// Whether a comparison holds, or a minimum is its first operand, if that is the same throughout `part`.
    fn outcome(&mut self, test: &Tree, part: Interval) -> Option<bool> {
        let root = self.ranges.evaluate(test, &self.cell.with(self.variable, part.lo, part.hi));
        let Node::Binary(op, a, b) = test.nodes()[test.root()] else { return None };
        let [a, b] = [a, b].map(|id| self.ranges.values()[id]);
        // Where an operand is undefined throughout, the test is guarded by another, which has the switch.
        let void = |range: Interval| range == Interval::UNKNOWN && part.lo < part.hi;
        if op == Binary::Min && root.source != test.root() {
            Some(root.source == a.source)
        } else if root.range.is_point() {
            Some(root.range.lo == 1.0)
        } else {
            ((void(a.range) || void(b.range)) && self.is_undefined(test, part)).then_some(false)
        }
    }

    /// How uncertain the operands of the test were when it was last enclosed.
    fn spread(&self, test: &Tree) -> f64 {
        test.nodes()[test.root()].operands().map(|id| self.ranges.values()[id].range.radius()).sum()
    }

    /// Whether rounding accounts for most of `spread`, and leaves the test undecided at both ends of `part`.
    fn is_noise(&mut self, test: &Tree, part: Interval, spread: f64) -> bool {
        [part.lo, part.hi]
            .into_iter()
            .all(|end| self.outcome(test, end.into()).is_none() && spread <= 4.0 * self.spread(test))
    }

    /// Whether the test has no value at the ends and the middle of `part`.
    fn is_undefined(&self, test: &Tree, part: Interval) -> bool {
        [part.lo, part.mid(), part.hi].into_iter().all(|place| {
            let cell = self.cell.with(self.variable, place, place);
            let [x, y, t] = VARIABLES.map(|variable| cell.extent(variable).mid());
            test.eval(&[x, y], t).is_nan()
        })
    }

    /// Whether a branch that hangs on the variable is in use and undecided around the bracket.
    fn matters(&mut self, tree: &Tree, bracket: Interval) -> bool {
        if self.spend(tree.nodes().len()).is_err() {
            return true;
        }
        let extent = self.cell.extent(self.variable);
        let around = Interval::new(bracket.lo.next_down(), bracket.hi.next_up()).within(extent.lo, extent.hi);
        let root = self.ranges.evaluate(tree, &self.cell.with(self.variable, around.lo, around.hi));
        !root.decided && root.axes & self.cell.free_axis(self.variable) != 0
    }
}

/// The operands whose comparison with a number settles that of `node`.
fn parts(node: Node, against_zero: bool) -> impl Iterator<Item = NodeId> {
    let skipped = match node {
        Node::Binary(Binary::Min | Binary::Max, ..) => 0,
        Node::If(..) => 1,
        Node::Binary(Binary::Mul | Binary::Div, ..) | Node::Unary(Unary::Neg, _) if against_zero => 0,
        _ => usize::MAX,
    };
    node.operands().skip(skipped)
}

/// The double halfway through the list of those inside an interval, so that 64 bisections reach any of them.
fn middle(part: Interval) -> Option<f64> {
    if part.lo < 0.0 && part.hi > 0.0 {
        return Some(0.0);
    }
    let size = f64::from_bits(part.lo.abs().to_bits().midpoint(part.hi.abs().to_bits()));
    let mid = if part.hi > 0.0 { size } else { -size };
    (part.lo < mid && mid < part.hi).then_some(mid)
}

fn merged(mut brackets: Vec<Interval>) -> Vec<Interval> {
    brackets.sort_by(|a, b| a.lo.total_cmp(&b.lo));
    brackets.dedup_by(|next, kept| {
        let touches = next.lo <= kept.hi;
        if touches {
            *kept = kept.hull(*next);
        }
        touches
    });
    brackets
}
