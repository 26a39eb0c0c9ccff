//! The direct paths: digits with at most a sign, even groups and a point, in machine words.

use super::{Precision, StandardFormat};
use crate::number::convert::{WORD_DIGITS, Word};
use crate::number::lanes::{EIGHT_DIGITS, spread};
use crate::value::Text;

const ZEROS: u64 = u64::from_ne_bytes([b'0'; 8]);

/// Up to sixteen ASCII characters, the first in the lowest byte.
///
/// Text is put together in registers because loading a word just stored as bytes stalls.
#[derive(Clone, Copy)]
pub(super) struct Ascii {
    bytes: u128,
    length: usize,
}

impl Ascii {
    const CAPACITY: usize = 16;

    /// The digits of `value`: at least one, and at least `min_digits`.
    #[inline(always)]
    pub(super) fn digits(value: u64, min_digits: usize) -> Option<Self> {
        let min_digits = min_digits.max(1);
        if value < EIGHT_DIGITS && min_digits <= 8 {
            let digits = spread(value as u32);
            let dropped = (digits.trailing_zeros() as usize / 8).min(8 - min_digits);
            let bytes = (digits | ZEROS) >> (dropped * 8);
            return Some(Self { bytes: bytes.into(), length: 8 - dropped });
        }
        if value >= EIGHT_DIGITS * EIGHT_DIGITS || min_digits > Self::CAPACITY {
            return None;
        }
        let halves = |first: u64, last: u64| u128::from(first) | u128::from(last) << 64;
        let digits =
            halves(spread((value / EIGHT_DIGITS) as u32), spread((value % EIGHT_DIGITS) as u32));
        let dropped = (digits.trailing_zeros() as usize / 8).min(Self::CAPACITY - min_digits);
        let bytes = (digits | halves(ZEROS, ZEROS)) >> (dropped * 8);
        Some(Self { bytes, length: Self::CAPACITY - dropped })
    }

    #[inline(always)]
    pub(super) fn len(self) -> usize {
        self.length
    }

    /// Puts `byte` in front of the character at `index`.
    #[inline(always)]
    fn insert(self, index: usize, byte: u8) -> Option<Self> {
        (self.length < Self::CAPACITY).then(|| {
            let before = self.bytes & ((1 << (index * 8)) - 1);
            let bytes = before | u128::from(byte) << (index * 8) | (self.bytes ^ before) << 8;
            Self { bytes, length: self.length + 1 }
        })
    }

    /// Replaces the character at `index` with what `replace` makes of it.
    #[inline(always)]
    pub(super) fn map(self, index: usize, replace: impl FnOnce(u8) -> Option<u8>) -> Option<Self> {
        let old = (self.bytes >> (index * 8)) as u8;
        Some(Self { bytes: self.bytes ^ u128::from(old ^ replace(old)?) << (index * 8), ..self })
    }

    #[inline(always)]
    pub(super) fn into_text(self) -> Option<Text<'static>> {
        let mut block = [0; 32];
        block[..Self::CAPACITY].copy_from_slice(&self.bytes.to_le_bytes());
        Text::from_ascii_block(&block, self.length)
    }
}

/// Adds the digits at the start of `bytes` to `value`, and gives what follows them.
#[inline(always)]
fn take_digits<'b>(mut bytes: &'b [u8], value: &mut u64) -> &'b [u8] {
    while let [byte @ b'0'..=b'9', rest @ ..] = bytes {
        *value = *value * 10 + u64::from(byte - b'0');
        bytes = rest;
    }
    bytes
}

impl StandardFormat<'_> {
    /// The decimal separator, if it is one that nothing else in plain digits can be taken for.
    #[inline(always)]
    fn plain_point(&self) -> Option<u8> {
        self.symbols.decimal.bytes().next().filter(|point| matches!(point, b'.' | b','))
    }

    /// The grouping separator and the size of every group, on the same terms.
    #[inline(always)]
    fn plain_grouping(&self) -> Option<(u8, usize)> {
        match (self.symbols.grouping?, self.grouping?) {
            (separator @ ('.' | ','), (last, other)) if last == other => {
                Some((separator as u8, last.into()))
            }
            _ => None,
        }
    }

    #[inline(always)]
    pub(super) fn read_plain(&self, text: &[u8], has_fraction: bool) -> Option<Word> {
        if !self.reads_plain {
            return None;
        }
        let negative = self.signed && *text.first()? == b'-';
        let text = &text[usize::from(negative)..];
        if text.len() > WORD_DIGITS {
            return None;
        }
        let mut word = Word { negative, magnitude: 0, scale: self.scale };
        let mut rest = take_digits(text, &mut word.magnitude);
        let first_digits = text.len() - rest.len();
        if first_digits == 0 {
            return None;
        }
        if let Some((separator, size)) = self.plain_grouping() {
            while let Some(group) = rest.strip_prefix(&[separator]) {
                rest = take_digits(group, &mut word.magnitude);
                if group.len() - rest.len() != size || first_digits > size {
                    return None;
                }
            }
        }
        match rest {
            [] => Some(word),
            [point, fraction @ ..] if has_fraction && Some(*point) == self.plain_point() => {
                let mut fraction = fraction;
                while let [kept @ .., b'0'] = fraction {
                    fraction = kept;
                }
                word.scale += fraction.len() as i16;
                take_digits(fraction, &mut word.magnitude).is_empty().then_some(word)
            }
            _ => None,
        }
    }

    #[inline(always)]
    pub(super) fn write_plain(&self, mut word: Word) -> Option<Text<'static>> {
        let Precision::Fraction(min_places, max_places) = self.precision else { return None };
        if word.negative && !self.signed || word.magnitude == 0 && self.symbols.zero.is_some() {
            return None;
        }
        let min_scale = self.scale + min_places as i16;
        while word.scale > min_scale && word.magnitude.is_multiple_of(10) {
            word.magnitude /= 10;
            word.scale -= 1;
        }
        let scale = word.scale.max(min_scale);
        let places = scale.abs_diff(self.scale);
        if places > max_places {
            return None;
        }
        let min_digits = usize::from(self.min_integer_digits + places);
        let mut text = Ascii::digits(word.magnitude_at(scale)?, min_digits)?;
        let integer_digits = text.len() - usize::from(places);
        if places > 0 {
            text = text.insert(integer_digits, self.plain_point()?)?;
        }
        if self.grouping.is_some_and(|(last, _)| integer_digits > last.into()) {
            let (separator, size) = self.plain_grouping()?;
            let mut index = integer_digits;
            while index > size {
                index -= size;
                text = text.insert(index, separator)?;
            }
        }
        if word.negative {
            text = text.insert(0, b'-')?;
        }
        text.into_text()
    }
}
