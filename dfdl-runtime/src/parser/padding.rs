//! Padding that is removed from the data before it is decoded (sections 13.4 and 13.16).

use super::Parser;
use crate::delimited::{Delimiter, EscapeScheme, Padding, Scope, scan_text};
use crate::encoding::Charset;
use crate::error::fault::Fault;
use crate::value::Text;

/// A pad byte, which need not be a character, and the sides of the text that it fills.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct BytePadding {
    /// The byte. It stands for a character if it is repeated for that character's width.
    pub byte: u8,
    /// Whether it comes before the text.
    pub left: bool,
    /// Whether it comes after the text.
    pub right: bool,
}

impl<'a> Parser<'a> {
    /// Whether the character that starts at `position_bits` is all `byte`, and ends by `end_bits`.
    fn is_pad(&self, position_bits: usize, end_bits: usize, byte: u8, charset: Charset) -> bool {
        let next_bits = position_bits + charset.encoding.min_width_bits();
        let bytes = self.data.get(position_bits / 8..next_bits / 8);
        next_bits <= end_bits && bytes.is_some_and(|bytes| bytes.iter().all(|it| *it == byte))
    }

    /// The length of what comes before the padding that ends at `end_bits`.
    fn unpadded_bits(&self, end_bits: usize, charset: Charset, padding: BytePadding) -> usize {
        let (start_bits, width_bits) = (self.position_bits, charset.encoding.min_width_bits());
        let mut length_bits = (end_bits - start_bits) / width_bits * width_bits;
        while padding.right
            && length_bits > 0
            && self.is_pad(start_bits + length_bits - width_bits, end_bits, padding.byte, charset)
        {
            length_bits -= width_bits;
        }
        length_bits
    }

    /// Reads text of `length_bits`, less its padding.
    pub fn text_in_pad_bytes(
        &mut self,
        length_bits: usize,
        charset: Charset,
        padding: BytePadding,
    ) -> Result<Text<'a>, Fault> {
        self.require(length_bits)?;
        let end_bits = self.position_bits + length_bits;
        while padding.left && self.is_pad(self.position_bits, end_bits, padding.byte, charset) {
            self.reader.position_bits += charset.encoding.min_width_bits();
        }
        let length_bits = self.unpadded_bits(end_bits, charset, padding);
        let text = self.reader.text(length_bits, charset)?;
        self.reader.position_bits = end_bits;
        Ok(text)
    }

    /// Reads delimited text, less its padding.
    pub fn scan_in_pad_bytes(
        &mut self,
        scope: &Scope<'_>,
        charset: Charset,
        padding: BytePadding,
        escape: Option<&EscapeScheme>,
    ) -> Result<Text<'a>, Fault> {
        while padding.left
            && self.is_pad(self.position_bits, self.limit_bits, padding.byte, charset)
            && !self.is_at_delimiter(scope)?
        {
            self.reader.position_bits += charset.encoding.min_width_bits();
        }
        // The first scan only finds the end, and passes over padding that does not decode.
        let start_bits = self.position_bits;
        scan_text(self, scope, Charset::new(charset.encoding, true), Padding::NONE, escape)?;
        let end_bits = core::mem::replace(&mut self.reader.position_bits, start_bits);
        let outer = self.open_box(self.unpadded_bits(end_bits, charset, padding))?;
        let text = scan_text(self, scope, charset, Padding::NONE, escape)?;
        self.close_box(outer);
        self.reader.position_bits = end_bits;
        Ok(text)
    }

    /// Like [`Self::is_literal`], with `pad` allowed on the left and on the right as `sides` say.
    pub fn is_padded_literal(
        &mut self,
        literals: &Delimiter,
        length_bits: usize,
        pad: &Delimiter,
        [left, right]: [bool; 2],
    ) -> Result<bool, Fault> {
        let outer = self.open_box(length_bits)?;
        let mut found = literals.match_bits(self, self.position_bits)? == Some(length_bits);
        if !found {
            if left {
                self.pass_repeats(pad)?;
            }
            if let Some(literal_bits) = literals.match_bits(self, self.position_bits)? {
                self.reader.position_bits += literal_bits;
                if right {
                    self.pass_repeats(pad)?;
                }
                found = self.remaining_bits() == 0;
            }
        }
        self.close_box(outer);
        Ok(found)
    }

    /// Consumes `literal` as often as it comes next.
    pub(super) fn pass_repeats(&mut self, literal: &Delimiter) -> Result<(), Fault> {
        while let Some(width_bits @ 1..) = literal.match_bits(self, self.position_bits)? {
            self.reader.position_bits += width_bits;
        }
        Ok(())
    }
}
