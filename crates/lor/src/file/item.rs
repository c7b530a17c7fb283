//! Looking at the document with expectations: each mismatch becomes an error at its place.

use std::ops::Range;

use super::error::{FileError, Source};
use super::keys::{self, Keys};
use super::syntax::has_decimal_comma;
use super::value::{Content, Entry, Value, offset_in_literal};

/// A value, with the key that it stands under.
#[derive(Clone, Copy)]
pub(super) struct Item<'a> {
    source: &'a Source,
    entry: &'a Entry,
    value: &'a Value,
}

impl<'a> Item<'a> {
    pub(super) fn new(source: &'a Source, entry: &'a Entry) -> Self {
        Self { source, entry, value: &entry.value }
    }

    pub(super) fn key(self) -> &'a str {
        &self.entry.key
    }

    pub(super) fn content(self) -> &'a Content {
        &self.value.content
    }

    /// The value as it stands in the file.
    pub(super) fn written(self) -> &'a str {
        self.source.text.get(self.value.span.clone()).unwrap_or("")
    }

    pub(super) fn error(self, message: impl AsRef<str>) -> FileError {
        self.source.error(self.value.span.clone(), message)
    }

    pub(super) fn key_error(self, message: impl AsRef<str>) -> FileError {
        self.source.error(self.entry.key_span.clone(), message)
    }

    /// An error that marks these bytes of a string's content.
    pub(super) fn error_in_text(self, span: Range<usize>, message: impl AsRef<str>) -> FileError {
        let in_file = |offset| self.value.span.start + offset_in_literal(self.written(), offset);
        self.source.error(in_file(span.start)..in_file(span.end), message)
    }

    pub(super) fn mismatch(self, wanted: &str) -> FileError {
        self.error(format!("`{}` needs {wanted}, not {}", self.key(), self.value.description()))
    }

    pub(super) fn text(self) -> Result<&'a str, FileError> {
        match self.content() {
            Content::Text(text) => Ok(text),
            _ => Err(self.mismatch("text in quotes")),
        }
    }

    /// The choice whose name this text is, in any case.
    pub(super) fn choice<T: Copy>(self, choices: &[(&str, T)]) -> Result<T, FileError> {
        let text = self.text()?.trim();
        let chosen = choices.iter().find(|(name, _)| text.eq_ignore_ascii_case(name));
        chosen.map(|&(_, choice)| choice).ok_or_else(|| {
            let help = keys::suggestion(text, choices.iter().map(|&(name, _)| name), "the choices are");
            self.error(format!("`{}` cannot be \"{text}\"", self.key())).with_help(help)
        })
    }

    /// The items of a list. `wanted` describes it.
    pub(super) fn list(self, wanted: &str) -> Result<Vec<Self>, FileError> {
        match self.content() {
            Content::List(values) => Ok(values.iter().map(|value| Self { value, ..self }).collect()),
            _ => Err(self.mismatch(wanted)),
        }
    }

    /// The items of a list of two. `wanted` describes it.
    pub(super) fn pair(self, wanted: &str) -> Result<[Self; 2], FileError> {
        self.list(wanted)?.try_into().map_err(|items: Vec<_>| {
            let is_comma_decimal = items.len() > 2 && has_decimal_comma(self.written());
            self.error(format!("`{}` needs {wanted}, not a list of {}", self.key(), items.len()))
                .with_any_help(is_comma_decimal.then_some("decimals take a point, not a comma: write `0.5`"))
        })
    }

    /// The entries of a table whose keys the user chooses, in the file's order.
    pub(super) fn entries(self) -> Result<Vec<Self>, FileError> {
        match self.content() {
            Content::Table(entries) => {
                Ok(entries.iter().map(|entry| Self::new(self.source, entry)).collect())
            }
            _ => Err(self.mismatch("a table")),
        }
    }

    /// The entry of a table with this key or, failing that, with this key in another case.
    pub(super) fn child(self, key: &str) -> Option<Self> {
        let Content::Table(entries) = self.content() else { return None };
        let exact = entries.iter().find(|entry| entry.key == key);
        let entry = exact.or_else(|| entries.iter().find(|entry| entry.key.eq_ignore_ascii_case(key)))?;
        Some(Self::new(self.source, entry))
    }

    /// A table that has only these keys, each at most once and in any case.
    pub(super) fn table(self, keys: &Keys) -> Result<Table<'a>, FileError> {
        let entries = self.entries()?;
        for (index, item) in entries.iter().enumerate() {
            let key = item.key();
            if !keys.contains(key) {
                let message = format!("unknown key `{key}` {}", keys.place);
                return Err(item.key_error(message).with_help(keys.advice(key)));
            }
            if entries[..index].iter().any(|earlier| earlier.key().eq_ignore_ascii_case(key)) {
                return Err(item
                    .key_error(format!("`{key}` is given twice"))
                    .with_help("letter case does not matter here"));
            }
        }
        Ok(Table(self))
    }
}

/// A table whose keys have been checked.
#[derive(Clone, Copy)]
pub(super) struct Table<'a>(Item<'a>);

impl<'a> Table<'a> {
    pub(super) fn get(self, key: &str) -> Option<Item<'a>> {
        self.0.child(key)
    }

    /// The entry with this key. `example` is a value to suggest if it is missing.
    pub(super) fn require(self, key: &str, example: &str) -> Result<Item<'a>, FileError> {
        self.get(key).ok_or_else(|| {
            self.0
                .error(format!("`{}` has no `{key}`", self.0.key()))
                .with_help(format!("add one, such as `{key} = {example}`"))
        })
    }
}
