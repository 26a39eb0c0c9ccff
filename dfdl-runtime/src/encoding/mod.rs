//! Character set encodings (section 11 and Appendix D).
//!
//! A byte-order mark is an ordinary character in all of them (section 11.1).

#[rustfmt::skip]
mod aliases;
mod alphabet;
mod charset;
mod code_page;
mod declare;
mod double_byte;
pub mod file;
mod multi_byte;
mod names;
pub mod pages;
pub(crate) mod shifted;
mod shifted_text;
mod sparse_map;
#[cfg(test)]
mod tests;
mod unicode;

pub use alphabet::Alphabet;
pub use charset::Charset;
pub(crate) use charset::Fragment;
pub use code_page::CodePage;
pub use double_byte::DoubleByte;
use multi_byte::AsciiBytes;
pub use multi_byte::MultiByte;
pub use shifted::Shifted;

use crate::bits::{BitOrder, ByteOrder};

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
    /// Any other superset of ASCII with one byte a character.
    CodePage(&'static CodePage),
    /// EBCDIC with one byte a character.
    Ebcdic(&'static CodePage),
    /// An East Asian encoding that is based on ASCII.
    MultiByte(&'static MultiByte),
    /// East Asian EBCDIC with two bytes a character.
    DoubleByte(&'static DoubleByte),
    /// East Asian EBCDIC with shift bytes around its double-byte characters.
    Shifted(&'static Shifted),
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

impl Decoded {
    /// How many of `bytes`, from which this was decoded, it takes.
    #[inline]
    pub(crate) fn length_bytes(self, bytes: &[u8]) -> usize {
        match self {
            Self::Char(_, length_bytes) | Self::Malformed(length_bytes) => length_bytes,
            Self::Unpaired(_) => 2,
            Self::Fragment => bytes.len(),
        }
    }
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
            Self::Utf8 | Self::Utf16 { variable: true, .. } => None,
            Self::MultiByte(_) | Self::Shifted(_) => None,
            _ => Some(self.min_width_bits()),
        }
    }

    /// The width of the narrowest character.
    #[inline]
    pub const fn min_width_bits(self) -> usize {
        match self {
            Self::Utf16 { .. } | Self::DoubleByte(_) => 16,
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
            Self::Ascii | Self::Latin1 | Self::Utf8 | Self::CodePage(_) => true,
            Self::MultiByte(page) => matches!(page.ascii, AsciiBytes::Own),
            _ => false,
        }
    }

    /// Whether ASCII text is its own encoding, even if such bytes also occur in other characters.
    #[inline]
    pub(crate) const fn extends_ascii(self) -> bool {
        match self {
            Self::MultiByte(page) => !matches!(page.ascii, AsciiBytes::Altered),
            _ => self.is_ascii_compatible() || matches!(self, Self::Latin1Packed(_)),
        }
    }

    /// Whether letters and digits are their ASCII bytes, whatever a few other bytes are.
    #[inline]
    pub(crate) const fn is_based_on_ascii(self) -> bool {
        self.extends_ascii() || matches!(self, Self::MultiByte(_))
    }

    /// Whether letters and digits are their EBCDIC bytes.
    #[inline]
    pub(crate) const fn is_ebcdic(self) -> bool {
        matches!(self, Self::Ebcdic(_) | Self::Shifted(_))
    }

    /// Whether converting needs the feature `encodings`.
    pub const fn is_optional(self) -> bool {
        matches!(self, Self::MultiByte(_) | Self::DoubleByte(_) | Self::Shifted(_))
    }

    /// The table of the single bytes, in a code page or outside the runs of one with shift bytes.
    #[inline]
    pub(crate) const fn single_byte_page(self) -> Option<&'static CodePage> {
        match self {
            Self::CodePage(page) | Self::Ebcdic(page) => Some(page),
            Self::Shifted(page) => Some(&page.single),
            _ => None,
        }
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
            Self::MultiByte(page) => page.encode_char(c, out),
            Self::DoubleByte(page) => {
                [out[0], out[1]] = page.encode(c)?;
                Some(2)
            }
            Self::Shifted(page) => page.encode_char(c, out),
            _ => {
                out[0] = self.single_byte(c)?;
                Some(1)
            }
        }
    }

    /// The byte for `c`, if it has one in a single-byte encoding or outside the runs of one with shift
    /// bytes.
    #[inline]
    pub(crate) fn single_byte(self, c: char) -> Option<u8> {
        match self {
            Self::Ascii => c.is_ascii().then_some(c as u8),
            Self::Latin1 | Self::Latin1Packed(_) => c.try_into().ok(),
            _ => self.single_byte_page()?.encode(c),
        }
    }

    /// The character for `code`, in an encoding of at most eight bits a character or outside a run.
    #[inline]
    pub(crate) fn single_char(self, code: u8) -> Option<char> {
        match self {
            Self::Ascii | Self::Ascii7BitPacked => code.is_ascii().then_some(code.into()),
            Self::Ascii6BitPacked(_) => Some(if code < 32 { code + 64 } else { code }.into()),
            Self::Latin1 | Self::Latin1Packed(_) => Some(code.into()),
            Self::Alphabet(alphabet) => alphabet.table().decode(code),
            _ => self.single_byte_page()?.decode(code),
        }
    }

    /// Decodes the first character of `bytes`, in an encoding made of bytes that has no shift bytes.
    #[inline]
    pub(crate) fn decode_char(self, bytes: &[u8]) -> Decoded {
        match self {
            Self::Utf8 => unicode::decode_utf8(bytes),
            Self::Utf16 { order, variable } => unicode::decode_utf16(bytes, order, variable),
            Self::Utf32(order) => unicode::decode_utf32(bytes, order),
            Self::MultiByte(page) => page.decode_char(bytes),
            Self::DoubleByte(page) => page.decode_char(bytes),
            _ => bytes.first().map_or(Decoded::Fragment, |&byte| {
                self.single_char(byte).map_or(Decoded::Malformed(1), |c| Decoded::Char(c, 1))
            }),
        }
    }
}
