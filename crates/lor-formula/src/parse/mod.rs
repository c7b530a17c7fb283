//! Text to tree by operator precedence, with explicit stacks and no recursion.

mod builder;
mod lexer;
mod names;
mod operands;
#[cfg(test)]
mod tests;

use std::ops::Range;

use lexer::{Infix, Lexer, Token};
use names::Function;
pub(crate) use names::is_parameter_name;
use operands::Operands;

use crate::error::excerpt;
use crate::tree::{Node, Tree};
use crate::{FormulaError, FormulaErrorKind};

/// The longest formula, in bytes.
const MAX_LENGTH: usize = 250_000;
/// The most brackets that may be open at once.
const MAX_NESTING: usize = 5_000;

/// A sign binds tighter than a product and looser than a power.
const SIGN_PRECEDENCE: u8 = 6;

fn precedence(infix: Infix) -> u8 {
    match infix {
        Infix::Or => 1,
        Infix::And => 2,
        Infix::Less | Infix::LessEqual | Infix::Greater | Infix::GreaterEqual => 3,
        Infix::Plus | Infix::Minus => 4,
        Infix::Times | Infix::Over => 5,
        Infix::Power => 7,
    }
}

/// An operator that waits for its right operand to end.
#[derive(Clone, Copy)]
enum Operator {
    Sign { negative: bool, start: usize },
    Infix(Infix),
}

/// A bracket that is still open.
struct Bracket {
    position: usize,
    /// The function that it belongs to, and where its name stands.
    call: Option<(Function, Range<usize>)>,
    arguments: usize,
    /// The first comma between two digits, which may have been meant as a decimal point.
    tight_comma: Option<usize>,
    /// How many operators wait outside it.
    outer_operators: usize,
}

struct Parser<'a> {
    text: &'a str,
    lexer: Lexer<'a>,
    parameters: &'a mut dyn FnMut(&str) -> Option<f64>,
    operands: Operands<'a>,
    operators: Vec<Operator>,
    brackets: Vec<Bracket>,
}

pub(crate) fn parse<'a>(
    text: &'a str,
    parameters: &'a mut dyn FnMut(&str) -> Option<f64>,
) -> Result<Tree, FormulaError> {
    if text.len() > MAX_LENGTH {
        let message = format!("the formula has {} bytes; the limit is {MAX_LENGTH}", text.len());
        return Err(FormulaError::new(FormulaErrorKind::Limit, 0..0, message));
    }
    let (lexer, operands) = (Lexer::new(text), Operands::new(text));
    let mut parser = Parser { text, lexer, parameters, operands, operators: vec![], brackets: vec![] };
    loop {
        parser.operand()?;
        if !parser.continuation()? {
            return parser.operands.finish();
        }
    }
}

impl Parser<'_> {
    /// Reads signs, opening brackets and function names, up to and including a number or a name.
    fn operand(&mut self) -> Result<(), FormulaError> {
        loop {
            let (token, span) = self.lexer.next()?;
            match token {
                Token::Number(value) => break self.operands.leaf(Node::Constant(value), span),
                Token::Name => match self.lexer.take_open() {
                    Some(open) => {
                        let function = self.function(span.clone())?;
                        self.open(open.start, Some((function, span)))?;
                    }
                    None => {
                        let name = &self.text[span.clone()];
                        let node =
                            self.value(name).ok_or_else(|| names::unknown_value(name, span.clone()))?;
                        break self.operands.leaf(node, span);
                    }
                },
                Token::Open => self.open(span.start, None)?,
                Token::Infix(sign @ (Infix::Plus | Infix::Minus)) => {
                    self.operators.push(Operator::Sign { negative: sign == Infix::Minus, start: span.start });
                }
                _ => return Err(self.missing_operand(span)),
            }
        }
        Ok(())
    }

    /// Reads what follows an operand, and says whether another operand must come.
    fn continuation(&mut self) -> Result<bool, FormulaError> {
        loop {
            let (token, span) = self.lexer.next()?;
            match token {
                Token::Infix(infix) => {
                    // Powers group to the right, so one does not finish the one before it.
                    self.reduce(precedence(infix) + u8::from(infix == Infix::Power))?;
                    self.operators.push(Operator::Infix(infix));
                    return Ok(true);
                }
                Token::Superscript(exponent) => {
                    self.operands.leaf(Node::Constant(exponent), span);
                    self.operands.infix(Infix::Power)?;
                }
                Token::Close => self.close(span)?,
                Token::Comma => return self.comma(span.start).map(|()| true),
                Token::End => return self.end().map(|()| false),
                Token::Number(_) | Token::Name | Token::Open => {
                    return Err(self.missing_operator(token, span));
                }
            }
        }
    }

    fn value(&mut self, name: &str) -> Option<Node> {
        names::reserved(name)
            .or_else(|| (self.parameters)(name).map(Node::Constant))
            .or_else(|| names::reserved("pi").filter(|_| name.eq_ignore_ascii_case("pi")))
    }

    fn function(&mut self, span: Range<usize>) -> Result<Function, FormulaError> {
        let name = &self.text[span.clone()];
        names::function(name).ok_or_else(|| match self.value(name) {
            Some(_) => FormulaError::syntax(span, format!("`{}` is not a function", excerpt(name)))
                .with_help(format!("for a product, write `{}*(…)`", excerpt(name))),
            None => names::unknown_function(name, span),
        })
    }

    /// Applies the waiting operators inside the innermost bracket that bind at least this tightly.
    fn reduce(&mut self, weakest: u8) -> Result<(), FormulaError> {
        let outer = self.brackets.last().map_or(0, |bracket| bracket.outer_operators);
        while let Some(&operator) = self.operators[outer..].last() {
            match operator {
                Operator::Sign { negative, start } if SIGN_PRECEDENCE >= weakest => {
                    self.operands.sign(negative, start)?;
                }
                Operator::Infix(infix) if precedence(infix) >= weakest => self.operands.infix(infix)?,
                _ => break,
            }
            self.operators.pop();
        }
        Ok(())
    }

    fn open(&mut self, position: usize, call: Option<(Function, Range<usize>)>) -> Result<(), FormulaError> {
        if self.brackets.len() == MAX_NESTING {
            let message = format!("brackets are nested too deeply; the limit is {MAX_NESTING}");
            return Err(FormulaError::new(FormulaErrorKind::Limit, position..position + 1, message));
        }
        let outer_operators = self.operators.len();
        self.brackets.push(Bracket { position, call, arguments: 1, tight_comma: None, outer_operators });
        Ok(())
    }

    fn comma(&mut self, position: usize) -> Result<(), FormulaError> {
        let is_digit = |c: char| c.is_ascii_digit();
        let is_tight =
            self.text[..position].ends_with(is_digit) && self.text[position + 1..].starts_with(is_digit);
        match self.brackets.last_mut() {
            Some(bracket) if bracket.call.is_some() => {
                bracket.arguments += 1;
                bracket.tight_comma = bracket.tight_comma.or(is_tight.then_some(position));
                self.reduce(0)
            }
            _ if is_tight => Err(decimal_comma(self.text, position)),
            _ => Err(FormulaError::syntax(
                position..position + 1,
                "a comma only separates a function's arguments",
            )),
        }
    }

    fn close(&mut self, span: Range<usize>) -> Result<(), FormulaError> {
        self.reduce(0)?;
        let Some(bracket) = self.brackets.pop() else {
            return Err(FormulaError::syntax(span, "this bracket closes nothing")
                .with_help("remove it, or add a `(`"));
        };
        let Some((function, name)) = bracket.call else {
            self.operands.group(bracket.position..span.end);
            return Ok(());
        };
        let (count, span) = (bracket.arguments, name.start..span.end);
        let (least, wanted) = match function {
            Function::Unary(_) => (1, "one argument"),
            Function::Extreme(_) => (2, "two or more arguments"),
            Function::If => (3, "three arguments, as in `if(x < 1, a, b)`"),
        };
        match bracket.tight_comma {
            Some(comma) if count > least => Err(decimal_comma(self.text, comma)),
            _ if count == least || (count > least && matches!(function, Function::Extreme(_))) => {
                self.operands.call(function, count, span)
            }
            _ => {
                Err(FormulaError::syntax(span, format!("`{}` takes {wanted}, not {count}", &self.text[name])))
            }
        }
    }

    fn end(&mut self) -> Result<(), FormulaError> {
        match self.brackets.last() {
            Some(&Bracket { position, .. }) => {
                Err(FormulaError::syntax(position..position + 1, "this bracket is never closed")
                    .with_help("add a `)`"))
            }
            None => self.reduce(0),
        }
    }

    fn missing_operand(&self, span: Range<usize>) -> FormulaError {
        let message = match &self.text[span.clone()] {
            "" if self.operators.is_empty() && self.brackets.is_empty() => "the formula is empty".into(),
            "" => "the formula ends where a number, a name or `(` should follow".into(),
            found => format!("expected a number, a name or `(`, not `{}`", excerpt(found)),
        };
        FormulaError::syntax(span, message)
    }

    fn missing_operator(&self, token: Token, span: Range<usize>) -> FormulaError {
        let before = self.operands.last_span();
        let (left, right) = (excerpt(&self.text[before.clone()]), excerpt(&self.text[span.clone()]));
        let help = match token {
            Token::Open => format!("for a product, write `{left}*(…)`"),
            Token::Name
                if right.trim_end_matches(|c: char| c.is_ascii_digit()).eq_ignore_ascii_case("d")
                    && left.parse::<f64>().is_ok() =>
            {
                format!("write an exponent with `e`, or a product as `{left}*{right}`")
            }
            Token::Name if right == "x" && self.text[span.end..].trim_start().starts_with("10") => {
                format!("write a power of ten with `e`, as in `{left}e3`")
            }
            Token::Name if before.end < span.start => {
                format!("for a product, write `{left}*{right}`; leave out units")
            }
            Token::Number(_) if left.ends_with(|c: char| c.is_ascii_digit()) => {
                format!("write a number without spaces, or a product as `{left}*{right}`")
            }
            _ => format!("for a product, write `{left}*{right}`"),
        };
        FormulaError::syntax(span, format!("an operator is missing before `{right}`")).with_help(help)
    }
}

fn decimal_comma(text: &str, comma: usize) -> FormulaError {
    let is_digit = |c: char| c.is_ascii_digit();
    let start = text[..comma].trim_end_matches(is_digit).len();
    let end = text.len() - text[comma + 1..].trim_start_matches(is_digit).len();
    let (whole, fraction) = (excerpt(&text[start..comma]), excerpt(&text[comma + 1..end]));
    let help = if fraction.len() == 3 && !whole.starts_with('0') {
        format!(
            "write `{whole}.{fraction}` or `{whole}{fraction}`, and put a space after a comma between arguments"
        )
    } else {
        format!("write `{whole}.{fraction}`, and put a space after a comma between arguments")
    };
    FormulaError::syntax(start..end, "decimals take a point, not a comma").with_help(help)
}
