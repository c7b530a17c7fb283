//! New formulas from the nodes of an old one.

use super::Interval;
use crate::Formula;
use crate::tree::{Binary, Node, NodeId, Tree, Unary};

/// A growing list of nodes. Unlike the parser it folds constants only where that is exact, so an identity
/// between real functions stays one.
pub(super) struct Draft {
    nodes: Vec<Node>,
    pub(super) zero: NodeId,
    pub(super) one: NodeId,
}

impl Draft {
    /// Starts with the nodes of `tree`, under their old numbers.
    pub(super) fn new(tree: &Tree) -> Self {
        let count = tree.nodes().len();
        let mut nodes = Vec::with_capacity(4 * count + 2);
        nodes.extend_from_slice(tree.nodes());
        nodes.extend([Node::Constant(0.0), Node::Constant(1.0)]);
        Self { nodes, zero: count, one: count + 1 }
    }

    pub(super) fn tree(&self, root: NodeId) -> Tree {
        Tree::new(&self.nodes, root)
    }

    pub(super) fn push(&mut self, node: Node) -> NodeId {
        self.nodes.push(node);
        self.nodes.len() - 1
    }

    pub(super) fn constant(&mut self, value: f64) -> NodeId {
        self.push(Node::Constant(value))
    }

    pub(super) fn value(&self, id: NodeId) -> Option<f64> {
        if let Node::Constant(value) = self.nodes[id] { Some(value) } else { None }
    }

    fn folded(&mut self, node: Node, range: Option<Interval>) -> NodeId {
        self.push(
            range
                .filter(|range| range.is_point() && range.defined)
                .map_or(node, |range| Node::Constant(range.lo)),
        )
    }

    pub(super) fn unary(&mut self, op: Unary, a: NodeId) -> NodeId {
        match op {
            Unary::PowInt(0) => self.one,
            Unary::PowInt(1) => a,
            _ => self.folded(Node::Unary(op, a), self.value(a).map(|a| op.enclose(a.into()))),
        }
    }

    pub(super) fn binary(&mut self, op: Binary, a: NodeId, b: NodeId) -> NodeId {
        let range = match (op, self.value(a), self.value(b)) {
            (Binary::Add | Binary::Sub, _, Some(0.0)) | (Binary::Mul | Binary::Div, _, Some(1.0)) => {
                return a;
            }
            (Binary::Add, Some(0.0), _) | (Binary::Mul, Some(1.0), _) => return b,
            (Binary::Mul | Binary::Div, Some(0.0), _) | (Binary::Mul, _, Some(0.0)) => return self.zero,
            (Binary::Sub, Some(0.0), _) => return self.unary(Unary::Neg, b),
            (Binary::Add, Some(a), Some(b)) => Some(Interval::point(a) + b),
            (Binary::Sub, Some(a), Some(b)) => Some(Interval::point(a) - b),
            (Binary::Mul, Some(a), Some(b)) => Some(Interval::point(a) * b),
            (Binary::Div, Some(a), Some(b)) => Some(Interval::point(a) / b),
            _ => None,
        };
        self.folded(Node::Binary(op, a, b), range)
    }

    pub(super) fn add(&mut self, a: NodeId, b: NodeId) -> NodeId {
        self.binary(Binary::Add, a, b)
    }

    pub(super) fn mul(&mut self, a: NodeId, b: NodeId) -> NodeId {
        self.binary(Binary::Mul, a, b)
    }

    pub(super) fn div(&mut self, a: NodeId, b: NodeId) -> NodeId {
        self.binary(Binary::Div, a, b)
    }

    pub(super) fn choice(&mut self, condition: NodeId, a: NodeId, b: NodeId) -> NodeId {
        let same = a == b || (self.value(a).is_some() && self.value(a) == self.value(b));
        if same { a } else { self.push(Node::If(condition, a, b)) }
    }
}

impl Formula {
    /// A formula that was made from this one, and displays as `relation` of it.
    pub(super) fn derived(&self, relation: &str, tree: Tree) -> Formula {
        Formula::from_tree(format!("{relation} of {self}"), tree)
    }
}
