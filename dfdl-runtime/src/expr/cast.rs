//! Conversions between simple types: the constructors of sections 18.5.1 and 18.5.4.

use core::fmt::{self, Display, Write};

use crate::error::fault::{Class, Detail, Fault, fault};
use crate::number::{Decimal, Integer};
use crate::value::lexical::Lexical;
use crate::value::{ByteBuf, Bytes, Text, TextBuf};

/// The Rust type of one of `xs:byte` to `xs:unsignedLong`.
pub trait Fixed: Copy + Into<i128> + TryFrom<i128> + Lexical {
    /// The width in bits.
    const BITS: u32;
    /// Keeps the low bits.
    fn wrap(value: i128) -> Self;
    /// The fault for a value that the type cannot hold.
    fn out_of_range(value: &dyn Display) -> Fault;
}

macro_rules! fixed {
    ($($type:ty => $name:literal),*) => {$(
        impl Fixed for $type {
            const BITS: u32 = <$type>::BITS;

            #[inline]
            fn wrap(value: i128) -> Self {
                value as Self
            }

            #[cold]
            fn out_of_range(value: &dyn Display) -> Fault {
                fault!(Processing, concat!("{} is out of range for ", $name), Detail::display(value))
            }
        }
    )*};
}

fixed!(
    i8 => "xs:byte", i16 => "xs:short", i32 => "xs:int", i64 => "xs:long",
    u8 => "xs:unsignedByte", u16 => "xs:unsignedShort", u32 => "xs:unsignedInt",
    u64 => "xs:unsignedLong"
);

/// Casts one machine integer to another.
#[inline]
pub fn narrow<T: Fixed>(value: impl Into<i128>) -> Result<T, Fault> {
    let value = value.into();
    T::try_from(value).map_err(move |_| T::out_of_range(&{ value }))
}

/// Casts an `xs:integer` to a machine integer.
#[inline]
pub fn fit<T: Fixed>(value: Integer) -> Result<T, Fault> {
    value.to_i128().map_or_else(|| Err(T::out_of_range(&value)), narrow)
}

/// Casts to `xs:nonNegativeInteger`, keeping the Rust type.
#[inline]
pub fn non_negative<T: Default + PartialOrd + Display>(value: T) -> Result<T, Fault> {
    if value < T::default() {
        let detail = Detail::display(&value);
        return Err(fault!(Processing, "{} is out of range for xs:nonNegativeInteger", detail));
    }
    Ok(value)
}

/// Casts from `xs:string`.
#[inline]
pub fn parse<T: Lexical>(text: &str) -> Result<T, Fault> {
    T::from_lexical(text)
}

/// A constant too large for a Rust literal. The generator has checked the digits.
pub fn large_integer(digits: &str) -> Integer {
    Integer::from_lexical(digits).unwrap_or_default()
}

/// Casts to `xs:string` any value that displays as its canonical text.
#[inline]
pub fn string(value: impl Display) -> Text<'static> {
    formatted(format_args!("{value}"))
}

/// Casts a machine integer to `xs:string`.
#[inline]
pub fn integer_string(value: impl Into<i128>) -> Text<'static> {
    let value: i128 = value.into();
    u32::try_from(value).ok().and_then(crate::number::short_text).unwrap_or_else(|| string(value))
}

pub(super) fn formatted(arguments: fmt::Arguments<'_>) -> Text<'static> {
    let mut text = TextBuf::new();
    // Writing to a buffer does not fail.
    let _ = text.write_fmt(arguments);
    text.into_text()
}

/// Casts `xs:float` or `xs:double` to `xs:string`.
pub fn float_string(value: impl Lexical) -> Text<'static> {
    string(fmt::from_fn(|f| value.write_lexical(f)))
}

/// Casts `xs:hexBinary` to `xs:string`.
pub fn hex_string(bytes: &[u8]) -> Text<'static> {
    string(Bytes::borrowed(bytes))
}

/// Casts `xs:float` or `xs:double` to `xs:decimal`, by the shortest digits that identify it.
pub fn float_decimal<T: Copy + Into<f64> + fmt::LowerExp>(value: T) -> Result<Decimal, Fault> {
    finite(value.into())?;
    Decimal::from_lexical(&formatted(format_args!("{value:e}")))
}

/// Casts `xs:double` to `xs:integer`, dropping the fraction.
pub fn float_integer(value: f64) -> Result<Integer, Fault> {
    if finite(value)?.abs() < i64::MAX as f64 {
        return Ok(Integer::from(value as i64));
    }
    Ok(Decimal::from_f64(value).unwrap_or_default().trunc())
}

fn finite(value: f64) -> Result<f64, Fault> {
    if value.is_finite() {
        return Ok(value);
    }
    Err(fault!(Processing, "{} has no exact numeric value", float_string(value).as_str()))
}

/// Casts `xs:decimal` to `xs:integer`, dropping the fraction.
#[inline]
pub fn decimal_integer(value: Decimal) -> Integer {
    value.trunc()
}

/// Casts `xs:decimal` to `xs:double`.
pub fn decimal_double(value: Decimal) -> f64 {
    value.to_f64()
}

/// Casts `xs:decimal` to `xs:float`.
pub fn decimal_float(value: Decimal) -> f32 {
    value.to_f32()
}

/// Casts `xs:float` to `xs:double`.
#[inline]
pub fn float_double(value: f32) -> f64 {
    value.into()
}

/// Casts `xs:double` to `xs:float`.
#[inline]
pub fn double_float(value: f64) -> f32 {
    value as f32
}

/// Casts `xs:double` to `xs:boolean`.
#[inline]
pub fn double_boolean(value: f64) -> bool {
    value != 0.0 && !value.is_nan()
}

/// `dfdl:byte` to `dfdl:unsignedLong` of a string: decimal, or `x` and hexadecimal digits.
///
/// The digits are a magnitude, so `dfdl:byte('xFF')` is out of range. Section 18.5.4 has it be -1,
/// but existing schemas are tested against the error.
pub fn parse_hex_or_decimal<T: Fixed>(text: &str) -> Result<T, Fault> {
    let Some(digits) = text.trim_ascii().strip_prefix('x') else { return T::from_lexical(text) };
    if digits.len() > T::BITS as usize / 4 {
        return Err(fault!(Schema, "'{}' has too many hexadecimal digits for its type", text));
    }
    match u64::from_str_radix(digits, 16) {
        Ok(value) if !digits.starts_with('+') => narrow(value),
        _ => Err(fault!(Schema, "'{}' is not 'x' followed by hexadecimal digits", text)),
    }
}

/// Likewise, where the digits are the bits of a two's-complement number.
pub fn parse_bits_or_decimal<T: Fixed>(text: &str) -> Result<T, Fault> {
    match parse_hex_or_decimal::<T>(text) {
        Err(fault) if fault.class() == Class::Processing && text.trim_ascii().starts_with('x') => {
            parse_hex_or_decimal::<u64>(text).map(|bits| T::wrap(bits.into()))
        }
        outcome => outcome,
    }
}

/// `dfdl:hexBinary` of a machine integer: big-endian two's complement, as wide as the type.
pub fn fixed_bytes<T: Fixed>(value: T) -> Bytes<'static> {
    Bytes::copied(&value.into().to_be_bytes()[(i128::BITS - T::BITS) as usize / 8..])
}

/// `dfdl:hexBinary` of an `xs:integer`: as wide as the smallest signed type that holds it, and
/// beyond `xs:long` as wide as it needs.
pub fn integer_bytes(value: Integer) -> Bytes<'static> {
    let digits = value.to_big().to_signed_bytes_be();
    let mut bytes = ByteBuf::new();
    if digits.len() < 8 {
        let sign = if value.is_negative() { 0xFF } else { 0 };
        bytes.resize(digits.len().next_power_of_two() - digits.len(), sign);
    }
    bytes.extend_from_slice(&digits);
    bytes.into_bytes()
}

/// The string that a user's function returned.
pub fn own_text<'t>(text: impl Into<Text<'t>>) -> Text<'static> {
    text.into().into_owned()
}

/// The bytes that a user's function returned.
pub fn own_bytes<'b>(bytes: impl Into<Bytes<'b>>) -> Bytes<'static> {
    bytes.into().into_owned()
}
