//! Integers in base 2, 8 or 16, which have no sign and no pattern (section 13.6.2).

use crate::error::fault::{Detail, Fault, fault};
use crate::number::convert::{Exact, Word};
use crate::number::{Decimal, Integer, MAX_DIGITS, too_many_digits};
use crate::value::{Text, TextBuf};

/// A `dfdl:textStandardBase` other than 10. The discriminant is the bits in a digit.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum RadixFormat {
    /// Base 2.
    Binary = 1,
    /// Base 8.
    Octal = 3,
    /// Base 16. Either case is read, and lower case is written.
    Hexadecimal = 4,
}

impl RadixFormat {
    /// The value of `text`.
    #[inline]
    pub fn parse<T: Exact>(self, text: &str) -> Result<T, Fault> {
        match self.read_word(text.as_bytes()).and_then(T::from_word) {
            Some(value) => Ok(value),
            None => T::from_decimal(self.read(text)?.into()),
        }
    }

    /// The fewest digits that make `value`.
    #[inline]
    pub fn unparse<T: Exact>(self, value: &T) -> Result<Text<'static>, Fault> {
        match value.to_word().filter(|word| !word.negative) {
            Some(word) => Ok(self.write_word(word.magnitude)),
            None => self.write(&value.to_decimal()),
        }
    }

    #[inline]
    fn base(self) -> u32 {
        1 << self as u32
    }

    #[inline]
    fn read_word(self, digits: &[u8]) -> Option<Word> {
        if digits.is_empty() || digits.len() > 64 / self as usize {
            return None;
        }
        let magnitude = digits.iter().try_fold(0, |value: u64, &digit| {
            Some(value << self as u32 | u64::from(char::from(digit).to_digit(self.base())?))
        })?;
        Some(Word { negative: false, magnitude, scale: 0 })
    }

    #[inline]
    fn write_word(self, value: u64) -> Text<'static> {
        let bits = self as u32;
        let count = (value | 1).ilog2() / bits + 1;
        let digit = |index| (value >> (index * bits)) as usize & ((1 << bits) - 1);
        let digits = (0..count).rev().map(|index| char::from(b"0123456789abcdef"[digit(index)]));
        digits.collect::<TextBuf>().into_text()
    }

    pub(super) fn read(self, text: &str) -> Result<Integer, Fault> {
        if text.is_empty() || !text.chars().all(|c| c.is_digit(self.base())) {
            return Err(fault!(
                Processing,
                "'{}' is not just digits in the base that dfdl:textStandardBase gives",
                text
            ));
        }
        let significant = text.trim_start_matches('0');
        if significant.len() > MAX_DIGITS * 10 / 3 / self as usize {
            return Err(too_many_digits());
        }
        let digits = significant.chars().filter_map(|c| Some(c.to_digit(16)? as u8));
        Ok(Integer::from_digits(false, digits, self.base() as u8))
    }

    pub(super) fn write(self, value: &Decimal) -> Result<Text<'static>, Fault> {
        if value.is_negative() {
            return Err(fault!(
                Processing,
                "the negative value {} cannot be written: dfdl:textStandardBase is not 10",
                Detail::display(value)
            ));
        }
        Ok(value.trunc().to_big().to_str_radix(self.base()).into())
    }
}
