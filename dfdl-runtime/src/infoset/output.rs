//! The text of an infoset while it is gathered.
//!
//! Names, indents and values are short. Each is copied as a block of constant size and then cut,
//! which needs no call of `memcpy`, and a whole element has one check for room.

use alloc::vec::Vec;
use core::fmt;

use crate::bits::load_short;

const BLOCK_BYTES: usize = 32;

/// The longest value that a [`Line`] takes.
const MAX_VALUE_BYTES: usize = 96;

/// The deepest element that a [`Line`] takes.
pub(super) const MAX_LINE_DEPTH: usize = 31;

/// A line's length is a `u8`, so that no index into it needs a check.
const LINE_BYTES: usize = 256 + 2 * BLOCK_BYTES;

const INDENT: [u8; 2 * BLOCK_BYTES] = {
    let mut indent = [b' '; 2 * BLOCK_BYTES];
    indent[0] = b'\n';
    indent
};

const PAIRS: [[u8; 2]; 100] = {
    let (mut pairs, mut pair) = ([[0; 2]; 100], 0);
    while pair < 100 {
        pairs[pair as usize] = [b'0' + pair / 10, b'0' + pair % 10];
        pair += 1;
    }
    pairs
};

/// A name, if it is short.
#[derive(Debug)]
pub(super) struct Block {
    bytes: [u8; BLOCK_BYTES],
    /// Zero if it is not.
    length_bytes: u8,
}

impl Block {
    /// `name`, after `prefix` and a colon unless that is empty.
    pub const fn of(prefix: &str, name: &str) -> Self {
        let start = if prefix.is_empty() { 0 } else { prefix.len() + 1 };
        let (mut bytes, end) = ([b':'; BLOCK_BYTES], start + name.len());
        if end > BLOCK_BYTES {
            return Self { bytes, length_bytes: 0 };
        }
        let (first, second) = bytes.split_at_mut(end).0.split_at_mut(start);
        first.split_at_mut(prefix.len()).0.copy_from_slice(prefix.as_bytes());
        second.copy_from_slice(name.as_bytes());
        Self { bytes, length_bytes: end as u8 }
    }

    #[inline(always)]
    pub fn is_short(&self) -> bool {
        self.length_bytes > 0
    }
}

/// UTF-8.
pub(super) struct Output {
    /// Those past `length_bytes` are room.
    bytes: Vec<u8>,
    length_bytes: usize,
}

/// Room for an indent, two names, a value and some punctuation. It counts once it is finished.
pub(super) struct Line<'o> {
    bytes: &'o mut [u8; LINE_BYTES],
    length_bytes: u8,
    total_bytes: &'o mut usize,
}

impl Output {
    pub fn new() -> Self {
        Self { bytes: alloc::vec![0; 1000], length_bytes: 0 }
    }

    pub fn as_bytes(&self) -> &[u8] {
        &self.bytes[..self.length_bytes]
    }

    #[inline(always)]
    pub fn length_bytes(&self) -> usize {
        self.length_bytes
    }

    pub fn clear(&mut self) {
        self.length_bytes = 0;
    }

    #[inline(always)]
    fn room(bytes: &mut Vec<u8>, range: core::ops::Range<usize>) -> &mut [u8] {
        if bytes.len() < range.end {
            grow(bytes, range.end);
        }
        &mut bytes[range]
    }

    #[inline(always)]
    pub fn line(&mut self) -> Line<'_> {
        let room = Self::room(&mut self.bytes, self.length_bytes..self.length_bytes + LINE_BYTES);
        let bytes = &mut room.as_chunks_mut().0[0];
        Line { bytes, length_bytes: 0, total_bytes: &mut self.length_bytes }
    }

    #[inline(always)]
    pub fn push_str(&mut self, text: &str) {
        let end = self.length_bytes + text.len();
        Self::room(&mut self.bytes, self.length_bytes..end).copy_from_slice(text.as_bytes());
        self.length_bytes = end;
    }

    #[inline(always)]
    pub fn push(&mut self, c: char) {
        self.push_str(c.encode_utf8(&mut [0; 4]));
    }

    pub fn extend<const N: usize>(&mut self, parts: [&str; N]) {
        parts.into_iter().for_each(|part| self.push_str(part));
    }

    /// Starts a line, indented by `depth` steps.
    #[inline(always)]
    pub fn new_line(&mut self, depth: usize) {
        let mut line = self.line();
        line.indent(depth.min(MAX_LINE_DEPTH));
        line.finish();
        (MAX_LINE_DEPTH..depth).for_each(|_| self.push_str("  "));
    }

    /// Appends a name, if its block holds it, and tells whether it did.
    #[inline(always)]
    pub fn push_block(&mut self, block: &Block) -> bool {
        let mut line = self.line();
        line.name(block);
        line.finish();
        block.is_short()
    }

    pub fn push_integer(&mut self, is_negative: bool, magnitude: u64) {
        let mut line = self.line();
        line.integer(is_negative, magnitude);
        line.finish();
    }
}

#[cold]
fn grow(bytes: &mut Vec<u8>, length_bytes: usize) {
    // Unlike `resize`, this is quick in a debug build too.
    bytes.extend_from_slice(&alloc::vec![0; length_bytes.max(2 * bytes.len()) - bytes.len()]);
}

impl Line<'_> {
    #[inline(always)]
    fn put_start<const N: usize>(&mut self, block: &[u8; N], length_bytes: usize) {
        self.bytes[self.length_bytes.into()..][..N].copy_from_slice(block);
        self.length_bytes += length_bytes as u8;
    }

    #[inline(always)]
    pub fn put<const N: usize>(&mut self, bytes: &[u8; N]) {
        self.put_start(bytes, N);
    }

    #[inline(always)]
    pub fn put_if(&mut self, is_wanted: bool, byte: u8) {
        self.put_start(&[byte], is_wanted.into());
    }

    #[inline(always)]
    pub fn indent(&mut self, depth: usize) {
        self.put_start(&INDENT, 1 + 2 * depth);
    }

    #[inline(always)]
    pub fn name(&mut self, block: &Block) {
        self.put_start(&block.bytes, block.length_bytes.into());
    }

    #[inline(always)]
    pub fn integer(&mut self, is_negative: bool, mut magnitude: u64) {
        self.put_if(is_negative, b'-');
        let count = magnitude.checked_ilog10().unwrap_or(0) as u8 + 1;
        let (first, mut end) = (self.length_bytes, self.length_bytes + count);
        while magnitude >= 100 {
            end -= 2;
            self.bytes[end.into()..][..2].copy_from_slice(&PAIRS[(magnitude % 100) as usize]);
            magnitude /= 100;
        }
        // With one digit left, the second store is over the first.
        let [tens, units] = PAIRS[magnitude as usize];
        self.bytes[usize::from(first)] = tens;
        self.bytes[usize::from(end - 1)] = units;
        self.length_bytes += count;
    }

    #[inline(always)]
    pub fn boolean(&mut self, value: bool) {
        self.put_start(&[*b"false", *b"true "][usize::from(value)], 5 - usize::from(value));
    }

    /// Appends `text`, and tells whether it is short, and is ASCII with neither a control character
    /// nor one of `special`. Only then may the line be finished.
    #[inline(always)]
    pub fn plain_text<const N: usize>(&mut self, text: &str, special: [u8; N]) -> bool {
        const ONES: u64 = u64::from_ne_bytes([1; 8]);
        let under = |word: u64, bound: u8| word.wrapping_sub(ONES * u64::from(bound));
        let suspects = |word: u64| {
            let equal = special.map(|byte| under(word ^ (ONES * u64::from(byte)), 1));
            equal.into_iter().fold(word | under(word, 0x20), |all, one| all | one)
        };
        let (bytes, mut found) = (text.as_bytes(), 0);
        match bytes.last_chunk() {
            None => {
                let word = load_short(bytes);
                found = suspects(word | (ONES * u64::from(b'a')) << (8 * bytes.len()));
                self.put_start(&word.to_le_bytes(), bytes.len());
            }
            Some(last) if bytes.len() <= MAX_VALUE_BYTES => {
                let end = self.length_bytes + bytes.len() as u8;
                for word in bytes.as_chunks().0 {
                    found |= suspects(u64::from_le_bytes(*word));
                    self.put(word);
                }
                found |= suspects(u64::from_le_bytes(*last));
                self.length_bytes = end - 8;
                self.put(last);
            }
            Some(_) => return false,
        }
        found & (ONES * 0x80) == 0
    }

    #[inline(always)]
    pub fn finish(self) {
        *self.total_bytes += usize::from(self.length_bytes);
    }
}

impl fmt::Write for Output {
    fn write_str(&mut self, text: &str) -> fmt::Result {
        self.push_str(text);
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use alloc::format;

    use proptest::prelude::*;
    use proptest::test_runner::RngSeed;

    use super::*;

    #[test]
    fn short_and_long_pieces_come_out_whole() {
        for (count, number) in [(1, 0), (2, 7), (15, 10), (16, 999), (30, 1000), (33, u64::MAX)] {
            let (mut out, name) = (Output::new(), "n".repeat(count));
            out.new_line(count);
            assert_eq!(out.push_block(&Block::of("p", &name)), count <= 30);
            out.push_integer(true, number);
            let name = if count <= 30 { format!("p:{name}") } else { "".into() };
            assert_eq!(
                out.as_bytes(),
                format!("\n{}{name}-{number}", "  ".repeat(count)).as_bytes()
            );
        }
    }

    proptest! {
        #![proptest_config(ProptestConfig {
            cases: 2000, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Default::default()
        })]
        #[test]
        fn only_plain_text_goes_in_a_line(text in "[ -;=-~]{0,50}[\u{1F}-\u{81}]?[ -;=-~]{0,50}") {
            let mut out = Output::new();
            let mut line = out.line();
            let is_taken = line.plain_text(&text, [b'<']);
            let is_plain = text.bytes().all(|byte| (0x20..0x80).contains(&byte) && byte != b'<');
            prop_assert_eq!(is_taken, is_plain && text.len() <= MAX_VALUE_BYTES);
            if is_taken {
                line.finish();
                prop_assert_eq!(out.as_bytes(), text.as_bytes());
            }
        }
    }
}
