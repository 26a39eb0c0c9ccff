//! Division and rounding (section 18.5.2.2).

use super::{float_decimal, float_integer};
use crate::error::fault::{Fault, fault};
use crate::number::{Decimal, Integer};

#[cold]
fn division_by_zero() -> Fault {
    fault!(Processing, "division by zero")
}

/// Passes on a machine integer that is safe to divide by.
#[inline]
pub fn divisor<T: Default + PartialEq>(value: T) -> Result<T, Fault> {
    if value == T::default() { Err(division_by_zero()) } else { Ok(value) }
}

/// `*` on `xs:integer`. Squaring doubles the digits, and each item of an array may square the last.
pub fn integer_times(left: Integer, right: Integer) -> Result<Integer, Fault> {
    let product = left * right;
    product.check_digits().map(|()| product)
}

/// `*` on `xs:decimal`.
pub fn decimal_times(left: Decimal, right: Decimal) -> Result<Decimal, Fault> {
    let product = left * right;
    product.unscaled().check_digits().map(|()| product)
}

/// `idiv` on `xs:integer`.
pub fn integer_idiv(dividend: Integer, divisor: Integer) -> Result<Integer, Fault> {
    dividend.checked_div(&divisor).ok_or_else(division_by_zero)
}

/// `mod` on `xs:integer`.
pub fn integer_mod(dividend: Integer, divisor: Integer) -> Result<Integer, Fault> {
    dividend.checked_rem(&divisor).ok_or_else(division_by_zero)
}

/// `div` on `xs:decimal`.
pub fn decimal_div(dividend: Decimal, divisor: Decimal) -> Result<Decimal, Fault> {
    let quotient = dividend.checked_div(&divisor).ok_or_else(division_by_zero)?;
    quotient.unscaled().check_digits().map(|()| quotient)
}

/// `idiv` on `xs:decimal`.
pub fn decimal_idiv(dividend: Decimal, divisor: Decimal) -> Result<Integer, Fault> {
    dividend.checked_idiv(&divisor).ok_or_else(division_by_zero)
}

/// `mod` on `xs:decimal`.
pub fn decimal_mod(dividend: Decimal, divisor: Decimal) -> Result<Decimal, Fault> {
    dividend.checked_rem(&divisor).ok_or_else(division_by_zero)
}

/// `idiv` on `xs:double`.
pub fn double_idiv(dividend: f64, by: f64) -> Result<Integer, Fault> {
    float_integer(dividend / divisor(by)?)
}

/// `idiv` on `xs:float`.
pub fn float_idiv(dividend: f32, by: f32) -> Result<Integer, Fault> {
    float_integer((dividend / divisor(by)?).into())
}

/// `fn:abs` on `xs:integer`.
pub fn integer_abs(value: Integer) -> Integer {
    value.abs()
}

/// `fn:abs` on `xs:decimal`.
pub fn decimal_abs(value: Decimal) -> Decimal {
    value.abs()
}

/// `fn:floor` on `xs:decimal`.
pub fn decimal_floor(value: Decimal) -> Decimal {
    value.floor()
}

/// `fn:ceiling` on `xs:decimal`.
pub fn decimal_ceiling(value: Decimal) -> Decimal {
    value.ceil()
}

/// `fn:round` on `xs:decimal`.
pub fn decimal_round(value: Decimal) -> Decimal {
    value.round()
}

/// `fn:round-half-to-even` on `xs:decimal`.
pub fn decimal_round_half_to_even(value: Decimal, precision: i64) -> Decimal {
    value.round_half_to_even(precision)
}

/// `fn:floor` on `xs:double`.
#[inline]
pub fn floor(value: f64) -> f64 {
    // From 2^52 on, every double is whole.
    if value.is_nan() || value.abs() >= (1u64 << 52) as f64 {
        return value;
    }
    let whole = (value as i64 as f64).copysign(value);
    if whole > value { whole - 1.0 } else { whole }
}

/// `fn:ceiling` on `xs:double`.
#[inline]
pub fn ceiling(value: f64) -> f64 {
    -floor(-value)
}

/// `fn:round` on `xs:double`. As in Daffodil, NaN is an error and zero loses its sign.
#[inline]
pub fn round(value: f64) -> Result<f64, Fault> {
    if value.is_nan() {
        return Err(fault!(Processing, "fn:round cannot round NaN"));
    }
    Ok(nearest(value))
}

/// Rounds a tie upward. Adding 0.5 first would round twice.
#[inline]
pub(super) fn nearest(value: f64) -> f64 {
    let below = floor(value);
    below + if value - below >= 0.5 { 1.0 } else { 0.0 }
}

/// `fn:round-half-to-even` on `xs:double`.
pub fn double_round_half_to_even(value: f64, precision: i64) -> f64 {
    round_exactly(value, precision).map_or(value, |rounded| rounded.to_f64().copysign(value))
}

/// `fn:round-half-to-even` on `xs:float`.
pub fn float_round_half_to_even(value: f32, precision: i64) -> f32 {
    round_exactly(value.into(), precision).map_or(value, |rounded| rounded.to_f32().copysign(value))
}

/// Rounds the exact value, not the digits that it prints as: the double nearest to 2.675 is below
/// the tie. `None` if it is not finite.
fn round_exactly(value: f64, precision: i64) -> Option<Decimal> {
    Some(Decimal::from_f64(value)?.round_half_to_even(precision))
}

/// Daffodil's `fn:round-half-to-even` on `xs:double`. It rounds the digits that the value prints
/// as, so that 2.675 is a tie.
pub fn double_round_digits(value: f64, precision: i64) -> f64 {
    float_decimal(value).map_or(value, |digits| digits.round_half_to_even(precision).to_f64())
}

/// Like [`double_round_digits`], on `xs:float`.
pub fn float_round_digits(value: f32, precision: i64) -> f32 {
    float_decimal(value).map_or(value, |digits| digits.round_half_to_even(precision).to_f32())
}
