//! Constants of the simple types.

use std::cmp::Ordering;
use std::fmt;

use dfdl_runtime::__internal::{self as rt, Bytes, Date, DateTime, Decimal, Integer, Time};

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
