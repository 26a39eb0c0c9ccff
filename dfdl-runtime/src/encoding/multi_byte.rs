//! East Asian encodings in which the first byte of a character tells its length.
//!
//! ISO-2022-JP is left out because its escape sequences hold for the fields that follow them.

use super::Decoded;
use super::declare::identify_by_address;
use super::sparse_map::SparseMap;

/// What the bytes below 0x80 are.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum AsciiBytes {
    /// ASCII characters, wherever they occur.
    Own,
    /// ASCII characters, or the later bytes of other characters.
    Shared,
    /// As `Shared`, but a few are not ASCII, such as a yen sign for the backslash.
    Altered,
}

/// An encoding in which Latin letters take one byte and other characters take up to four.
///
/// Its file has the tables in this order. A code is its bytes as a big-endian number.
pub struct MultiByte {
    /// The length of the code that each byte starts.
    lengths: &'static [u8],
    characters: SparseMap,
    codes: SparseMap,
    /// GB18030's four-byte codes: the index of a first code, its character, and how many follow
    /// in step.
    long_ranges: &'static [[u8; 12]],
    pub(super) ascii: AsciiBytes,
    name: &'static str,
}

identify_by_address!(MultiByte);

/// The least value of each byte of a four-byte code, and how many values it has.
const LONG_DIGITS: [(u8, u32); 4] = [(0x81, 126), (0x30, 10), (0x81, 126), (0x30, 10)];

impl MultiByte {
    pub(super) const fn new(name: &'static str, ascii: AsciiBytes, bytes: &'static [u8]) -> Self {
        let (lengths, rest) = bytes.split_at(if bytes.is_empty() { 0 } else { 256 });
        let (characters, rest) = SparseMap::split_off(rest);
        let (codes, rest) = SparseMap::split_off(rest);
        Self { lengths, characters, codes, long_ranges: rest.as_chunks().0, ascii, name }
    }

    pub(super) const fn name(&self) -> &'static str {
        self.name
    }

    pub(super) fn decode_char(&self, bytes: &[u8]) -> Decoded {
        let Some(&lead) = bytes.first() else { return Decoded::Fragment };
        if lead.is_ascii() && self.ascii != AsciiBytes::Altered {
            return Decoded::Char(lead.into(), 1);
        }
        let length_bytes = self.lengths.get(usize::from(lead)).map_or(1, |&length| length.into());
        let present = &bytes[..bytes.len().min(length_bytes)];
        if !self.long_ranges.is_empty() && present.get(1).is_some_and(u8::is_ascii_digit) {
            return self.decode_long(bytes);
        }
        let code = present.iter().fold(0, |code, &byte| code << 8 | u32::from(byte));
        if let Some(c) = self.characters.get(code).and_then(char::from_u32) {
            return Decoded::Char(c, length_bytes);
        }
        // An ASCII byte is left for the next character, so that a bad byte hides no delimiter.
        match present[1..].iter().position(u8::is_ascii) {
            Some(index) => Decoded::Malformed(1 + index),
            None if present.len() < length_bytes => Decoded::Fragment,
            None => Decoded::Malformed(length_bytes),
        }
    }

    fn long_ranges(&self) -> impl Iterator<Item = [u32; 3]> {
        let fields =
            |range: &[u8; 12]| [0, 1, 2].map(|i| u32::from_le_bytes(range.as_chunks().0[i]));
        self.long_ranges.iter().map(fields)
    }

    fn decode_long(&self, bytes: &[u8]) -> Decoded {
        let mut index = 0;
        for (offset, (least, count)) in LONG_DIGITS.into_iter().enumerate() {
            match bytes.get(offset).map(|byte| u32::from(byte.wrapping_sub(least))) {
                None => return Decoded::Fragment,
                Some(digit) if digit < count => index = index * count + digit,
                Some(_) => return Decoded::Malformed(1),
            }
        }
        (self.long_ranges().find(|&[first, _, count]| index.wrapping_sub(first) < count))
            .and_then(|[first, character, _]| char::from_u32(character + index - first))
            .map_or(Decoded::Malformed(4), |c| Decoded::Char(c, 4))
    }

    pub(super) fn encode_char(&self, c: char, out: &mut [u8; 4]) -> Option<usize> {
        let Some(code) = self.codes.get(c.into()) else { return self.encode_long(c.into(), out) };
        let unused_bytes = (code.leading_zeros() / 8).min(3);
        *out = (code << (8 * unused_bytes)).to_be_bytes();
        Some(4 - unused_bytes as usize)
    }

    fn encode_long(&self, point: u32, out: &mut [u8; 4]) -> Option<usize> {
        let [first, character, _] =
            self.long_ranges().find(|&[_, first, count]| point.wrapping_sub(first) < count)?;
        let mut index = first + point - character;
        for (byte, (least, count)) in out.iter_mut().zip(LONG_DIGITS).rev() {
            *byte = least + (index % count) as u8;
            index /= count;
        }
        Some(4)
    }
}
