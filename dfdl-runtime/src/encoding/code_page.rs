//! The lookup tables of a single-byte encoding.

use alloc::vec::Vec;

use super::declare::identify_by_address;
use crate::value::{Bytes, Text};

const UNASSIGNED: u16 = 0xFFFD;

/// Both directions of one code page. Its file has the four tables in this order.
pub struct CodePage {
    /// The character of each byte, in little-endian order.
    characters: [[u8; 2]; 256],
    /// The ASCII for each byte, or 0x80 if it is some other character.
    ascii: [u8; 256],
    /// The byte for each character below U+0100. Byte 0 is U+0000 everywhere, so it can mean none.
    low_bytes: [u8; 256],
    /// The bytes of the other characters, hashed on the low byte with linear probing.
    high_bytes: [u8; 256],
    name: &'static str,
}

identify_by_address!(CodePage);

impl CodePage {
    /// The page at the start of `bytes`, and what follows it.
    pub(super) const fn split_off<'b>(name: &'static str, bytes: &'b [u8]) -> (Self, &'b [u8]) {
        let characters = *bytes.as_chunks().0.first_chunk().expect("the file is whole");
        let (tables, rest) = bytes.split_at(5 * 256);
        let tables = tables.as_chunks().0;
        let (ascii, low_bytes, high_bytes) = (tables[2], tables[3], tables[4]);
        (Self { characters, ascii, low_bytes, high_bytes, name }, rest)
    }

    pub(super) const fn name(&self) -> &'static str {
        self.name
    }

    #[inline]
    fn code_point(&self, byte: u8) -> u16 {
        u16::from_le_bytes(self.characters[usize::from(byte)])
    }

    #[inline]
    pub(super) fn decode(&self, byte: u8) -> Option<char> {
        match self.code_point(byte) {
            UNASSIGNED => None,
            code => char::from_u32(code.into()),
        }
    }

    #[inline]
    pub(super) fn encode(&self, c: char) -> Option<u8> {
        let code = u32::from(c);
        if let Some(&byte) = self.low_bytes.get(code as usize) {
            return (byte != 0 || code == 0).then_some(byte);
        }
        (0..=u8::MAX)
            .map(|step| self.high_bytes[usize::from(step.wrapping_add(code as u8))])
            .take_while(|&byte| byte != 0)
            .find(|&byte| u32::from(self.code_point(byte)) == code)
    }

    /// Decodes `bytes` if they all stand for ASCII characters.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(crate) fn decode_ascii(&self, bytes: &[u8]) -> Option<Text<'static>> {
        if bytes.len() > Bytes::INLINE_BYTES {
            return self.decode_long_ascii(bytes);
        }
        // Whole words are stored because loading a word just stored as bytes stalls.
        let mut block = [0; 32];
        for (slot, chunk) in block.as_chunks_mut().0.iter_mut().zip(bytes.chunks(8)) {
            let ascii = chunk.iter().map(|&byte| u64::from(self.ascii[usize::from(byte)]));
            *slot = ascii.rfold(0, |word, next| word << 8 | next).to_le_bytes();
        }
        Text::from_ascii_block(&block, bytes.len())
    }

    fn decode_long_ascii(&self, bytes: &[u8]) -> Option<Text<'static>> {
        let ascii = bytes.iter().map(|&byte| self.ascii[usize::from(byte)]);
        Text::from_ascii(ascii.collect::<Vec<_>>().into()).ok()
    }

    /// Encodes `text` into `out`, and tells whether it is all ASCII that is mappable, other than NUL.
    #[inline]
    pub(crate) fn encode_ascii(&self, text: &[u8], out: &mut [u8]) -> bool {
        out.iter_mut().zip(text).all(|(slot, &character)| {
            *slot = self.low_bytes[usize::from(character)];
            *slot != 0 && character.is_ascii()
        })
    }
}
