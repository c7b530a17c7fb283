//! Numbers and section marks, from text or binary.

use std::str::FromStr;

use crate::MeshError;

pub(super) struct Cursor<'a> {
    bytes: &'a [u8],
    position: usize,
    binary: Option<Binary>,
}

#[derive(Clone, Copy)]
struct Binary {
    big_endian: bool,
    /// The bytes in a count or a tag.
    size_width: usize,
}

/// The start of a word, safe to print.
fn excerpt(word: &[u8]) -> String {
    word[..word.len().min(24)].escape_ascii().to_string()
}

impl<'a> Cursor<'a> {
    pub(super) fn new(bytes: &'a [u8]) -> Self {
        Self { bytes, position: 0, binary: None }
    }

    pub(super) fn error(&self, message: impl Into<String>) -> MeshError {
        let place = match self.binary {
            Some(_) => format!("byte {}", self.position),
            None => format!("line {}", self.bytes[..self.position].split(|&byte| byte == b'\n').count()),
        };
        MeshError::Malformed { place, message: message.into() }
    }

    fn unexpected(&self, expected: &str, word: &[u8]) -> MeshError {
        match word {
            [] => self.error(format!("the file is truncated: it ends where {expected} should be")),
            _ => self.error(format!("expected {expected}, but found `{}`", excerpt(word))),
        }
    }

    fn rest(&self) -> &'a [u8] {
        &self.bytes[self.position..]
    }

    fn take_while(&mut self, keep: impl Fn(&u8) -> bool) -> &'a [u8] {
        let rest = self.rest();
        let length = rest.iter().position(|byte| !keep(byte)).unwrap_or(rest.len());
        self.position += length;
        &rest[..length]
    }

    fn word(&mut self) -> &'a [u8] {
        self.take_while(u8::is_ascii_whitespace);
        self.take_while(|byte| !byte.is_ascii_whitespace())
    }

    pub(super) fn rest_of_line(&mut self) -> &'a [u8] {
        self.take_while(|&byte| byte != b'\n')
    }

    /// Moves to where binary data start, after the end of this line.
    pub(super) fn start_data(&mut self) {
        if self.is_binary() {
            self.rest_of_line();
            self.position = self.bytes.len().min(self.position + 1);
        }
    }

    pub(super) fn is_binary(&self) -> bool {
        self.binary.is_some()
    }

    /// Reads the integer 1 by which a binary file shows its byte order.
    pub(super) fn switch_to_binary(&mut self, size_width: usize) -> Result<(), MeshError> {
        self.binary = Some(Binary { big_endian: false, size_width });
        self.start_data();
        match self.integer("the byte-order mark")? {
            1 => {}
            0x0100_0000 => self.binary = Some(Binary { big_endian: true, size_width }),
            _ => return Err(self.error("the byte-order mark is damaged")),
        }
        Ok(())
    }

    /// The name of the next section, unless the file ends.
    pub(super) fn open_section(&mut self) -> Result<Option<&'a [u8]>, MeshError> {
        let first = self.position == 0;
        match self.word() {
            [b'$', name @ ..] => Ok(Some(name)),
            [] if first => Err(self.error("the file is empty")),
            [] => Ok(None),
            word if first => Err(self.unexpected("`$MeshFormat`, with which a Gmsh file starts", word)),
            word => Err(self.unexpected("a section such as `$Nodes`", word)),
        }
    }

    /// Moves to the mark that closes the section, or to the end of the file.
    pub(super) fn skip_section(&mut self, name: &[u8]) {
        loop {
            self.take_while(|&byte| byte != b'$');
            let start = self.position;
            self.position = self.bytes.len().min(start + 1);
            let word = self.take_while(|&byte| byte != b'$' && !byte.is_ascii_whitespace());
            if start == self.bytes.len() || word.strip_prefix(b"End") == Some(name) {
                self.position = start;
                return;
            }
        }
    }

    pub(super) fn close_section(&mut self, name: &[u8]) -> Result<(), MeshError> {
        match self.word() {
            word if word.strip_prefix(b"$End") == Some(name) => Ok(()),
            word => Err(self.unexpected(&format!("`$End{}`", excerpt(name)), word)),
        }
    }

    /// A number written as text, whatever the kind of file.
    pub(super) fn text<T: FromStr>(&mut self, what: &str) -> Result<T, MeshError> {
        let word = self.word();
        let number = str::from_utf8(word).ok().and_then(|text| text.parse().ok());
        number.ok_or_else(|| self.unexpected(what, word))
    }

    fn bits(&mut self, width: usize, binary: Binary, what: &str) -> Result<u64, MeshError> {
        let bytes = self.rest().get(..width).ok_or_else(|| self.unexpected(what, &[]))?;
        self.position += width;
        let push = |bits: u64, &byte: &u8| bits << 8 | u64::from(byte);
        Ok(if binary.big_endian { bytes.iter().fold(0, push) } else { bytes.iter().rev().fold(0, push) })
    }

    pub(super) fn integer(&mut self, what: &str) -> Result<i32, MeshError> {
        match self.binary {
            Some(binary) => Ok(self.bits(4, binary, what)? as i32),
            None => self.text(what),
        }
    }

    /// A count or a tag.
    pub(super) fn size(&mut self, what: &str) -> Result<u64, MeshError> {
        match self.binary {
            Some(binary) => self.bits(binary.size_width, binary, what),
            None => self.text(what),
        }
    }

    fn real(&mut self) -> Result<f64, MeshError> {
        match self.binary {
            Some(binary) => self.bits(8, binary, "a coordinate").map(f64::from_bits),
            None => self.text("a coordinate"),
        }
    }

    pub(super) fn position_in_space(&mut self) -> Result<[f64; 3], MeshError> {
        let point = [self.real()?, self.real()?, self.real()?];
        match point.iter().all(|value| value.is_finite()) {
            true => Ok(point),
            false => Err(self.error("a node has a coordinate that is not finite")),
        }
    }

    pub(super) fn skip_reals(&mut self, count: usize) -> Result<(), MeshError> {
        (0..count).try_for_each(|_| self.real().map(drop))
    }

    /// The count, if the rest of the file can hold that many items of `numbers` numbers each.
    pub(super) fn plausible(&self, count: u64, items: &str, numbers: u64) -> Result<usize, MeshError> {
        // A number takes at least a digit and a space.
        let room = self.rest().len();
        if count.saturating_mul(2 * numbers) <= room as u64 {
            return Ok(count as usize);
        }
        let fault = "the file is truncated or the count is wrong";
        Err(self.error(format!("{count} {items} are announced, but only {room} bytes follow: {fault}")))
    }

    /// Reads a count that must be [`plausible`](Self::plausible).
    pub(super) fn count(&mut self, items: &str, numbers: u64) -> Result<usize, MeshError> {
        let count = self.size("a count")?;
        self.plausible(count, items, numbers)
    }
}
