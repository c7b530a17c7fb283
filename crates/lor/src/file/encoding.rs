//! Bytes to text, however an editor saved them.

use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};

/// Decodes by the byte-order mark, or else as UTF-16 if zero bytes say so, and otherwise as UTF-8 or
/// Windows-1252. Bytes that are no text in any of these give `None`.
pub(super) fn decode(bytes: &[u8]) -> Option<String> {
    let text = match bytes {
        [0xff, 0xfe, 0, 0, ..] => utf32(bytes, u32::from_le_bytes)?,
        [0, 0, 0xfe, 0xff, ..] => utf32(bytes, u32::from_be_bytes)?,
        _ => match Encoding::for_bom(bytes).or_else(|| Some((unmarked_utf16(bytes)?, 0))) {
            Some((encoding, mark)) if encoding == UTF_8 => utf8(&bytes[mark..]),
            Some((encoding, mark)) => encoding.decode_without_bom_handling(&bytes[mark..]).0.into_owned(),
            None if is_mostly_utf8(bytes) => utf8(bytes),
            None => windows_1252(bytes),
        },
    };
    (!text.contains('\0')).then_some(text)
}

fn unmarked_utf16(bytes: &[u8]) -> Option<&'static Encoding> {
    // A problem file is mostly ASCII, whose high bytes in UTF-16 are zero.
    let zeros = |parity| bytes.iter().skip(parity).step_by(2).filter(|&&byte| byte == 0).count();
    [(1, UTF_16LE), (0, UTF_16BE)]
        .into_iter()
        .find(|&(parity, _)| 4 * zeros(parity) > bytes.len())
        .map(|(_, encoding)| encoding)
}

fn is_mostly_utf8(bytes: &[u8]) -> bool {
    let valid: usize =
        bytes.utf8_chunks().map(|chunk| chunk.valid().chars().filter(|c| !c.is_ascii()).count()).sum();
    valid >= bytes.utf8_chunks().map(|chunk| chunk.invalid().len()).sum()
}

/// Stray bytes, as a second editor leaves them, are taken for Windows-1252.
fn utf8(bytes: &[u8]) -> String {
    let mut text = String::with_capacity(bytes.len());
    for chunk in bytes.utf8_chunks() {
        text.extend([chunk.valid(), &WINDOWS_1252.decode_without_bom_handling(chunk.invalid()).0]);
    }
    text
}

fn windows_1252(bytes: &[u8]) -> String {
    // Western text has accents here and there; whole words of them come from another code page.
    if bytes.split(u8::is_ascii).any(|run| run.len() > 3) {
        tracing::warn!(
            "the problem file is not UTF-8 and was read as Windows-1252, which seems wrong; save it as UTF-8"
        );
    }
    WINDOWS_1252.decode_without_bom_handling(bytes).0.into_owned()
}

fn utf32(bytes: &[u8], unit: fn([u8; 4]) -> u32) -> Option<String> {
    bytes.chunks(4).map(|chunk| char::from_u32(unit(chunk.try_into().ok()?))).collect()
}
