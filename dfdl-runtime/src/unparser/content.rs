//! Fitting content to its length: padding, truncation, fill and prefixes (sections 12.3 and 13.2).

use super::{Region, Unparser};
use crate::delimited::Delimiter;
use crate::encoding::Charset;
use crate::fault::{Detail, Fault, fault};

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
    fn exceeded(self, found: usize) -> Fault {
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

    /// The part of `text` that fits (`dfdl:truncateSpecifiedLengthString`).
    pub fn truncate(
        self,
        text: &str,
        charset: Charset,
        truncation: Truncation,
    ) -> Result<&str, Fault> {
        let (mut found, wanted) = self.of(text, charset)?;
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
    /// Checks a computed length against the limit on fill.
    #[inline]
    pub fn check_fill(&self, length_bits: usize) -> Result<(), Fault> {
        let max_bytes = self.state.max_fill_bytes;
        if length_bits as u64 / 8 > max_bytes {
            let lengths = Detail::Pair(length_bits as u64 / 8, max_bytes);
            return Err(fault!(Limit, "{} bytes of fill exceed max_fill_bytes, {}", lengths));
        }
        Ok(())
    }

    #[inline]
    pub(super) fn fill_within_limit(
        &mut self,
        length_bits: usize,
        fill_byte: u8,
    ) -> Result<(), Fault> {
        self.check_fill(length_bits)?;
        self.fill(length_bits, fill_byte);
        Ok(())
    }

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
        if width_bits < 8 && length == Length::Bits(text.len() * width_bits) && text.is_ascii() {
            return self.text(text, charset);
        }
        self.characters_within(text, charset, length, layout, fill_byte)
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
        self.fill_within_limit(rest_bits, fill_byte)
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

    #[inline]
    fn pad(&mut self, pad: Pad, count: usize, charset: Charset) -> Result<(), Fault> {
        match pad {
            Pad::Character(c) if count > 0 => return self.repeat_char(c, count, charset),
            Pad::Byte(byte) => self.fill(count * charset.encoding.min_width_bits(), byte),
            _ => {}
        }
        Ok(())
    }

    /// Writes an `xs:hexBinary` in exactly `length_bits`.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn bytes_within(
        &mut self,
        bytes: &[u8],
        length_bits: usize,
        fill_byte: u8,
    ) -> Result<(), Fault> {
        if length_bits.is_multiple_of(8) && bytes.len() == length_bits / 8 {
            if !bytes.is_empty() {
                self.whole_bytes(bytes);
            }
            return Ok(());
        }
        self.fit_bytes(bytes, length_bits, fill_byte)
    }

    fn fit_bytes(&mut self, bytes: &[u8], length_bits: usize, fill_byte: u8) -> Result<(), Fault> {
        if bytes.len() > length_bits.div_ceil(8) {
            return Err(Length::Bits(length_bits).exceeded(bytes.len() * 8));
        }
        let value_bits = length_bits.min(bytes.len() * 8);
        self.bytes(bytes, value_bits);
        self.fill_within_limit(length_bits - value_bits, fill_byte)
    }

    /// Writes an `xs:hexBinary`, filled to at least `length_bits`.
    #[inline]
    pub fn bytes_at_least(
        &mut self,
        bytes: &[u8],
        length_bits: usize,
        fill_byte: u8,
    ) -> Result<(), Fault> {
        self.whole_bytes(bytes);
        self.fill_within_limit(length_bits.saturating_sub(bytes.len() * 8), fill_byte)
    }

    /// Writes `literal` again and again, for exactly `length_bits`.
    pub fn repeat(
        &mut self,
        literal: &Delimiter,
        length_bits: usize,
        fill_byte: u8,
    ) -> Result<(), Fault> {
        self.check_fill(length_bits)?;
        let end_bits = self.position_bits() + length_bits;
        loop {
            let start_bits = self.position_bits();
            literal.write(self, "")?;
            if !(start_bits + 1..=end_bits).contains(&self.position_bits()) {
                self.rewind(start_bits);
                self.fill(end_bits - start_bits, fill_byte);
                return Ok(());
            }
        }
    }

    /// Fills the box that began at `region` out to `length_bits`.
    #[inline]
    pub fn fill_box(
        &mut self,
        region: Region,
        length_bits: usize,
        fill_byte: u8,
    ) -> Result<(), Fault> {
        if self.bits_in(region) == Some(length_bits as u64) {
            return Ok(());
        }
        self.fit_box(region, length_bits, fill_byte)
    }

    fn fit_box(&mut self, region: Region, length_bits: usize, fill_byte: u8) -> Result<(), Fault> {
        let Some(found_bits) = self.bits_in(region) else {
            // The content is not known, but the box has this length whatever that is.
            self.rewind(region.start_bits);
            self.state.unknowns.forget_gaps_since(region);
            return self.fill_within_limit(length_bits, fill_byte);
        };
        match length_bits.checked_sub(found_bits as usize) {
            Some(spare_bits) => self.fill_within_limit(spare_bits, fill_byte),
            None => Err(Length::Bits(length_bits).exceeded(found_bits as usize)),
        }
    }

    /// Likewise, for a length in characters of varying width.
    pub fn fill_box_characters(
        &mut self,
        region: Region,
        count: usize,
        charset: Charset,
        fill_byte: u8,
    ) -> Result<(), Fault> {
        let Some(found) = self.characters_in(region, charset)? else { return Ok(()) };
        let Some(spare) = count.checked_sub(found as usize) else {
            return Err(Length::Characters(count).exceeded(found as usize));
        };
        self.fill_within_limit(spare.saturating_mul(charset.encoding.min_width_bits()), fill_byte)
    }

    /// Tells `endOfParent` elements where a box that starts here ends, and gives what they knew.
    #[inline]
    pub fn open_box(&mut self, length_bits: Option<usize>) -> Option<usize> {
        let end_bits =
            length_bits.map(|length_bits| self.position_bits().saturating_add(length_bits));
        core::mem::replace(&mut self.state.box_end_bits, end_bits)
    }

    /// Ends what [`Self::open_box`] began.
    #[inline]
    pub fn close_box(&mut self, outer: Option<usize>) {
        self.state.box_end_bits = outer;
    }

    /// What is left of the enclosing box, if its length is constant.
    #[inline]
    pub fn available_bits(&self) -> Option<usize> {
        self.state.box_end_bits.map(|end_bits| end_bits.saturating_sub(self.position_bits()))
    }

    /// Removes what was written between two positions.
    pub fn cut(&mut self, start_bits: usize, end_bits: usize) {
        let length_bits = self.position_bits() - end_bits;
        self.move_back(end_bits, start_bits);
        self.rewind(start_bits + length_bits);
    }

    /// Holds `length_bits` for a length prefix, and gives its position.
    #[inline]
    pub fn reserve_prefix(&mut self, length_bits: usize) -> usize {
        let position_bits = self.position_bits();
        self.fill(length_bits, 0);
        position_bits
    }

    /// Writes `length`, if it is known, in the `reserved_bits` at `prefix_bits`.
    ///
    /// If the prefix turns out to be longer, the prefix and the content are discarded, and the
    /// result is the length to reserve next time.
    #[inline]
    pub fn write_prefix(
        &mut self,
        prefix_bits: usize,
        reserved_bits: usize,
        length: Option<u64>,
        unparse: impl FnOnce(&mut Self, u64) -> Result<(), Fault>,
    ) -> Result<Option<usize>, Fault> {
        let Some(length) = length else { return Ok(None) };
        let (end_bits, bit_order) = (self.position_bits(), self.bit_order);
        self.align(8, 0);
        let source_bits = self.position_bits();
        unparse(self, length)?;
        let length_bits = self.position_bits() - source_bits;
        if length_bits < reserved_bits {
            return Err(fault!(
                Processing,
                "the lengths of a prefix and of its content do not settle"
            ));
        }
        let fits = length_bits == reserved_bits;
        if fits {
            self.move_back(source_bits, prefix_bits);
        }
        self.rewind(if fits { end_bits } else { prefix_bits });
        self.bit_order = bit_order;
        Ok((!fits).then_some(length_bits))
    }
}

#[cold]
fn too_long(text: &str) -> Fault {
    fault!(Processing, "'{}' is longer than the length of its element", text)
}
