//! `xs:integer`.

use alloc::borrow::Cow;
use alloc::boxed::Box;
use alloc::string::ToString;
use core::cmp::Ordering;
use core::fmt;
use core::ops::{Add, Mul, Neg, Sub};

use num_bigint::{BigInt, Sign};

use super::{InvalidNumber, forward_operators};

/// An integer of any size: `xs:integer` and `xs:nonNegativeInteger`.
///
/// Values in the range of `i128` do not allocate.
///
/// ```
/// use dfdl_runtime::Integer;
///
/// let large = Integer::from(u128::MAX) + Integer::from(1);
/// assert_eq!(large.to_string(), "340282366920938463463374607431768211456");
/// assert!(u64::try_from(&large).is_err());
/// ```
#[derive(Clone, PartialEq, Eq, Hash)]
pub struct Integer(Repr);

/// `Big` never holds a value that `Small` can, so equal values have equal representations.
#[derive(Clone, PartialEq, Eq, Hash)]
enum Repr {
    Small(Word),
    Big(Box<BigInt>),
}

/// The lower alignment makes an `Integer` three words instead of four.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
#[repr(Rust, packed(8))]
struct Word(i128);

impl Integer {
    /// Zero.
    pub const ZERO: Self = Self::new(0);

    /// Makes an integer, in a constant if need be.
    #[inline]
    pub const fn new(value: i128) -> Self {
        Self(Repr::Small(Word(value)))
    }

    /// The value, if it is in the range of `i128`.
    #[inline]
    pub fn to_i128(&self) -> Option<i128> {
        match self.0 {
            Repr::Small(word) => Some(word.0),
            Repr::Big(_) => None,
        }
    }

    /// The nearest `f64`, which is infinite if the value is beyond its range.
    pub fn to_f64(&self) -> f64 {
        match &self.0 {
            Repr::Small(word) => word.0 as f64,
            Repr::Big(big) => big.to_string().parse().unwrap_or(f64::NAN),
        }
    }

    /// The nearest `f32`, which is infinite if the value is beyond its range.
    pub fn to_f32(&self) -> f32 {
        match &self.0 {
            Repr::Small(word) => word.0 as f32,
            Repr::Big(big) => big.to_string().parse().unwrap_or(f32::NAN),
        }
    }

    /// Whether the value is zero.
    #[inline]
    pub fn is_zero(&self) -> bool {
        self.to_i128() == Some(0)
    }

    /// Whether the value is below zero.
    #[inline]
    pub fn is_negative(&self) -> bool {
        match &self.0 {
            Repr::Small(word) => word.0 < 0,
            Repr::Big(big) => big.sign() == Sign::Minus,
        }
    }

    /// The absolute value.
    pub fn abs(&self) -> Self {
        if self.is_negative() { -self } else { self.clone() }
    }

    /// The quotient, rounded toward zero, or `None` if `divisor` is zero.
    pub fn checked_div(&self, divisor: &Self) -> Option<Self> {
        (!divisor.is_zero()).then(|| self.combine(divisor, i128::checked_div, |a, b| a / b))
    }

    /// The remainder, which has the sign of `self`, or `None` if `divisor` is zero.
    pub fn checked_rem(&self, divisor: &Self) -> Option<Self> {
        (!divisor.is_zero()).then(|| self.combine(divisor, i128::checked_rem, |a, b| a % b))
    }

    /// The number of decimal digits, as `xs:totalDigits` counts them. Zero has one.
    pub fn total_digits(&self) -> u64 {
        match &self.0 {
            Repr::Small(word) => {
                u64::from({ word.0 }.unsigned_abs().checked_ilog10().unwrap_or(0)) + 1
            }
            Repr::Big(big) => big.magnitude().to_string().len() as u64,
        }
    }

    /// The quotient and the remainder. Both are zero if `divisor` is.
    pub(super) fn div_rem(&self, divisor: &Self) -> (Self, Self) {
        self.checked_div(divisor).zip(self.checked_rem(divisor)).unwrap_or_default()
    }

    /// Fails if there are clearly more digits than the limit allows.
    pub(crate) fn check_digits(&self) -> Result<(), crate::error::fault::Fault> {
        let is_long = self.magnitude_bits() > super::MAX_DIGITS as u64 * 10 / 3;
        if is_long { Err(super::too_many_digits()) } else { Ok(()) }
    }

    pub(super) fn is_odd(&self) -> bool {
        match &self.0 {
            Repr::Small(word) => word.0 & 1 == 1,
            Repr::Big(big) => big.bit(0),
        }
    }

    /// The number of bits in the absolute value.
    pub(super) fn magnitude_bits(&self) -> u64 {
        match &self.0 {
            Repr::Small(word) => (i128::BITS - { word.0 }.unsigned_abs().leading_zeros()).into(),
            Repr::Big(big) => big.bits(),
        }
    }

    pub(super) fn power(base: u8, exponent: u32) -> Self {
        match i128::from(base).checked_pow(exponent) {
            Some(power) => Self::new(power),
            None => Self::from_big(BigInt::from(base).pow(exponent)),
        }
    }

    pub(super) fn times_power_of_ten(&self, exponent: u32) -> Self {
        if exponent == 0 || self.is_zero() {
            self.clone()
        } else {
            self * &Self::power(10, exponent)
        }
    }

    /// Reads the values of digits, most significant first. The caller bounds their number.
    pub(super) fn from_digits(
        negative: bool,
        digits: impl Iterator<Item = u8> + Clone,
        base: u8,
    ) -> Self {
        let small = digits.clone().try_fold(0i128, |value, digit| {
            value.checked_mul(base.into())?.checked_add(digit.into())
        });
        match small {
            Some(value) => Self::new(if negative { -value } else { value }),
            None => {
                let sign = if negative { Sign::Minus } else { Sign::Plus };
                let digits: alloc::vec::Vec<u8> = digits.collect();
                Self::from_big(
                    BigInt::from_radix_be(sign, &digits, base.into()).unwrap_or_default(),
                )
            }
        }
    }

    pub(crate) fn from_big(big: BigInt) -> Self {
        i128::try_from(&big).map_or_else(|_| Self(Repr::Big(Box::new(big))), Self::new)
    }

    pub(crate) fn to_big(&self) -> Cow<'_, BigInt> {
        match &self.0 {
            Repr::Small(word) => Cow::Owned(BigInt::from(word.0)),
            Repr::Big(big) => Cow::Borrowed(big),
        }
    }

    #[inline]
    fn combine(
        &self,
        other: &Self,
        small: fn(i128, i128) -> Option<i128>,
        big: fn(&BigInt, &BigInt) -> BigInt,
    ) -> Self {
        match self.to_i128().zip(other.to_i128()).and_then(|(a, b)| small(a, b)) {
            Some(value) => Self::new(value),
            None => self.combine_big(other, big),
        }
    }

    #[cold]
    fn combine_big(&self, other: &Self, operation: fn(&BigInt, &BigInt) -> BigInt) -> Self {
        Self::from_big(operation(&self.to_big(), &other.to_big()))
    }
}

impl Default for Integer {
    #[inline]
    fn default() -> Self {
        Self::ZERO
    }
}

impl Ord for Integer {
    #[inline]
    fn cmp(&self, other: &Self) -> Ordering {
        match self.to_i128().zip(other.to_i128()) {
            Some((a, b)) => a.cmp(&b),
            None => self.to_big().cmp(&other.to_big()),
        }
    }
}

impl PartialOrd for Integer {
    #[inline]
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl fmt::Display for Integer {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match &self.0 {
            Repr::Small(word) => fmt::Display::fmt(&{ word.0 }, f),
            Repr::Big(big) => fmt::Display::fmt(big, f),
        }
    }
}

impl fmt::Debug for Integer {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}

macro_rules! operators {
    ($($trait:ident $method:ident $checked:ident),*) => {$(
        impl $trait for &Integer {
            type Output = Integer;

            #[inline]
            fn $method(self, other: &Integer) -> Integer {
                self.combine(other, i128::$checked, |a, b| a.$method(b))
            }
        }
    )*};
}

operators!(Add add checked_add, Sub sub checked_sub, Mul mul checked_mul);
forward_operators!(Integer: Add add, Sub sub, Mul mul);

impl Neg for &Integer {
    type Output = Integer;

    #[inline]
    fn neg(self) -> Integer {
        &Integer::ZERO - self
    }
}

impl Neg for Integer {
    type Output = Self;

    #[inline]
    fn neg(self) -> Self {
        -&self
    }
}

macro_rules! machine_conversions {
    ($($type:ty),*) => {$(
        impl From<$type> for Integer {
            #[inline]
            fn from(value: $type) -> Self {
                i128::try_from(value).map_or_else(|_| Self::from_big(value.into()), Self::new)
            }
        }

        impl TryFrom<&Integer> for $type {
            type Error = InvalidNumber;

            #[inline]
            fn try_from(value: &Integer) -> Result<Self, InvalidNumber> {
                let converted = match &value.0 {
                    Repr::Small(word) => Self::try_from(word.0).ok(),
                    Repr::Big(big) => Self::try_from(&**big).ok(),
                };
                converted.ok_or_else(|| InvalidNumber::out_of_range(value))
            }
        }

        impl TryFrom<Integer> for $type {
            type Error = InvalidNumber;

            #[inline]
            fn try_from(value: Integer) -> Result<Self, InvalidNumber> {
                Self::try_from(&value)
            }
        }
    )*};
}

machine_conversions!(i8, i16, i32, i64, i128, isize, u8, u16, u32, u64, u128, usize);

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn crosses_the_inline_range_and_returns() {
        let above = Integer::new(i128::MAX) + Integer::new(1);
        assert_eq!(above.to_i128(), None);
        assert_eq!(above, -Integer::new(i128::MIN));
        assert_eq!(u128::try_from(&above), Ok(1 << 127));
        assert!(above > Integer::new(i128::MAX) && -&above < Integer::ZERO);
        assert_eq!(above - Integer::new(1), Integer::new(i128::MAX));
    }

    #[test]
    fn divides_toward_zero() {
        let (a, b) = (Integer::new(-7), Integer::new(2));
        assert_eq!(a.div_rem(&b), (Integer::new(-3), Integer::new(-1)));
        assert_eq!(a.checked_div(&Integer::ZERO), None);
        let least = Integer::new(i128::MIN);
        assert_eq!(least.div_rem(&Integer::new(-1)), (least.abs(), Integer::ZERO));
    }

    #[test]
    fn counts_digits() {
        assert_eq!(Integer::ZERO.total_digits(), 1);
        assert_eq!(Integer::new(-1000).total_digits(), 4);
        assert_eq!(Integer::power(10, 50).total_digits(), 51);
    }

    #[test]
    fn stays_small() {
        assert_eq!(size_of::<Integer>(), 24);
    }
}
