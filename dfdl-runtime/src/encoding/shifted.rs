//! EBCDIC in which shift bytes enclose each *run* of double-byte characters.
//!
//! Shift bytes are not characters. Each is counted in the width of one: a shift-in in that of the
//! character whose run it closes, and any other in that of the character after it. So text that is
//! measured in characters takes its shift bytes with it.

use super::declare::identify_by_address;
use super::sparse_map::SparseMap;
use super::{CodePage, Decoded, DoubleByte};

/// Opens a run.
pub(crate) const SHIFT_OUT: u8 = 0x0E;
/// Closes a run.
pub(crate) const SHIFT_IN: u8 = 0x0F;
/// The bytes below this are controls, which are never half of a character.
pub(crate) const LEAST_HALF: u8 = 0x40;
/// More shift bytes than this in a row are malformed, which bounds the width of a character.
const MAX_SHIFTS: usize = 60;

/// An encoding of single bytes and runs. Its file has the single-byte page, then the substitutes.
pub struct Shifted {
    pub(crate) single: CodePage,
    pub(super) double: DoubleByte,
    /// The unmappable characters that are replaced with one byte and not two.
    pub(super) narrow_substitutes: SparseMap,
}

identify_by_address!(Shifted);

#[inline]
pub(crate) fn is_shift(byte: u8) -> bool {
    byte == SHIFT_OUT || byte == SHIFT_IN
}

/// One code, with the shift bytes that count in its width.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Step {
    /// A fragment takes all the bytes. `None` if there were only shift bytes.
    pub decoded: Option<Decoded>,
    /// The second character, if the code has two. The pair counts as one in lengths.
    pub second: Option<char>,
    /// Whether what follows is inside a run.
    pub is_in_run: bool,
}

impl Shifted {
    /// The most bytes that [`Self::decode_step`] looks at.
    pub(crate) const MAX_STEP_BYTES: usize = MAX_SHIFTS + 3;

    pub(super) const fn new(name: &'static str, own: &'static [u8], double: &'static [u8]) -> Self {
        let (single, rest) = CodePage::split_off(name, own);
        let narrow_substitutes = SparseMap::split_off(rest).0;
        Self { single, double: DoubleByte::new(name, double), narrow_substitutes }
    }

    pub(super) const fn name(&self) -> &'static str {
        self.single.name()
    }

    /// Decodes the first code of `bytes`, which start inside a run or not as `is_in_run` says.
    pub(crate) fn decode_step(&self, bytes: &[u8], is_in_run: bool) -> Step {
        let shifts = bytes.iter().take(MAX_SHIFTS).take_while(|&&byte| is_shift(byte)).count();
        let is_in_run = bytes[..shifts].last().map_or(is_in_run, |&last| last == SHIFT_OUT);
        let step = |decoded| Step { decoded, second: None, is_in_run };
        let (first, second, length_bytes) = match bytes[shifts..] {
            [] => return step(None),
            [byte, ..] if is_shift(byte) => return step(Some(Decoded::Malformed(shifts))),
            [byte, ..] if !is_in_run => (self.single.decode(byte), None, 1),
            [LEAST_HALF..=0xFF] => return step(Some(Decoded::Fragment)),
            [lead @ LEAST_HALF..=0xFF, trail @ LEAST_HALF..=0xFF, ..] => {
                match self.double.decode_char(&[lead, trail]) {
                    Decoded::Char(c, _) => (Some(c), None, 2),
                    _ => {
                        let (first, second) = self.double.decode_pair([lead, trail]).unzip();
                        (first, second, 2)
                    }
                }
            }
            // The next byte may be the shift-in of a run that has lost a byte.
            _ => (None, None, 1),
        };
        let closes = is_in_run && bytes.get(shifts + length_bytes) == Some(&SHIFT_IN);
        let length_bytes = shifts + length_bytes + usize::from(closes);
        let decoded =
            first.map_or(Decoded::Malformed(length_bytes), |c| Decoded::Char(c, length_bytes));
        Step { decoded: Some(decoded), second, is_in_run: is_in_run && !closes }
    }

    /// Encodes `c` alone, which is as a run of its own if it has two bytes.
    pub(super) fn encode_char(&self, c: char, out: &mut [u8; 4]) -> Option<usize> {
        if let Some(byte) = self.single.encode(c) {
            out[0] = byte;
            return Some(1);
        }
        let [lead, trail] = self.double.encode(c)?;
        *out = [SHIFT_OUT, lead, trail, SHIFT_IN];
        Some(4)
    }
}
