//! Constants of the simple types, and other literals.

use std::fmt::Debug;

use dfdl_runtime::__internal::{Date, Integer, Time};
use proc_macro2::{Ident, Literal, Span, TokenStream};
use quote::{ToTokens, format_ident, quote};

use super::code::Code;
use crate::expr::Value;
use crate::expr::range::Machine;

/// An integer that takes its type from its surroundings.
pub fn integer(value: impl Into<i128>) -> TokenStream {
    let value = value.into();
    let sign = (value < 0).then(|| quote!(-));
    let magnitude = Literal::u128_unsuffixed(value.unsigned_abs());
    quote!(#sign #magnitude)
}

/// An integer that names its type.
pub fn machine_literal(machine: Machine, value: i128) -> TokenStream {
    let sign = (value < 0).then(|| quote!(-));
    let digits = syn::LitInt::new(&format!("{}{machine}", value.unsigned_abs()), Span::call_site());
    quote!(#sign #digits)
}

/// The name of a fieldless variant, which is what its derived `Debug` prints.
pub fn variant(value: impl Debug) -> Ident {
    format_ident!("{}", format!("{value:?}"))
}

pub fn optional(value: Option<impl ToTokens>) -> TokenStream {
    value.map_or_else(|| quote!(None), |value| quote!(Some(#value)))
}

/// An expression of the value's Rust type, which borrows nothing but constants.
pub fn simple(value: &Value) -> TokenStream {
    match value {
        Value::String(text) => {
            quote!(rt::Text::borrowed(#text))
        }
        Value::Binary(bytes) => {
            let bytes = bytes_literal(bytes);
            quote!(rt::Bytes::borrowed(#bytes))
        }
        Value::Boolean(value) => quote!(#value),
        Value::Float(value) => {
            let digits = value.is_finite().then(|| format!("{:?}f32", value.abs()));
            float_tokens(quote!(f32), (*value).into(), digits, value.to_bits().into())
        }
        Value::Double(value) => {
            let digits = value.is_finite().then(|| format!("{:?}f64", value.abs()));
            float_tokens(quote!(f64), *value, digits, value.to_bits())
        }
        Value::Decimal(value) => {
            let (unscaled, scale) = (integer_tokens(value.unscaled()), integer(value.scale()));
            quote!(rt::Decimal::from_parts(#unscaled, #scale))
        }
        Value::Integer(value, ty) => match (Machine::of(*ty), value.to_i128()) {
            (Some(machine), Some(value)) => machine_literal(machine, value),
            _ => integer_tokens(value),
        },
        Value::Date(date) => date_tokens(*date),
        Value::Time(time) => time_tokens(*time),
        Value::DateTime(value) => {
            let (date, time) = (date_tokens(value.date()), time_tokens(value.time()));
            quote!(rt::expr::date_at(#date, #time))
        }
    }
}

/// [`simple`], which may start with a sign.
pub fn simple_code(value: &Value) -> Code {
    let is_negative = match value {
        Value::Float(value) => value.is_sign_negative(),
        Value::Double(value) => value.is_sign_negative(),
        _ => value.as_i128().is_some_and(|value| value < 0),
    };
    Code::signed(is_negative, simple(value))
}

/// A `&[u8; N]`.
pub fn bytes_literal(bytes: &[u8]) -> TokenStream {
    let array = byte_array(bytes);
    quote!(&#array)
}

/// A `[u8; N]`.
pub fn byte_array(bytes: &[u8]) -> TokenStream {
    let bytes = bytes.iter().map(|byte| hex_literal((*byte).into()));
    quote!([#(#bytes),*])
}

pub fn hex_literal(value: u64) -> syn::LitInt {
    syn::LitInt::new(&format!("0x{value:02X}"), Span::call_site())
}

fn integer_tokens(value: &Integer) -> TokenStream {
    match value.to_i128() {
        Some(value) => {
            let value = integer(value);
            quote!(rt::Integer::new(#value))
        }
        None => {
            let digits = value.to_string();
            quote!(rt::expr::large_integer(#digits))
        }
    }
}

fn float_tokens(ty: TokenStream, value: f64, digits: Option<String>, bits: u64) -> TokenStream {
    match digits {
        None if value.is_nan() => quote!(#ty::NAN),
        None if value < 0.0 => quote!(#ty::NEG_INFINITY),
        None => quote!(#ty::INFINITY),
        Some(digits) if digits.len() > "0.0f64".len() && resembles_named_constant(value.abs()) => {
            let bits = hex_literal(bits);
            quote!(#ty::from_bits(#bits))
        }
        Some(digits) => {
            let sign = value.is_sign_negative().then(|| quote!(-));
            let digits = syn::LitFloat::new(&digits, Span::call_site());
            quote!(#sign #digits)
        }
    }
}

/// Clippy rejects a literal such as 3.14, but a schema's number must be kept as it is.
fn resembles_named_constant(value: f64) -> bool {
    use std::f64::consts::*;
    let circle = [PI, TAU, FRAC_PI_2, FRAC_PI_3, FRAC_PI_4, FRAC_PI_6, FRAC_PI_8];
    let inverses = [FRAC_1_PI, FRAC_2_PI, FRAC_2_SQRT_PI, FRAC_1_SQRT_2];
    let others = [E, LN_2, LN_10, LOG2_E, LOG2_10, LOG10_2, LOG10_E, SQRT_2];
    circle.iter().chain(&inverses).chain(&others).any(|known| (known - value).abs() < 0.005)
}

fn offset_tokens(offset_minutes: Option<i16>) -> TokenStream {
    offset_minutes.map(integer).map_or_else(|| quote!(None), |offset| quote!(Some(#offset)))
}

fn date_tokens(date: Date) -> TokenStream {
    let fields = [date.year(), date.month().into(), date.day().into()].map(integer);
    let offset = offset_tokens(date.offset_minutes());
    quote!(rt::expr::date(#(#fields,)* #offset))
}

fn time_tokens(time: Time) -> TokenStream {
    let fields =
        [time.hour().into(), time.minute().into(), time.second().into(), time.nanosecond()];
    let (fields, offset) = (fields.map(integer), offset_tokens(time.offset_minutes()));
    quote!(rt::expr::time(#(#fields,)* #offset))
}
