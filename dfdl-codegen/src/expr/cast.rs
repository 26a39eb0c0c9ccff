//! Conversions between the simple types (section 18.5.1).

use dfdl_runtime::__internal::{self as rt, Class};

use super::call::{call, call_fixed};
use super::operator::Comparison;
use super::range::Range;
use super::tree::{Callee, Kind, Returns, is_float};
use super::{Expr, Value, arithmetic};
use crate::primitive::Primitive;

pub fn is_binary(ty: Primitive) -> bool {
    matches!(ty, Primitive::HexBinary | Primitive::AnyUri)
}

/// Whether any value of one type can be cast to the other.
pub fn is_castable(from: Primitive, to: Primitive) -> bool {
    use Primitive::*;
    let is_number = |ty: Primitive| ty.is_numeric() || ty == Boolean;
    match (from, to) {
        (String, AnyUri) => false,
        (String, _) | (_, String) | (Date, DateTime) | (DateTime, Date | Time) => true,
        _ => from == to || (is_number(from) && is_number(to)) || (is_binary(from) && is_binary(to)),
    }
}

pub fn cast_each(
    values: impl IntoIterator<Item = Expr>,
    types: impl IntoIterator<Item = Primitive>,
) -> Vec<Expr> {
    values.into_iter().zip(types).map(|(value, ty)| cast(value, ty)).collect()
}

/// Casts as a constructor does. The checker has already refused what is not castable.
pub fn cast(value: Expr, to: Primitive) -> Expr {
    if value.ty() == to {
        return value;
    }
    // In a branch, a constant folds and a narrow range needs no check.
    if let Some((condition, then, otherwise)) = value.as_if() {
        return Expr::choose(
            condition.clone(),
            cast(then.clone(), to),
            cast(otherwise.clone(), to),
        );
    }
    cast_leaf(value, to)
}

fn cast_leaf(value: Expr, to: Primitive) -> Expr {
    use Primitive::*;
    match (value.ty(), to) {
        _ if value.fails() => value.retyped(to),
        (from, _) if !is_castable(from, to) => {
            Expr::fail(Class::Schema, Expr::string(format!("{from} cannot be cast to {to}")), to)
        }
        (_, String) => to_string(value),
        (String, _) => from_string(value, to),
        (HexBinary | AnyUri, _) => value.retyped(to),
        (Date, _) => call!(rt::expr::midnight, value),
        (DateTime, Date) => call!(rt::DateTime::date, value),
        (DateTime, _) => call!(rt::DateTime::time, value),
        (Boolean, _) => Expr::choose(value, cast(Expr::int(1), to), cast(Expr::int(0), to)),
        (from, Boolean) if is_float(from) => call!(rt::expr::double_boolean, value),
        (from, Boolean) => Expr::compare(Comparison::Ne, value, cast(Expr::int(0), from)),
        (from, _) if from.is_integer() => from_integer(value, to),
        _ => from_fraction(value, to),
    }
}

/// From `xs:float`, `xs:double` or `xs:decimal` to another numeric type.
fn from_fraction(value: Expr, to: Primitive) -> Expr {
    use Primitive::*;
    match (value.ty(), to) {
        (Float, Double) => call!(rt::expr::float_double, value),
        (Float, Decimal) => call!(rt::expr::float_decimal::<f32>, value),
        (Double, Float) => call!(rt::expr::double_float, value),
        (Double, Decimal) => call!(rt::expr::float_decimal::<f64>, value),
        (Float | Double, _) => cast(call!(rt::expr::float_integer, value), to),
        (_, Float) => call!(rt::expr::decimal_float, value),
        (_, Double) => call!(rt::expr::decimal_double, value),
        _ => match arithmetic::truncated_quotient(&value) {
            Some(quotient) => cast(quotient, to),
            None => cast(call!(rt::expr::decimal_integer, value), to),
        },
    }
}

fn to_string(value: Expr) -> Expr {
    if let Some(constant) = value.constant() {
        return Expr::string(constant.to_string());
    }
    let path = match value.ty() {
        ty if ty.is_integer() => return Expr::new(Primitive::String, Kind::Digits(value)),
        Primitive::Boolean => {
            return Expr::choose(value, Expr::string("true"), Expr::string("false"));
        }
        ty if is_binary(ty) => "rt::expr::hex_string",
        ty if is_float(ty) => "rt::expr::float_string",
        _ => "rt::expr::string",
    };
    let callee = Callee { path: path.into(), returns: Returns::Value, feature: None };
    Expr::new(Primitive::String, Kind::Call(callee, vec![value]))
}

fn from_string(text: Expr, to: Primitive) -> Expr {
    use Primitive::*;
    match to {
        HexBinary => call!(rt::expr::parse::<rt::Bytes<'static>>, text),
        Boolean => call!(rt::expr::parse::<bool>, text),
        Float => call!(rt::expr::parse::<f32>, text),
        Double => call!(rt::expr::parse::<f64>, text),
        Decimal => call!(rt::expr::parse::<rt::Decimal>, text),
        Integer | NonNegativeInteger => cast(call!(rt::expr::parse::<rt::Integer>, text), to),
        Date => call!(rt::expr::parse::<rt::Date>, text),
        Time => call!(rt::expr::parse::<rt::Time>, text),
        DateTime => call!(rt::expr::parse::<rt::DateTime>, text),
        _ => call_fixed!(parse, to, text),
    }
}

impl Expr {
    /// The string that this is a cast of.
    pub(super) fn as_cast_string(&self) -> Option<&Self> {
        let Kind::Call(callee, arguments) = self.kind() else { return None };
        let text = arguments.first().filter(|it| it.ty() == Primitive::String)?;
        let cast = from_string(text.clone(), self.ty());
        matches!(cast.kind(), Kind::Call(own, _) if own.path == callee.path).then_some(text)
    }
}

fn from_integer(value: Expr, to: Primitive) -> Expr {
    if let Some(Value::Integer(constant, _)) = value.constant() {
        let result = match to {
            Primitive::Float => Ok(Value::Float(constant.to_f32())),
            Primitive::Double => Ok(Value::Double(constant.to_f64())),
            Primitive::Decimal => Ok(Value::Decimal(constant.clone().into())),
            Primitive::Integer => Ok(Value::integer(constant.clone(), to)),
            Primitive::NonNegativeInteger => {
                rt::expr::non_negative(constant.clone()).map(|value| Value::integer(value, to))
            }
            _ => return call_fixed!(fit, to, value),
        };
        return Expr::folded(result, to);
    }
    let bounds = match to {
        Primitive::NonNegativeInteger => Some(Range { low: 0, high: i128::MAX }),
        _ => Range::of(to),
    };
    let (checked, range) = match (bounds, value.range()) {
        (None, range) => (false, range.filter(|_| to.is_integer())),
        (Some(bounds), Some(range)) => (!bounds.covers(range), Some(range.clamp(bounds))),
        (Some(_), None) => (true, None),
    };
    // A check that the next one implies can go: `xs:nonNegativeInteger(../n)` as a count.
    let value = match value.uncast().kind() {
        Kind::Convert { value: inner, .. }
            if value.uncast().ty() == Primitive::NonNegativeInteger
                && Range::of(to).is_some_and(|bounds| bounds.low == 0) =>
        {
            return cast(inner.clone(), to);
        }
        _ => value.uncast().clone(),
    };
    Expr::new(to, Kind::Convert { value, checked }).within(range)
}

/// XPath's effective boolean value, for the types that have one.
pub fn effective_boolean(value: Expr) -> Option<Expr> {
    match value.ty() {
        _ if value.fails() => Some(value.retyped(Primitive::Boolean)),
        Primitive::String => Some(Expr::compare(Comparison::Ne, value, Expr::string(""))),
        ty if is_castable(ty, Primitive::Boolean) => Some(cast(value, Primitive::Boolean)),
        _ => None,
    }
}

/// The type to which XPath promotes two values, if there is one.
pub fn common_type(left: Primitive, right: Primitive) -> Option<Primitive> {
    use Primitive::*;
    if left == right {
        return Some(left);
    }
    let widest = [Double, Float, Decimal].into_iter().find(|ty| [left, right].contains(ty));
    (left.is_numeric() && right.is_numeric()).then(|| widest.unwrap_or(Integer))
}
