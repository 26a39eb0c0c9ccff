//! Pad characters around text (section 13.2).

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
        let trimmed = self.trim(Text::borrowed(text));
        let start = if self.left { text.len() - text.trim_start_matches('0').len() } else { 0 };
        let (start, end) = (start.min(text.len() - trimmed.len()), trimmed.len());
        convert(trimmed).or_else(|fault| match start.checked_sub(1) {
            Some(zero) => convert(Text::borrowed(&text[zero..start + end])),
            None => convert(Text::borrowed(text.get(..end + 1).ok_or(fault)?)),
        })
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn trim_sides(self, text: Text<'_>) -> Text<'_> {
        if let (Ok(pad @ ..0x80), false) = (u8::try_from(self.character), self.left) {
            let end = text.bytes().rposition(|byte| byte != pad).map_or(0, |last| last + 1);
            return text.slice(0..end);
        }
        self.trim_characters(text)
    }

    fn trim_characters(self, text: Text<'_>) -> Text<'_> {
        let end = if self.right { text.trim_end_matches(self.character).len() } else { text.len() };
        let start =
            if self.left { end - text[..end].trim_start_matches(self.character).len() } else { 0 };
        text.slice(start..end)
    }
}
