//! Parsing TOML within limits, and advice where the text is not TOML.

use toml::de::DeTable;

use super::error::{FileError, FileErrorKind, Source};
use super::tidy::{Piece, pieces};
use super::value::Value;

/// How deep arrays and tables may nest, and how many dots a key may have. The format needs three.
const MAX_NESTING: usize = 8;
/// The most tables in a file. Each takes a kilobyte, however short its text.
const MAX_TABLES: usize = 20_000;

pub(super) fn parse(source: &Source) -> Result<Value, FileError> {
    check_limits(source)?;
    match DeTable::parse(&source.text) {
        Ok(document) => Ok(Value::from_table(document.into_inner(), 0..0)),
        Err(error) => {
            let span = error.span().unwrap_or(0..0);
            let (start, line) = source.line_at(span.start);
            let help = advice(line, span.start - start, error.message());
            let message = format!("this is not valid TOML: {}", error.message());
            Err(source.error(span, message).of_kind(FileErrorKind::Syntax).with_any_help(help))
        }
    }
}

fn check_limits(source: &Source) -> Result<(), FileError> {
    let (mut depth, mut dots, mut tables, mut in_value) = (0_usize, 0, 0, false);
    for (at, piece, _) in pieces(&source.text) {
        let Piece::Symbol(symbol) = piece else { continue };
        match symbol {
            '.' => dots += 1,
            '[' | '{' => depth += 1,
            ']' | '}' => depth = depth.saturating_sub(1),
            _ => {}
        }
        let exceeded = if depth > MAX_NESTING || (symbol == '=' || !in_value) && dots > MAX_NESTING {
            format!("arrays and tables are nested too deeply; the limit is {MAX_NESTING}")
        } else if tables > MAX_TABLES {
            format!("the file has too many tables; the limit is {MAX_TABLES}")
        } else {
            // Each dot in a key opens a table; the one in a decimal number does not.
            if matches!(symbol, '=' | ',' | ']' | '}' | '\n') {
                tables += if symbol == '=' || !in_value { dots } else { 0 };
                dots = 0;
            }
            tables += usize::from(symbol == '{' || symbol == '[' && !in_value);
            in_value = symbol == '=' || in_value && (symbol != '\n' || depth > 0);
            continue;
        };
        return Err(source.error(at..at + symbol.len_utf8(), exceeded).of_kind(FileErrorKind::Limit));
    }
    Ok(())
}

/// What the writer of `line` may have meant, given that TOML fails at byte `column`.
fn advice(line: &str, column: usize, cause: &str) -> Option<String> {
    let code: String =
        pieces(line).map(|(_, piece, text)| if piece == Piece::Verbatim { " " } else { text }).collect();
    let curly = ['“', '”', '„', '‘', '’', '«', '»'];
    let help = if code.contains(curly) || cause.contains("string") && line.contains(curly) {
        "write straight quotes, `\"`, in place of the curly ones"
    } else if code.starts_with("```") {
        "remove the lines of backticks around the problem"
    } else if cause.contains("duplicate") {
        "give each key and each table once"
    } else if ["\\sin", "\\cos", "\\exp", "\\pi", "\\sqrt", "\\cdot"].iter().any(|name| line.contains(name)) {
        "formulas are not LaTeX: write `sin(pi*x)`, without backslashes"
    } else if code.trim_end().ends_with('=') && !line.contains(['"', '\'']) {
        "give the key a value, or remove the line"
    } else if code.split_once('=').is_some_and(|(key, _)| key.split_whitespace().nth(1).is_some()) {
        "a name with spaces goes in quotes, as in `\"outer rim\" = …`"
    } else if ["[(", "=(("].iter().any(|start| code.replace(' ', "").contains(start)) && code.contains(',') {
        "points and lists take square brackets, as in `[[0, 0], [1, 0], [0, 1]]`"
    } else if code.split_once('{').is_some_and(|(_, inner)| lacks_comma(inner)) {
        "put a comma between the entries, as in `{ transfer = 10, ambient = 20 }`"
    } else if line.contains('\\') && (cause.contains("escape") || cause.contains("unicode")) {
        "write a path with `/`; keep a backslash in single quotes; and check that the file is saved as UTF-8"
    } else if code.trim_start().starts_with([';', '%', '!']) || code.contains("//") {
        "comments start with `#`"
    } else if code.contains(':') {
        "write `key = value`"
    } else if has_decimal_comma(&code) {
        "decimals take a point, not a comma: write `0.5`, and `1200` without a separator"
    } else if code.contains(';') {
        "separate the items of a list with `,`, and put each key on a line of its own"
    } else {
        return unquoted(line, column);
    };
    Some(help.into())
}

/// Whether two entries of an inline table have nothing between them.
fn lacks_comma(entries: &str) -> bool {
    entries.split([',', '{']).any(|entry| entry.replace("<=", "").replace(">=", "").matches('=').count() > 1)
}

pub(super) fn has_decimal_comma(text: &str) -> bool {
    text.as_bytes().windows(3).any(|three| matches!(three, [b'0'..=b'9', b',', b'0'..=b'9']))
}

/// Advice on the value around `column`, if it is written without quotes.
fn unquoted(line: &str, column: usize) -> Option<String> {
    let (mut start, mut end, mut depth) = (None, line.len(), 0_usize);
    for (at, piece, text) in pieces(line) {
        match piece {
            Piece::Symbol('(') => depth += 1,
            Piece::Symbol(')') => depth = depth.saturating_sub(1),
            Piece::Symbol('=') if depth == 0 && at < column => start = Some(at + 1),
            Piece::Symbol('[' | ',') if depth == 0 && at < column => start = start.map(|_| at + 1),
            _ if at >= column
                && (text.starts_with('#') || depth == 0 && text.starts_with([',', ']', '}'])) =>
            {
                end = at;
                break;
            }
            _ => {}
        }
    }
    let value = line[start?..end].trim();
    if value.is_empty() || value.len() > 200 || value.contains(['"', '\'', '{', '}', ']']) {
        return None;
    }
    let numbers: Vec<_> =
        value.trim_matches(['(', ')']).split([' ', ',']).filter(|part| !part.is_empty()).collect();
    if numbers.len() > 1 && numbers.iter().all(|part| part.parse::<f64>().is_ok()) {
        let is_grouped = numbers[1..].iter().all(|part| part.len() == 3 && !part.contains('.'));
        return Some(match is_grouped && !value.contains(',') {
            true => format!(
                "write a number without spaces, `{}`, and a list in square brackets",
                numbers.concat()
            ),
            false => format!("write a list as `[{}]`, and a number without spaces", numbers.join(", ")),
        });
    }
    Some(match (value.parse::<f64>(), value.split_once(' ')) {
        (Ok(number), _) if number.is_finite() => format!("write `{number:?}`"),
        (_, Some((number, unit))) if number.parse::<f64>().is_ok() && unit.starts_with(is_unit) => {
            format!("leave out the unit, or put it in a comment: `{number} # {unit}`")
        }
        _ => format!("formulas and text go in quotes: `\"{value}\"`"),
    })
}

fn is_unit(first: char) -> bool {
    first.is_alphabetic() || first == '°'
}
