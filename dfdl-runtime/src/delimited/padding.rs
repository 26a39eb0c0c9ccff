//! Pad characters around text (section 13.2).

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
    #[inline]
    pub fn trim(self, text: Text<'_>) -> Text<'_> {
        if self.left || self.right { self.trim_sides(text) } else { text }
    }

    fn trim_sides(self, text: Text<'_>) -> Text<'_> {
        let end = if self.right { text.trim_end_matches(self.character).len() } else { text.len() };
        let start =
            if self.left { end - text[..end].trim_start_matches(self.character).len() } else { 0 };
        text.slice(start..end)
    }
}
