//! The text of an infoset while it is gathered.
//!
//! Names, indents and numbers are short. Each is copied as a block of constant size and then cut,
//! which needs no call of `memcpy`.

use alloc::vec::Vec;
use core::fmt;

const BLOCK_BYTES: usize = 32;

/// Text of which the start is also kept in a block.
#[derive(Debug)]
pub(super) struct Block([u8; BLOCK_BYTES]);

impl Block {
    pub const fn of(text: &str) -> Self {
        let (mut block, bytes) = ([0; BLOCK_BYTES], text.as_bytes());
        if bytes.len() <= BLOCK_BYTES {
            block.split_at_mut(bytes.len()).0.copy_from_slice(bytes);
        }
        Self(block)
    }
}

/// UTF-8.
pub(super) struct Output(pub Vec<u8>);

impl Output {
    #[inline(always)]
    pub fn push_str(&mut self, text: &str) {
        self.0.extend_from_slice(text.as_bytes());
    }

    #[inline(always)]
    pub fn push(&mut self, c: char) {
        if c.is_ascii() { self.0.push(c as u8) } else { self.push_str(c.encode_utf8(&mut [0; 4])) }
    }

    #[cfg(feature = "xml")]
    pub fn extend<const N: usize>(&mut self, parts: [&str; N]) {
        parts.into_iter().for_each(|part| self.push_str(part));
    }

    #[inline(always)]
    fn push_start(&mut self, block: &[u8; BLOCK_BYTES], length_bytes: usize) {
        let end = self.0.len() + length_bytes;
        self.0.extend_from_slice(block);
        self.0.truncate(end);
    }

    /// Appends `text`, of which `block` was made.
    #[inline(always)]
    pub fn push_block(&mut self, text: &str, block: &Block) {
        if text.len() <= BLOCK_BYTES {
            self.push_start(&block.0, text.len())
        } else {
            self.push_str(text)
        }
    }

    /// Starts a line, indented by `depth` steps.
    #[inline(always)]
    pub fn new_line(&mut self, depth: usize) {
        let (end, length_bytes) = (self.0.len() + 1 + 2 * depth, 1 + 2 * depth);
        self.push_start(b"\n                               ", length_bytes.min(BLOCK_BYTES));
        if length_bytes > BLOCK_BYTES {
            self.0.resize(end, b' ');
        }
    }

    #[inline]
    pub fn push_integer(&mut self, is_negative: bool, mut magnitude: u64) {
        if is_negative {
            self.push('-');
        }
        let (start, count) = (self.0.len(), magnitude.checked_ilog10().unwrap_or(0) as usize + 1);
        self.push_start(&[b'0'; BLOCK_BYTES], count);
        for pair in self.0[start..].rchunks_mut(2) {
            let last = (magnitude % 100) as u8;
            magnitude /= 100;
            match pair {
                [tens, units] => (*tens, *units) = (b'0' + last / 10, b'0' + last % 10),
                _ => pair[0] += last,
            }
        }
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

    use super::*;

    #[test]
    fn short_and_long_pieces_come_out_whole() {
        for (count, number) in [(0, 0), (1, 7), (15, 10), (16, 999), (32, 1000), (33, u64::MAX)] {
            let (mut out, name) = (Output(Vec::new()), "n".repeat(count));
            out.new_line(count);
            out.push_block(&name, &Block::of(&name));
            out.push_integer(true, number);
            assert_eq!(out.0, format!("\n{}{name}-{number}", "  ".repeat(count)).as_bytes());
        }
    }
}
