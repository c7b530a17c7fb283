//! A TOML document that owns its text and keeps the order and place of its entries.

use std::ops::Range;

use toml::Spanned;
use toml::de::{DeTable, DeValue};

#[derive(Clone, Debug)]
pub(super) struct Value {
    pub(super) span: Range<usize>,
    pub(super) content: Content,
}

#[derive(Clone, Debug)]
pub(super) enum Content {
    /// Not finite if the file says `inf` or `nan`, or the number is too large.
    Number(f64),
    Text(String),
    List(Vec<Value>),
    Table(Vec<Entry>),
    /// A kind of value for which the format has no use, by its description.
    Other(&'static str),
}

#[derive(Clone, Debug)]
pub(super) struct Entry {
    pub(super) key: String,
    pub(super) key_span: Range<usize>,
    pub(super) value: Value,
}

impl Value {
    pub(super) fn from_table(table: DeTable<'_>, span: Range<usize>) -> Self {
        let mut entries: Vec<_> = table
            .into_iter()
            .map(|(key, value)| Entry {
                key_span: key.span(),
                key: key.into_inner().into(),
                value: Self::new(value),
            })
            .collect();
        entries.sort_by_key(|entry| entry.key_span.start);
        Self { span, content: Content::Table(entries) }
    }

    fn new(value: Spanned<DeValue<'_>>) -> Self {
        let span = value.span();
        let decimal = |digits: &str| digits.parse().unwrap_or(f64::NAN);
        let content = match value.into_inner() {
            DeValue::Table(table) => return Self::from_table(table, span),
            DeValue::Array(items) => Content::List(items.into_iter().map(Self::new).collect()),
            DeValue::String(text) => Content::Text(text.into()),
            DeValue::Float(number) => Content::Number(decimal(number.as_str())),
            DeValue::Integer(number) if number.radix() == 10 => Content::Number(decimal(number.as_str())),
            DeValue::Integer(number) => Content::Number(
                u64::from_str_radix(number.as_str(), number.radix()).map_or(f64::NAN, |n| n as f64),
            ),
            DeValue::Boolean(_) => Content::Other("a truth value"),
            DeValue::Datetime(_) => Content::Other("a date or time of day"),
        };
        Self { span, content }
    }

    /// The kind of value, as a message names it.
    pub(super) fn description(&self) -> &'static str {
        match self.content {
            Content::Number(_) => "a number",
            Content::Text(_) => "text",
            Content::List(_) => "a list",
            Content::Table(_) => "a table",
            Content::Other(description) => description,
        }
    }
}

/// Where byte `offset` of a string's content stands in `literal`, which has quotes and escapes.
pub(super) fn offset_in_literal(literal: &str, offset: usize) -> usize {
    let opening = ["\"\"\"\n", "'''\n", "\"\"\"", "'''", "\"", "'"]
        .into_iter()
        .find(|quotes| literal.starts_with(quotes));
    let (mut at, mut decoded) = (opening.map_or(0, str::len), 0);
    if !literal.starts_with('"') {
        return at + offset;
    }
    while let Some((written, meant)) = literal.get(at..).and_then(first_character) {
        if decoded + meant > offset {
            break;
        }
        (at, decoded) = (at + written, decoded + meant);
    }
    at
}

/// The length of the first character or escape in a basic string, as written and as meant.
fn first_character(rest: &str) -> Option<(usize, usize)> {
    let Some(escape) = rest.strip_prefix('\\') else {
        return rest.chars().next().map(|c| (c.len_utf8(), c.len_utf8()));
    };
    let digits = match escape.chars().next()? {
        'x' => 2,
        'u' => 4,
        'U' => 8,
        ' ' | '\t' | '\n' => {
            return Some((rest.len() - escape.trim_start_matches([' ', '\t', '\n']).len(), 0));
        }
        _ => return Some((2, 1)),
    };
    let code = u32::from_str_radix(escape.get(1..=digits)?, 16).ok()?;
    Some((2 + digits, char::from_u32(code)?.len_utf8()))
}
