//! Pad characters around text (section 13.2).

use core::ops::Range;

use crate::error::fault::Fault;
use crate::value::Text;

/// A pad character and the sides of the text that it fills.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Padding {
    /// The pad character.
    pub character: char,
    /// Whether it comes before the text.
    pub left: bool,
    /// Whether it comes after the text.
    pub right: bool,
}

impl Padding {
    /// No padding.
    pub const NONE: Self = Self { character: ' ', left: false, right: false };

    /// Removes the padding. Borrowed text stays borrowed.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn trim(self, text: Text<'_>) -> Text<'_> {
        if self.left || self.right { self.trim_sides(text) } else { text }
    }

    /// Like [`Self::trim`], for a number. If it is nothing but padding, one character is its value.
    pub fn trim_number(self, text: Text<'_>) -> Text<'_> {
        let length = text.len().min(self.character.len_utf8());
        Some(self.trim(text.clone())).filter(|it| !it.is_empty()).unwrap_or(text.slice(0..length))
    }

    /// Converts a number that is padded with zeros. If it is no number without them, one is put
    /// back (section 13.6).
    #[inline]
    pub fn trim_zeros<T>(
        self,
        text: &str,
        convert: impl Fn(Text<'_>) -> Result<T, Fault>,
    ) -> Result<T, Fault> {
        let Range { start, end } = self.unpadded(text.as_bytes(), b'0');
        let part = |range| text.get(range).map(Text::borrowed);
        convert(part(start..end).unwrap_or_default()).or_else(|fault| {
            let wider = if start > 0 { start - 1..end } else { 0..end + 1 };
            convert(part(wider).ok_or(fault)?)
        })
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn trim_sides(self, text: Text<'_>) -> Text<'_> {
        let Ok(pad @ ..0x80) = u8::try_from(self.character) else {
            return self.trim_characters(text);
        };
        if !self.left {
            return text.trim_end_ascii(pad);
        }
        let kept = self.unpadded(text.as_bytes(), pad);
        if kept.len() == text.len() { text } else { text.slice(kept) }
    }

    #[inline(always)]
    fn unpadded(self, bytes: &[u8], pad: u8) -> Range<usize> {
        let is_kept = |byte: &u8| *byte != pad;
        let end = if self.right {
            bytes.iter().rposition(is_kept).map_or(0, |last| last + 1)
        } else {
            bytes.len()
        };
        let start =
            if self.left { bytes[..end].iter().position(is_kept).unwrap_or(end) } else { 0 };
        start..end
    }

    fn trim_characters(self, text: Text<'_>) -> Text<'_> {
        let end = if self.right { text.trim_end_matches(self.character).len() } else { text.len() };
        let start =
            if self.left { end - text[..end].trim_start_matches(self.character).len() } else { 0 };
        text.slice(start..end)
    }
}
