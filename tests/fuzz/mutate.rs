//! Random damage to a file.

use std::ops::Range;

use rand::RngExt;
use rand::seq::IndexedRandom;
use rand_chacha::ChaCha8Rng;

/// Inputs stay this small, so that any honest reading of one is quick.
const LONGEST: usize = 1 << 16;

const NUMBERS: &str = "0 1 2 3 -1 0.5 -0.0 1e-9 1e9 1e-320 1e100 1e308 -1e308 1e999 nan inf 255 65536 2147483647 \
    -2147483648 4294967296 9223372036854775807 18446744073709551615 1.0000000000000002";
const BINARY_INTEGERS: [u64; 8] = [0, 1, 2, 15, 1 << 24, i32::MAX as u64, 1 << 62, u64::MAX];

/// Changes `input` in one place. It may borrow from `donor`, or insert one of `words`.
pub(crate) fn mutate(rng: &mut ChaCha8Rng, input: &mut Vec<u8>, donor: &[u8], words: &[&str]) {
    let place = stretch(rng, input);
    let (start, word) = (place.start, words.choose(rng).unwrap().as_bytes());
    let is_numeric = |byte: u8| byte.is_ascii_digit() || byte == b'.';
    let (place, new) = match rng.random_range(0..12) {
        0 => (start..start + 1, vec![rng.random()]),
        1 => (
            start..start + 1,
            input.get(start).map(|byte| byte ^ (1 << rng.random_range(0..8))).into_iter().collect(),
        ),
        2 => (place, Vec::new()),
        3 => (start..start, input[place].repeat(1 << rng.random_range(0..12))),
        4 => (place, donor[stretch(rng, donor)].to_vec()),
        5 => (start..start, word.to_vec()),
        6 => (run(input, start, |byte| byte.is_ascii_alphanumeric()), word.to_vec()),
        7 | 8 => {
            let number = NUMBERS.split(' ').collect::<Vec<_>>().choose(rng).unwrap().as_bytes();
            (run(input, start, is_numeric), number.to_vec())
        }
        9 => {
            let (bytes, width) =
                (BINARY_INTEGERS.choose(rng).unwrap().to_le_bytes(), 4 << rng.random_range(0..2));
            (start..start + width, bytes[..width].to_vec())
        }
        10 => {
            let line = run(donor, rng.random_range(0..=donor.len()), |byte| byte != b'\n');
            (run(input, start, |byte| byte != b'\n'), donor[line].to_vec())
        }
        _ if rng.random_bool(0.3) => (start..input.len(), Vec::new()),
        _ => (run(input, start, is_numeric), rng.random_range(0..12).to_string().into_bytes()),
    };
    input.splice(place.start..place.end.min(input.len()), new);
    input.truncate(LONGEST);
}

/// A few bytes somewhere.
fn stretch(rng: &mut ChaCha8Rng, bytes: &[u8]) -> Range<usize> {
    let (start, longest) = (rng.random_range(0..=bytes.len()), 1 << rng.random_range(0..7));
    start..bytes.len().min(start + rng.random_range(1..=longest))
}

/// The whole run of such bytes that lies at `from`, or else next after it.
fn run(bytes: &[u8], from: usize, belongs: impl Fn(u8) -> bool) -> Range<usize> {
    let inside = from + bytes[from..].iter().take_while(|&&byte| !belongs(byte)).count();
    let before = bytes[..inside].iter().rev().take_while(|&&byte| belongs(byte)).count();
    inside - before..inside + bytes[inside..].iter().take_while(|&&byte| belongs(byte)).count()
}
