//! Arithmetic and rounding. Integers and decimals are exact at any size.

use dfdl_runtime::__internal::{self as rt, Fault, Integer};

use super::call::call;
use super::cast::{cast, common_type};
use super::operator::Arithmetic::{self, *};
use super::range::Range;
use super::tree::Kind;
use super::{Expr, Value};
use crate::primitive::Primitive;

/// Applies an operator to two numbers. On integers it gives an `xs:integer`, but for `div`.
pub fn apply(operator: Arithmetic, left: Expr, right: Expr) -> Expr {
    let ty = match common_type(left.ty(), right.ty()) {
        Some(ty) if !ty.is_integer() => ty,
        _ if operator == Div => Primitive::Decimal,
        _ => Primitive::Integer,
    };
    let promote = |side: Expr| if ty.is_integer() { side } else { cast(side, ty) };
    let (left, right) = (promote(left), promote(right));
    let range = left.range().zip(right.range()).and_then(|(a, b)| a.apply(operator, b));
    let is_machine = range.is_some() && (left.constant().is_none() || right.constant().is_none());
    match (operator, ty) {
        (Idiv, Primitive::Float) => call!(rt::expr::float_idiv, left, right),
        (Idiv, Primitive::Double) => call!(rt::expr::double_idiv, left, right),
        (Idiv, Primitive::Decimal) => call!(rt::expr::decimal_idiv, left, right),
        (Mod, Primitive::Decimal) => call!(rt::expr::decimal_mod, left, right),
        (Idiv, _) if !is_machine => call!(rt::expr::integer_idiv, left, right),
        (Mod, Primitive::Integer) if !is_machine => call!(rt::expr::integer_mod, left, right),
        _ => match left.constant().zip(right.constant()).and_then(|(a, b)| fold(operator, a, b)) {
            Some(result) => Expr::folded(result, ty),
            None => Expr::strict(ty, Kind::Arithmetic(operator, [left, right])).within(range),
        },
    }
}

fn fold(operator: Arithmetic, left: &Value, right: &Value) -> Option<Result<Value, Fault>> {
    macro_rules! fold {
        ($a:expr, $b:expr $(, $extra:pat => $symbol:tt)*) => {
            match operator {
                Add => $a + $b,
                Subtract => $a - $b,
                $($extra => $a $symbol $b,)*
                _ => return None,
            }
        };
    }
    Some(Ok(match (left, right) {
        (Value::Integer(a, _), Value::Integer(b, _)) if operator == Multiply => {
            let product = rt::expr::integer_times(a.clone(), b.clone());
            return Some(product.map(|product| Value::Integer(product, Primitive::Integer)));
        }
        (Value::Decimal(a), Value::Decimal(b)) if operator == Multiply => {
            return Some(rt::expr::decimal_times(a.clone(), b.clone()).map(Value::Decimal));
        }
        (Value::Integer(a, _), Value::Integer(b, _)) => {
            Value::Integer(fold!(a, b), Primitive::Integer)
        }
        (Value::Decimal(a), Value::Decimal(b)) if operator == Div => {
            return Some(rt::expr::decimal_div(a.clone(), b.clone()).map(Value::Decimal));
        }
        (Value::Decimal(a), Value::Decimal(b)) => Value::Decimal(fold!(a, b)),
        (Value::Float(a), Value::Float(b)) => {
            Value::Float(fold!(a, b, Multiply => *, Div => /, Mod => %))
        }
        (Value::Double(a), Value::Double(b)) => {
            Value::Double(fold!(a, b, Multiply => *, Div => /, Mod => %))
        }
        _ => return None,
    }))
}

/// Unary minus.
pub fn negate(value: Expr) -> Expr {
    let ty = if value.ty().is_integer() { Primitive::Integer } else { value.ty() };
    let range = value.range().map(Range::negated);
    match value.constant() {
        Some(Value::Integer(value, _)) => integer_literal(-value),
        Some(Value::Decimal(value)) => Expr::value(Value::Decimal(-value)),
        Some(Value::Float(value)) => Expr::value(Value::Float(-value)),
        Some(Value::Double(value)) => Expr::value(Value::Double(-value)),
        _ => Expr::strict(ty, Kind::Negate(value)).within(range),
    }
}

/// A literal has the first of `xs:int`, `xs:long` and `xs:integer` that holds it, as in Daffodil.
pub fn integer_literal(value: Integer) -> Expr {
    let holds = |ty: &Primitive| {
        Range::of(*ty).zip(value.to_i128()).is_some_and(|(range, value)| range.contains(value))
    };
    let ty = [Primitive::Int, Primitive::Long].into_iter().find(holds);
    Expr::value(Value::Integer(value, ty.unwrap_or(Primitive::Integer)))
}

/// The integer part of a decimal such as `../n div 4 + 5`, computed on integers alone.
pub fn truncated_quotient(value: &Expr) -> Option<Expr> {
    fraction(value).map(|(numerator, denominator)| apply(Idiv, numerator, denominator))
}

/// A decimal as an integer over an integer.
fn fraction(value: &Expr) -> Option<(Expr, Expr)> {
    let Kind::Arithmetic(operator, [left, right]) = value.kind() else { return None };
    if *operator == Div {
        return whole(left).zip(whole(right));
    }
    let (term, quotient, term_is_first) = match whole(left) {
        Some(term) => (term, right, true),
        None => (whole(right)?, left, false),
    };
    let (numerator, denominator) = fraction(quotient).filter(|(_, d)| d.constant().is_some())?;
    let term =
        if *operator == Multiply { term } else { apply(Multiply, term, denominator.clone()) };
    let (left, right) = if term_is_first { (term, numerator) } else { (numerator, term) };
    Some((apply(*operator, left, right), denominator))
}

/// The integer that a decimal was promoted from.
fn whole(value: &Expr) -> Option<Expr> {
    match value.kind() {
        Kind::Convert { value, .. } => Some(value.clone()),
        Kind::Constant(Value::Decimal(value)) => value.try_into().ok().map(integer_literal),
        _ => None,
    }
}

/// `fn:abs`.
pub fn abs(value: Expr) -> Expr {
    match value.ty() {
        Primitive::Float => call!(f32::abs, value),
        Primitive::Double => call!(f64::abs, value),
        Primitive::Decimal => call!(rt::expr::decimal_abs, value),
        _ if value.range().is_some_and(|range| range.low >= 0) => value,
        _ => {
            let range = value.range().and_then(|r| Range::new(0, r.high.max(-r.low)));
            match range.filter(|range| range.high <= i64::MAX.into()) {
                Some(_) if value.constant().is_none() => call!(i64::abs, value).within(range),
                _ => call!(rt::expr::integer_abs, value),
            }
        }
    }
}

/// The functions that round to a whole number.
#[derive(Clone, Copy)]
pub enum Rounding {
    Floor,
    Ceiling,
    Nearest,
}

pub fn round(rounding: Rounding, value: Expr) -> Expr {
    let ty = value.ty();
    // A whole double that came from a float is a float again without loss.
    match (rounding, ty) {
        _ if ty.is_integer() => value,
        (Rounding::Floor, Primitive::Decimal) => call!(rt::expr::decimal_floor, value),
        (Rounding::Ceiling, Primitive::Decimal) => call!(rt::expr::decimal_ceiling, value),
        (Rounding::Nearest, Primitive::Decimal) => call!(rt::expr::decimal_round, value),
        (Rounding::Floor, _) => cast(call!(rt::expr::floor, value), ty),
        (Rounding::Ceiling, _) => cast(call!(rt::expr::ceiling, value), ty),
        (Rounding::Nearest, _) => cast(call!(rt::expr::round, value), ty),
    }
}

/// `fn:round-half-to-even`. Unless `is_exact`, a float is rounded as the digits that it prints as.
pub fn round_half_to_even(value: Expr, precision: Expr, is_exact: bool) -> Expr {
    match value.ty() {
        Primitive::Float if !is_exact => call!(rt::expr::float_round_digits, value, precision),
        Primitive::Double if !is_exact => call!(rt::expr::double_round_digits, value, precision),
        Primitive::Float => call!(rt::expr::float_round_half_to_even, value, precision),
        Primitive::Double => call!(rt::expr::double_round_half_to_even, value, precision),
        ty if ty.is_integer() && precision.as_i128().is_some_and(|places| places >= 0) => value,
        ty => {
            let rounded = call!(rt::expr::decimal_round_half_to_even, value, precision);
            if ty.is_integer() { cast(rounded, Primitive::Integer) } else { rounded }
        }
    }
}
