//! Measuring and outlining text in DejaVu Sans, which is built in so that no font need be installed.

use std::sync::LazyLock;

use ttf_parser::{Face, GlyphId, OutlineBuilder};

/// What an SVG viewer should use. Verdana has nearly the same widths.
pub(super) const FAMILY: &str = "DejaVu Sans, Verdana, sans-serif";

static FACE: LazyLock<Face<'static>> =
    LazyLock::new(|| Face::parse(dejavu::sans::regular(), 0).expect("the built-in font is valid"));

/// The length of one unit of a glyph's outline in a text of this `size`.
pub(super) fn unit(size: f64) -> f64 {
    size / f64::from(FACE.units_per_em())
}

/// How far a character moves the next one, in units.
pub(super) fn advance(character: char) -> f64 {
    // A viewer takes a missing glyph from another font, and most of those are a full em wide.
    let known = FACE.glyph_index(character).and_then(|glyph| FACE.glyph_hor_advance(glyph));
    f64::from(known.unwrap_or(FACE.units_per_em()))
}

/// Traces a character, or an empty box if the font lacks it.
pub(super) fn outline(character: char, builder: &mut dyn OutlineBuilder) {
    FACE.outline_glyph(FACE.glyph_index(character).unwrap_or(GlyphId(0)), builder);
}

pub(super) fn width(text: &str, size: f64) -> f64 {
    text.chars().map(advance).sum::<f64>() * unit(size)
}

/// At most `most` lines that fit into `room`, with no control characters. An ellipsis marks a cut.
pub(super) fn wrap(text: &str, size: f64, room: f64, most: usize) -> Vec<String> {
    let is_gap = |c: char| c.is_whitespace() || c.is_control() || matches!(c, '\u{fffe}' | '\u{ffff}');
    let words: Vec<&str> = text.split(is_gap).filter(|word| !word.is_empty()).collect();
    let text = words.join(" ");
    let (mut rest, mut lines) = (text.as_str(), Vec::new());
    while !rest.is_empty() && lines.len() < most {
        let mut end = fitting(rest, size, room);
        if end < rest.len() && lines.len() + 1 == most {
            lines.push(format!("{}…", &rest[..fitting(rest, size, room - width("…", size))]));
            break;
        }
        if end < rest.len() && !rest[end..].starts_with(' ') {
            end = rest[..end].rfind(' ').unwrap_or(end);
        }
        lines.push(rest[..end].into());
        rest = rest[end..].trim_start();
    }
    lines
}

/// The bytes of the longest start of `text` that fits into `room`.
fn fitting(text: &str, size: f64, room: f64) -> usize {
    let mut used = 0.0;
    let overflows = |&(_, character): &(usize, char)| {
        used += advance(character) * unit(size);
        used > room
    };
    text.char_indices().find(overflows).map_or(text.len(), |(index, _)| index)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn lines_break_between_words_and_fit() {
        let room = width("a steel plate", 12.0) + 0.1;
        assert_eq!(
            wrap("a steel\nplate cooled\u{7} in oil", 12.0, room, 3),
            ["a steel plate", "cooled in oil"]
        );
        let lines = wrap(&"ü".repeat(100_000), 12.0, room, 3);
        assert!(lines.len() == 3 && lines[2].ends_with('…'));
        assert!(lines.iter().all(|line| (0.8 * room..=room).contains(&width(line, 12.0))));
    }
}
