//! The value of an `xs:string` element, and a scratch buffer for building one.
//!
//! Both hold bytes that are always UTF-8. Only this file can reach those bytes, and each way in
//! takes a `str` or a `char`, checks for ASCII, or cuts at a character boundary.

use alloc::borrow::Cow;
use alloc::string::String;
use core::fmt;
use core::ops::{Deref, Range};

use super::{ByteBuf, Bytes, behave_as, compare_with};
use crate::error::fault::Fault;
use crate::value::lexical::Lexical;

/// Views the content of a [`Text`] or a [`TextBuf`], which would be slow to validate on each use.
#[inline]
#[expect(unsafe_code)]
fn content(bytes: &[u8]) -> &str {
    // SAFETY: the callers pass the bytes of a `Text` or a `TextBuf`, which this file keeps UTF-8.
    unsafe { str::from_utf8_unchecked(bytes) }
}

/// An `xs:string` value: a `str` that is borrowed from the input, inline, or on the heap.
///
/// ```
/// let text = dfdl_runtime::Text::from("north");
/// assert_eq!(text, "north");
/// assert!(text.starts_with('n'));
/// ```
#[derive(Clone)]
pub struct Text<'a>(Bytes<'a>);

impl<'a> Text<'a> {
    #[inline]
    pub(crate) fn into_utf8(self) -> Bytes<'a> {
        self.0
    }

    /// Wraps `text` without copying.
    #[inline]
    pub const fn borrowed(text: &'a str) -> Self {
        Self(Bytes::borrowed(text.as_bytes()))
    }

    /// Copies `text`, allocating only if it is long.
    #[inline]
    pub fn copied(text: &str) -> Self {
        Self(Bytes::copied(text.as_bytes()))
    }

    /// The parts one after another.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(crate) fn joined(parts: &[&str]) -> Self {
        let length_bytes: usize = parts.iter().map(|part| part.len()).sum();
        if length_bytes > Bytes::INLINE_BYTES {
            return Self::joined_long(parts);
        }
        // Parts are mostly a few bytes, too few to repay a call of `memcpy`.
        let (mut block, mut end) = ([0; 32], 0);
        for part in parts {
            for byte in part.bytes() {
                block[end % 32] = byte;
                end += 1;
            }
        }
        Self(Bytes::inline(&block, length_bytes))
    }

    fn joined_long(parts: &[&str]) -> Self {
        parts.concat().into()
    }

    /// Takes `bytes` as text if they are ASCII, and otherwise gives them back.
    #[inline]
    pub(crate) fn from_ascii(bytes: Bytes<'a>) -> Result<Self, Bytes<'a>> {
        if crate::bits::is_ascii(&bytes) { Ok(Self(bytes)) } else { Err(bytes) }
    }

    /// Wraps the first `length_bytes` of `data` without copying, if they are ASCII.
    #[inline(always)]
    pub(crate) fn borrowed_ascii(data: &'a [u8], length_bytes: usize) -> Option<Self> {
        let bytes = data.get(..length_bytes)?;
        // Checking more than is needed is quicker than a loop whose length varies.
        let is_all_ascii =
            |block: &[u8; 16]| u128::from_ne_bytes(*block) & u128::from_ne_bytes([0x80; 16]) == 0;
        (length_bytes <= 16 && data.first_chunk().is_some_and(is_all_ascii)
            || crate::bits::is_ascii(bytes))
        .then(|| Self(Bytes::borrowed(bytes)))
    }

    /// The first `length_bytes` of `block`, at most 31, if the whole block is ASCII.
    #[inline]
    pub(crate) fn from_ascii_block(block: &[u8; 32], length_bytes: usize) -> Option<Self> {
        let union = block.as_chunks().0.iter().fold(0, |all, &word| all | u64::from_ne_bytes(word));
        (union & 0x8080_8080_8080_8080 == 0).then(|| Self(Bytes::inline(block, length_bytes)))
    }

    /// The text.
    #[inline]
    pub fn as_str(&self) -> &str {
        content(&self.0)
    }

    /// A value that borrows this one.
    #[inline]
    pub fn as_borrowed(&self) -> Text<'_> {
        Text::borrowed(self)
    }

    /// Whether the value points into memory it does not own.
    pub fn is_borrowed(&self) -> bool {
        self.0.is_borrowed()
    }

    /// Detaches the value from the input, copying it if it is borrowed.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn into_owned(self) -> Text<'static> {
        Text(self.0.into_owned())
    }

    #[cfg(feature = "std")]
    #[inline(always)]
    pub(crate) fn as_utf8(&self) -> &Bytes<'a> {
        &self.0
    }

    /// Drops each `pad` at the end, if that is ASCII. No other byte can be taken off alone.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(crate) fn trim_end_ascii(self, pad: u8) -> Self {
        if pad.is_ascii() { Self(self.0.trim_end(pad)) } else { self }
    }

    /// Keeps only the bytes in `range`. A borrowed value stays borrowed.
    ///
    /// # Panics
    ///
    /// If indexing the `str` with `range` would.
    #[inline]
    #[must_use]
    pub fn slice(self, range: Range<usize>) -> Self {
        assert!(self.get(range.clone()).is_some(), "the range is not on character boundaries");
        Self(self.0.slice(range))
    }
}

behave_as!(Text, str, as_str);
compare_with!(Text<'_> as str: [] str, [] &str, [] String);

impl AsRef<[u8]> for Text<'_> {
    fn as_ref(&self) -> &[u8] {
        &self.0
    }
}

impl<'a> From<&'a String> for Text<'a> {
    fn from(text: &'a String) -> Self {
        Self::borrowed(text)
    }
}

impl From<String> for Text<'_> {
    #[inline]
    fn from(text: String) -> Self {
        Self(text.into_bytes().into())
    }
}

impl From<char> for Text<'_> {
    fn from(c: char) -> Self {
        Self::copied(c.encode_utf8(&mut [0; 4]))
    }
}

impl<'a> From<Cow<'a, str>> for Text<'a> {
    fn from(text: Cow<'a, str>) -> Self {
        match text {
            Cow::Borrowed(text) => text.into(),
            Cow::Owned(text) => text.into(),
        }
    }
}

impl From<Text<'_>> for String {
    fn from(text: Text<'_>) -> Self {
        Self::from_utf8(text.0.into()).unwrap_or_default()
    }
}

impl fmt::Debug for Text<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Debug::fmt(self.as_str(), f)
    }
}

impl fmt::Display for Text<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self)
    }
}

impl Lexical for Text<'_> {
    fn from_lexical(text: &str) -> Result<Self, Fault> {
        Ok(Self::copied(text))
    }

    fn write_lexical(&self, out: &mut dyn fmt::Write) -> fmt::Result {
        out.write_str(self)
    }
}

/// A growable `str` that allocates only beyond 64 bytes.
#[derive(Clone, Default)]
pub struct TextBuf(ByteBuf);

impl TextBuf {
    /// An empty buffer.
    #[inline]
    pub const fn new() -> Self {
        Self(ByteBuf::new())
    }

    /// Appends one character.
    #[inline]
    pub fn push(&mut self, c: char) {
        if c.is_ascii() {
            self.0.push(c as u8);
        } else {
            self.push_str(c.encode_utf8(&mut [0; 4]));
        }
    }

    /// Appends `text`.
    #[inline]
    pub fn push_str(&mut self, text: &str) {
        self.0.extend_from_slice(text.as_bytes());
    }

    /// Removes the last character.
    pub fn pop(&mut self) -> Option<char> {
        let last = self.chars().next_back()?;
        self.truncate(self.len() - last.len_utf8());
        Some(last)
    }

    /// Keeps the whole characters within the first `length_bytes`.
    #[inline]
    pub fn truncate(&mut self, length_bytes: usize) {
        self.0.truncate(self.floor_char_boundary(length_bytes));
    }

    /// Empties the buffer and keeps its memory.
    #[inline]
    pub fn clear(&mut self) {
        self.0.clear();
    }

    /// The content.
    #[inline]
    pub fn as_str(&self) -> &str {
        content(&self.0)
    }

    /// The content as a value.
    #[inline]
    pub fn into_text(self) -> Text<'static> {
        Text(self.0.into_bytes())
    }
}

impl Deref for TextBuf {
    type Target = str;

    #[inline]
    fn deref(&self) -> &str {
        self.as_str()
    }
}

impl Extend<char> for TextBuf {
    fn extend<I: IntoIterator<Item = char>>(&mut self, characters: I) {
        characters.into_iter().for_each(|c| self.push(c));
    }
}

impl FromIterator<char> for TextBuf {
    fn from_iter<I: IntoIterator<Item = char>>(characters: I) -> Self {
        let mut buffer = Self::new();
        buffer.extend(characters);
        buffer
    }
}

impl fmt::Write for TextBuf {
    #[inline]
    fn write_str(&mut self, text: &str) -> fmt::Result {
        self.push_str(text);
        Ok(())
    }

    #[inline]
    fn write_char(&mut self, c: char) -> fmt::Result {
        self.push(c);
        Ok(())
    }
}

impl fmt::Debug for TextBuf {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Debug::fmt(self.as_str(), f)
    }
}

impl fmt::Display for TextBuf {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self)
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;
    use proptest::test_runner::RngSeed;

    use super::*;

    #[test]
    fn is_covariant_and_compares_with_strings() {
        fn shorten<'a>(text: Text<'static>) -> Text<'a> {
            text
        }
        let owned = String::from("é");
        assert_eq!(shorten('é'.into()), Text::from(&owned));
        assert_eq!("é", Text::from(owned.clone()));
        assert_eq!(owned, Text::copied("é"));
    }

    #[test]
    #[should_panic(expected = "character boundaries")]
    fn refuses_to_split_a_character() {
        let _ = Text::copied("é").slice(0..1);
    }

    #[test]
    fn takes_only_ascii_unchecked() {
        assert!(Text::from_ascii(Bytes::borrowed(b"a\x80")).is_err());
        assert_eq!(Text::borrowed_ascii(b"a\x80", 2), None);
        for index in 0..32 {
            let mut block = [b'a'; 32];
            block[index] = 0xC3;
            assert_eq!(Text::from_ascii_block(&block, 31), None);
        }
    }

    proptest! {
        #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(1), ..Default::default() })]

        #[test]
        fn holds_utf8_whatever_is_done(
            characters in prop::collection::vec(any::<char>(), 0..40),
            cut in 0..100usize,
        ) {
            let mut model: String = characters.iter().collect();
            let mut buffer: TextBuf = characters.into_iter().collect();
            buffer.truncate(cut);
            model.truncate(model.floor_char_boundary(cut));
            prop_assert_eq!(buffer.pop(), model.pop());
            prop_assert_eq!(str::from_utf8(&buffer.0), Ok(&*model));
            let range = model.floor_char_boundary(cut / 3)..model.len();
            for text in [buffer.into_text(), Text::from(&model), Text::from(&model).into_owned()] {
                let text = text.slice(range.clone());
                prop_assert_eq!(str::from_utf8(&text.0), Ok(&model[range.clone()]));
            }
        }
    }
}
