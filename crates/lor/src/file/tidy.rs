//! Turning text as people type and paste it into plain TOML, with the same lines.

use lor_formula::Formula;

/// A stretch of TOML text.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Piece {
    /// A string with its quotes, or a comment.
    Verbatim,
    /// Letters, digits and `_`.
    Word,
    /// Any other character.
    Symbol(char),
}

/// Splits TOML text into pieces, each with its position and text.
pub(super) fn pieces(text: &str) -> impl Iterator<Item = (usize, Piece, &str)> {
    let is_word = |c: char| c.is_alphanumeric() || c == '_';
    let mut position = 0;
    std::iter::from_fn(move || {
        let (start, rest) = (position, &text[position..]);
        let (piece, length) = match rest.chars().next()? {
            '#' => (Piece::Verbatim, rest.find('\n').unwrap_or(rest.len())),
            '"' | '\'' => (Piece::Verbatim, string_length(rest.as_bytes())),
            c if is_word(c) => (Piece::Word, rest.find(|c| !is_word(c)).unwrap_or(rest.len())),
            c => (Piece::Symbol(c), c.len_utf8()),
        };
        position += length;
        Some((start, piece, &rest[..length]))
    })
}

/// The length of the string at the start of `text`. One that is never closed ends with its line or the text.
fn string_length(text: &[u8]) -> usize {
    let quote = text[0];
    let delimiter = &text[..if text.starts_with(&[quote; 3]) { 3 } else { 1 }];
    let (is_multiline, mut at) = (delimiter.len() == 3, delimiter.len());
    while at < text.len() && (is_multiline || text[at] != b'\n') {
        if text[at..].starts_with(delimiter) {
            // Up to two more quotes before the closing three belong to the string.
            let most = if is_multiline { 5 } else { 1 };
            return at + text[at..].iter().take(most).take_while(|&&byte| byte == quote).count();
        }
        at += if quote == b'"' && matches!(text[at..], [b'\\', b'"' | b'\\', ..]) { 2 } else { 1 };
    }
    at
}

/// Unifies line ends and, outside strings and comments, replaces typographic minus signs and spaces and
/// quotes names such as `ρ` and `π`. Valid TOML keeps its meaning.
pub(super) fn tidy(text: &str) -> String {
    let text =
        text.trim_end_matches('\u{1a}').replace("\r\r\n", "\n").replace("\r\n", "\n").replace('\r', "\n");
    let mut plain = String::with_capacity(text.len());
    for (_, piece, written) in pieces(&text) {
        match piece {
            Piece::Symbol('−' | '–' | '‐' | '‑' | '‒' | '—') => plain.push('-'),
            Piece::Symbol('\u{200b}' | '\u{2060}' | '\u{feff}') => {}
            Piece::Symbol(c) if c.is_whitespace() && c != '\n' => plain.push(' '),
            Piece::Word if !written.is_ascii() && (written == "π" || Formula::is_parameter_name(written)) => {
                if plain.ends_with(['=', ' ', '[', '{', ',', '\n']) || plain.is_empty() {
                    plain.extend(["\"", written, "\""]);
                } else {
                    plain.push_str(written);
                }
            }
            _ => plain.push_str(written),
        }
    }
    plain
}
