//! Fitting text to its length: padding and truncation (section 13.2).

use core::iter::repeat_n;

use super::{Region, State, Unparser};
use crate::encoding::{Charset, Encoding};
use crate::error::fault::{Detail, Fault, fault};
use crate::value::TextBuf;

/// A length that content must have, or must reach.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Length {
    /// In bits.
    Bits(usize),
    /// In characters of the content's encoding.
    Characters(usize),
}

/// What text is padded with.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Pad {
    /// Nothing.
    None,
    /// A character.
    Character(char),
    /// A byte, as many times for each character as that has bytes.
    Byte(u8),
}

/// Which end of a string is cut off if it is too long.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Truncation {
    /// Neither: it is an error.
    Refuse,
    /// The start.
    Left,
    /// The end.
    Right,
}

/// How text is placed in a longer field.
#[derive(Debug, Clone, Copy)]
pub struct TextLayout {
    /// The padding.
    pub pad: Pad,
    /// Whether padding comes before the text.
    pub left: bool,
    /// Whether padding comes after the text.
    pub right: bool,
}

impl TextLayout {
    /// No padding.
    pub const PLAIN: Self = Self { pad: Pad::None, left: false, right: false };

    /// How many of `count` pad characters come before the text. An odd one does (section 13.4).
    #[inline]
    fn left_count(self, count: usize) -> usize {
        match (self.left && self.pad != Pad::None, self.right) {
            (false, _) => 0,
            (true, false) => count,
            (true, true) => count.div_ceil(2),
        }
    }
}

impl Length {
    #[inline]
    fn of(self, text: &str, charset: Charset) -> Result<(usize, usize), Fault> {
        Ok(match self {
            Self::Bits(wanted) => (charset.length_bits(text)?, wanted),
            Self::Characters(wanted) => (charset.count_characters(text), wanted),
        })
    }

    #[cold]
    pub(super) fn exceeded(self, found: usize) -> Fault {
        match self {
            Self::Bits(wanted) => {
                let lengths = Detail::Pair(found as u64, wanted as u64);
                fault!(Processing, "the content takes {} bits, but its length is {}", lengths)
            }
            Self::Characters(wanted) => {
                let lengths = Detail::Pair(found as u64, wanted as u64);
                fault!(Processing, "the content takes {} characters, but its length is {}", lengths)
            }
        }
    }

    /// Fails if `text` is shorter, where there is no padding (section 13.2).
    pub fn require(self, text: &str, charset: Charset) -> Result<(), Fault> {
        let (found, wanted) = self.of(text, charset)?;
        // Less than a character may be left over.
        let slack =
            if matches!(self, Self::Bits(_)) { charset.encoding.min_width_bits() } else { 1 };
        if found + slack <= wanted { Err(self.exceeded(found)) } else { Ok(()) }
    }

    /// The part of `text` that fits (`dfdl:truncateSpecifiedLengthString`).
    pub fn truncate(
        self,
        text: &str,
        charset: Charset,
        truncation: Truncation,
    ) -> Result<&str, Fault> {
        let (mut found, wanted) = self.of(text, charset)?;
        if let Encoding::Shifted(page) = charset.encoding
            && found > wanted
            && truncation != Truncation::Refuse
        {
            let (max_bits, max_codes) = match self {
                Self::Bits(_) => (wanted, usize::MAX),
                Self::Characters(_) => (usize::MAX, wanted),
            };
            return Ok(page.truncate(text, max_bits, max_codes, truncation == Truncation::Left));
        }
        let mut kept = text.chars();
        while found > wanted {
            let cut = match truncation {
                Truncation::Refuse => None,
                Truncation::Left => kept.next(),
                Truncation::Right => kept.next_back(),
            };
            let Some(cut) = cut else { break };
            found -= self.of(cut.encode_utf8(&mut [0; 4]), charset)?.0;
        }
        Ok(kept.as_str())
    }
}

impl Unparser<'_> {
    /// Writes `text` in exactly `length`. What padding does not take is filled.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn text_within(
        &mut self,
        text: &str,
        charset: Charset,
        length: Length,
        layout: TextLayout,
        fill_byte: u8,
    ) -> Result<(), Fault> {
        let width_bits = charset.encoding.min_width_bits();
        if width_bits == 8 && self.ascii_within(text, charset, length, layout, fill_byte) {
            return Ok(());
        }
        if length == Length::Bits(text.len() * width_bits)
            && self.packed_ascii(text, charset.encoding)
        {
            return Ok(());
        }
        let State { max_fill_bytes, long_fill_bytes, .. } = self.state;
        let outcome;
        (outcome, self.state.long_fill_bytes) = self.writer.lend(
            #[inline(never)]
            move |writer| {
                let state = State { max_fill_bytes, long_fill_bytes, ..State::default() };
                let mut copy = Unparser { writer, state };
                let outcome = copy.characters_within(text, charset, length, layout, fill_byte);
                (copy.writer, (outcome, copy.state.long_fill_bytes))
            },
        );
        outcome
    }

    /// The common field, which is short and has a byte for each character. Tells whether it is one.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn ascii_within(
        &mut self,
        text: &str,
        charset: Charset,
        length: Length,
        layout: TextLayout,
        fill_byte: u8,
    ) -> bool {
        let length_bytes = match length {
            Length::Bits(length_bits) if length_bits.is_multiple_of(8) => length_bits / 8,
            Length::Bits(_) => return false,
            Length::Characters(count) => count,
        };
        let pad_byte = match layout.pad {
            Pad::None => Some(fill_byte),
            Pad::Byte(byte) => Some(byte),
            Pad::Character(c @ ..'\u{80}') if charset.encoding.extends_ascii() => Some(c as u8),
            Pad::Character(c) => charset.encoding.single_byte(c),
        };
        let (Some(spare), Some(pad_byte)) = (length_bytes.checked_sub(text.len()), pad_byte) else {
            return false;
        };
        spare as u64 <= self.state.max_fill_bytes
            && self.ascii_field(
                text,
                charset.encoding,
                layout.left_count(spare),
                length_bytes,
                pad_byte,
            )
    }

    fn characters_within(
        &mut self,
        text: &str,
        charset: Charset,
        length: Length,
        layout: TextLayout,
        fill_byte: u8,
    ) -> Result<(), Fault> {
        let (found, wanted) = length.of(text, charset)?;
        if found == wanted {
            return self.text(text, charset);
        }
        if found > wanted {
            return Err(too_long(text));
        }
        let mut rest_bits = self.padded(text, charset, length, wanted - found, layout)?;
        // Packed characters have no bytes to fill, so each unused one takes the low bits.
        let width_bits = charset.encoding.min_width_bits();
        while width_bits < 8 && rest_bits >= width_bits {
            self.code(fill_byte.into(), width_bits);
            rest_bits -= width_bits;
        }
        self.fill(rest_bits, fill_byte);
        Ok(())
    }

    /// Writes `text`, padded to at least `length`.
    #[inline]
    pub fn text_at_least(
        &mut self,
        text: &str,
        charset: Charset,
        length: Length,
        layout: TextLayout,
    ) -> Result<(), Fault> {
        let (found, wanted) = length.of(text, charset)?;
        self.padded(text, charset, length, wanted.saturating_sub(found), layout).map(drop)
    }

    /// Puts padding around what has been written since `region` began, to reach `length`.
    pub fn pad_region(
        &mut self,
        region: Region,
        charset: Charset,
        length: Length,
        layout: TextLayout,
    ) -> Result<(), Fault> {
        let length_bits = self.position_bits() - region.start_bits;
        let width_bits = charset.encoding.min_width_bits();
        let count = match length {
            Length::Bits(wanted) => wanted.saturating_sub(length_bits) / width_bits,
            Length::Characters(wanted) => wanted.saturating_sub(length_bits / width_bits),
        };
        self.check_fill(count.saturating_mul(width_bits))?;
        let left = layout.left_count(count);
        if left > 0 && region.start_bits.is_multiple_of(8) {
            let written = self.bytes_since(region.start_bits).to_vec();
            self.rewind(region.start_bits);
            self.pad(layout.pad, left, charset)?;
            self.bytes(&written, length_bits);
        }
        self.pad(layout.pad, count - left, charset)
    }

    /// Writes `text` with padding for `spare` units of `length`, and gives the bits left to fill.
    #[inline]
    fn padded(
        &mut self,
        text: &str,
        charset: Charset,
        length: Length,
        spare: usize,
        layout: TextLayout,
    ) -> Result<usize, Fault> {
        if let (Encoding::Shifted(_), Pad::Character(c)) = (charset.encoding, layout.pad)
            && charset.encoding.single_byte(c).is_none()
        {
            return self.pad_within_runs(text, c, charset, length, spare, layout);
        }
        let pad_bits = match (layout.pad, charset.encoding.width_bits()) {
            (Pad::Character(c), None) => charset.length_bits(c.encode_utf8(&mut [0; 4]))?,
            _ => charset.encoding.min_width_bits(),
        };
        let spare_bits = match length {
            Length::Bits(_) => spare,
            Length::Characters(_) => spare.saturating_mul(pad_bits),
        };
        self.check_fill(spare_bits)?;
        let count = if layout.pad == Pad::None { 0 } else { spare_bits / pad_bits };
        let left = layout.left_count(count);
        self.pad(layout.pad, left, charset)?;
        self.text(text, charset)?;
        self.pad(layout.pad, count - left, charset)?;
        Ok(spare_bits - count * pad_bits)
    }

    /// As [`Self::padded`], for a double-byte `pad`, which shares the shift bytes of the text.
    #[cold]
    fn pad_within_runs(
        &mut self,
        text: &str,
        pad: char,
        charset: Charset,
        length: Length,
        spare: usize,
        layout: TextLayout,
    ) -> Result<usize, Fault> {
        let mut count = if matches!(length, Length::Bits(_)) { spare / 16 } else { spare };
        self.check_fill(count.saturating_mul(16))?;
        let room = length.of(text, charset)?.0 + spare;
        // Padding that opens a run of its own leaves room for one character fewer.
        loop {
            let left = layout.left_count(count);
            let padded: TextBuf = repeat_n(pad, left)
                .chain(text.chars())
                .chain(repeat_n(pad, count - left))
                .collect();
            if let Some(rest) = room.checked_sub(length.of(&padded, charset)?.0) {
                return self.text(&padded, charset).map(|()| rest);
            }
            count -= 1;
        }
    }

    #[inline]
    fn pad(&mut self, pad: Pad, count: usize, charset: Charset) -> Result<(), Fault> {
        match pad {
            Pad::Character(c) if count > 0 => return self.repeat_char(c, count, charset),
            Pad::Byte(byte) => self.fill(count * charset.encoding.min_width_bits(), byte),
            _ => {}
        }
        Ok(())
    }
}

#[cold]
fn too_long(text: &str) -> Fault {
    fault!(Processing, "'{}' is longer than the length of its element", text)
}

#[cfg(test)]
mod tests {
    use alloc::vec::Vec;

    use proptest::prelude::*;
    use proptest::sample::select;
    use proptest::test_runner::RngSeed;

    use super::*;
    use crate::Options;

    proptest! {
        #![proptest_config(ProptestConfig {
            cases: 3000, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Default::default()
        })]
        #[test]
        fn ascii_fields_agree_with_the_general_rules(
            text in "[aZ0 é\0]{0,6}",
            name in select(&["UTF-8", "US-ASCII", "IBM037", "UTF-16BE", "X-DFDL-US-ASCII-7-BIT-PACKED"]),
            length in prop_oneof![(0..70usize).prop_map(Length::Bits), (0..8usize).prop_map(Length::Characters)],
            pad in select(&[Pad::None, Pad::Byte(7), Pad::Character('*'), Pad::Character('é')]),
            (left, right) in any::<(bool, bool)>(),
        ) {
            let charset = Charset::new(Encoding::from_name(name, false).unwrap(), true);
            let (mut quick, mut general, layout) = (Vec::new(), Vec::new(), TextLayout { pad, left, right });
            let outcome = Unparser::new(&mut quick, &Options::new()).text_within(&text, charset, length, layout, 9);
            let expected = Unparser::new(&mut general, &Options::new()).characters_within(&text, charset, length, layout, 9);
            prop_assert_eq!(outcome.map(|()| quick), expected.map(|()| general));
        }
    }
}
