//! Symbolic differentiation.

use super::draft::Draft;
use crate::tree::{Binary, Node, NodeId, Tree, Unary};
use crate::{Formula, Variable};

impl Formula {
    /// The exact partial derivative, taken branch by branch. It knows nothing of jumps, so it is the derivative
    /// on a cell only if the formula has a [`piece`](Self::piece) there.
    ///
    /// ```
    /// # use lor_formula::{Formula, Variable};
    /// let slope = Formula::parse("t*abs(x)^3")?.derivative(Variable::X);
    /// assert_eq!(slope.eval(&[-2.0], 0.5), -6.0);
    /// # Ok::<(), lor_formula::FormulaError>(())
    /// ```
    pub fn derivative(&self, variable: Variable) -> Formula {
        self.derived("a derivative", differentiate(self.tree(), variable))
    }
}

pub(super) fn differentiate(tree: &Tree, variable: Variable) -> Tree {
    let mut draft = Draft::new(tree);
    let mut slopes = Vec::with_capacity(tree.nodes().len());
    for (id, &node) in tree.nodes().iter().enumerate() {
        slopes.push(match node {
            _ if !tree.variables(id).contains(variable) => draft.zero,
            Node::Constant(_) => draft.zero,
            Node::Variable(_) => draft.one,
            Node::Unary(op, a) => {
                let outer = unary(&mut draft, op, a, id);
                draft.mul(outer, slopes[a])
            }
            Node::Binary(op, a, b) => binary(&mut draft, op, [a, b], [slopes[a], slopes[b]], id),
            Node::If(condition, a, b) => draft.choice(condition, slopes[a], slopes[b]),
        });
    }
    draft.tree(slopes[tree.root()])
}

/// The derivative of `op` at `a`, where it has the value `result`.
fn unary(draft: &mut Draft, op: Unary, a: NodeId, result: NodeId) -> NodeId {
    let one = draft.one;
    let mut scaled = |factor: f64, op: Unary, a: NodeId| {
        let (factor, value) = (draft.constant(factor), draft.unary(op, a));
        draft.mul(factor, value)
    };
    match op {
        Unary::Neg => draft.constant(-1.0),
        Unary::PowInt(i32::MIN) => {
            let multiple = scaled(i32::MIN.into(), op, a);
            draft.div(multiple, a)
        }
        Unary::PowInt(exponent) => scaled(exponent.into(), Unary::PowInt(exponent - 1), a),
        Unary::Abs => {
            let (negative, down) = (draft.binary(Binary::Less, a, draft.zero), draft.constant(-1.0));
            draft.choice(negative, down, one)
        }
        Unary::Sqrt => scaled(0.5, Unary::PowInt(-1), result),
        Unary::Exp => result,
        Unary::Log => draft.div(one, a),
        Unary::Sin => draft.unary(Unary::Cos, a),
        Unary::Cos => scaled(-1.0, Unary::Sin, a),
        Unary::Tan => one_plus_square(draft, result),
        Unary::Sinh => draft.unary(Unary::Cosh, a),
        Unary::Cosh => draft.unary(Unary::Sinh, a),
        Unary::Tanh => {
            let cosh = draft.unary(Unary::Cosh, a);
            draft.unary(Unary::PowInt(-2), cosh)
        }
        Unary::Atan => {
            let divisor = one_plus_square(draft, a);
            draft.div(one, divisor)
        }
        Unary::Erf | Unary::Erfc => {
            let exponent = scaled(-1.0, Unary::PowInt(2), a);
            let bell = scaled(if op == Unary::Erf { 1.0 } else { -1.0 }, Unary::Exp, exponent);
            // √π/2 is no double, so it is written as √atan(1).
            let quarter_pi = draft.unary(Unary::Atan, one);
            let divisor = draft.unary(Unary::Sqrt, quarter_pi);
            draft.div(bell, divisor)
        }
    }
}

fn one_plus_square(draft: &mut Draft, a: NodeId) -> NodeId {
    let square = draft.unary(Unary::PowInt(2), a);
    draft.add(draft.one, square)
}

fn binary(
    draft: &mut Draft,
    op: Binary,
    [a, b]: [NodeId; 2],
    [da, db]: [NodeId; 2],
    result: NodeId,
) -> NodeId {
    match op {
        Binary::Add | Binary::Sub => draft.binary(op, da, db),
        Binary::Mul => {
            let (first, second) = (draft.mul(da, b), draft.mul(a, db));
            draft.add(first, second)
        }
        Binary::Div => {
            let change = draft.mul(result, db);
            let difference = draft.binary(Binary::Sub, da, change);
            draft.div(difference, b)
        }
        Binary::Pow => {
            let lowered = draft.binary(Binary::Sub, b, draft.one);
            let power = draft.binary(Binary::Pow, a, lowered);
            let log = draft.unary(Unary::Log, a);
            let (by_base, by_exponent) = (draft.mul(b, power), draft.mul(result, log));
            let (first, second) = (draft.mul(by_base, da), draft.mul(by_exponent, db));
            draft.add(first, second)
        }
        Binary::Min | Binary::Max => {
            let below = draft.binary(Binary::Less, a, b);
            if op == Binary::Min { draft.choice(below, da, db) } else { draft.choice(below, db, da) }
        }
        Binary::Less | Binary::LessEqual | Binary::And | Binary::Or => draft.zero,
    }
}
