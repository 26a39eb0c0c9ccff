//! Functions on the bits of fixed-size integers.

use super::Fixed;
use crate::error::fault::{Fault, fault};

/// `dfdlx:bitAnd`.
#[inline]
pub fn bit_and<T: Fixed>(left: T, right: T) -> T {
    T::wrap(left.into() & right.into())
}

/// `dfdlx:bitOr`.
#[inline]
pub fn bit_or<T: Fixed>(left: T, right: T) -> T {
    T::wrap(left.into() | right.into())
}

/// `dfdlx:bitXor`.
#[inline]
pub fn bit_xor<T: Fixed>(left: T, right: T) -> T {
    T::wrap(left.into() ^ right.into())
}

/// `dfdlx:bitNot`.
#[inline]
pub fn bit_not<T: Fixed>(value: T) -> T {
    T::wrap(!value.into())
}

/// `dfdlx:leftShift`: bits that leave the type are lost.
#[inline]
pub fn left_shift<T: Fixed>(value: T, count: i64) -> Result<T, Fault> {
    Ok(T::wrap(value.into() << shift_count::<T>(count)?))
}

/// `dfdlx:rightShift`, which keeps the sign.
#[inline]
pub fn right_shift<T: Fixed>(value: T, count: i64) -> Result<T, Fault> {
    Ok(T::wrap(value.into() >> shift_count::<T>(count)?))
}

/// The count of a shift, where one that is too large is a Schema Definition Error.
#[inline]
pub fn fatal_shift_count<T: Fixed>(count: i64) -> Result<i64, Fault> {
    shift_count::<T>(count).map_err(|_| {
        fault!(Schema, "cannot shift by {} bits: the count must be below the type's width", count)
    })
}

#[inline]
fn shift_count<T: Fixed>(count: i64) -> Result<i64, Fault> {
    if (0..T::BITS.into()).contains(&count) {
        return Ok(count);
    }
    Err(fault!(
        Processing,
        "cannot shift by {} bits: the count must be below the type's width",
        count
    ))
}

/// `dfdl:testBit`: position 1 is the least significant bit.
#[inline]
pub fn test_bit(data: i64, position: i64) -> Result<bool, Fault> {
    if !(1..=8).contains(&position) {
        return Err(fault!(Schema, "dfdl:testBit needs a position from 1 to 8, not {}", position));
    }
    Ok((data >> (position - 1)) & 1 == 1)
}

/// `dfdlx:doubleFromRawLong`.
#[inline]
pub fn double_from_raw_long(bits: i64) -> f64 {
    f64::from_bits(bits.cast_unsigned())
}

/// `dfdlx:doubleToRawLong`.
#[inline]
pub fn double_to_raw_long(value: f64) -> i64 {
    value.to_bits().cast_signed()
}
