//! Bytes to text, however an editor saved them.

use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};

/// Decodes by the byte-order mark, or else as UTF-16 if zero bytes say so, as UTF-8 if that is valid,
/// and as Windows-1252 otherwise. Bytes that are no text in any of these give `None`.
pub(super) fn decode(bytes: &[u8]) -> Option<String> {
    let text = match bytes {
        [0xff, 0xfe, 0, 0, ..] => utf32(bytes, u32::from_le_bytes)?,
        [0, 0, 0xfe, 0xff, ..] => utf32(bytes, u32::from_be_bytes)?,
        _ => {
            let (encoding, mark) = Encoding::for_bom(bytes).unwrap_or_else(|| (unmarked(bytes), 0));
            encoding.decode_without_bom_handling(&bytes[mark..]).0.into_owned()
        }
    };
    (!text.contains('\0')).then_some(text)
}

fn unmarked(bytes: &[u8]) -> &'static Encoding {
    // A problem file is mostly ASCII, whose high bytes in UTF-16 are zero.
    let is_high =
        |parity| 4 * bytes.iter().skip(parity).step_by(2).filter(|&&byte| byte == 0).count() > bytes.len();
    if is_high(1) {
        UTF_16LE
    } else if is_high(0) {
        UTF_16BE
    } else if str::from_utf8(bytes).is_ok() {
        UTF_8
    } else {
        WINDOWS_1252
    }
}

fn utf32(bytes: &[u8], unit: fn([u8; 4]) -> u32) -> Option<String> {
    bytes.chunks(4).map(|chunk| char::from_u32(unit(chunk.try_into().ok()?))).collect()
}
