//! Why a problem file is refused, shown at its place in the file.

use std::fmt;
use std::ops::Range;

use annotate_snippets::{AnnotationKind, Group, Level, Renderer, Snippet};

/// How many characters a report shows of the fault, and on either side of it.
const CONTEXT: usize = 60;

/// The kind of a [`FileError`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum FileErrorKind {
    /// The file cannot be read.
    Io,
    /// The text is not TOML.
    Syntax,
    /// The file is too large or nested too deeply.
    Limit,
    /// The file is in a newer format than this version reads.
    Version,
    /// An entry is unknown, missing or wrong.
    Content,
}

/// Why a problem file is refused. It displays the cause, then the line with a caret, then a suggestion.
#[derive(Clone, Debug)]
pub struct FileError(Box<Details>);

#[derive(Clone, Debug)]
struct Details {
    kind: FileErrorKind,
    message: String,
    help: Option<String>,
    place: Option<Place>,
}

#[derive(Clone, Debug)]
struct Place {
    origin: String,
    line: usize,
    column: usize,
    /// The line, shortened if it is long.
    excerpt: String,
    /// The marked bytes of `excerpt`.
    span: Range<usize>,
}

/// A text that errors can point into.
#[derive(Clone, Debug)]
pub(super) struct Source {
    pub(super) origin: String,
    pub(super) text: String,
}

impl Source {
    /// An error that marks `span`, as far as it lies on its first line.
    pub(super) fn error(&self, span: Range<usize>, message: impl AsRef<str>) -> FileError {
        let (start, line) = self.line_at(span.start);
        let within = |position: usize| {
            (0..=position.saturating_sub(start).min(line.len()))
                .rfind(|&at| line.is_char_boundary(at))
                .unwrap_or(0)
        };
        let (from, to) = (within(span.start), within(span.end.max(span.start)));
        let (column, before) = (1 + line[..from].chars().count(), shortened(&line[..from], 0, CONTEXT));
        // The renderer counts blanks for the column that it prints, but leaves them out.
        let before = " ".repeat(column - 1 - before.chars().count()) + &before;
        let marked = shortened(&line[from..to], CONTEXT / 2, CONTEXT / 2);
        let mut error = FileError::new(FileErrorKind::Content, message);
        error.0.place = Some(Place {
            origin: printable(&self.origin),
            line: 1 + self.text[..start].matches('\n').count(),
            column,
            span: before.len()..before.len() + marked.len(),
            excerpt: before + &marked + &shortened(&line[to..], CONTEXT, 0),
        });
        error
    }

    /// The line that holds this byte, and where it starts.
    pub(super) fn line_at(&self, position: usize) -> (usize, &str) {
        let before = &self.text.as_bytes()[..position.min(self.text.len())];
        let start = before.iter().rposition(|&byte| byte == b'\n').map_or(0, |newline| newline + 1);
        (start, self.text[start..].lines().next().unwrap_or(""))
    }
}

impl FileError {
    pub(super) fn new(kind: FileErrorKind, message: impl AsRef<str>) -> Self {
        Self(Box::new(Details { kind, message: printable(message.as_ref()), help: None, place: None }))
    }

    pub(super) fn of_kind(mut self, kind: FileErrorKind) -> Self {
        self.0.kind = kind;
        self
    }

    pub(super) fn with_help(self, help: impl AsRef<str>) -> Self {
        self.with_any_help(Some(help))
    }

    pub(super) fn with_any_help(mut self, help: Option<impl AsRef<str>>) -> Self {
        self.0.help = help.map(|help| printable(help.as_ref()));
        self
    }

    /// The kind of fault.
    pub fn kind(&self) -> FileErrorKind {
        self.0.kind
    }

    /// The cause, without place or suggestion.
    pub fn message(&self) -> &str {
        &self.0.message
    }

    /// What to write instead.
    pub fn help(&self) -> Option<&str> {
        self.0.help.as_deref()
    }

    /// The line and the column (in characters) of the fault, both counted from 1.
    pub fn position(&self) -> Option<(usize, usize)> {
        self.0.place.as_ref().map(|place| (place.line, place.column))
    }
}

impl fmt::Display for FileError {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Details { message, help, place, .. } = &*self.0;
        let snippet = place.as_ref().map(|place| {
            Snippet::source(&place.excerpt)
                .path(&place.origin)
                .line_start(place.line)
                .annotation(AnnotationKind::Primary.span(place.span.clone()))
        });
        let report = Group::with_title(Level::ERROR.no_name().primary_title(message))
            .elements(snippet)
            .elements(help.iter().map(|help| Level::HELP.message(help)));
        out.write_str(&Renderer::plain().term_width(4 * CONTEXT).render(&[report]))
    }
}

impl std::error::Error for FileError {}

/// Messages quote the file, which must not be able to flood or steer a terminal.
fn printable(text: &str) -> String {
    shortened(text, 600, 200).replace(char::is_control, "\u{fffd}")
}

/// The first `head` and the last `tail` characters, with `…` for any between them.
fn shortened(text: &str, head: usize, tail: usize) -> String {
    let mut rest = text.chars();
    let start: String = rest.by_ref().take(head).collect();
    let end: Vec<_> = rest.by_ref().rev().take(tail).collect();
    start.chars().chain(rest.next().map(|_| '…')).chain(end.into_iter().rev()).collect()
}
