//! The names that every formula knows, and advice on those it does not.

use std::f64::consts::{E, PI};
use std::ops::Range;

use super::lexer::{continues_name, keyword, starts_name};
use crate::error::excerpt;
use crate::tree::{Binary, Node, Unary, Variable};
use crate::{FormulaError, FormulaErrorKind};

#[derive(Clone, Copy)]
pub(super) enum Function {
    Unary(Unary),
    /// `min` or `max`, of two or more arguments.
    Extreme(Binary),
    If,
}

const FUNCTIONS: [(&str, Function); 18] = [
    ("sin", Function::Unary(Unary::Sin)),
    ("cos", Function::Unary(Unary::Cos)),
    ("tan", Function::Unary(Unary::Tan)),
    ("exp", Function::Unary(Unary::Exp)),
    ("log", Function::Unary(Unary::Log)),
    ("ln", Function::Unary(Unary::Log)),
    ("sqrt", Function::Unary(Unary::Sqrt)),
    ("abs", Function::Unary(Unary::Abs)),
    ("min", Function::Extreme(Binary::Min)),
    ("max", Function::Extreme(Binary::Max)),
    ("sinh", Function::Unary(Unary::Sinh)),
    ("cosh", Function::Unary(Unary::Cosh)),
    ("tanh", Function::Unary(Unary::Tanh)),
    ("atan", Function::Unary(Unary::Atan)),
    ("arctan", Function::Unary(Unary::Atan)),
    ("erf", Function::Unary(Unary::Erf)),
    ("erfc", Function::Unary(Unary::Erfc)),
    ("if", Function::If),
];

const NONLINEAR: &str = "the equation must be linear, so no formula may contain `u`";
const LINEAR_TERMS: &str =
    "give a source `-c*u` as `reaction = c`, and a flux that depends on `u` as `transfer` and `ambient`";

pub(super) fn function(name: &str) -> Option<Function> {
    FUNCTIONS.iter().find(|(known, _)| name.eq_ignore_ascii_case(known)).map(|&(_, function)| function)
}

/// The variable or constant with this name.
pub(super) fn reserved(name: &str) -> Option<Node> {
    Some(match name {
        "x" => Node::Variable(Variable::X),
        "y" => Node::Variable(Variable::Y),
        "t" => Node::Variable(Variable::T),
        "e" => Node::Constant(E),
        "pi" | "π" => Node::Constant(PI),
        _ => return None,
    })
}

pub(crate) fn is_parameter_name(name: &str) -> bool {
    name.starts_with(starts_name)
        && name.chars().all(continues_name)
        && reserved(name).is_none()
        && keyword(name).is_none()
}

pub(super) fn unknown_value(name: &str, span: Range<usize>) -> FormulaError {
    if function(name).is_some() {
        return FormulaError::syntax(span, format!("`{name}` is a function and needs brackets"))
            .with_help(format!("write `{name}(…)`, and any power after the bracket"));
    }
    let (message, help) = match name {
        "u" | "u_x" | "u_y" | "u_t" | "u_xx" => (NONLINEAR.into(), LINEAR_TERMS.into()),
        _ => (format!("unknown name `{}`", excerpt(name)), advice_on_value(name)),
    };
    FormulaError::new(FormulaErrorKind::UnknownName, span, message).with_help(help)
}

fn advice_on_value(name: &str) -> String {
    let lower = name.to_lowercase();
    if name == "T" {
        return "time is `t`; a constant `T` must be a parameter; and no formula may contain the unknown temperature"
            .into();
    }
    if matches!(name, "np" | "numpy" | "math" | "Math") {
        return format!("leave out `{name}.`");
    }
    if reserved(&lower).is_some() {
        return format!("names keep their case: write `{lower}`, or define `{name}` as a parameter");
    }
    if matches!(name, "r" | "z") {
        return format!(
            "the coordinates are `x` (also for a radius) and `y`; or define `{name}` as a parameter"
        );
    }
    let halves = name.char_indices().take(7).map(|(at, _)| name.split_at(at));
    for (head, tail) in halves.filter(|(_, tail)| reserved(tail).is_some()) {
        if reserved(head).is_some() {
            return format!("for a product, write `{head}*{tail}`");
        } else if function(head).is_some() {
            return format!("write `{head}({tail})`");
        }
    }
    "define it as a parameter; built in are `x`, `y`, `t`, `pi` and `e`".into()
}

pub(super) fn unknown_function(name: &str, span: Range<usize>) -> FormulaError {
    let shown = excerpt(name);
    let lower = shown.to_lowercase();
    let help = match lower.as_str() {
        "u" => return FormulaError::syntax(span, NONLINEAR).with_help(LINEAR_TERMS),
        "pow" | "power" => "write `a^b`".into(),
        "log10" | "lg" => "write `log(a)/log(10)`".into(),
        "log2" => "write `log(a)/log(2)`".into(),
        "heaviside" | "step" => "write `if(a < 0, 0, 1)`".into(),
        "sign" | "sgn" => "write `if(a < 0, -1, 1)`".into(),
        "where" | "ifelse" | "piecewise" => "write `if(condition, a, b)`".into(),
        "sech" => "write `1/cosh(a)`".into(),
        "cot" => "write `cos(a)/sin(a)`".into(),
        "asin" | "arcsin" => "write `2*atan(a/(1 + sqrt(1 - a^2)))`".into(),
        "acos" | "arccos" => "write `pi/2 - 2*atan(a/(1 + sqrt(1 - a^2)))`".into(),
        _ => nearest_function(&lower),
    };
    FormulaError::syntax(span, format!("unknown function `{shown}`")).with_help(help)
}

fn nearest_function(name: &str) -> String {
    let names = FUNCTIONS.map(|(known, _)| known);
    // `asinh` and `atan2` are other functions, and no slips of the finger.
    let is_other = name.len() > 4 && name.starts_with('a');
    match names.iter().find(|known| name.len() > 2 && strsim::osa_distance(name, known) == 1) {
        Some(known) if !is_other => format!("did you mean `{known}`?"),
        _ => format!("the functions are {}", names.join(", ")),
    }
}
