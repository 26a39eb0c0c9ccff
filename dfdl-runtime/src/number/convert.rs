//! The two forms in which a value passes between a representation and its Rust type: a machine
//! word for the common case, and digits or a `Decimal` for everything else.

use core::fmt::{self, Write};

use super::{Decimal, Integer, MAX_DIGITS, check_with_zeros, too_many_digits};
use crate::error::fault::{Detail, Fault, fault};
use crate::value::TextBuf;

/// Every number of this many digits fits a `u64`.
pub(super) const WORD_DIGITS: usize = 19;

/// A number whose digits fit a machine word.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Word {
    pub(super) negative: bool,
    pub(super) magnitude: u64,
    pub(super) scale: i16,
}

impl Word {
    #[inline(always)]
    fn unscaled(self) -> i128 {
        if self.negative { -i128::from(self.magnitude) } else { self.magnitude.into() }
    }

    #[inline(always)]
    fn new(unscaled: i128, scale: i16) -> Option<Self> {
        let magnitude = unscaled.unsigned_abs().try_into().ok()?;
        Some(Self { negative: unscaled < 0, magnitude, scale })
    }

    /// The number that has this one's sign and scale, and `high` and then `low` as its digits. The
    /// second comes with its count of digits. Neither has more than [`WORD_DIGITS`].
    pub(super) fn joined<T: Exact>(self, high: u64, (low, digits): (u64, usize)) -> Option<T> {
        let magnitude = i128::from(high) * i128::from(10u64.pow(digits as u32)) + i128::from(low);
        let unscaled = Integer::new(if self.negative { -magnitude } else { magnitude });
        // A vast scale is for the general path to refuse.
        (self.scale.unsigned_abs() < 1000)
            .then(|| T::from_decimal(Decimal::from_parts(unscaled, self.scale)).ok())?
    }

    /// The magnitude at a scale that is no less than its own.
    #[inline(always)]
    pub(super) fn magnitude_at(self, scale: i16) -> Option<u64> {
        if scale == self.scale {
            return Some(self.magnitude);
        }
        let places = u32::try_from(i32::from(scale) - i32::from(self.scale)).ok()?;
        self.magnitude.checked_mul(10u64.checked_pow(places)?)
    }
}

/// `value` with ASCII `digits` appended. Together they have at most [`WORD_DIGITS`].
#[inline(always)]
pub(super) fn read_digits(value: u64, digits: &[u8]) -> Option<u64> {
    digits.iter().try_fold(value, |value, byte| {
        let digit = byte.wrapping_sub(b'0');
        (digit <= 9).then(|| value * 10 + u64::from(digit))
    })
}

/// Writes `value` with zeros in front to make `min_digits`. Zero has no digits of its own.
#[inline]
pub(super) fn write_digits(mut value: u64, min_digits: usize, out: &mut TextBuf) {
    let mut digits = [b'0'; WORD_DIGITS + 1];
    let mut start = digits.len();
    while value >= 10 {
        let pair = (value % 100) as u8;
        value /= 100;
        start -= 2;
        digits[start] = b'0' + pair / 10;
        digits[start + 1] = b'0' + pair % 10;
    }
    if value > 0 {
        start -= 1;
        digits[start] = b'0' + value as u8;
    }
    (digits.len()..min_digits).for_each(|_| out.push('0'));
    let start = start.min(digits.len().saturating_sub(min_digits));
    // The mask tells the compiler that no digit needs encoding.
    digits[start..].iter().for_each(|digit| out.push(char::from(digit & 0x7F)));
}

/// The digits of the absolute value. Zero has none.
pub(super) fn magnitude_digits(value: &Integer) -> TextBuf {
    let mut digits = TextBuf::new();
    match value.to_i128().and_then(|value| Word::new(value, 0)) {
        Some(word) => write_digits(word.magnitude, 0, &mut digits),
        None => append(&mut digits, format_args!("{}", value.abs())),
    }
    digits
}

/// Formats into a buffer, which grows and so cannot fail.
pub(super) fn append(out: &mut TextBuf, text: fmt::Arguments<'_>) {
    let _ = out.write_fmt(text);
}

/// A number as it was read, before it is known to fit its type.
#[derive(Default)]
pub struct Digits {
    pub(super) negative: bool,
    /// ASCII digits, the first of which is not zero.
    significant: TextBuf,
    /// How many of the digits follow the decimal point.
    pub(super) scale: i64,
}

impl Digits {
    /// Appends an ASCII digit.
    #[inline]
    pub(super) fn push(&mut self, digit: char) {
        if digit != '0' || !self.significant.is_empty() {
            self.significant.push(digit);
        }
    }

    /// Refuses a value below zero unless the element is `signed`.
    pub(super) fn check_sign(self, signed: bool) -> Result<Self, Fault> {
        if self.negative && !signed && !self.significant.is_empty() {
            return Err(negative_unsigned(&self));
        }
        Ok(self)
    }

    fn to_decimal(&self) -> Result<Decimal, Fault> {
        if self.significant.len() > MAX_DIGITS {
            return Err(too_many_digits());
        }
        if self.scale.unsigned_abs() > MAX_DIGITS as u64 {
            let zero = self.significant.is_empty();
            return if zero { Ok(Decimal::ZERO) } else { Err(too_many_digits()) };
        }
        check_with_zeros(self.significant.len(), self.scale)?;
        let digits = self.significant.bytes().map(|digit| digit - b'0');
        Ok(Decimal::new(Integer::from_digits(self.negative, digits, 10), self.scale as i16))
    }

    /// The value, which must be whole, or `None` if it has more than `max_digits`.
    fn to_integer(&self, max_digits: usize) -> Result<Option<Integer>, Fault> {
        let kept = self.significant.trim_end_matches('0');
        if kept.is_empty() {
            return Ok(Some(Integer::ZERO));
        }
        let zeros = ((self.significant.len() - kept.len()) as i64).saturating_sub(self.scale);
        if zeros < 0 {
            return Err(fault!(Processing, "{} is not a whole number", Detail::display(self)));
        }
        Ok((zeros as u64 + kept.len() as u64 <= max_digits as u64).then(|| {
            let digits = kept.bytes().map(|digit| digit - b'0');
            Integer::from_digits(self.negative, digits, 10).times_power_of_ten(zeros as u32)
        }))
    }
}

/// Text that Rust reads as a float, and that a message can show.
impl fmt::Display for Digits {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let sign = if self.negative { "-" } else { "" };
        let digits = if self.significant.is_empty() { "0" } else { &self.significant };
        match usize::try_from(self.scale) {
            Ok(0) => write!(f, "{sign}{digits}"),
            Ok(places) if places < digits.len() => {
                let (whole, fraction) = digits.split_at(digits.len() - places);
                write!(f, "{sign}{whole}.{fraction}")
            }
            _ => write!(f, "{sign}{digits}E{}", self.scale.saturating_neg()),
        }
    }
}

/// The fault for a value below zero where there is no sign.
#[cold]
pub(super) fn negative_unsigned(value: &dyn fmt::Display) -> Fault {
    fault!(
        Processing,
        "the negative value {} is out of range: the type is unsigned, or dfdl:decimalSigned is 'no'",
        Detail::display(value)
    )
}

/// A value of any numeric type, with `F` as the form of the finite ones.
pub enum Quantity<F> {
    /// A number.
    Finite(F),
    /// The zero of a float that has its sign bit set.
    NegativeZero,
    /// Either infinity.
    Infinite {
        /// Which of them.
        negative: bool,
    },
    /// Not a number.
    NaN,
}

/// The Rust type of a numeric element.
pub trait Number: Sized {
    /// Whether the type has values between the whole numbers.
    const HAS_FRACTION: bool;

    /// Converts exactly, or leaves the value to [`Number::from_quantity`].
    fn from_word(word: Word) -> Option<Self>;

    /// Converts exactly, or leaves the value to [`Number::to_quantity`].
    fn to_word(&self) -> Option<Word>;

    /// Converts what was read. A value that the type lacks is a Processing Error.
    fn from_quantity(quantity: &Quantity<Digits>) -> Result<Self, Fault>;

    /// The value to write. For a float, that is the shortest decimal that reads back as it.
    fn to_quantity(&self) -> Quantity<Decimal>;
}

/// The Rust type of an element that is not a float.
pub trait Exact: Number {
    /// Converts a value that was not read as decimal digits.
    fn from_decimal(value: Decimal) -> Result<Self, Fault>;

    /// The same value.
    fn to_decimal(&self) -> Decimal;
}

fn finite(quantity: &Quantity<Digits>) -> Result<&Digits, Fault> {
    match quantity {
        Quantity::Finite(digits) => Ok(digits),
        _ => Err(fault!(Processing, "only xs:float and xs:double have infinities and NaN")),
    }
}

macro_rules! out_of_range {
    ($name:literal, $value:expr) => {
        fault!(Processing, concat!("{} is out of range for ", $name), Detail::display($value))
    };
}

macro_rules! machine_integers {
    ($($type:ty => $name:literal),*) => {$(
        impl Number for $type {
            const HAS_FRACTION: bool = false;

            #[inline(always)]
            fn from_word(word: Word) -> Option<Self> {
                if word.scale == 0 { word.unscaled().try_into().ok() } else { None }
            }

            #[inline(always)]
            fn to_word(&self) -> Option<Word> {
                Word::new((*self).into(), 0)
            }

            fn from_quantity(quantity: &Quantity<Digits>) -> Result<Self, Fault> {
                let digits = finite(quantity)?;
                let value = digits.to_integer(WORD_DIGITS + 1)?.and_then(|value| value.to_i128());
                value.and_then(|value| value.try_into().ok()).ok_or_else(|| out_of_range!($name, digits))
            }

            fn to_quantity(&self) -> Quantity<Decimal> {
                Quantity::Finite(self.to_decimal())
            }
        }

        impl Exact for $type {
            fn from_decimal(value: Decimal) -> Result<Self, Fault> {
                Self::try_from(&value).map_err(|_| out_of_range!($name, &value))
            }

            fn to_decimal(&self) -> Decimal {
                (*self).into()
            }
        }
    )*};
}

machine_integers!(
    i8 => "xs:byte", i16 => "xs:short", i32 => "xs:int", i64 => "xs:long",
    u8 => "xs:unsignedByte", u16 => "xs:unsignedShort", u32 => "xs:unsignedInt",
    u64 => "xs:unsignedLong"
);

impl Number for Integer {
    const HAS_FRACTION: bool = false;

    #[inline(always)]
    fn from_word(word: Word) -> Option<Self> {
        (word.scale == 0).then(|| Self::new(word.unscaled()))
    }

    #[inline(always)]
    fn to_word(&self) -> Option<Word> {
        Word::new(self.to_i128()?, 0)
    }

    fn from_quantity(quantity: &Quantity<Digits>) -> Result<Self, Fault> {
        finite(quantity)?.to_integer(MAX_DIGITS)?.ok_or_else(too_many_digits)
    }

    fn to_quantity(&self) -> Quantity<Decimal> {
        Quantity::Finite(self.to_decimal())
    }
}

impl Exact for Integer {
    #[inline]
    fn from_decimal(value: Decimal) -> Result<Self, Fault> {
        Ok(Self::try_from(&value)?)
    }

    #[inline]
    fn to_decimal(&self) -> Decimal {
        self.clone().into()
    }
}

impl Number for Decimal {
    const HAS_FRACTION: bool = true;

    #[inline(always)]
    fn from_word(word: Word) -> Option<Self> {
        Some(Self::from_parts(Integer::new(word.unscaled()), word.scale))
    }

    #[inline(always)]
    fn to_word(&self) -> Option<Word> {
        Word::new(self.unscaled().to_i128()?, self.scale())
    }

    fn from_quantity(quantity: &Quantity<Digits>) -> Result<Self, Fault> {
        finite(quantity)?.to_decimal()
    }

    fn to_quantity(&self) -> Quantity<Decimal> {
        Quantity::Finite(self.clone())
    }
}

impl Exact for Decimal {
    #[inline]
    fn from_decimal(value: Decimal) -> Result<Self, Fault> {
        Ok(value)
    }

    #[inline]
    fn to_decimal(&self) -> Decimal {
        self.clone()
    }
}

/// The powers of ten that an `f64` holds exactly. An `f32` holds the first eleven.
const EXACT_POWERS: [f64; 23] = [
    1e0, 1e1, 1e2, 1e3, 1e4, 1e5, 1e6, 1e7, 1e8, 1e9, 1e10, 1e11, 1e12, 1e13, 1e14, 1e15, 1e16,
    1e17, 1e18, 1e19, 1e20, 1e21, 1e22,
];

/// The decimal that the `{:e}` text of a finite float stands for.
fn shortest_decimal(scientific: fmt::Arguments<'_>) -> Decimal {
    let mut text = TextBuf::new();
    append(&mut text, scientific);
    let (mantissa, exponent) = text.split_once('e').unwrap_or_default();
    let digits = mantissa.bytes().filter(u8::is_ascii_digit).map(|digit| digit - b'0');
    let scale = digits.clone().count() as i16 - 1 - exponent.parse::<i16>().unwrap_or_default();
    Decimal::new(Integer::from_digits(mantissa.starts_with('-'), digits, 10), scale)
}

macro_rules! floats {
    ($($type:ty => $name:literal, $exact_powers:literal);*) => {$(
        impl Number for $type {
            const HAS_FRACTION: bool = true;

            /// One division of two exact floats is correctly rounded.
            #[inline(always)]
            fn from_word(word: Word) -> Option<Self> {
                let power = EXACT_POWERS[..$exact_powers].get(usize::try_from(word.scale).ok()?)?;
                let magnitude = word.magnitude as Self / *power as Self;
                (word.magnitude >> Self::MANTISSA_DIGITS == 0)
                    .then_some(if word.negative { -magnitude } else { magnitude })
            }

            /// No two decimals of at most `DIGITS` digits read as the same float, so one that
            /// reads back as this value is its shortest.
            #[inline]
            fn to_word(&self) -> Option<Word> {
                let limit = EXACT_POWERS[Self::DIGITS as usize];
                let scaled = EXACT_POWERS.iter().map(|power| f64::from(self.abs()) * power);
                scaled.take_while(|&scaled| scaled < limit).zip(0..).find_map(|(scaled, scale)| {
                    let word = Word { negative: *self < 0.0, magnitude: (scaled + 0.5) as u64, scale };
                    (Self::from_word(word)?.to_bits() == self.to_bits()).then_some(word)
                })
            }

            fn from_quantity(quantity: &Quantity<Digits>) -> Result<Self, Fault> {
                match quantity {
                    Quantity::Finite(digits) => {
                        let mut text = TextBuf::new();
                        append(&mut text, format_args!("{digits}"));
                        let value = text.parse::<Self>().ok().filter(|value| value.is_finite());
                        value.ok_or_else(|| out_of_range!($name, digits))
                    }
                    Quantity::NegativeZero => Ok(-0.0),
                    Quantity::Infinite { negative: false } => Ok(Self::INFINITY),
                    Quantity::Infinite { negative: true } => Ok(Self::NEG_INFINITY),
                    Quantity::NaN => Ok(Self::NAN),
                }
            }

            fn to_quantity(&self) -> Quantity<Decimal> {
                if self.is_nan() {
                    Quantity::NaN
                } else if self.is_infinite() {
                    Quantity::Infinite { negative: *self < 0.0 }
                } else if *self == 0.0 && self.is_sign_negative() {
                    Quantity::NegativeZero
                } else {
                    Quantity::Finite(shortest_decimal(format_args!("{self:e}")))
                }
            }
        }
    )*};
}

floats!(f32 => "xs:float", 11; f64 => "xs:double", 23);
