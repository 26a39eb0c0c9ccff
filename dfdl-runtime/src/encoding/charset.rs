//! An encoding together with `dfdl:encodingErrorPolicy` (section 11.2).

use super::{Decoded, Encoding, double_byte};
use crate::error::fault::{Detail, Fault, fault};
use crate::value::{Text, TextBuf};

/// What an unmappable character becomes in an encoding made of bytes: `?`, or SUB in EBCDIC.
pub(super) const SUBSTITUTE_BYTE: u8 = 0x3F;

/// An encoding and what to do about its errors.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub struct Charset {
    /// The encoding.
    pub encoding: Encoding,
    /// Whether `dfdl:encodingErrorPolicy` is `replace`.
    pub replace_errors: bool,
}

/// What to make of text that ends inside a character.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Fragment {
    Skip,
    Malformed,
}

impl Charset {
    /// Whether a byte below 0x80 is that ASCII character wherever it occurs.
    #[inline]
    pub const fn is_ascii_compatible(&self) -> bool {
        self.encoding.is_ascii_compatible()
    }

    /// Joins an encoding and an error policy.
    #[inline]
    pub const fn new(encoding: Encoding, replace_errors: bool) -> Self {
        Self { encoding, replace_errors }
    }

    /// The length of `text` once encoded. An unmappable character may be reported here, or only
    /// when it is written.
    #[inline]
    pub fn length_bits(self, text: &str) -> Result<usize, Fault> {
        match self.encoding.width_bits() {
            Some(width_bits) => Ok(self.count_characters(text).saturating_mul(width_bits)),
            None if self.encoding == Encoding::Utf8 => Ok(text.len().saturating_mul(8)),
            None => self.variable_length_bits(text),
        }
    }

    fn variable_length_bits(self, text: &str) -> Result<usize, Fault> {
        if let Encoding::Shifted(page) = self.encoding {
            return Ok(page.length_bits(text));
        }
        text.chars().try_fold(0, |length_bits: usize, c| {
            Ok(length_bits.saturating_add(8 * self.encode_bytes(c, &mut [0; 4])?))
        })
    }

    /// The length of `text` when `dfdl:lengthUnits` is `characters`.
    #[inline]
    pub fn count_characters(self, text: &str) -> usize {
        match self.encoding {
            _ if crate::bits::is_ascii(text.as_bytes()) => text.len(),
            Encoding::Utf16 { variable: false, .. } => text.encode_utf16().count(),
            Encoding::Shifted(page) => page.count_codes(text),
            _ => text.chars().count(),
        }
    }

    /// Decodes all of `bytes`, borrowing them if they are the UTF-8 of the result.
    pub(crate) fn decode_bytes(self, bytes: &[u8], fragment: Fragment) -> Result<Text<'_>, Fault> {
        let text = match self.encoding {
            Encoding::Utf8 => str::from_utf8(bytes).ok().map(Text::borrowed),
            Encoding::CodePage(page) | Encoding::Ebcdic(page) => page.decode_ascii(bytes),
            _ => None,
        };
        text.map_or_else(|| self.decode_each(bytes, fragment), Ok)
    }

    fn decode_each(self, mut bytes: &[u8], fragment: Fragment) -> Result<Text<'static>, Fault> {
        let mut text = TextBuf::new();
        while !bytes.is_empty() {
            let (c, length_bytes) = match self.encoding.decode_char(bytes) {
                Decoded::Fragment if fragment == Fragment::Skip => break,
                decoded => self.apply_policy(decoded, bytes)?,
            };
            text.push(c);
            bytes = &bytes[length_bytes..];
        }
        Ok(text.into_text())
    }

    /// The character that `decoded` gives under the error policy, and how many of `bytes` it takes.
    #[inline]
    pub(crate) fn apply_policy(
        self,
        decoded: Decoded,
        bytes: &[u8],
    ) -> Result<(char, usize), Fault> {
        let length_bytes = decoded.length_bytes(bytes);
        match decoded {
            Decoded::Char(c, _) | Decoded::Unpaired(c) => Ok((c, length_bytes)),
            _ => Ok((self.malformed(&bytes[..length_bytes])?, length_bytes)),
        }
    }

    /// Decodes one code of an encoding of at most eight bits a character.
    #[inline]
    pub(crate) fn decode_code(self, code: u8) -> Result<char, Fault> {
        self.encoding.single_char(code).map_or_else(|| self.malformed(&[code]), Ok)
    }

    /// Checks that `bytes` decode, in an encoding of one byte a character.
    pub(crate) fn check_single_bytes(self, bytes: &[u8]) -> Result<(), Fault> {
        if self.encoding.extends_ascii() && bytes.is_ascii() {
            return Ok(());
        }
        bytes.iter().try_for_each(|&byte| self.decode_code(byte).map(drop))
    }

    /// Applies the error policy to `bytes`, which are not a character.
    #[cold]
    fn malformed(self, bytes: &[u8]) -> Result<char, Fault> {
        if self.replace_errors {
            return Ok(char::REPLACEMENT_CHARACTER);
        }
        let detail =
            format_args!("0x{} in {}", crate::Bytes::borrowed(bytes), self.encoding.name());
        Err(fault!(
            Processing,
            "malformed character for the encoding: {}",
            Detail::display(&detail)
        ))
    }

    /// Encodes `c` in an encoding made of bytes, and counts them.
    #[inline]
    pub(crate) fn encode_bytes(self, c: char, out: &mut [u8; 4]) -> Result<usize, Fault> {
        if let Some(length_bytes) = self.encoding.encode_char(c, out) {
            return Ok(length_bytes);
        }
        if let Encoding::DoubleByte(_) = self.encoding {
            [out[0], out[1]] = self.unmappable(c, double_byte::SUBSTITUTE)?;
            return Ok(2);
        }
        out[0] = self.unmappable(c, SUBSTITUTE_BYTE)?;
        Ok(1)
    }

    /// Encodes `c` in an encoding of less than eight bits a character.
    pub(crate) fn encode_code(self, c: char) -> Result<u8, Fault> {
        let (code, substitute) = match self.encoding {
            Encoding::Alphabet(alphabet) => {
                (alphabet.table().encode(c), alphabet.table().substitute)
            }
            Encoding::Ascii6BitPacked(_) => {
                (matches!(c, ' '..='_').then_some(c as u8 % 64), b'_' % 64)
            }
            _ => (Encoding::Ascii.single_byte(c), SUBSTITUTE_BYTE),
        };
        code.map_or_else(|| self.unmappable(c, substitute), Ok)
    }

    /// Applies the error policy to `c`, which the encoding lacks.
    #[cold]
    pub(super) fn unmappable<T>(self, c: char, substitute: T) -> Result<T, Fault> {
        if self.replace_errors {
            return Ok(substitute);
        }
        let detail = format_args!("U+{:04X} in {}", u32::from(c), self.encoding.name());
        Err(fault!(
            Processing,
            "unmappable character for the encoding: {}",
            Detail::display(&detail)
        ))
    }
}
