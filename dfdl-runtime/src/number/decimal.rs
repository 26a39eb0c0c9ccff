//! `xs:decimal`.

use alloc::string::ToString;
use core::cmp::Ordering;
use core::fmt::{self, Write};
use core::hash::{Hash, Hasher};
use core::ops::{Add, Mul, Neg, Sub};

use super::{Integer, InvalidNumber, forward_operators};

/// The least number of significant digits in an inexact quotient: that of IEEE decimal128.
const QUOTIENT_DIGITS: i64 = 34;

/// An exact decimal number of any size: `xs:decimal`.
///
/// It is an [`Integer`] divided by a power of ten, and does not allocate up to 38 digits. Values
/// compare, hash and display by what they stand for, so 1.50 is 1.5.
///
/// ```
/// use dfdl_runtime::Decimal;
///
/// let price = Decimal::new(1050, 2);
/// assert_eq!(price, "10.5".parse().unwrap());
/// assert_eq!(format!("{price} {price:.2}"), "10.5 10.50");
/// ```
#[derive(Clone, Default)]
pub struct Decimal {
    unscaled: Integer,
    scale: i16,
}

/// Which of the two neighbours a value is rounded to: `dfdl:textNumberRoundingMode`.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum RoundingMode {
    /// Toward positive infinity.
    Ceiling,
    /// Toward negative infinity.
    Floor,
    /// Toward zero.
    Down,
    /// Away from zero.
    Up,
    /// To the nearer, and a tie to the even one.
    HalfEven,
    /// To the nearer, and a tie toward zero.
    HalfDown,
    /// To the nearer, and a tie away from zero.
    HalfUp,
    /// To neither: it is an error to need rounding.
    Unnecessary,
}

impl RoundingMode {
    /// Whether the magnitude grows, given how the non-zero part that is dropped compares with half
    /// a unit and whether the part that is kept is odd.
    pub(super) fn rounds_away(self, negative: bool, half: Ordering, odd: bool) -> bool {
        match self {
            Self::Ceiling => !negative,
            Self::Floor => negative,
            Self::Down | Self::Unnecessary => false,
            Self::Up => true,
            Self::HalfEven => half.is_gt() || (half.is_eq() && odd),
            Self::HalfDown => half.is_gt(),
            Self::HalfUp => half.is_ge(),
        }
    }

    /// The rounded quotient. The divisor is not zero.
    fn divide(self, dividend: &Integer, divisor: &Integer) -> Integer {
        let (quotient, remainder) = dividend.div_rem(divisor);
        let negative = dividend.is_negative() != divisor.is_negative();
        let half = (&remainder + &remainder).abs().cmp(&divisor.abs());
        if !remainder.is_zero() && self.rounds_away(negative, half, quotient.is_odd()) {
            quotient + Integer::new(if negative { -1 } else { 1 })
        } else {
            quotient
        }
    }
}

impl Decimal {
    /// Zero.
    pub const ZERO: Self = Self::from_parts(Integer::ZERO, 0);

    /// `unscaled` divided by ten to the power of `scale`.
    #[inline]
    pub fn new(unscaled: impl Into<Integer>, scale: i16) -> Self {
        Self { unscaled: unscaled.into(), scale }
    }

    /// [`Decimal::new`] for constants.
    #[inline]
    pub const fn from_parts(unscaled: Integer, scale: i16) -> Self {
        Self { unscaled, scale }
    }

    /// The digits, without the decimal point.
    #[inline]
    pub fn unscaled(&self) -> &Integer {
        &self.unscaled
    }

    /// How many digits of [`Decimal::unscaled`] follow the decimal point.
    #[inline]
    pub fn scale(&self) -> i16 {
        self.scale
    }

    /// Exactly `value`, or `None` if it is infinite or NaN.
    pub fn from_f64(value: f64) -> Option<Self> {
        if !value.is_finite() || value == 0.0 {
            return value.is_finite().then_some(Self::ZERO);
        }
        let bits = value.to_bits();
        let (biased, fraction) = ((bits >> 52) as i16 & 0x7FF, bits as i64 & ((1 << 52) - 1));
        let mantissa = if biased == 0 { fraction << 1 } else { fraction | 1 << 52 };
        let exponent = biased - 1075 + mantissa.trailing_zeros() as i16;
        let odd = mantissa >> mantissa.trailing_zeros();
        let odd = Integer::from(if value < 0.0 { -odd } else { odd });
        // Dividing by 2^n is multiplying by 5^n and moving the point n places.
        let (base, scale) = if exponent < 0 { (5, -exponent) } else { (2, 0) };
        Some(Self::new(odd * Integer::power(base, exponent.unsigned_abs().into()), scale))
    }

    /// The nearest `f64`, which is infinite if the value is beyond its range.
    pub fn to_f64(&self) -> f64 {
        self.to_float().unwrap_or(f64::NAN)
    }

    /// The nearest `f32`, which is infinite if the value is beyond its range.
    pub fn to_f32(&self) -> f32 {
        self.to_float().unwrap_or(f32::NAN)
    }

    fn to_float<T: core::str::FromStr>(&self) -> Option<T> {
        let mut text = crate::value::TextBuf::new();
        write!(text, "{}e{}", self.unscaled, -i32::from(self.scale)).ok()?;
        text.parse().ok()
    }

    /// Whether the value is zero.
    #[inline]
    pub fn is_zero(&self) -> bool {
        self.unscaled.is_zero()
    }

    /// Whether the value is below zero.
    #[inline]
    pub fn is_negative(&self) -> bool {
        self.unscaled.is_negative()
    }

    /// The absolute value.
    pub fn abs(&self) -> Self {
        Self::new(self.unscaled.abs(), self.scale)
    }

    /// The integer part.
    #[inline]
    pub fn trunc(&self) -> Integer {
        if self.scale == 0 {
            return self.unscaled.clone();
        }
        let whole = self.round_to(0, RoundingMode::Down);
        whole.unscaled.times_power_of_ten(whole.scale.unsigned_abs().into())
    }

    /// The greatest whole number that is not above the value.
    pub fn floor(&self) -> Self {
        self.round_to(0, RoundingMode::Floor)
    }

    /// The least whole number that is not below the value.
    pub fn ceil(&self) -> Self {
        self.round_to(0, RoundingMode::Ceiling)
    }

    /// The nearest whole number. A tie goes toward positive infinity, as in `fn:round`.
    pub fn round(&self) -> Self {
        let mode = if self.is_negative() { RoundingMode::HalfDown } else { RoundingMode::HalfUp };
        self.round_to(0, mode)
    }

    /// The nearest number with `precision` fraction digits, as in `fn:round-half-to-even`.
    pub fn round_half_to_even(&self, precision: i64) -> Self {
        let scale = precision.clamp(i16::MIN.into(), i16::MAX.into()) as i16;
        self.round_to(scale, RoundingMode::HalfEven)
    }

    /// The quotient, or `None` if `divisor` is zero. If it does not end within 34 significant
    /// digits, it is rounded half to even at that many or more.
    pub fn checked_div(&self, divisor: &Self) -> Option<Self> {
        if divisor.is_zero() {
            return None;
        }
        // An exact quotient of long operands must not lose digits either.
        let extra_digits = (QUOTIENT_DIGITS - self.unscaled.total_digits() as i64).max(0)
            + divisor.unscaled.total_digits() as i64;
        let dividend = self.unscaled.times_power_of_ten(extra_digits as u32);
        let quotient = RoundingMode::HalfEven.divide(&dividend, &divisor.unscaled);
        let scale = i64::from(self.scale) - i64::from(divisor.scale) + extra_digits;
        Some(Self::with_wide_scale(quotient, scale).normalized())
    }

    /// The quotient rounded toward zero, or `None` if `divisor` is zero.
    pub fn checked_idiv(&self, divisor: &Self) -> Option<Integer> {
        let (a, b, _) = self.align(divisor);
        a.checked_div(&b)
    }

    /// The remainder, which has the sign of `self`, or `None` if `divisor` is zero.
    pub fn checked_rem(&self, divisor: &Self) -> Option<Self> {
        let (a, b, scale) = self.align(divisor);
        Some(Self::new(a.checked_rem(&b)?, scale))
    }

    /// The least `xs:totalDigits` that admits the value.
    pub fn total_digits(&self) -> u64 {
        let Self { unscaled, scale } = self.normalized();
        let places = u64::from(scale.unsigned_abs());
        let digits = unscaled.total_digits();
        if scale < 0 { digits + places } else { digits.max(places) }
    }

    /// The least `xs:fractionDigits` that admits the value.
    pub fn fraction_digits(&self) -> u64 {
        self.normalized().scale.max(0) as u64
    }

    /// The same value with no zeros at the end of its fraction.
    pub fn normalized(&self) -> Self {
        if self.is_zero() {
            return Self::ZERO;
        }
        let Self { mut unscaled, mut scale } = self.clone();
        // Long strides first, so that a long run of zeros takes few divisions.
        for stride in [512, 16, 1] {
            while scale >= stride && unscaled.magnitude_bits() > 3 * stride as u64 {
                let (quotient, remainder) = unscaled.div_rem(&Integer::power(10, stride as u32));
                if !remainder.is_zero() {
                    break;
                }
                (unscaled, scale) = (quotient, scale - stride);
            }
        }
        Self { unscaled, scale }
    }

    /// The unscaled value at `scale`, if that loses no digit.
    #[inline]
    pub(crate) fn unscaled_at(&self, scale: i16) -> Option<Integer> {
        if scale >= self.scale {
            return Some(self.unscaled.times_power_of_ten(scale.abs_diff(self.scale).into()));
        }
        let rounded = self.round_to(scale, RoundingMode::Down);
        (rounded == *self).then_some(rounded.unscaled)
    }

    /// Rounds so that the scale is at most `scale`.
    pub(super) fn round_to(&self, scale: i16, mode: RoundingMode) -> Self {
        if scale >= self.scale {
            return self.clone();
        }
        // Every divisor that is far above the value rounds it alike.
        let places =
            u64::from(scale.abs_diff(self.scale)).min(self.unscaled.magnitude_bits() / 3 + 2);
        Self::new(mode.divide(&self.unscaled, &Integer::power(10, places as u32)), scale)
    }

    /// Rounds to a multiple of `increment`, which is not zero.
    pub(super) fn round_to_multiple(&self, increment: &Self, mode: RoundingMode) -> Self {
        let (value, step, scale) = self.align(increment);
        Self::new(mode.divide(&value, &step) * step, scale)
    }

    /// Keeps the scale in range, by rounding what is too small and spelling out what is too large.
    fn with_wide_scale(unscaled: Integer, scale: i64) -> Self {
        let kept = scale.clamp(i16::MIN.into(), i16::MAX.into());
        let places = scale.abs_diff(kept) as u32;
        let unscaled = if scale > kept {
            RoundingMode::HalfEven.divide(&unscaled, &Integer::power(10, places))
        } else {
            unscaled.times_power_of_ten(places)
        };
        Self::new(unscaled, kept as i16)
    }

    /// Both unscaled values at the greater scale, and that scale.
    fn align(&self, other: &Self) -> (Integer, Integer, i16) {
        let scale = self.scale.max(other.scale);
        let widen = |d: &Self| d.unscaled.times_power_of_ten(scale.abs_diff(d.scale).into());
        (widen(self), widen(other), scale)
    }

    /// Writes the value without an exponent, with as many fraction digits as the scale says.
    pub(super) fn write_plain(&self, out: &mut dyn Write) -> fmt::Result {
        let mut digits = crate::value::TextBuf::new();
        write!(digits, "{}", self.unscaled)?;
        let places = usize::from(self.scale.unsigned_abs());
        let zeros = |out: &mut dyn Write, count| (0..count).try_for_each(|_| out.write_char('0'));
        if self.scale <= 0 {
            out.write_str(&digits)?;
            return zeros(out, if self.is_zero() { 0 } else { places });
        }
        let (sign, digits) = digits.split_at(self.is_negative().into());
        let (whole, fraction) = digits.split_at(digits.len().saturating_sub(places));
        write!(out, "{sign}{}.", if whole.is_empty() { "0" } else { whole })?;
        zeros(out, places - fraction.len())?;
        out.write_str(fraction)
    }
}

impl PartialEq for Decimal {
    #[inline]
    fn eq(&self, other: &Self) -> bool {
        self.cmp(other).is_eq()
    }
}

impl Eq for Decimal {}

impl Ord for Decimal {
    fn cmp(&self, other: &Self) -> Ordering {
        let (a, b, _) = self.align(other);
        a.cmp(&b)
    }
}

impl PartialOrd for Decimal {
    #[inline]
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl Hash for Decimal {
    fn hash<H: Hasher>(&self, state: &mut H) {
        let normal = self.normalized();
        let scale = normal.scale.max(0);
        (normal.unscaled_at(scale), scale).hash(state);
    }
}

/// The canonical text, or with a precision that many fraction digits, rounded half to even.
impl fmt::Display for Decimal {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let shown = match f.precision() {
            None => self.normalized(),
            Some(precision) => {
                let scale = i16::try_from(precision).unwrap_or(i16::MAX);
                let rounded = self.round_to(scale, RoundingMode::HalfEven);
                Self::new(rounded.unscaled_at(scale).unwrap_or_default(), scale)
            }
        };
        if f.width().is_none() && !f.sign_plus() {
            return shown.write_plain(f);
        }
        let magnitude = fmt::from_fn(|f| shown.abs().write_plain(f)).to_string();
        f.pad_integral(!shown.is_negative(), "", &magnitude)
    }
}

impl fmt::Debug for Decimal {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.write_plain(f)
    }
}

impl Add for &Decimal {
    type Output = Decimal;

    fn add(self, other: &Decimal) -> Decimal {
        let (a, b, scale) = self.align(other);
        Decimal::new(a + b, scale)
    }
}

impl Sub for &Decimal {
    type Output = Decimal;

    fn sub(self, other: &Decimal) -> Decimal {
        let (a, b, scale) = self.align(other);
        Decimal::new(a - b, scale)
    }
}

impl Mul for &Decimal {
    type Output = Decimal;

    fn mul(self, other: &Decimal) -> Decimal {
        let scale = i64::from(self.scale) + i64::from(other.scale);
        Decimal::with_wide_scale(&self.unscaled * &other.unscaled, scale)
    }
}

forward_operators!(Decimal: Add add, Sub sub, Mul mul);

impl Neg for &Decimal {
    type Output = Decimal;

    fn neg(self) -> Decimal {
        Decimal::new(-&self.unscaled, self.scale)
    }
}

impl Neg for Decimal {
    type Output = Self;

    fn neg(self) -> Self {
        -&self
    }
}

impl From<Integer> for Decimal {
    #[inline]
    fn from(value: Integer) -> Self {
        Self::from_parts(value, 0)
    }
}

/// Fails if the value has a fraction: see [`Decimal::trunc`].
impl TryFrom<&Decimal> for Integer {
    type Error = InvalidNumber;

    fn try_from(value: &Decimal) -> Result<Self, InvalidNumber> {
        value.unscaled_at(0).ok_or_else(|| InvalidNumber::not_whole(value))
    }
}

macro_rules! machine_conversions {
    ($($type:ty),*) => {$(
        impl From<$type> for Decimal {
            #[inline]
            fn from(value: $type) -> Self {
                Self::new(value, 0)
            }
        }

        impl TryFrom<&Decimal> for $type {
            type Error = InvalidNumber;

            fn try_from(value: &Decimal) -> Result<Self, InvalidNumber> {
                Integer::try_from(value)?.try_into()
            }
        }

        impl TryFrom<Decimal> for $type {
            type Error = InvalidNumber;

            fn try_from(value: Decimal) -> Result<Self, InvalidNumber> {
                Self::try_from(&value)
            }
        }
    )*};
}

machine_conversions!(i8, i16, i32, i64, i128, isize, u8, u16, u32, u64, u128, usize);

#[cfg(test)]
mod tests {
    use alloc::format;
    use std::collections::HashSet;

    use super::*;

    fn d(text: &str) -> Decimal {
        text.parse().unwrap()
    }

    #[test]
    fn equal_values_hash_alike() {
        let forms = [Decimal::new(12, -2), Decimal::new(1200, 0), Decimal::new(120_000, 2)];
        assert_eq!(HashSet::from(forms).len(), 1);
    }

    #[test]
    fn computes_exactly() {
        assert_eq!(d("0.1") + d("0.2"), d("0.3"));
        assert_eq!(d("1.5") * d("-0.02") - d("1"), d("-1.03"));
        assert_eq!(d("-5.5").checked_rem(&d("2")), Some(d("-1.5")));
        assert_eq!(d("-5.5").checked_idiv(&d("2")), Some(Integer::new(-2)));
        assert_eq!(format!("{:?}", d("1").checked_div(&d("8")).unwrap()), "0.125");
        let third = d("2").checked_div(&d("3")).unwrap();
        assert_eq!(third.to_string(), format!("0.{}7", "6".repeat(33)));
        assert_eq!(d("1").checked_div(&Decimal::ZERO), None);
    }

    #[test]
    fn rounds() {
        assert_eq!([d("-2.5").round(), d("2.5").round()], [d("-2"), d("3")]);
        assert_eq!([d("-0.001").floor(), d("0.001").ceil()], [d("-1"), d("1")]);
        assert_eq!(d("2.345").round_half_to_even(2), d("2.34"));
        assert_eq!(d("350").round_half_to_even(-2), d("400"));
        assert_eq!(d("350").round_half_to_even(i64::MIN), Decimal::ZERO);
        assert_eq!(format!("{:08.2}", d("-1.005")), "-0001.00");
    }

    #[test]
    fn counts_digits_for_facets() {
        let counts = |text| (d(text).total_digits(), d(text).fraction_digits());
        assert_eq!([counts("120.500"), counts("0.001"), counts("0.0")], [(4, 1), (3, 3), (1, 0)]);
    }

    #[test]
    fn converts_floats_exactly() {
        assert_eq!(Decimal::from_f64(-0.375), Some(d("-0.375")));
        assert_eq!(Decimal::from_f64(f64::NAN), None);
        for value in [0.1, 5e-324, f64::MAX, -1e22] {
            assert_eq!(Decimal::from_f64(value).unwrap().to_f64(), value);
        }
    }
}
