//! Constants of the simple types.

use std::cmp::Ordering;
use std::fmt;

use dfdl_runtime::__private::{self as rt, Bytes, Date, DateTime, Decimal, Integer, Time};
use proc_macro2::TokenStream;
use quote::quote;

use super::range::{Machine, bare_literal};
use super::{Expr, cast};
use crate::primitive::Primitive;

/// A constant of any [`Primitive`]. Values are equal if they [compare](Value::compare) equal.
#[derive(Debug, Clone)]
pub enum Value {
    String(String),
    /// `xs:hexBinary` or `xs:anyURI`.
    Binary(Vec<u8>),
    Boolean(bool),
    Float(f32),
    Double(f64),
    Decimal(Decimal),
    /// A value of the given integer type.
    Integer(Integer, Primitive),
    Date(Date),
    Time(Time),
    DateTime(DateTime),
}

impl Value {
    /// Reads XML Schema text, as in a default or a facet. The error is a sentence about `text`.
    pub fn from_lexical(ty: Primitive, text: &str) -> Result<Self, String> {
        if ty == Primitive::AnyUri {
            return Ok(Self::Binary(text.into()));
        }
        let result = cast::cast(Expr::string(text), ty);
        result.constant().cloned().ok_or_else(|| result.failure().unwrap_or_default().to_owned())
    }

    /// A value of an integer type, which must hold it.
    pub fn integer(value: impl Into<Integer>, ty: Primitive) -> Self {
        Self::Integer(value.into(), ty)
    }

    pub fn ty(&self) -> Primitive {
        match self {
            Self::String(_) => Primitive::String,
            Self::Binary(_) => Primitive::HexBinary,
            Self::Boolean(_) => Primitive::Boolean,
            Self::Float(_) => Primitive::Float,
            Self::Double(_) => Primitive::Double,
            Self::Decimal(_) => Primitive::Decimal,
            Self::Integer(_, ty) => *ty,
            Self::Date(_) => Primitive::Date,
            Self::Time(_) => Primitive::Time,
            Self::DateTime(_) => Primitive::DateTime,
        }
    }

    pub fn as_str(&self) -> Option<&str> {
        if let Self::String(text) = self { Some(text) } else { None }
    }

    pub fn as_bytes(&self) -> Option<&[u8]> {
        if let Self::Binary(bytes) = self { Some(bytes) } else { None }
    }

    pub fn as_bool(&self) -> Option<bool> {
        if let Self::Boolean(value) = self { Some(*value) } else { None }
    }

    /// The value of an integer type, if it is not too large.
    pub fn as_i128(&self) -> Option<i128> {
        if let Self::Integer(value, _) = self { value.to_i128() } else { None }
    }

    /// XML Schema's order: `None` for NaN, for unlike types, and for times too close to order when
    /// only one has a zone. All integer types are alike.
    pub fn compare(&self, other: &Self) -> Option<Ordering> {
        match (self, other) {
            (Self::String(a), Self::String(b)) => a.partial_cmp(b),
            (Self::Binary(a), Self::Binary(b)) => a.partial_cmp(b),
            (Self::Boolean(a), Self::Boolean(b)) => a.partial_cmp(b),
            (Self::Float(a), Self::Float(b)) => a.partial_cmp(b),
            (Self::Double(a), Self::Double(b)) => a.partial_cmp(b),
            (Self::Decimal(a), Self::Decimal(b)) => a.partial_cmp(b),
            (Self::Integer(a, _), Self::Integer(b, _)) => a.partial_cmp(b),
            (Self::Date(a), Self::Date(b)) => a.partial_cmp(b),
            (Self::Time(a), Self::Time(b)) => a.partial_cmp(b),
            (Self::DateTime(a), Self::DateTime(b)) => a.partial_cmp(b),
            _ => None,
        }
    }

    /// An expression of the type's Rust type, which borrows nothing but constants.
    pub fn tokens(&self) -> TokenStream {
        match self {
            Self::String(text) => {
                quote!(rt::Text::borrowed(#text))
            }
            Self::Binary(bytes) => {
                let bytes = bytes_literal(bytes);
                quote!(rt::Bytes::borrowed(#bytes))
            }
            Self::Boolean(value) => quote!(#value),
            Self::Float(value) => {
                let digits = value.is_finite().then(|| format!("{:?}f32", value.abs()));
                float_tokens(quote!(f32), (*value).into(), digits, value.to_bits().into())
            }
            Self::Double(value) => {
                let digits = value.is_finite().then(|| format!("{:?}f64", value.abs()));
                float_tokens(quote!(f64), *value, digits, value.to_bits())
            }
            Self::Decimal(value) => {
                let (unscaled, scale) =
                    (integer_tokens(value.unscaled()), bare_literal(value.scale()));
                quote!(rt::Decimal::from_parts(#unscaled, #scale))
            }
            Self::Integer(value, ty) => match (Machine::of(*ty), value.to_i128()) {
                (Some(machine), Some(value)) => machine.literal(value),
                _ => integer_tokens(value),
            },
            Self::Date(date) => date_tokens(*date),
            Self::Time(time) => time_tokens(*time),
            Self::DateTime(value) => {
                let (date, time) = (date_tokens(value.date()), time_tokens(value.time()));
                quote!(rt::expr::date_at(#date, #time))
            }
        }
    }
}

impl PartialEq for Value {
    fn eq(&self, other: &Self) -> bool {
        self.compare(other) == Some(Ordering::Equal)
    }
}

/// The value cast to `xs:string`.
impl fmt::Display for Value {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::String(value) => value.fmt(f),
            Self::Binary(value) => Bytes::borrowed(value).fmt(f),
            Self::Boolean(value) => value.fmt(f),
            Self::Float(value) => rt::expr::float_string(*value).fmt(f),
            Self::Double(value) => rt::expr::float_string(*value).fmt(f),
            Self::Decimal(value) => value.fmt(f),
            Self::Integer(value, _) => value.fmt(f),
            Self::Date(value) => value.fmt(f),
            Self::Time(value) => value.fmt(f),
            Self::DateTime(value) => value.fmt(f),
        }
    }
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

fn hex_literal(value: u64) -> syn::LitInt {
    syn::LitInt::new(&format!("0x{value:02X}"), proc_macro2::Span::call_site())
}

fn integer_tokens(value: &Integer) -> TokenStream {
    match value.to_i128() {
        Some(value) => {
            let value = bare_literal(value);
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
            let digits = syn::LitFloat::new(&digits, proc_macro2::Span::call_site());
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
    offset_minutes.map(bare_literal).map_or_else(|| quote!(None), |offset| quote!(Some(#offset)))
}

fn date_tokens(date: Date) -> TokenStream {
    let fields = [date.year(), date.month().into(), date.day().into()].map(bare_literal);
    let offset = offset_tokens(date.offset_minutes());
    quote!(rt::expr::date(#(#fields,)* #offset))
}

fn time_tokens(time: Time) -> TokenStream {
    let fields =
        [time.hour().into(), time.minute().into(), time.second().into(), time.nanosecond()];
    let (fields, offset) = (fields.map(bare_literal), offset_tokens(time.offset_minutes()));
    quote!(rt::expr::time(#(#fields,)* #offset))
}
