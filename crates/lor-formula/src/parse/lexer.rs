//! Text to tokens, with the spellings that word processors and other languages bring.

use std::ops::Range;

use crate::FormulaError;
use crate::error::excerpt;

const SUPERSCRIPTS: [char; 10] = ['⁰', '¹', '²', '³', '⁴', '⁵', '⁶', '⁷', '⁸', '⁹'];

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Infix {
    Or,
    And,
    Less,
    LessEqual,
    Greater,
    GreaterEqual,
    Plus,
    Minus,
    Times,
    Over,
    Power,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Token {
    Number(f64),
    Name,
    Infix(Infix),
    /// A raised integer, as in `x²`.
    Superscript(f64),
    Open,
    Close,
    Comma,
    End,
}

pub(super) struct Lexer<'a> {
    text: &'a str,
    position: usize,
}

impl<'a> Lexer<'a> {
    pub(super) fn new(text: &'a str) -> Self {
        Self { text, position: 0 }
    }

    pub(super) fn next(&mut self) -> Result<(Token, Range<usize>), FormulaError> {
        self.skip_while(is_blank);
        let start = self.position;
        let token = match self.rest().chars().next() {
            None => Token::End,
            Some(c) if c.is_ascii_digit() || c == '.' => self.number()?,
            Some(c) if starts_name(c) => self.word(),
            Some(c) if c == '⁻' || SUPERSCRIPTS.contains(&c) => self.superscript()?,
            Some(c) => self.symbol(c)?,
        };
        Ok((token, start..self.position))
    }

    /// Takes an opening bracket, if one comes next.
    pub(super) fn take_open(&mut self) -> Option<Range<usize>> {
        self.skip_while(is_blank);
        self.take(|c| c == '(').then(|| self.position - 1..self.position)
    }

    fn rest(&self) -> &'a str {
        &self.text[self.position..]
    }

    fn take(&mut self, wanted: impl Fn(char) -> bool) -> bool {
        let next = self.rest().chars().next().filter(|&c| wanted(c));
        self.position += next.map_or(0, char::len_utf8);
        next.is_some()
    }

    fn skip_while(&mut self, wanted: impl Fn(char) -> bool) -> &'a str {
        let start = self.position;
        while self.take(&wanted) {}
        &self.text[start..self.position]
    }

    fn word(&mut self) -> Token {
        keyword(self.skip_while(continues_name)).map_or(Token::Name, Token::Infix)
    }

    fn number(&mut self) -> Result<Token, FormulaError> {
        let start = self.position;
        self.skip_while(|c| c.is_ascii_digit() || c == '.' || c == '_');
        let mantissa_end = self.position;
        if self.take(|c| c == 'e' || c == 'E') {
            self.take(|c| c == '+' || is_minus(c));
            if self.skip_while(|c| c.is_ascii_digit()).is_empty() {
                self.position = mantissa_end;
            }
        }
        let (span, written) = (start..self.position, &self.text[start..self.position]);
        let plain: String =
            written.chars().filter(|&c| c != '_').map(|c| if is_minus(c) { '-' } else { c }).collect();
        match plain.parse::<f64>() {
            Ok(value) if value.is_finite() => Ok(Token::Number(value)),
            Ok(_) => Err(FormulaError::syntax(span, format!("`{}` is too large", excerpt(written)))
                .with_help("numbers end at about 1.8e308")),
            Err(_) => Err(FormulaError::syntax(span, format!("`{}` is not a number", excerpt(written)))
                .with_help("write numbers like `1200`, `0.5` or `2.5e-3`")),
        }
    }

    fn superscript(&mut self) -> Result<Token, FormulaError> {
        let start = self.position;
        let sign = if self.take(|c| c == '⁻') { -1.0 } else { 1.0 };
        let digits = self.skip_while(|c| SUPERSCRIPTS.contains(&c));
        if digits.is_empty() {
            return Err(FormulaError::syntax(start..self.position, "a raised minus needs raised digits")
                .with_help("write powers like `2^-x`"));
        }
        let digits = digits.chars().filter_map(|c| SUPERSCRIPTS.iter().position(|&digit| digit == c));
        Ok(Token::Superscript(sign * digits.fold(0.0, |value, digit| 10.0 * value + digit as f64)))
    }

    fn symbol(&mut self, symbol: char) -> Result<Token, FormulaError> {
        let start = self.position;
        self.position += symbol.len_utf8();
        Ok(Token::Infix(match symbol {
            '(' => return Ok(Token::Open),
            ')' => return Ok(Token::Close),
            ',' => return Ok(Token::Comma),
            '+' => Infix::Plus,
            '^' => Infix::Power,
            '*' if self.take(|c| c == '*') => Infix::Power,
            '*' | '×' | '·' | '⋅' | '∙' | '∗' => Infix::Times,
            '/' | '÷' | '∕' | '⁄' => Infix::Over,
            '<' if self.take(|c| c == '=') => Infix::LessEqual,
            '>' if self.take(|c| c == '=') => Infix::GreaterEqual,
            '<' => Infix::Less,
            '>' => Infix::Greater,
            '≤' | '⩽' => Infix::LessEqual,
            '≥' | '⩾' => Infix::GreaterEqual,
            _ if is_minus(symbol) => Infix::Minus,
            _ => {
                if matches!(symbol, '=' | '!' | '&' | '|') {
                    self.take(|c| c == symbol || c == '=');
                }
                return Err(foreign_symbol(&self.text[start..self.position], start));
            }
        }))
    }
}

fn foreign_symbol(symbol: &str, start: usize) -> FormulaError {
    let help = match symbol {
        "=" => "give only the right-hand side; to compare, use `<`, `<=`, `>` or `>=`",
        "==" | "!=" | "≠" => "compare with `<`, `<=`, `>` or `>=`, as in `abs(x - 1) < 0.01`",
        "&" | "&&" => "write `and`",
        "||" => "write `or`",
        "|" => "write `abs(x)` for |x|, and `or` between conditions",
        "[" | "]" | "{" | "}" => "use round brackets",
        "\"" | "'" | "“" | "”" | "„" | "‘" | "’" => "remove the quotes inside the formula",
        ";" => "separate arguments with `,` and write decimals with `.`",
        "?" | ":" => "write `if(condition, a, b)`",
        "√" => "write `sqrt(…)`",
        "%" => "write a percentage as a fraction, such as `0.05`; there is no remainder operator",
        "°" => "leave out units; angles are in radians",
        _ => "formulas have numbers, names, `+ - * / ^` and round brackets",
    };
    let shown: String = match symbol {
        "\"" | "'" | "\\" => symbol.into(),
        _ => symbol.escape_debug().collect(),
    };
    FormulaError::syntax(start..start + symbol.len(), format!("`{shown}` has no meaning in a formula"))
        .with_help(help)
}

/// The operator that this word spells.
pub(super) fn keyword(word: &str) -> Option<Infix> {
    let keywords = [("and", Infix::And), ("or", Infix::Or)];
    keywords.into_iter().find(|(name, _)| word.eq_ignore_ascii_case(name)).map(|(_, infix)| infix)
}

pub(super) fn starts_name(c: char) -> bool {
    c.is_alphabetic() || c == '_'
}

pub(super) fn continues_name(c: char) -> bool {
    starts_name(c) || c.is_ascii_digit() || ('₀'..='₉').contains(&c)
}

fn is_minus(c: char) -> bool {
    matches!(c, '-' | '−' | '–' | '‐' | '‑' | '‒' | '—')
}

/// White space, including the kinds without width that come with pasted text.
fn is_blank(c: char) -> bool {
    c.is_whitespace() || matches!(c, '\u{200b}' | '\u{2060}' | '\u{feff}')
}
