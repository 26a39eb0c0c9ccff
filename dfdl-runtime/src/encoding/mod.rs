//! Character set encodings (section 11 and Appendix D).
//!
//! A byte-order mark is an ordinary character in all of them (section 11.1).

mod alphabet;
mod charset;
mod code_page;
mod code_pages;
mod multi_byte;
mod names;
#[cfg(test)]
mod tests;
mod unicode;

pub use alphabet::Alphabet;
pub use charset::Charset;
pub(crate) use charset::Fragment;
pub use code_pages::CodePage;
pub use multi_byte::MultiByte;

use crate::bits::{BitOrder, ByteOrder};
use crate::fault::Fault;

/// A value of `dfdl:encoding`, with `dfdl:utf16Width` where that applies.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub enum Encoding {
    /// US-ASCII.
    Ascii,
    /// ISO-8859-1.
    Latin1,
    /// UTF-8.
    Utf8,
    /// UTF-16.
    ///
    /// At fixed width a surrogate pair is one `char` that counts as two characters. An unpaired
    /// surrogate, which no `char` can hold, gains 0x1000 to become U+E800 to U+EFFF, and those
    /// characters are written as surrogates.
    Utf16 {
        /// The order of the two bytes of a code unit.
        order: ByteOrder,
        /// Whether `dfdl:utf16Width` is `variable`.
        variable: bool,
    },
    /// UTF-32.
    Utf32(ByteOrder),
    /// Any other encoding of one byte a character.
    CodePage(CodePage),
    /// An East Asian encoding. Converting needs the feature `encodings`.
    MultiByte(MultiByte),
    /// X-DFDL-US-ASCII-7-BIT-PACKED.
    Ascii7BitPacked,
    /// X-DFDL-US-ASCII-6-BIT-PACKED, with the bit order if the name has one.
    Ascii6BitPacked(Option<BitOrder>),
    /// ISO-8859-1 with no mandatory alignment.
    Latin1Packed(BitOrder),
    /// A small alphabet of less than a byte a character.
    Alphabet(Alphabet),
}

/// What the bytes at a position hold. Lengths are in bytes.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Decoded {
    Char(char, usize),
    /// The stand-in for a high surrogate of fixed-width UTF-16 that more bytes might have paired.
    Unpaired(char),
    Malformed(usize),
    /// The bytes end inside a character.
    Fragment,
}

impl Encoding {
    /// The mandatory alignment of text (section 12.1.2).
    #[inline]
    pub const fn alignment_bits(self) -> usize {
        if self.min_width_bits() < 8 || matches!(self, Self::Latin1Packed(_)) { 1 } else { 8 }
    }

    /// The width of every character, if it is fixed.
    #[inline]
    pub const fn width_bits(self) -> Option<usize> {
        match self {
            Self::Utf8 | Self::Utf16 { variable: true, .. } | Self::MultiByte(_) => None,
            _ => Some(self.min_width_bits()),
        }
    }

    /// The width of the narrowest character.
    #[inline]
    pub const fn min_width_bits(self) -> usize {
        match self {
            Self::Utf16 { .. } => 16,
            Self::Utf32(_) => 32,
            Self::Ascii7BitPacked => 7,
            Self::Ascii6BitPacked(_) => 6,
            Self::Alphabet(alphabet) => alphabet.table().width_bits,
            _ => 8,
        }
    }

    /// Whether a byte below 0x80 is that ASCII character wherever it occurs.
    #[inline]
    pub const fn is_ascii_compatible(self) -> bool {
        match self {
            Self::Ascii | Self::Latin1 | Self::Utf8 | Self::MultiByte(MultiByte::EucJp) => true,
            Self::CodePage(page) => !page.is_ebcdic(),
            _ => false,
        }
    }

    /// Whether ASCII text is its own encoding, even if such bytes also occur in other characters.
    #[inline]
    pub(crate) const fn extends_ascii(self) -> bool {
        self.is_ascii_compatible() || matches!(self, Self::MultiByte(_) | Self::Latin1Packed(_))
    }

    /// The bit order that the encoding's name or definition goes with, if only one.
    ///
    /// Existing schemas count on it to override `dfdl:bitOrder`. The reader and the writer always
    /// use their own bit order, so the caller sets this one.
    pub const fn required_bit_order(self) -> Option<BitOrder> {
        match self {
            Self::Ascii6BitPacked(order) => order,
            Self::Latin1Packed(order) => Some(order),
            Self::Alphabet(alphabet) => Some(alphabet.table().bit_order),
            _ => None,
        }
    }

    /// Whether `dfdl:utf16Width` applies.
    pub const fn is_utf16(self) -> bool {
        matches!(self, Self::Utf16 { .. })
    }

    /// Puts the bytes of `c` in `out` and counts them. `None` if `c` is unmappable or the encoding
    /// is not made of bytes.
    #[inline]
    pub fn encode_char(self, c: char, out: &mut [u8; 4]) -> Option<usize> {
        match self {
            Self::Utf8 => Some(c.encode_utf8(out).len()),
            Self::Utf16 { order, variable } => Some(unicode::encode_utf16(c, order, variable, out)),
            Self::Utf32(order) => Some(unicode::encode_utf32(c, order, out)),
            Self::MultiByte(encoding) => encoding.encode_char(c, out),
            _ => {
                out[0] = self.single_byte(c)?;
                Some(1)
            }
        }
    }

    /// The byte for `c`, if it has one and every character of the encoding is one byte.
    #[inline]
    pub(crate) fn single_byte(self, c: char) -> Option<u8> {
        match self {
            Self::Ascii => c.is_ascii().then_some(c as u8),
            Self::Latin1 | Self::Latin1Packed(_) => c.try_into().ok(),
            Self::CodePage(page) => page.table().encode(c),
            _ => None,
        }
    }

    /// The character for `code`, in an encoding of at most eight bits a character.
    #[inline]
    pub(crate) fn single_char(self, code: u8) -> Option<char> {
        match self {
            Self::Ascii | Self::Ascii7BitPacked => code.is_ascii().then_some(code.into()),
            Self::Ascii6BitPacked(_) => Some(if code < 32 { code + 64 } else { code }.into()),
            Self::Latin1 | Self::Latin1Packed(_) => Some(code.into()),
            Self::CodePage(page) => page.table().decode(code),
            Self::Alphabet(alphabet) => alphabet.table().decode(code),
            Self::Utf8 | Self::Utf16 { .. } | Self::Utf32(_) | Self::MultiByte(_) => None,
        }
    }

    /// Decodes the first character of `bytes`, in an encoding made of bytes.
    #[inline]
    pub(crate) fn decode_char(self, bytes: &[u8]) -> Result<Decoded, Fault> {
        Ok(match self {
            Self::Utf8 => unicode::decode_utf8(bytes),
            Self::Utf16 { order, variable } => unicode::decode_utf16(bytes, order, variable),
            Self::Utf32(order) => unicode::decode_utf32(bytes, order),
            Self::MultiByte(encoding) => encoding.decode_char(bytes)?,
            _ => bytes.first().map_or(Decoded::Fragment, |&byte| {
                self.single_char(byte).map_or(Decoded::Malformed(1), |c| Decoded::Char(c, 1))
            }),
        })
    }
}
