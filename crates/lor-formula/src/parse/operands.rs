//! The stack of finished subexpressions, which keeps numbers and conditions apart.

use std::ops::Range;

use super::builder::TreeBuilder;
use super::lexer::Infix;
use super::names::Function;
use crate::FormulaError;
use crate::error::excerpt;
use crate::tree::{Binary, Node, NodeId, Tree, Unary};

struct Operand {
    id: NodeId,
    is_condition: bool,
    span: Range<usize>,
}

pub(super) struct Operands<'a> {
    text: &'a str,
    builder: TreeBuilder,
    stack: Vec<Operand>,
}

impl<'a> Operands<'a> {
    pub(super) fn new(text: &'a str) -> Self {
        Self { text, builder: TreeBuilder::default(), stack: Vec::new() }
    }

    pub(super) fn leaf(&mut self, node: Node, span: Range<usize>) {
        let id = self.builder.add(node);
        self.stack.push(Operand { id, is_condition: false, span });
    }

    /// Applies a sign that stands at `start`.
    pub(super) fn sign(&mut self, negative: bool, start: usize) -> Result<(), FormulaError> {
        let operand = self.pop();
        let number = self.number(&operand)?;
        let id = if negative { self.builder.unary(Unary::Neg, number) } else { number };
        self.stack.push(Operand { id, is_condition: false, span: start..operand.span.end });
        Ok(())
    }

    pub(super) fn infix(&mut self, infix: Infix) -> Result<(), FormulaError> {
        let (right, left) = (self.pop(), self.pop());
        let span = left.span.start..right.span.end;
        let op = match infix {
            Infix::Or => Binary::Or,
            Infix::And => Binary::And,
            Infix::Less | Infix::Greater => Binary::Less,
            Infix::LessEqual | Infix::GreaterEqual => Binary::LessEqual,
            Infix::Plus => Binary::Add,
            Infix::Minus => Binary::Sub,
            Infix::Times => Binary::Mul,
            Infix::Over => Binary::Div,
            Infix::Power => Binary::Pow,
        };
        let (compares, joins) =
            (matches!(op, Binary::Less | Binary::LessEqual), matches!(op, Binary::And | Binary::Or));
        if compares && left.is_condition {
            return Err(FormulaError::syntax(span, "comparisons cannot be chained")
                .with_help("join them with `and`, as in `0 < x and x < 1`"));
        }
        let checked = if joins { Self::condition } else { Self::number };
        let (a, b) = (checked(self, &left)?, checked(self, &right)?);
        let id = match infix {
            Infix::Greater | Infix::GreaterEqual => self.builder.binary(op, b, a),
            _ => self.builder.binary(op, a, b),
        };
        self.stack.push(Operand { id, is_condition: compares || joins, span });
        Ok(())
    }

    /// Applies a function to the last `count` operands, which is a count that it takes.
    pub(super) fn call(
        &mut self,
        function: Function,
        count: usize,
        span: Range<usize>,
    ) -> Result<(), FormulaError> {
        let arguments = self.stack.split_off(self.stack.len() - count);
        let id = match function {
            Function::Unary(op) => self.builder.unary(op, self.number(&arguments[0])?),
            Function::Extreme(op) => {
                let first = self.number(&arguments[0])?;
                arguments[1..]
                    .iter()
                    .try_fold(first, |id, next| Ok(self.builder.binary(op, id, self.number(next)?)))?
            }
            Function::If => {
                let condition = self.condition(&arguments[0])?;
                self.builder.branch(condition, self.number(&arguments[1])?, self.number(&arguments[2])?)
            }
        };
        self.stack.push(Operand { id, is_condition: false, span });
        Ok(())
    }

    /// Widens the last operand to the brackets around it.
    pub(super) fn group(&mut self, span: Range<usize>) {
        let inner = self.pop();
        self.stack.push(Operand { span, ..inner });
    }

    /// Where the last operand stands.
    pub(super) fn last_span(&self) -> Range<usize> {
        self.stack.last().map_or(0..0, |operand| operand.span.clone())
    }

    pub(super) fn finish(mut self) -> Result<Tree, FormulaError> {
        let whole = self.pop();
        let root = self.number(&whole)?;
        Ok(self.builder.finish(root))
    }

    fn pop(&mut self) -> Operand {
        self.stack.pop().expect("the parser reads an operand after each operator")
    }

    fn number(&self, operand: &Operand) -> Result<NodeId, FormulaError> {
        if !operand.is_condition {
            return Ok(operand.id);
        }
        let condition = excerpt(&self.text[operand.span.clone()]);
        Err(FormulaError::syntax(operand.span.clone(), "a condition is not a number")
            .with_help(format!("write `if({condition}, 1, 0)`")))
    }

    fn condition(&self, operand: &Operand) -> Result<NodeId, FormulaError> {
        if operand.is_condition {
            return Ok(operand.id);
        }
        let number = excerpt(&self.text[operand.span.clone()]);
        Err(FormulaError::syntax(operand.span.clone(), "a number is not a condition")
            .with_help(format!("compare it with something, as in `{number} > 0`")))
    }
}
