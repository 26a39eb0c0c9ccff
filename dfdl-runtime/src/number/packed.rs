//! Packed decimals: `packed`, `bcd` and `ibm4690Packed` (sections 13.7 and 13.7.1.5).

use super::binary::{field_bytes, too_long, unscaled};
use super::convert::{Digits, Exact, Quantity, WORD_DIGITS, Word};
use super::convert::{magnitude_digits, negative_unsigned};
use super::lanes::{from_nibbles, to_nibbles};
use super::{Decimal, MAX_DIGITS, too_many_digits};
use crate::error::fault::{Detail, Fault, fault};
use crate::value::{ByteBuf, TextBuf};

const UNSIGNED: u8 = 0xF;
const IBM_4690_PAD: u8 = 0xF;
const IBM_4690_MINUS: u8 = 0xD;

/// `dfdl:binaryPackedSignCodes` with `dfdl:binaryNumberCheckPolicy`. The unsigned code is always F.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct SignCodes {
    /// The nibble of a value above zero.
    pub positive: u8,
    /// The nibble of a value below zero.
    pub negative: u8,
    /// The nibble of zero.
    pub zero: u8,
    /// Whether parsing accepts no other valid nibbles than these.
    pub strict: bool,
}

impl SignCodes {
    /// Reads a value of `dfdl:binaryPackedSignCodes`.
    ///
    /// # Errors
    /// A schema fault unless it is four nibbles, each valid in its place.
    pub fn parse(text: &str, strict: bool) -> Result<Self, Fault> {
        let mut codes = text.split_ascii_whitespace();
        let nibbles = ["ACEF", "BD", "F", "ACEF0"].map(|valid| {
            let code = codes.next().filter(|code| code.len() == 1 && valid.contains(code))?;
            u8::from_str_radix(code, 16).ok()
        });
        match (nibbles, codes.next()) {
            ([Some(positive), Some(negative), Some(_), Some(zero)], None) => {
                Ok(Self { positive, negative, zero, strict })
            }
            _ => Err(fault!(
                Schema,
                "'{}' is not four sign codes: positive (A, C, E or F), negative (B or D), \
                 unsigned (F) and zero (A, C, E, F or 0)",
                text
            )),
        }
    }

    /// Whether `nibble` is a negative sign, or `None` if it is not a sign of this value.
    #[inline(always)]
    fn is_negative(self, nibble: u8, is_zero: bool) -> Option<bool> {
        let (positives, negatives, zeros): (u16, u16, u16) = if self.strict {
            (1 << self.positive | 1 << UNSIGNED, 1 << self.negative, 1 << self.zero)
        } else {
            (1 << 0xA | 1 << 0xC | 1 << 0xE | 1 << 0xF, 1 << 0xB | 1 << 0xD, 1)
        };
        let valid = positives | negatives | if is_zero { zeros } else { 0 };
        (valid >> nibble & 1 == 1).then_some(negatives >> nibble & 1 == 1)
    }

    #[inline(always)]
    fn nibble(self, signed: bool, negative: bool, is_zero: bool) -> u8 {
        match (signed, is_zero, negative) {
            (false, ..) => UNSIGNED,
            (_, true, _) => self.zero,
            (.., true) => self.negative,
            _ => self.positive,
        }
    }
}

/// How decimal digits are packed two to a byte.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum PackedKind {
    /// The last nibble is a sign.
    Packed(SignCodes),
    /// There are only digits.
    Bcd,
    /// F nibbles pad the front, and then a D marks a negative value.
    Ibm4690,
}

/// Appends every digit of `bytes`, leading zeros too, and tells whether the sign is negative.
///
/// # Errors
/// A processing fault for a nibble that is not valid in its place, or if there is no digit.
pub fn digits(kind: PackedKind, bytes: &[u8], out: &mut TextBuf) -> Result<bool, Fault> {
    read_nibbles(kind, bytes, 0, &mut |digit| out.push(digit))
}

/// Appends ASCII `digits` as a positive value that fills `length_bits`, or else the fewest bytes.
///
/// # Errors
/// A processing fault if they are not all digits or do not fit.
pub fn from_digits(
    kind: PackedKind,
    digits: &str,
    length_bits: Option<usize>,
    out: &mut ByteBuf,
) -> Result<(), Fault> {
    if !digits.bytes().all(|digit| digit.is_ascii_digit()) {
        return Err(fault!(Processing, "'{}' cannot be packed: it is not all digits", digits));
    }
    let format = PackedFormat { kind, signed: true, scale: 0 };
    format.write_nibbles(digits, false, length_bits, out)?.ok_or_else(|| too_long(&digits))
}

fn read_nibbles(
    kind: PackedKind,
    bytes: &[u8],
    mut start: usize,
    push: &mut dyn FnMut(char),
) -> Result<bool, Fault> {
    let nibble = |index: usize| bytes[index / 2] >> (4 - index % 2 * 4) & 0xF;
    let mut end = bytes.len() * 2;
    let mut negative = false;
    match kind {
        PackedKind::Packed(_) => end = end.saturating_sub(1),
        PackedKind::Bcd => {}
        PackedKind::Ibm4690 => {
            start += (start..end).take_while(|&index| nibble(index) == IBM_4690_PAD).count();
            negative = start < end && nibble(start) == IBM_4690_MINUS;
            start += usize::from(negative);
        }
    }
    if start >= end {
        return Err(fault!(
            Processing,
            "the packed decimal '{}' has no digits",
            Detail::hex(bytes)
        ));
    }
    let mut is_zero = true;
    for digit in (start..end).map(nibble) {
        is_zero &= digit == 0;
        push(char::from_digit(digit.into(), 10).ok_or_else(|| {
            fault!(Processing, "invalid digit nibble in the packed decimal {}", Detail::hex(bytes))
        })?);
    }
    let PackedKind::Packed(codes) = kind else { return Ok(negative) };
    codes.is_negative(nibble(end), is_zero).ok_or_else(|| {
        fault!(Processing, "invalid sign nibble in the packed decimal {}", Detail::hex(bytes))
    })
}

fn length_nibbles(length_bits: usize) -> Result<usize, Fault> {
    if length_bits == 0 || !length_bits.is_multiple_of(4) {
        return Err(fault!(
            Processing,
            "the length of a packed decimal must be a positive multiple of 4 bits, not {}",
            length_bits
        ));
    }
    Ok(length_bits / 4)
}

/// The value of whole bytes of two digits each, of which there are at most nine.
#[inline(always)]
fn read_pairs(bytes: &[u8]) -> Option<u64> {
    bytes.iter().try_fold(0, |value, byte| {
        (byte >> 4 <= 9 && byte & 0xF <= 9).then(|| value * 100 + u64::from(byte - (byte >> 4) * 6))
    })
}

/// Fills `bytes` with the last digits of `value`, and gives what is left of it.
#[inline(always)]
fn write_pairs(mut value: u64, bytes: &mut [u8]) -> u64 {
    for byte in bytes.iter_mut().rev() {
        let pair = (value % 100) as u8;
        *byte = pair + pair / 10 * 6;
        value /= 100;
    }
    value
}

/// The packed representation of a numeric element.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct PackedFormat {
    /// `dfdl:binaryNumberRep`.
    pub kind: PackedKind,
    /// Whether the element can be negative.
    pub signed: bool,
    /// `dfdl:binaryDecimalVirtualPoint`.
    pub scale: i16,
}

impl PackedFormat {
    /// Reads the last `length_bits` of `bytes`.
    #[inline(always)]
    pub fn parse<T: Exact>(&self, bytes: &[u8], length_bits: usize) -> Result<T, Fault> {
        match self.read_word(bytes, length_bits).and_then(T::from_word) {
            Some(value) => Ok(value),
            None => self.parse_long(bytes, length_bits),
        }
    }

    /// Takes up to two words of digits without the general path.
    #[inline(never)]
    fn parse_long<T: Exact>(&self, bytes: &[u8], length_bits: usize) -> Result<T, Fault> {
        let read = || {
            let (high, low) = bytes.split_last_chunk::<{ WORD_DIGITS.div_ceil(2) }>()?;
            let is_packed = matches!(self.kind, PackedKind::Packed(_));
            let fits = is_packed && high.len() * 2 < WORD_DIGITS && length_bits == bytes.len() * 8;
            // Zero may have a sign of its own.
            let word = self.read_word(low, low.len() * 8).filter(|it| fits && it.magnitude > 0)?;
            word.joined(read_pairs(high)?, (word.magnitude, WORD_DIGITS))
        };
        read()
            .map_or_else(|| T::from_quantity(&Quantity::Finite(self.read(bytes, length_bits)?)), Ok)
    }

    /// Appends `value` as the bytes that hold `length_bits`, or else as the fewest bytes.
    #[inline(always)]
    pub fn unparse<T: Exact>(
        &self,
        value: &T,
        length_bits: Option<usize>,
        out: &mut ByteBuf,
    ) -> Result<(), Fault> {
        match value.to_word().and_then(|word| self.write_word(word, length_bits?, out)) {
            Some(()) => Ok(()),
            None => self.write(&value.to_decimal(), length_bits, out),
        }
    }

    /// The value of a field that was read as an integer, unless it needs [`Self::parse`].
    #[inline(always)]
    pub(super) fn read_bits(&self, bits: u64, length_bits: usize) -> Option<Word> {
        self.digits_in_word(length_bits)?;
        let (negative, magnitude) = match self.kind {
            PackedKind::Packed(codes) => {
                let magnitude = from_nibbles(bits >> 4)?;
                (codes.is_negative(bits as u8 & 0xF, magnitude == 0)?, magnitude)
            }
            _ => (false, from_nibbles(bits)?),
        };
        (self.signed || !negative).then_some(Word { negative, magnitude, scale: self.scale })
    }

    /// A field to be written as an integer, unless it needs [`Self::unparse`].
    #[inline(always)]
    pub(super) fn write_bits(&self, word: Word, length_bits: usize) -> Option<u64> {
        let digits = to_nibbles(word.magnitude_at(self.scale)?, self.digits_in_word(length_bits)?)?;
        match self.kind {
            PackedKind::Packed(codes) if self.signed || !word.negative => {
                Some(digits << 4 | u64::from(codes.nibble(self.signed, word.negative, digits == 0)))
            }
            PackedKind::Bcd if !word.negative => Some(digits),
            _ => None,
        }
    }

    /// How many digits a field has, if it has any and fits a word.
    #[inline(always)]
    fn digits_in_word(&self, length_bits: usize) -> Option<u32> {
        let sign_bits = if matches!(self.kind, PackedKind::Packed(_)) { 4 } else { 0 };
        (length_bits.is_multiple_of(4) && (sign_bits + 4..=64).contains(&length_bits))
            .then(|| (length_bits - sign_bits) as u32 / 4)
    }

    #[inline(always)]
    fn read_word(&self, bytes: &[u8], length_bits: usize) -> Option<Word> {
        if length_bits != bytes.len() * 8 {
            return None;
        }
        let (last, pairs) = bytes.split_last()?;
        let (negative, magnitude) = match self.kind {
            PackedKind::Packed(codes) if pairs.len() * 2 < WORD_DIGITS && last >> 4 <= 9 => {
                let magnitude = read_pairs(pairs)? * 10 + u64::from(last >> 4);
                (codes.is_negative(last & 0xF, magnitude == 0)?, magnitude)
            }
            PackedKind::Bcd | PackedKind::Ibm4690 if bytes.len() * 2 < WORD_DIGITS => {
                (false, read_pairs(bytes)?)
            }
            _ => return None,
        };
        (self.signed || !negative).then_some(Word { negative, magnitude, scale: self.scale })
    }

    #[inline(always)]
    fn write_word(&self, word: Word, length_bits: usize, out: &mut ByteBuf) -> Option<()> {
        let mut buffer = [0; WORD_DIGITS.div_ceil(2)];
        let bytes = buffer.get_mut(..length_bits / 8).filter(|_| length_bits.is_multiple_of(8))?;
        let magnitude = word.magnitude_at(self.scale)?;
        let left = match self.kind {
            PackedKind::Packed(codes) if self.signed || !word.negative => {
                let (last, pairs) = bytes.split_last_mut()?;
                let sign = codes.nibble(self.signed, word.negative, magnitude == 0);
                *last = ((magnitude % 10) as u8) << 4 | sign;
                write_pairs(magnitude / 10, pairs)
            }
            PackedKind::Bcd if !word.negative && !bytes.is_empty() => write_pairs(magnitude, bytes),
            _ => return None,
        };
        (left == 0).then(|| out.extend_from_slice(bytes))
    }

    fn read(&self, bytes: &[u8], length_bits: usize) -> Result<Digits, Fault> {
        let start = (bytes.len() * 2).saturating_sub(length_nibbles(length_bits)?);
        let mut digits = Digits::default();
        digits.negative = read_nibbles(self.kind, bytes, start, &mut |digit| digits.push(digit))?;
        digits.scale = self.scale.into();
        digits.check_sign(self.signed)
    }

    fn write(
        &self,
        value: &Decimal,
        length_bits: Option<usize>,
        out: &mut ByteBuf,
    ) -> Result<(), Fault> {
        if value.is_negative() && self.kind == PackedKind::Bcd {
            return Err(fault!(Processing, "BCD has no sign for {}", Detail::display(value)));
        }
        if value.is_negative() && !self.signed {
            return Err(negative_unsigned(value));
        }
        let digits = magnitude_digits(&unscaled(value, self.scale)?);
        if digits.len() > MAX_DIGITS {
            return Err(too_many_digits());
        }
        let digits = if digits.is_empty() { "0" } else { &digits };
        self.write_nibbles(digits, value.is_negative(), length_bits, out)?
            .ok_or_else(|| too_long(value))
    }

    /// Gives `None` if the digits do not fit.
    fn write_nibbles(
        &self,
        digits: &str,
        negative: bool,
        length_bits: Option<usize>,
        out: &mut ByteBuf,
    ) -> Result<Option<()>, Fault> {
        let is_zero = digits.bytes().all(|digit| digit == b'0');
        let (pad, first, last) = match self.kind {
            PackedKind::Packed(codes) => {
                (0, None, Some(codes.nibble(self.signed, negative, is_zero)))
            }
            PackedKind::Bcd => (0, None, None),
            PackedKind::Ibm4690 => (IBM_4690_PAD, negative.then_some(IBM_4690_MINUS), None),
        };
        let used = first.into_iter().chain(digits.bytes().map(|digit| digit - b'0')).chain(last);
        let needed = used.clone().count();
        let length = length_bits.map_or(Ok(needed.next_multiple_of(2)), length_nibbles)?;
        let Some(padding) = length.checked_sub(needed) else { return Ok(None) };
        let start = out.len();
        out.resize(start + field_bytes(length * 4)?, 0);
        for (index, nibble) in (length % 2..).zip(core::iter::repeat_n(pad, padding).chain(used)) {
            out[start + index / 2] |= nibble << (4 - index % 2 * 4);
        }
        Ok(Some(()))
    }
}

#[cfg(test)]
mod tests {
    use alloc::string::ToString;
    use alloc::vec::Vec;

    use proptest::prelude::*;

    use super::*;
    use crate::number::{Integer, seeded};

    fn packed(codes: &str, strict: bool) -> PackedFormat {
        let kind = PackedKind::Packed(SignCodes::parse(codes, strict).unwrap());
        PackedFormat { kind, signed: true, scale: 0 }
    }

    fn bytes<T: Exact>(format: PackedFormat, value: T, bits: Option<usize>) -> Option<Vec<u8>> {
        let mut out = ByteBuf::new();
        format.unparse(&value, bits, &mut out).ok().map(|()| out.to_vec())
    }

    #[test]
    fn sign_nibbles_follow_the_check_policy() {
        let (strict, lax) = (packed("C D F 0", true), packed("C D F C", false));
        assert_eq!(lax.parse(&[0x04, 0x7B], 16), Ok(-47));
        assert!(strict.parse::<i32>(&[0x04, 0x7B], 16).is_err());
        assert_eq!(strict.parse(&[0x00], 8), Ok(0));
        assert!(lax.parse::<i32>(&[0x10], 8).is_err());
        assert_eq!(bytes(strict, 0, Some(8)).unwrap(), [0x00]);
        assert_eq!(bytes(PackedFormat { signed: false, ..lax }, 47, None).unwrap(), [0x04, 0x7F]);
        assert!(SignCodes::parse("C C F C", true).is_err());
    }

    #[test]
    fn ibm_4690_pads_in_front_of_the_sign() {
        let format = PackedFormat { kind: PackedKind::Ibm4690, signed: true, scale: 0 };
        assert_eq!(bytes(format, -47, None).unwrap(), [0xFD, 0x47]);
        assert_eq!(bytes(format, -47, Some(12)).unwrap(), [0x0D, 0x47]);
        assert!(format.parse::<i32>(&[0xFD], 8).is_err());
    }

    #[test]
    fn what_does_not_fit_is_shown() {
        let format = packed("C D F C", true);
        let fault = format.unparse(&1000, Some(16), &mut ByteBuf::new()).unwrap_err();
        assert!(fault.to_string().contains("1000"));
        assert!(format.parse::<i8>(&[0x20, 0x0C], 16).unwrap_err().to_string().contains("200"));
        assert_eq!(bytes(format, Decimal::new(15, 1), None), None);
        assert_eq!(bytes(format, 1, Some(0)), None);
    }

    #[test]
    fn digits_keep_their_leading_zeros() {
        let (mut packed, mut text) = (ByteBuf::new(), TextBuf::new());
        from_digits(PackedKind::Ibm4690, "00709", None, &mut packed).unwrap();
        assert_eq!(*packed, [0xF0, 0x07, 0x09]);
        assert_eq!(digits(PackedKind::Ibm4690, &packed, &mut text), Ok(false));
        assert_eq!(&*text, "00709");
    }

    proptest! {
        #![proptest_config(seeded())]

        #[test]
        fn long_numbers_are_read_as_the_general_path_reads_them(
            digits in "(00){0,10}([0-9][0-9]){0,11}[0-9][0CDF3]", strict: bool, signed: bool, scale in -2..3i16,
        ) {
            let byte = |at| u8::from_str_radix(&digits[at..at + 2], 16).unwrap();
            let bytes: Vec<u8> = (0..digits.len()).step_by(2).map(byte).collect();
            let (format, length_bits) = (PackedFormat { signed, scale, ..packed("C D F 0", strict) }, bytes.len() * 8);
            let general = format.read(&bytes, length_bits).map(Quantity::Finite);
            prop_assert_eq!(format.parse(&bytes, length_bits), general.and_then(|it| crate::number::convert::Number::from_quantity(&it)).map(|it: Decimal| it));
        }

        #[test]
        fn round_trips_on_both_paths(
            value: i128, shift in 0..128u32, kind in 0..3usize, spare in 1..4usize, scale in -3..4i16,
        ) {
            let kind = [packed("A B F E", true).kind, PackedKind::Bcd, PackedKind::Ibm4690][kind];
            let format = PackedFormat { kind, signed: true, scale };
            let value = Integer::new(value >> shift);
            let length_bits = (value.total_digits() as usize + spare) * 4;
            let value = Decimal::new(if kind == PackedKind::Bcd { value.abs() } else { value }, scale);
            let data = bytes(format, value.clone(), Some(length_bits)).unwrap();
            let mut general = ByteBuf::new();
            format.write(&value, Some(length_bits), &mut general).unwrap();
            prop_assert_eq!(&data[..], &general[..]);
            prop_assert_eq!(format.parse(&data, length_bits), Ok(value));
        }
    }
}
