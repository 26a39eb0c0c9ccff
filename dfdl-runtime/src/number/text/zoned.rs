//! Zoned decimals: digits, of which the first or the last also carries the sign (section 13.6).

use super::Rounding;
use super::plain::Ascii;
use super::rounding::shifted;
use crate::encoding::Encoding;
use crate::error::fault::{Fault, fault};
use crate::number::Decimal;
use crate::number::convert::{Digits, Exact, Quantity, WORD_DIGITS, Word};
use crate::number::convert::{magnitude_digits, negative_unsigned, read_digits};
use crate::number::lanes::{EIGHT_DIGITS, gather, spread};
use crate::value::{Text, TextBuf};

/// The whole words that hold [`WORD_DIGITS`] at one to a byte.
const BLOCK_BYTES: usize = WORD_DIGITS.next_multiple_of(8);

/// Which digit is overpunched: where the pattern has its `+`.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum SignPosition {
    /// The first.
    Leading,
    /// The last.
    Trailing,
}

impl SignPosition {
    #[inline(always)]
    fn index(self, digits: usize) -> usize {
        match self {
            Self::Leading => 0,
            Self::Trailing => digits - 1,
        }
    }
}

/// `dfdl:textZonedSignStyle`, or the one style that EBCDIC has.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum SignStyle {
    /// The zones C and F are positive, and D and B negative.
    Ebcdic,
    /// `p` to `y` are negative.
    AsciiStandard,
    /// `{` and `A` to `I` are positive, and `}` and `J` to `R` negative.
    AsciiTranslatedEbcdic,
    /// 0x20 to 0x29 are negative.
    AsciiCaRealiaModified,
    /// 0x80 to 0x89 are negative.
    AsciiTandemModified,
}

/// What a digit says of the sign.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Punch {
    None,
    Positive,
    Negative,
}

impl SignStyle {
    /// The digit that `byte` overpunches, and how.
    #[inline(always)]
    fn read(self, byte: u8) -> Option<(u8, Punch)> {
        let (digit, punch) = match (self, byte) {
            (Self::Ebcdic, _) => match byte >> 4 {
                0xC => (byte & 0xF, Punch::Positive),
                0xB | 0xD => (byte & 0xF, Punch::Negative),
                0xF => (byte & 0xF, Punch::None),
                _ => return None,
            },
            (_, b'0'..=b'9') => (byte & 0xF, Punch::None),
            (Self::AsciiTranslatedEbcdic, b'{') => (0, Punch::Positive),
            (Self::AsciiTranslatedEbcdic, b'}') => (0, Punch::Negative),
            (Self::AsciiTranslatedEbcdic, b'A'..=b'I') => (byte - b'A' + 1, Punch::Positive),
            (Self::AsciiTranslatedEbcdic, b'J'..=b'R') => (byte - b'J' + 1, Punch::Negative),
            (Self::AsciiStandard, 0x70..=0x79)
            | (Self::AsciiCaRealiaModified, 0x20..=0x29)
            | (Self::AsciiTandemModified, 0x80..=0x89) => (byte & 0xF, Punch::Negative),
            _ => return None,
        };
        (digit <= 9).then_some((digit, punch))
    }

    /// The byte of a 0 that is not overpunched.
    #[inline(always)]
    fn zero(self) -> u8 {
        if self == Self::Ebcdic { 0xF0 } else { b'0' }
    }

    #[inline(always)]
    fn write(self, digit: u8, negative: bool) -> u8 {
        match (self, negative) {
            (Self::Ebcdic, _) => digit | if negative { 0xD0 } else { 0xC0 },
            (Self::AsciiTranslatedEbcdic, _) => {
                (if negative { b"}JKLMNOPQR" } else { b"{ABCDEFGHI" })[usize::from(digit)]
            }
            (_, false) => b'0' | digit,
            (Self::AsciiStandard, true) => 0x70 | digit,
            (Self::AsciiCaRealiaModified, true) => 0x20 | digit,
            (Self::AsciiTandemModified, true) => 0x80 | digit,
        }
    }
}

/// A sign style in an encoding. The styles are defined on bytes, and the text is decoded.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct ZonedSigns {
    /// The overpunched bytes.
    pub style: SignStyle,
    /// The characters that those bytes are.
    pub encoding: Encoding,
}

impl ZonedSigns {
    /// The signs in `encoding`, given `dfdl:textZonedSignStyle` if it is defined.
    ///
    /// # Errors
    /// A schema fault if the encoding cannot have zoned numbers, or not in that style.
    pub fn new(encoding: Encoding, ascii_style: Option<SignStyle>) -> Result<Self, Fault> {
        let style = if encoding.is_ebcdic() {
            SignStyle::Ebcdic
        } else if encoding.is_based_on_ascii() {
            ascii_style.ok_or_else(|| {
                fault!(
                    Schema,
                    "dfdl:textZonedSignStyle is needed with an ASCII encoding, but is not defined"
                )
            })?
        } else {
            return Err(fault!(
                Schema,
                "dfdl:textNumberRep 'zoned' needs a dfdl:encoding that is EBCDIC or extends ASCII"
            ));
        };
        let signs = Self { style, encoding };
        if style == SignStyle::AsciiTandemModified && signs.write(0, true).is_none() {
            return Err(fault!(
                Schema,
                "dfdl:textZonedSignStyle 'asciiTandemModified' needs a dfdl:encoding with \
                 characters at 0x80 to 0x89, such as ISO-8859-1"
            ));
        }
        Ok(signs)
    }

    #[inline(always)]
    fn read(self, c: char) -> Option<(u8, Punch)> {
        let is_itself = self.style != SignStyle::Ebcdic && c.is_ascii();
        self.style.read(if is_itself { c as u8 } else { self.encoding.single_byte(c)? })
    }

    #[inline(always)]
    fn write(self, digit: u8, negative: bool) -> Option<char> {
        match self.style.write(digit, negative) {
            byte @ ..0x80 => Some(byte.into()),
            byte => self.encoding.single_char(byte),
        }
    }
}

/// A number whose `dfdl:textNumberRep` is `zoned`.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct ZonedFormat {
    /// Set if a digit may be overpunched, as one must be if the element is `signed`.
    pub position: Option<SignPosition>,
    /// How it is overpunched.
    pub signs: ZonedSigns,
    /// The least number of digits that are written.
    pub min_digits: u16,
    /// The data is the value times ten to this power: what `V` and `P` say.
    pub scale: i16,
    /// How the number in the data is rounded.
    pub rounding: Rounding,
    /// Whether `dfdl:textNumberCheckPolicy` is `strict`.
    pub strict: bool,
    /// Whether the element can be negative.
    pub signed: bool,
}

impl ZonedFormat {
    /// The same format in a computed encoding. Its own sign style is not used.
    pub fn in_encoding(&self, name: &str, ascii_style: Option<SignStyle>) -> Result<Self, Fault> {
        let encoding = Encoding::from_name(name, false)?;
        Ok(Self { signs: ZonedSigns::new(encoding, ascii_style)?, ..*self })
    }

    /// The value of `text`.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn parse<T: Exact>(&self, text: &str) -> Result<T, Fault> {
        match self.read_word(text).and_then(T::from_word) {
            Some(value) => Ok(value),
            None => self.parse_long(text),
        }
    }

    /// Takes up to two words of digits without the general path.
    #[inline(never)]
    fn parse_long<T: Exact>(&self, text: &str) -> Result<T, Fault> {
        let read = || {
            let is_leading = self.position == Some(SignPosition::Leading);
            let rest = text
                .len()
                .checked_sub(WORD_DIGITS)
                .filter(|&it| it <= WORD_DIGITS && text.is_ascii())?;
            let (high, low) = text.split_at(if is_leading { WORD_DIGITS } else { rest });
            if is_leading {
                let word = self.read_word(high)?;
                return word.joined(word.magnitude, (read_digits(0, low.as_bytes())?, rest));
            }
            let word = self.read_word(low)?;
            word.joined(read_digits(0, high.as_bytes())?, (word.magnitude, WORD_DIGITS))
        };
        read().map_or_else(|| self.parse_general(text), Ok)
    }

    /// The text of `value`.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn unparse<T: Exact>(&self, value: &T) -> Result<Text<'static>, Fault> {
        match value.to_word().and_then(|word| self.write_word(word)) {
            Some(text) => Ok(text),
            None => self.write(&value.to_decimal()),
        }
    }

    /// The value of a field that is still encoded, or `None` if it must go to [`Self::parse`].
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn parse_bytes<T: Exact, const N: usize>(&self, bytes: &[u8; N]) -> Option<T> {
        let (style, mut negative) = (self.signs.style, false);
        let mut block = [style.zero(); BLOCK_BYTES];
        let field = Some(&mut block[BLOCK_BYTES.checked_sub(N)?..])
            .filter(|_| (1..=WORD_DIGITS).contains(&N))?;
        field.copy_from_slice(bytes);
        if let Some(position) = self.position {
            let index = position.index(N);
            let (digit, punch) = style.read(bytes[index]).filter(|read| self.admits(read.1))?;
            (field[index], negative) = (style.zero() | digit, punch == Punch::Negative);
        }
        let mut magnitude = 0;
        for &lanes in block.as_chunks().0 {
            let digits = u64::from_le_bytes(lanes) ^ u64::from_le_bytes([style.zero(); 8]);
            magnitude = magnitude * EIGHT_DIGITS + gather(digits)?;
        }
        T::from_word(Word { negative, magnitude, scale: self.scale })
            .filter(|_| self.signed || !negative)
    }

    /// `value` as `N` encoded digits, or `None` if it must go to [`Self::unparse`].
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn unparse_bytes<T: Exact, const N: usize>(&self, value: &T) -> Option<[u8; N]> {
        let (style, word) = (self.signs.style, value.to_word()?);
        let mut magnitude = self.unrounded_magnitude(word)?;
        if !(usize::from(self.min_digits).max(1)..=WORD_DIGITS).contains(&N)
            || magnitude >= 10u64.pow(N as u32)
        {
            return None;
        }
        let mut block = [0; BLOCK_BYTES];
        for lanes in block.as_chunks_mut().0.iter_mut().rev() {
            let digits = spread((magnitude % EIGHT_DIGITS) as u32);
            *lanes = (digits | u64::from_le_bytes([style.zero(); 8])).to_le_bytes();
            magnitude /= EIGHT_DIGITS;
        }
        let mut field = *block.last_chunk::<N>()?;
        if let Some(index) = self.punched_index(N) {
            field[index] = style.write(field[index] & 0xF, word.negative);
        }
        Some(field)
    }

    /// Whether the check policy admits the sign. Only one style has unsigned digits of its own.
    #[inline(always)]
    fn admits(&self, punch: Punch) -> bool {
        match punch {
            Punch::Positive => self.signed || !self.strict,
            Punch::None if self.signs.style == SignStyle::AsciiTranslatedEbcdic => {
                !self.signed || !self.strict
            }
            Punch::None | Punch::Negative => true,
        }
    }

    /// The sign, the digit that carries it, and the other characters.
    #[inline(always)]
    fn split<'t>(&self, text: &'t str) -> Option<(Punch, u8, &'t str)> {
        let mut rest = text.chars();
        let c = match self.position {
            Some(SignPosition::Leading) => rest.next()?,
            Some(SignPosition::Trailing) => rest.next_back()?,
            None => rest.next_back().filter(char::is_ascii_digit)?,
        };
        let (digit, punch) = self.signs.read(c)?;
        Some((punch, digit, rest.as_str()))
    }

    #[inline(always)]
    fn read_word(&self, text: &str) -> Option<Word> {
        let (punch, digit, rest) = self.split(text)?;
        let negative = punch == Punch::Negative;
        if rest.len() >= WORD_DIGITS || !self.admits(punch) || negative && !self.signed {
            return None;
        }
        let magnitude = match self.position {
            Some(SignPosition::Leading) => read_digits(digit.into(), rest.as_bytes())?,
            _ => read_digits(0, rest.as_bytes())? * 10 + u64::from(digit),
        };
        Some(Word { negative, magnitude, scale: self.scale })
    }

    #[inline(never)]
    pub(super) fn parse_general<T: Exact>(&self, text: &str) -> Result<T, Fault> {
        T::from_quantity(&Quantity::Finite(self.read(text)?))
    }

    fn read(&self, text: &str) -> Result<Digits, Fault> {
        let (punch, digit, rest) = self
            .split(text)
            .filter(|(.., rest)| rest.bytes().all(|byte| byte.is_ascii_digit()))
            .ok_or_else(|| fault!(Processing, "'{}' is not a valid zoned number", text))?;
        if !self.admits(punch) {
            return Err(fault!(
                Processing,
                "under a strict dfdl:textNumberCheckPolicy, the zoned number '{}' must be \
                 overpunched if and only if its type is signed",
                text
            ));
        }
        let (before, after) = match self.position {
            Some(SignPosition::Leading) => ("", rest),
            _ => (rest, ""),
        };
        let mut digits = Digits::default();
        let all = before.bytes().chain([b'0' + digit]).chain(after.bytes());
        all.for_each(|digit| digits.push(digit.into()));
        digits.negative = punch == Punch::Negative;
        digits.scale = self.scale.into();
        digits.check_sign(self.signed)
    }

    /// Which of `count` digits is overpunched on writing.
    #[inline(always)]
    fn punched_index(&self, count: usize) -> Option<usize> {
        Some(self.position.filter(|_| self.signed)?.index(count))
    }

    /// The number in the data, if it takes no rounding and its sign is allowed.
    #[inline(always)]
    fn unrounded_magnitude(&self, word: Word) -> Option<u64> {
        let is_direct = self.rounding.increment.is_none() && (self.signed || !word.negative);
        word.magnitude_at(self.scale).filter(|_| is_direct)
    }

    #[inline(always)]
    fn write_word(&self, word: Word) -> Option<Text<'static>> {
        let digits = Ascii::digits(self.unrounded_magnitude(word)?, self.min_digits.into())?;
        let Some(index) = self.punched_index(digits.len()) else { return digits.into_text() };
        let punch = |digit| self.signs.write(digit & 0xF, word.negative)?.try_into().ok();
        digits.map(index, punch)?.into_text()
    }

    pub(super) fn write(&self, value: &Decimal) -> Result<Text<'static>, Fault> {
        if value.is_negative() && !self.signed {
            return Err(negative_unsigned(value));
        }
        let exact = shifted(value, self.scale.into())?;
        let rounded = self.rounding.to_places(&self.rounding.to_increment(exact.clone(), 0), 0);
        self.rounding.check(&exact, &rounded, value)?;
        let digits = magnitude_digits(&rounded.trunc());
        let count = digits.len().max(self.min_digits.into()).max(1);
        let all = core::iter::repeat_n(b'0', count - digits.len()).chain(digits.bytes());
        let punched = self.punched_index(count);
        let mut out = TextBuf::new();
        for (index, digit) in all.enumerate() {
            out.push(if punched == Some(index) {
                self.signs.write(digit - b'0', rounded.is_negative()).ok_or_else(|| {
                    fault!(Processing, "dfdl:encoding has no character for the overpunched sign")
                })?
            } else {
                digit.into()
            });
        }
        Ok(out.into_text())
    }
}
