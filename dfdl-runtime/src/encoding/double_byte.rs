//! IBM's host encodings of two bytes a character.

use super::Decoded;
use super::declare::identify_by_address;
use super::sparse_map::SparseMap;

/// What an unmappable character becomes.
pub(super) const SUBSTITUTE: [u8; 2] = [0xFE, 0xFE];

/// An encoding by itself, or what lies between the shift bytes of another.
///
/// Its file has the tables in this order. A code is its bytes as a big-endian number.
pub struct DoubleByte {
    characters: SparseMap,
    codes: SparseMap,
    /// The codes that Unicode spells with two characters, such as a letter and its accent. The
    /// first is in the high half of the number.
    pairs: SparseMap,
    pair_codes: SparseMap,
    name: &'static str,
}

identify_by_address!(DoubleByte);

impl DoubleByte {
    pub(super) const fn new(name: &'static str, bytes: &'static [u8]) -> Self {
        let (characters, rest) = SparseMap::split_off(bytes);
        let (codes, rest) = SparseMap::split_off(rest);
        let (pairs, rest) = SparseMap::split_off(rest);
        Self { characters, codes, pairs, pair_codes: SparseMap::split_off(rest).0, name }
    }

    pub(super) const fn name(&self) -> &'static str {
        self.name
    }

    pub(super) fn decode_char(&self, bytes: &[u8]) -> Decoded {
        let Some(&code) = bytes.first_chunk() else { return Decoded::Fragment };
        let character = self.characters.get(u16::from_be_bytes(code).into());
        character.and_then(char::from_u32).map_or(Decoded::Malformed(2), |c| Decoded::Char(c, 2))
    }

    pub(super) fn decode_pair(&self, code: [u8; 2]) -> Option<(char, char)> {
        let pair = self.pairs.get(u16::from_be_bytes(code).into())?;
        char::from_u32(pair >> 16).zip(char::from_u32(pair & 0xFFFF))
    }

    pub(super) fn encode(&self, c: char) -> Option<[u8; 2]> {
        self.codes.get(c.into()).map(|code| (code as u16).to_be_bytes())
    }

    pub(super) fn encode_pair(&self, first: char, second: char) -> Option<[u8; 2]> {
        if self.pair_codes.is_empty() {
            return None;
        }
        let (first, second) = (u16::try_from(first).ok()?, u16::try_from(second).ok()?);
        let code = self.pair_codes.get(u32::from(first) << 16 | u32::from(second))?;
        Some((code as u16).to_be_bytes())
    }
}
