//! The value of an `xs:hexBinary` element.

use alloc::borrow::Cow;
use alloc::vec::Vec;
use core::fmt;
use core::ops::Range;

use super::inline::Inline;
use super::{behave_as, compare_with};
use crate::error::fault::{Fault, fault};
use crate::value::lexical::Lexical;

/// An `xs:hexBinary` value: a `[u8]` that is borrowed from the input, inline, or on the heap.
///
/// It displays as hexadecimal digits.
///
/// ```
/// let bytes = dfdl_runtime::Bytes::from(&[0xCA, 0xFE]);
/// assert_eq!(bytes, [0xCA, 0xFE]);
/// assert_eq!(bytes.to_string(), "CAFE");
/// ```
#[derive(Clone)]
pub struct Bytes<'a>(Storage<'a>);

#[derive(Clone)]
enum Storage<'a> {
    Inline(Inline),
    Outside(Cow<'a, [u8]>),
}

impl<'a> Bytes<'a> {
    /// The longest owned value that needs no allocation.
    pub(crate) const INLINE_BYTES: usize = Inline::MAX_BYTES;

    /// Wraps `bytes` without copying.
    #[inline]
    pub const fn borrowed(bytes: &'a [u8]) -> Self {
        Self(Storage::Outside(Cow::Borrowed(bytes)))
    }

    /// Copies `bytes`, allocating only if they are long.
    pub fn copied(bytes: &[u8]) -> Self {
        let mut block = [0; Self::INLINE_BYTES + 1];
        if bytes.len() > Self::INLINE_BYTES {
            return bytes.to_vec().into();
        }
        // Whole words are stored because loading a word just stored in pieces stalls.
        let ((words, tail), slots) = (bytes.as_chunks::<8>(), block.as_chunks_mut().0);
        slots.iter_mut().zip(words).for_each(|(slot, word)| *slot = *word);
        slots[words.len()] = crate::bits::load_short(tail).to_le_bytes();
        Self::inline(&block, bytes.len())
    }

    /// Keeps the first `length_bytes` of `block`, at most [`Self::INLINE_BYTES`].
    #[inline]
    pub(crate) fn inline(block: &[u8; 32], length_bytes: usize) -> Self {
        Self(Storage::Inline(Inline::new(block, length_bytes)))
    }

    /// The bytes.
    #[inline]
    pub fn as_slice(&self) -> &[u8] {
        match &self.0 {
            Storage::Inline(inline) => inline.as_slice(),
            Storage::Outside(bytes) => bytes,
        }
    }

    /// A value that borrows this one.
    #[inline]
    pub fn as_borrowed(&self) -> Bytes<'_> {
        Bytes::borrowed(self)
    }

    /// Whether the value points into memory it does not own.
    pub fn is_borrowed(&self) -> bool {
        matches!(self.0, Storage::Outside(Cow::Borrowed(_)))
    }

    /// Detaches the value from the input, copying it if it is borrowed.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn into_owned(self) -> Bytes<'static> {
        match self.0 {
            Storage::Inline(inline) => Bytes(Storage::Inline(inline)),
            Storage::Outside(Cow::Borrowed([])) => Bytes::inline(&[0; 32], 0),
            Storage::Outside(Cow::Borrowed(bytes)) => Bytes::copied(bytes),
            Storage::Outside(Cow::Owned(bytes)) => bytes.into(),
        }
    }

    /// Keeps only `range`. A borrowed value stays borrowed.
    ///
    /// # Panics
    ///
    /// If indexing the bytes with `range` would.
    #[inline]
    #[must_use]
    pub fn slice(self, range: Range<usize>) -> Self {
        match self.0 {
            Storage::Outside(Cow::Borrowed(bytes)) => Self::borrowed(&bytes[range]),
            Storage::Inline(inline) if range.start == 0 && range.end <= self.len() => {
                Self::inline(inline.block(), range.end)
            }
            _ => self.slice_owned(range),
        }
    }

    /// Appends the bytes to `out`. A short value is copied as a block, which needs no call.
    #[cfg(feature = "std")]
    #[inline(always)]
    pub(crate) fn append_to(&self, out: &mut Vec<u8>) {
        match &self.0 {
            Storage::Inline(inline) => {
                let end = out.len() + inline.as_slice().len();
                out.extend_from_slice(inline.block());
                out.truncate(end);
            }
            Storage::Outside(bytes) => out.extend_from_slice(bytes),
        }
    }

    /// Drops each `pad` at the end.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(crate) fn trim_end(self, pad: u8) -> Self {
        let end =
            |bytes: &[u8]| bytes.iter().rposition(|&byte| byte != pad).map_or(0, |last| last + 1);
        match self.0 {
            Storage::Inline(inline) => Self(Storage::Inline(inline.trim_end(pad))),
            Storage::Outside(Cow::Borrowed(bytes)) => Self::borrowed(&bytes[..end(bytes)]),
            Storage::Outside(Cow::Owned(bytes)) => {
                let range = 0..end(&bytes);
                Self(Storage::Outside(Cow::Owned(bytes))).slice_owned(range)
            }
        }
    }

    fn slice_owned(self, range: Range<usize>) -> Self {
        let kept = &self[range];
        if kept.len() == self.len() { self } else { Self::copied(kept) }
    }
}

behave_as!(Bytes, [u8], as_slice);
compare_with!(Bytes<'_> as [u8]:
    [] [u8], [] &[u8], [] Vec<u8>, [const N: usize] [u8; N], [const N: usize] &[u8; N]);

impl<'a, const N: usize> From<&'a [u8; N]> for Bytes<'a> {
    #[inline]
    fn from(bytes: &'a [u8; N]) -> Self {
        Self::borrowed(bytes)
    }
}

impl<const N: usize> From<[u8; N]> for Bytes<'_> {
    fn from(bytes: [u8; N]) -> Self {
        Self::copied(&bytes)
    }
}

impl<'a> From<&'a Vec<u8>> for Bytes<'a> {
    fn from(bytes: &'a Vec<u8>) -> Self {
        Self::borrowed(bytes)
    }
}

impl From<Vec<u8>> for Bytes<'_> {
    #[inline]
    fn from(bytes: Vec<u8>) -> Self {
        Self(Storage::Outside(Cow::Owned(bytes)))
    }
}

impl<'a> From<Cow<'a, [u8]>> for Bytes<'a> {
    fn from(bytes: Cow<'a, [u8]>) -> Self {
        Self(Storage::Outside(bytes))
    }
}

impl From<Bytes<'_>> for Vec<u8> {
    fn from(bytes: Bytes<'_>) -> Self {
        match bytes.0 {
            Storage::Outside(bytes) => bytes.into_owned(),
            Storage::Inline(_) => bytes.to_vec(),
        }
    }
}

impl fmt::Debug for Bytes<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "Bytes({self})")
    }
}

impl fmt::Display for Bytes<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.write_lexical(f)
    }
}

impl Lexical for Bytes<'_> {
    fn from_lexical(text: &str) -> Result<Self, Fault> {
        let digits = text.trim_matches([' ', '\t', '\n', '\r']);
        let (pairs, []) = digits.as_bytes().as_chunks() else {
            return Err(fault!(Processing, "xs:hexBinary '{}' has an odd number of digits", text));
        };
        let digit = |byte: u8| char::from(byte).to_digit(16);
        let mut bytes = super::ByteBuf::new();
        for &[high, low] in pairs {
            let (Some(high), Some(low)) = (digit(high), digit(low)) else {
                return Err(fault!(Processing, "'{}' is not a valid xs:hexBinary", text));
            };
            bytes.push((high << 4 | low) as u8);
        }
        Ok(bytes.into_bytes())
    }

    fn write_lexical(&self, out: &mut dyn fmt::Write) -> fmt::Result {
        let digit = |nibble: u8| b"0123456789ABCDEF"[usize::from(nibble)];
        let mut pairs = [[0; 2]; 64];
        self.chunks(pairs.len()).try_for_each(|chunk| {
            for (pair, byte) in pairs.iter_mut().zip(chunk) {
                *pair = [digit(byte >> 4), digit(byte & 0xF)];
            }
            let digits = str::from_utf8(pairs[..chunk.len()].as_flattened());
            out.write_str(digits.map_err(|_| fmt::Error)?)
        })
    }
}

#[cfg(test)]
mod tests {
    use alloc::string::ToString;

    use super::*;

    #[test]
    fn is_four_words_even_when_optional() {
        assert_eq!(size_of::<Bytes<'_>>(), 32);
        assert!(size_of::<Option<Bytes<'_>>>() <= 40);
    }

    #[test]
    fn keeps_its_content_at_every_length() {
        let all: Vec<u8> = (0..200).collect();
        for length in 0..all.len() {
            let owned = Bytes::borrowed(&all[..length]).into_owned();
            assert!(!owned.is_borrowed());
            assert_eq!(owned, all[..length]);
            assert_eq!(Bytes::from_lexical(&owned.to_string()).unwrap(), owned);
            assert_eq!(owned.slice(length / 2..length), all[length / 2..length]);
        }
    }

    #[test]
    fn reads_hexadecimal_digits() {
        assert_eq!(Bytes::from_lexical(" 0aFf\n").unwrap(), [0x0A, 0xFF]);
        for bad in ["A", "0G", "+1", "é"] {
            assert!(Bytes::from_lexical(bad).is_err(), "{bad}");
        }
    }
}
