//! A formula as a flat list of operations.

/// The position of a node in its [`Tree`].
pub(crate) type NodeId = usize;

/// What a formula may depend on.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Variable {
    /// The first coordinate.
    X,
    /// The second coordinate.
    Y,
    /// Time.
    T,
}

/// A set of variables.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Variables(u8);

impl Variables {
    fn only(variable: Variable) -> Self {
        Self(1 << variable as u8)
    }

    pub(crate) fn contains(self, variable: Variable) -> bool {
        self.0 & Self::only(variable).0 != 0
    }

    pub(crate) fn has_position(self) -> bool {
        self.contains(Variable::X) || self.contains(Variable::Y)
    }
}

/// An operation on one number.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Unary {
    Neg,
    /// A power with a constant integer exponent other than 1. The base may have either sign, and 0⁰ = 1.
    PowInt(i32),
    Abs,
    Sqrt,
    Exp,
    Log,
    Sin,
    Cos,
    Tan,
    Sinh,
    Cosh,
    Tanh,
    Atan,
    Erf,
    Erfc,
}

/// An operation on two numbers or conditions.
///
/// A condition has the value 1 (true), 0 (false) or NaN (undefined). Conditions occur only under
/// [`And`](Self::And) and [`Or`](Self::Or) and as the first operand of [`Node::If`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Binary {
    Add,
    Sub,
    Mul,
    Div,
    /// Any other power. A negative base is undefined unless the exponent is an integer.
    Pow,
    Min,
    Max,
    /// `a < b`, and `b > a`.
    Less,
    /// `a <= b`, and `b >= a`.
    LessEqual,
    /// The second operand may be undefined where the first is false.
    And,
    /// The second operand may be undefined where the first is true.
    Or,
}

/// One operation. Its operands are earlier nodes.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Node {
    /// Exactly this double. It is infinite or NaN where a constant part is undefined, as `1/0` is.
    Constant(f64),
    Variable(Variable),
    Unary(Unary, NodeId),
    Binary(Binary, NodeId, NodeId),
    /// The condition, the value where it holds and the value elsewhere. The untaken one may be undefined.
    If(NodeId, NodeId, NodeId),
}

impl Node {
    /// The nodes that this one reads.
    pub(crate) fn operands(self) -> impl Iterator<Item = NodeId> {
        let (ids, count) = match self {
            Self::Constant(_) | Self::Variable(_) => ([0; 3], 0),
            Self::Unary(_, a) => ([a, 0, 0], 1),
            Self::Binary(_, a, b) => ([a, b, 0], 2),
            Self::If(condition, a, b) => ([condition, a, b], 3),
        };
        ids.into_iter().take(count)
    }

    /// The same operation on renumbered operands.
    pub(crate) fn renumbered(self, new: impl Fn(NodeId) -> NodeId) -> Self {
        match self {
            Self::Constant(_) | Self::Variable(_) => self,
            Self::Unary(op, a) => Self::Unary(op, new(a)),
            Self::Binary(op, a, b) => Self::Binary(op, new(a), new(b)),
            Self::If(condition, a, b) => Self::If(new(condition), new(a), new(b)),
        }
    }
}

/// Nodes in post-order: operands come before their users, and the root comes last.
///
/// The root needs every node. The parser also shares equal subexpressions and folds constant ones.
/// A tree may be as deep as it is long, so walk it with a loop, never by recursion.
#[derive(Clone, Debug)]
pub(crate) struct Tree {
    nodes: Vec<Node>,
    variables: Vec<Variables>,
}

impl Tree {
    /// The part of `nodes`, which are in post-order, that `root` needs.
    pub(crate) fn new(nodes: &[Node], root: NodeId) -> Self {
        let mut needed = vec![false; root + 1];
        needed[root] = true;
        for id in (0..=root).rev() {
            if needed[id] {
                nodes[id].operands().for_each(|operand| needed[operand] = true);
            }
        }
        let mut tree = Self { nodes: Vec::new(), variables: Vec::new() };
        let mut new_ids = vec![0; root + 1];
        for id in (0..=root).filter(|&id| needed[id]) {
            new_ids[id] = tree.nodes.len();
            tree.push(nodes[id].renumbered(|operand| new_ids[operand]));
        }
        tree
    }

    fn push(&mut self, node: Node) {
        self.variables.push(match node {
            Node::Variable(variable) => Variables::only(variable),
            _ => Variables(node.operands().fold(0, |set, operand| set | self.variables[operand].0)),
        });
        self.nodes.push(node);
    }

    /// All nodes; there is at least one.
    pub(crate) fn nodes(&self) -> &[Node] {
        &self.nodes
    }

    pub(crate) fn root(&self) -> NodeId {
        self.nodes.len() - 1
    }

    /// The variables that occur in or below a node.
    pub(crate) fn variables(&self, id: NodeId) -> Variables {
        self.variables[id]
    }
}
