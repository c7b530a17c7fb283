//! The range of every node of a formula on a cell, and the branches that this decides.

use super::cell::Axes;
use super::{Cell, Interval, guard, sharpen};
use crate::tree::{Binary, Node, NodeId, Tree, Unary};

/// Sharpening a node costs a pass over the formula, so only this many leading nodes get it.
const SHARPENED_NODES: usize = 256;

/// Which points of a cell a statement covers.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Cover {
    Everywhere,
    /// All but a set of measure zero, such as a face that lies on a switch.
    AlmostEverywhere,
}

/// What is known of one node on a cell.
#[derive(Clone, Copy, Debug)]
pub(super) struct Value {
    pub(super) range: Interval,
    /// The node that this one equals: itself, or the branch that it takes.
    pub(super) source: NodeId,
    /// The operation of `source`, on the sources of its operands.
    pub(super) node: Node,
    /// Whether `node` has no branch in or below it.
    pub(super) decided: bool,
    /// The free variables in or below `node`.
    pub(super) axes: Axes,
    /// Whether a free variable occurs twice, so that `range` may be too wide.
    pub(super) repeats: bool,
    /// Whether the node is known to take each value only on a set of measure zero.
    moving: bool,
}

impl Value {
    fn constant(id: NodeId, range: Interval) -> Self {
        let node = Node::Constant(if range.is_point() { range.lo } else { f64::NAN });
        Self { range, source: id, node, decided: true, axes: 0, repeats: false, moving: false }
    }

    fn defined_if(self, condition: bool) -> Self {
        Self { range: self.range.defined_if(condition), ..self }
    }

    /// The truth of a condition, if it is the same throughout.
    fn truth(&self) -> Option<bool> {
        self.range.is_point().then_some(self.range.lo == 1.0)
    }
}

/// The values of all nodes of a tree.
#[derive(Clone, Debug)]
pub(super) struct Ranges {
    values: Vec<Value>,
    cover: Cover,
    sharpened_nodes: usize,
    /// Whether to settle comparisons by models, which see below the rounding of an interval.
    pub(super) looks_closely: bool,
}

impl Ranges {
    pub(super) fn new(cover: Cover) -> Self {
        Self { values: Vec::new(), cover, sharpened_nodes: SHARPENED_NODES, looks_closely: false }
    }

    /// The range of a tree by interval arithmetic alone.
    pub(super) fn plain(tree: &Tree, cell: &Cell) -> Interval {
        Self::limited(tree.nodes(), &[], cell)
    }

    /// The plain range of the last node, on the part of the cell where the nodes lie within `limits`.
    fn limited(nodes: &[Node], limits: &[Interval], cell: &Cell) -> Interval {
        Self { sharpened_nodes: 0, ..Self::new(Cover::Everywhere) }.run(nodes, limits, cell).range
    }

    /// Encloses every node, and returns the root's value.
    pub(super) fn evaluate(&mut self, tree: &Tree, cell: &Cell) -> Value {
        self.run(tree.nodes(), &[], cell)
    }

    fn run(&mut self, nodes: &[Node], limits: &[Interval], cell: &Cell) -> Value {
        self.values.clear();
        self.values.reserve(nodes.len());
        for (id, &node) in nodes.iter().enumerate() {
            let mut value = match node {
                Node::Constant(value) => Value::constant(id, Interval::point(value)),
                Node::Variable(variable) => {
                    let axes = cell.free_axis(variable);
                    Value { node, axes, moving: axes != 0, ..Value::constant(id, cell.extent(variable)) }
                }
                Node::Unary(op, a) => self.unary(op, &self.values[a], cell),
                Node::Binary(op, a, b) => self.binary(op, &self.values[a], &self.values[b], cell),
                Node::If(condition, a, b) => self.choice(&self.values[condition], a, b, cell),
            };
            if let Some(limit) = limits.get(id) {
                value.range = value.range.within(limit.lo, limit.hi);
            }
            // A branch does not matter under an operation that is constant anyway, such as a product with 0.
            let settled = !value.decided && value.range.is_point();
            self.values.push(if settled { Value::constant(id, value.range) } else { value });
        }
        self.values[nodes.len() - 1]
    }

    pub(super) fn values(&self) -> &[Value] {
        &self.values
    }

    /// The nodes so far, with the decided branches taken.
    fn nodes(&self) -> Vec<Node> {
        self.values.iter().map(|value| value.node).collect()
    }

    /// The tree of a value, with the decided branches taken.
    pub(super) fn tree(&self, value: &Value) -> Tree {
        Tree::new(&self.nodes(), value.source)
    }

    fn may_sharpen(&self, a: &Value, b: &Value) -> bool {
        self.values.len() < self.sharpened_nodes && a.decided && b.decided
    }

    #[inline]
    fn unary(&self, op: Unary, a: &Value, cell: &Cell) -> Value {
        let id = self.values.len();
        let apply = |op: Unary| Value {
            range: op.enclose(a.range),
            source: id,
            node: Node::Unary(op, a.source),
            moving: a.moving && op != Unary::PowInt(0),
            ..*a
        };
        if op != Unary::Abs {
            return apply(op);
        }
        match self.gap(a, None, cell).0 {
            gap if gap.lo >= 0.0 => *a,
            gap if gap.hi <= 0.0 => apply(Unary::Neg),
            _ => Value { decided: false, ..apply(op) },
        }
    }

    #[inline]
    fn binary(&self, op: Binary, a: &Value, b: &Value, cell: &Cell) -> Value {
        let id = self.values.len();
        let apply = |range: Interval, moving: bool| Value {
            range,
            source: id,
            node: Node::Binary(op, a.source, b.source),
            decided: a.decided && b.decided,
            axes: a.axes | b.axes,
            repeats: a.repeats || b.repeats || a.axes & b.axes != 0,
            moving,
        };
        let open = |range: Interval, moving: bool| Value { decided: false, ..apply(range, moving) };
        // A moving node stays so under an operation with a node of other variables that is never `absorbing`.
        let moves = |absorbing: bool| {
            let keeps = |other: &Value| !absorbing || other.moving || !other.range.contains(0.0);
            a.axes & b.axes == 0 && ((a.moving && keeps(b)) || (b.moving && keeps(a)))
        };
        let defined = a.range.defined && b.range.defined;
        match op {
            Binary::Add => apply(a.range + b.range, moves(false)),
            Binary::Sub => apply(a.range - b.range, moves(false)),
            Binary::Mul => apply(self.product(a, b, cell), moves(true)),
            Binary::Div => apply(self.quotient(a, b, cell), moves(true)),
            Binary::Pow => apply(a.range.pow(b.range), a.moving && moves(true) && b.axes == 0),
            Binary::Min | Binary::Max => {
                let (if_below, if_above) = if op == Binary::Min { (a, b) } else { (b, a) };
                match self.gap(a, Some(b), cell).0 {
                    gap if gap.hi <= 0.0 => if_below.defined_if(defined),
                    gap if gap.lo >= 0.0 => if_above.defined_if(defined),
                    _ if op == Binary::Min => open(a.range.min(b.range), a.moving && b.moving),
                    _ => open(a.range.max(b.range), a.moving && b.moving),
                }
            }
            Binary::Less | Binary::LessEqual => match self.compare(op, a, b, cell) {
                Some(truth) => Value::constant(id, Interval::point(f64::from(truth)).defined_if(defined)),
                None => open(Interval::new(0.0, 1.0).defined_if(defined), false),
            },
            Binary::And | Binary::Or => match a.truth() {
                Some(truth) if truth == (op == Binary::Or) => *a,
                Some(_) => b.defined_if(defined),
                None if op == Binary::And => open(a.range.min(b.range), false),
                None => open(a.range.max(b.range), false),
            },
        }
    }

    fn choice(&self, condition: &Value, a: NodeId, b: NodeId, cell: &Cell) -> Value {
        let (a, b) = (&self.values[a], &self.values[b]);
        let value = match condition.truth() {
            Some(true) => *a,
            Some(false) => *b,
            None => Value {
                range: self.guarded(a, condition, true, cell).hull(self.guarded(b, condition, false, cell)),
                source: self.values.len(),
                node: Node::If(condition.source, a.source, b.source),
                decided: false,
                axes: condition.axes | a.axes | b.axes,
                repeats: true,
                moving: a.moving && b.moving,
            },
        };
        value.defined_if(condition.range.defined)
    }

    /// The range of a branch where the condition has the given truth.
    fn guarded(&self, branch: &Value, condition: &Value, truth: bool, cell: &Cell) -> Interval {
        if branch.range.magnitude().is_finite() || self.values.len() >= self.sharpened_nodes {
            return branch.range;
        }
        let limits = guard::limits(&self.values, condition.source, truth);
        let range = Self::limited(&self.nodes()[..=branch.source], &limits, cell);
        branch.range.within(range.lo, range.hi)
    }

    fn compare(&self, op: Binary, a: &Value, b: &Value, cell: &Cell) -> Option<bool> {
        let (gap, rarely_zero) = self.gap(a, Some(b), cell);
        let ignore_ties = rarely_zero && self.cover == Cover::AlmostEverywhere;
        let tie_holds = op == Binary::LessEqual;
        if gap.hi < 0.0 || (gap.hi == 0.0 && (tie_holds || ignore_ties)) {
            Some(true)
        } else if gap.lo > 0.0 || (gap.lo == 0.0 && (!tie_holds || ignore_ties)) {
            Some(false)
        } else {
            None
        }
    }

    /// The range of a − b, or of a alone; and whether, if 0 is an end of it, that end is taken only on a set
    /// of measure zero.
    fn gap(&self, a: &Value, b: Option<&Value>, cell: &Cell) -> (Interval, bool) {
        let zero = Value::constant(0, Interval::point(0.0));
        let other = b.unwrap_or(&zero);
        let (gap, moving) = (a.range - other.range, a.moving || other.moving);
        let clear = !gap.contains(0.0) || (moving && (gap.lo == 0.0 || gap.hi == 0.0));
        let repeats = a.repeats || other.repeats || a.axes & other.axes != 0;
        if clear || !(repeats || self.looks_closely) || !self.may_sharpen(a, other) {
            return (gap, moving);
        }
        let mut nodes = self.nodes();
        nodes.push(b.map_or(a.node, |b| Node::Binary(Binary::Sub, a.source, b.source)));
        let tree = Tree::new(&nodes, nodes.len() - 1);
        let (gap, strict) = if repeats { sharpen::by_slopes(&tree, cell, gap) } else { (gap, moving) };
        if self.looks_closely && gap.lo < 0.0 && gap.hi > 0.0 {
            (sharpen::by_model(tree, cell, gap), strict)
        } else {
            (gap, strict)
        }
    }

    #[inline]
    fn product(&self, a: &Value, b: &Value, cell: &Cell) -> Interval {
        let plain = a.range * b.range;
        if plain.defined || plain.magnitude().is_finite() || !self.may_sharpen(a, b) {
            return plain;
        }
        // factor·log z = (factor/z)·(z·log z), and |z·log z| increases up to z = 1/e.
        let tamed = [(a, b), (b, a)].into_iter().find_map(|(factor, log)| {
            let Node::Unary(Unary::Log, z) = log.node else { return None };
            let (z, top) = (&self.values[z], Interval::point(self.values[z].range.hi));
            let small = z.range.lo >= 0.0 && top.hi < 0.36;
            small.then(|| self.quotient(factor, z, cell) * (top * top.ln()).hull(0.0.into()))
        });
        tamed.map_or(plain, |range| plain.within(range.lo, range.hi))
    }

    fn quotient(&self, a: &Value, b: &Value, cell: &Cell) -> Interval {
        let plain = a.range / b.range;
        if !(a.range.contains(0.0) && b.range.contains(0.0) && self.may_sharpen(a, b)) {
            return plain;
        }
        sharpen::removable_quotient(self.tree(a), self.tree(b), cell)
            .map_or(plain, |range| range.defined_if(false))
    }
}
