//! From a tree to passes over blocks of points.

use super::program::{Operation, Program, Slot, Step};
use crate::tree::{Binary, Node, NodeId, Tree, Unary};

/// The first uniform values of every program: 1, −1 and −0, which is the one that adding never notices.
const PRESETS: [f64; 3] = [1.0, -1.0, -0.0];
const ONE: usize = 0;
const MINUS_ONE: usize = 1;
const NOTHING: usize = 2;

/// What a node has become.
#[derive(Clone, Copy)]
enum Value {
    /// The same at all points: an index into the uniform values.
    Uniform(usize),
    /// A column, or the result of the step with this number. Registers are assigned later.
    Varying(Slot),
}

struct Compiler {
    uniforms: Vec<Node>,
    /// A step is taken out when it is merged into a later one.
    steps: Vec<Option<Step>>,
    /// For each step, whether only one operation reads its result.
    is_private: Vec<bool>,
}

/// A program that computes the nodes `outputs` from the nodes `columns`.
///
/// A coordinate that is no column is NaN.
pub(super) fn compile(tree: &Tree, columns: &[NodeId], outputs: &[NodeId]) -> Program {
    let mut values = vec![None; tree.nodes().len()];
    for (column, &id) in columns.iter().enumerate() {
        values[id] = Some(Value::Varying(Slot::Column(column)));
    }
    let mut readers = vec![0_usize; values.len()];
    outputs.iter().for_each(|&id| readers[id] += 1);
    for (id, node) in tree.nodes().iter().enumerate().rev() {
        if readers[id] > 0 && values[id].is_none() {
            node.operands().for_each(|operand| readers[operand] += 1);
        }
    }
    let uniforms = PRESETS.map(Node::Constant).into();
    let mut compiler = Compiler { uniforms, steps: Vec::new(), is_private: Vec::new() };
    let known =
        |values: &[Option<Value>], id: NodeId| values[id].expect("operands come before their readers");
    for (id, &node) in tree.nodes().iter().enumerate() {
        if readers[id] > 0 && values[id].is_none() {
            let value = compiler.translate(node, |operand| known(&values, operand));
            if let Value::Varying(Slot::Register(step)) = value {
                compiler.is_private[step] = readers[id] == 1;
            }
            values[id] = Some(value);
        }
    }
    let outputs = outputs.iter().map(|&id| compiler.varying(known(&values, id))).collect();
    Program::new(compiler.uniforms, compiler.steps, outputs)
}

impl Compiler {
    fn translate(&mut self, node: Node, value: impl Fn(NodeId) -> Value) -> Value {
        let uniform = |id| match value(id) {
            Value::Uniform(index) => Some(index),
            Value::Varying(_) => None,
        };
        if node.operands().all(|id| uniform(id).is_some()) {
            return Value::Uniform(self.uniform(node.renumbered(|id| uniform(id).unwrap_or(0))));
        }
        let step = match node {
            Node::Unary(op, a) => {
                let a = self.varying(value(a));
                self.unary(op, a)
            }
            Node::Binary(op, a, b) => self.binary(op, value(a), value(b)),
            _ => {
                let slots: Vec<_> = node.operands().map(|id| self.varying(value(id))).collect();
                plain(Operation::If([slots[0], slots[1], slots[2]]))
            }
        };
        Value::Varying(self.push(step))
    }

    fn unary(&mut self, op: Unary, a: Slot) -> Step {
        if op == Unary::Neg {
            return self.scaled(a, MINUS_ONE);
        }
        let is_sum = |step: &Step| {
            step.scale == ONE && matches!(step.operation, Operation::Unary { op: None, shift: NOTHING, .. })
        };
        plain(match self.take(a, is_sum) {
            Some(Step { operation: Operation::Unary { a, .. }, offset, .. }) => {
                Operation::Unary { op: Some(op), a, shift: offset }
            }
            _ => Operation::Unary { op: Some(op), a, shift: NOTHING },
        })
    }

    fn binary(&mut self, op: Binary, a: Value, b: Value) -> Step {
        use Value::{Uniform, Varying};
        match (op, a, b) {
            (Binary::Mul, Varying(a), Uniform(b)) | (Binary::Mul, Uniform(b), Varying(a)) => {
                self.scaled(a, b)
            }
            (Binary::Add, Varying(a), Uniform(b)) | (Binary::Add, Uniform(b), Varying(a)) => {
                self.offset(a, b)
            }
            (Binary::Sub, Varying(a), Uniform(b)) => {
                let negated = self.uniform(Node::Unary(Unary::Neg, b));
                self.offset(a, negated)
            }
            (Binary::Sub, Uniform(a), Varying(b)) => Step { offset: a, ..self.scaled(b, MINUS_ONE) },
            _ => plain(Operation::Binary(op, [self.varying(a), self.varying(b)])),
        }
    }

    /// A step for `a * scale`, whose offset is still free.
    fn scaled(&mut self, a: Slot, scale: usize) -> Step {
        let earlier = self.take(a, |step| step.scale == ONE && step.offset == NOTHING);
        Step { scale, ..earlier.unwrap_or(copy(a)) }
    }

    /// A step for `a + offset`.
    fn offset(&mut self, a: Slot, offset: usize) -> Step {
        Step { offset, ..self.take(a, |step| step.offset == NOTHING).unwrap_or(copy(a)) }
    }

    /// Takes out the step that makes `slot`, if it fits and nothing else needs its result.
    fn take(&mut self, slot: Slot, fits: impl Fn(&Step) -> bool) -> Option<Step> {
        match slot {
            Slot::Register(step) if self.is_private[step] => self.steps[step].take_if(|step| fits(step)),
            _ => None,
        }
    }

    fn varying(&mut self, value: Value) -> Slot {
        match value {
            Value::Varying(slot) => slot,
            Value::Uniform(index) => self.push(plain(Operation::Repeat(index))),
        }
    }

    fn uniform(&mut self, node: Node) -> usize {
        self.uniforms.push(node);
        self.uniforms.len() - 1
    }

    fn push(&mut self, step: Step) -> Slot {
        self.steps.push(Some(step));
        self.is_private.push(false);
        Slot::Register(self.steps.len() - 1)
    }
}

fn plain(operation: Operation) -> Step {
    Step { operation, scale: ONE, offset: NOTHING }
}

fn copy(a: Slot) -> Step {
    plain(Operation::Unary { op: None, a, shift: NOTHING })
}
