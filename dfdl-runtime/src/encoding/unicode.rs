//! One character of UTF-8, UTF-16 or UTF-32.

use super::Decoded;
use crate::bits::ByteOrder;

/// What an unpaired surrogate gains to reach the private use area.
const SURROGATE_SHIFT: u32 = 0x1000;

/// A malformed sequence is its longest prefix that could have begun a character, as Unicode advises.
pub(super) fn decode_utf8(bytes: &[u8]) -> Decoded {
    let (length_bytes, mut allowed) = match bytes.first() {
        None => return Decoded::Fragment,
        Some(&byte @ ..0x80) => return Decoded::Char(byte.into(), 1),
        Some(0xC2..=0xDF) => (2, 0x80..=0xBF),
        Some(0xE0) => (3, 0xA0..=0xBF),
        Some(0xED) => (3, 0x80..=0x9F),
        Some(0xE1..=0xEF) => (3, 0x80..=0xBF),
        Some(0xF0) => (4, 0x90..=0xBF),
        Some(0xF1..=0xF3) => (4, 0x80..=0xBF),
        Some(0xF4) => (4, 0x80..=0x8F),
        Some(_) => return Decoded::Malformed(1),
    };
    let mut code = u32::from(bytes[0] & 0x7F >> length_bytes);
    for index in 1..length_bytes {
        match bytes.get(index) {
            None => return Decoded::Fragment,
            Some(byte) if allowed.contains(byte) => code = code << 6 | u32::from(byte & 0x3F),
            Some(_) => return Decoded::Malformed(index),
        }
        allowed = 0x80..=0xBF;
    }
    scalar(code, length_bytes)
}

#[inline]
fn scalar(code: u32, length_bytes: usize) -> Decoded {
    char::from_u32(code)
        .map_or(Decoded::Malformed(length_bytes), |c| Decoded::Char(c, length_bytes))
}

#[inline]
pub(super) fn decode_utf16(bytes: &[u8], order: ByteOrder, variable: bool) -> Decoded {
    let mut units = bytes.as_chunks().0.iter().map(|&unit| match order {
        ByteOrder::BigEndian => u32::from(u16::from_be_bytes(unit)),
        ByteOrder::LittleEndian => u32::from(u16::from_le_bytes(unit)),
    });
    let Some(first) = units.next() else { return Decoded::Fragment };
    match (first, units.next()) {
        (..0xD800 | 0xE000.., _) => scalar(first, 2),
        (..0xDC00, Some(low @ 0xDC00..0xE000)) => {
            scalar(0x10000 + ((first - 0xD800) << 10) + (low - 0xDC00), 4)
        }
        (..0xDC00, None) if variable => Decoded::Fragment,
        (..0xDC00, None) => {
            char::from_u32(first + SURROGATE_SHIFT).map_or(Decoded::Fragment, Decoded::Unpaired)
        }
        _ if variable => Decoded::Malformed(2),
        _ => scalar(first + SURROGATE_SHIFT, 2),
    }
}

#[inline]
pub(super) fn encode_utf16(c: char, order: ByteOrder, variable: bool, out: &mut [u8; 4]) -> usize {
    let mut units = [0; 2];
    let length_bytes = 2 * c.encode_utf16(&mut units).len();
    if !variable && matches!(c, '\u{E800}'..='\u{EFFF}') {
        units[0] -= SURROGATE_SHIFT as u16;
    }
    let units = units.map(|unit| match order {
        ByteOrder::BigEndian => unit.to_be_bytes(),
        ByteOrder::LittleEndian => unit.to_le_bytes(),
    });
    out.copy_from_slice(units.as_flattened());
    length_bytes
}

#[inline]
pub(super) fn decode_utf32(bytes: &[u8], order: ByteOrder) -> Decoded {
    match (bytes.first_chunk(), order) {
        (None, _) => Decoded::Fragment,
        (Some(&unit), ByteOrder::BigEndian) => scalar(u32::from_be_bytes(unit), 4),
        (Some(&unit), ByteOrder::LittleEndian) => scalar(u32::from_le_bytes(unit), 4),
    }
}

#[inline]
pub(super) fn encode_utf32(c: char, order: ByteOrder, out: &mut [u8; 4]) -> usize {
    *out = match order {
        ByteOrder::BigEndian => u32::from(c).to_be_bytes(),
        ByteOrder::LittleEndian => u32::from(c).to_le_bytes(),
    };
    4
}
