//! Collecting nodes, with constants folded and equal subexpressions shared.

use std::collections::HashMap;
use std::f64::consts::E;

use crate::tree::{Binary, Node, NodeId, Tree, Unary, Variable};

/// What makes two nodes the same. Constants compare by their bits.
#[derive(PartialEq, Eq, Hash)]
enum Identity {
    Constant(u64),
    Variable(Variable),
    Unary(Unary, NodeId),
    Binary(Binary, NodeId, NodeId),
    If(NodeId, NodeId, NodeId),
}

/// No rewrite here makes an undefined value defined: `0*log(x)` stays as it is.
#[derive(Default)]
pub(super) struct TreeBuilder {
    nodes: Vec<Node>,
    ids: HashMap<Identity, NodeId>,
}

impl TreeBuilder {
    pub(super) fn add(&mut self, node: Node) -> NodeId {
        let identity = match node {
            Node::Constant(value) => Identity::Constant(value.to_bits()),
            Node::Variable(variable) => Identity::Variable(variable),
            Node::Unary(op, a) => Identity::Unary(op, a),
            Node::Binary(op, a, b) => Identity::Binary(op, a, b),
            Node::If(condition, a, b) => Identity::If(condition, a, b),
        };
        *self.ids.entry(identity).or_insert_with(|| {
            self.nodes.push(node);
            self.nodes.len() - 1
        })
    }

    pub(super) fn constant(&mut self, value: f64) -> NodeId {
        self.add(Node::Constant(value))
    }

    fn value(&self, id: NodeId) -> Option<f64> {
        match self.nodes[id] {
            Node::Constant(value) => Some(value),
            _ => None,
        }
    }

    pub(super) fn unary(&mut self, op: Unary, a: NodeId) -> NodeId {
        match (op, self.nodes[a]) {
            (_, Node::Constant(value)) => self.constant(op.apply(value)),
            (Unary::Neg, Node::Unary(Unary::Neg, inner)) => inner,
            _ => self.add(Node::Unary(op, a)),
        }
    }

    pub(super) fn binary(&mut self, op: Binary, a: NodeId, b: NodeId) -> NodeId {
        use Binary::{Add, And, Div, Mul, Or, Pow, Sub};
        match (op, self.value(a), self.value(b)) {
            (Pow, Some(E), _) => self.unary(Unary::Exp, b),
            (_, Some(a), Some(b)) => self.constant(op.apply(a, b)),
            (Add | Sub, _, Some(0.0)) | (Mul | Div | Pow, _, Some(1.0)) => a,
            (Add | Or, Some(0.0), _) | (Mul | And, Some(1.0), _) => b,
            (And | Or, Some(_), _) => a,
            (Pow, _, Some(0.5)) => self.unary(Unary::Sqrt, a),
            (Pow, _, Some(n)) if f64::from(n as i32) == n => self.unary(Unary::PowInt(n as i32), a),
            (Mul, ..) if a == b => self.unary(Unary::PowInt(2), a),
            (Add | Mul, ..) => self.add(Node::Binary(op, a.min(b), a.max(b))),
            _ => self.add(Node::Binary(op, a, b)),
        }
    }

    pub(super) fn branch(&mut self, condition: NodeId, a: NodeId, b: NodeId) -> NodeId {
        match self.value(condition) {
            Some(1.0) => a,
            Some(0.0) => b,
            Some(_undefined) => condition,
            None => self.add(Node::If(condition, a, b)),
        }
    }

    pub(super) fn finish(self, root: NodeId) -> Tree {
        Tree::new(&self.nodes, root)
    }
}
