//! The representations of numbers (sections 13.5 to 13.8).

mod binary;
mod pattern;
mod standard;
mod symbols;
#[cfg(test)]
mod tests;
mod zoned;

pub use binary::{binary, sign_codes};
use dfdl_runtime::__internal::number::{RadixFormat, Rounding};
use dfdl_runtime::__internal::{Decimal, Encoding, RoundingMode};

use self::pattern::Pattern;
use super::Lowering;
use crate::diagnostic::{Code, Diagnostic, Result, Warning};
use crate::dialect::Switch;
use crate::front::property::{CheckPolicy, Properties, Property};
use crate::front::property::{TextNumberRep, TextNumberRounding, TextNumberRoundingMode};
use crate::front::schema::Element;
use crate::plan::{TextKind, TextNumber};
use crate::primitive::Primitive;

/// Lowers a text number. `encoding` is `None` if it is computed.
pub fn text(
    element: &Element,
    primitive: Primitive,
    encoding: Option<Encoding>,
    cx: &mut dyn Lowering,
) -> Result<TextNumber> {
    let properties = &element.properties;
    let kind = match properties.keyword(Property::TextNumberRep)? {
        TextNumberRep::Zoned => {
            TextKind::Zoned(Box::new(zoned::lower(properties, primitive, encoding, cx)?))
        }
        TextNumberRep::Standard => match radix(properties, primitive, cx)? {
            Some(radix) => TextKind::Radix(radix),
            None => TextKind::Standard(Box::new(standard::lower(properties, primitive, cx)?)),
        },
    };
    Ok(TextNumber { primitive, kind })
}

/// `dfdl:textStandardBase`, unless it is 10.
fn radix(
    properties: &Properties,
    primitive: Primitive,
    cx: &mut dyn Lowering,
) -> Result<Option<RadixFormat>> {
    let property = Property::TextStandardBase;
    if properties.find(property).is_none()
        && !cx.options().tunables.require_text_standard_base_property
    {
        let message = format!("{property} is not defined, and is taken as 10");
        let warning =
            Diagnostic::warning(Warning::TextStandardBaseUndefined, properties.span(), message);
        cx.warn(
            warning
                .property(property)
                .breaching(Switch::AcceptCommonBreaches, Code::MissingProperty),
        );
        return Ok(None);
    }
    let base = properties.number(property)?;
    let radix = match base {
        10 => return Ok(None),
        2 => RadixFormat::Binary,
        8 => RadixFormat::Octal,
        16 => RadixFormat::Hexadecimal,
        _ => {
            let message = format!("{property} must be 2, 8, 10 or 16, not {base}");
            return Err(properties.error(property, message));
        }
    };
    if !primitive.is_integer() {
        let message = format!("{property} must be 10 for {primitive}, not {base}");
        return Err(properties.error(property, message));
    }
    Ok(Some(radix))
}

/// Whether the element can be negative (section 13.5).
fn is_signed(properties: &Properties, primitive: Primitive) -> Result<bool> {
    match primitive {
        Primitive::Decimal => properties.flag(Property::DecimalSigned),
        _ => Ok(primitive.is_signed()),
    }
}

/// Whether a check policy is `strict`. Only parsing needs one.
fn is_strict(properties: &Properties, policy: Property, cx: &dyn Lowering) -> Result<bool> {
    Ok(cx.parses() && properties.keyword::<CheckPolicy>(policy)? == CheckPolicy::Strict)
}

/// Parses `dfdl:textNumberPattern`, and checks it against the type.
fn read_pattern(properties: &Properties, primitive: Primitive) -> Result<Pattern> {
    let property = Property::TextNumberPattern;
    let binding = properties.require(property)?;
    let pattern = Pattern::parse(binding.literal()).map_err(|reason| {
        binding.error(format!("{property} `{}` is malformed: {reason}", binding.text))
    })?;
    if pattern.positive.number.scale.is_some() && primitive.is_integer() {
        let message = format!(
            "{property} can have `V` or `P` only for xs:decimal, xs:float and xs:double, \
             not for {primitive}"
        );
        return Err(properties.error(property, message));
    }
    Ok(pattern)
}

/// How the number in the data is rounded. Only unparsing rounds.
fn rounding(properties: &Properties, pattern: &Pattern, cx: &dyn Lowering) -> Result<Rounding> {
    if !cx.unparses() {
        return Ok(Rounding::DEFAULT);
    }
    let number = &pattern.positive.number;
    let (mode, property, increment, shift) =
        match properties.keyword(Property::TextNumberRounding)? {
            TextNumberRounding::Pattern => {
                (RoundingMode::HalfEven, Property::TextNumberPattern, number.increment(), 0)
            }
            TextNumberRounding::Explicit => (
                rounding_mode(properties.keyword(Property::TextNumberRoundingMode)?),
                Property::TextNumberRoundingIncrement,
                explicit_increment(properties)?,
                number.scale.unwrap_or(0),
            ),
        };
    let increment = (increment * Decimal::new(1, -shift)).normalized();
    // Rounding to the last digit of the pattern leaves nothing of a finer increment, and rounding
    // twice could move a value to the wrong neighbour.
    let half_of_last_digit = Decimal::new(5, number.fraction.len() as i16 + 1);
    if increment.is_zero() || number.significant.is_none() && increment <= half_of_last_digit {
        return Ok(Rounding { mode, increment: None });
    }
    let digits = u64::try_from(increment.unscaled()).map_err(|_| {
        let message = format!("the rounding increment of {property} has more than 19 digits");
        properties.error(property, message)
    })?;
    // Rounding to the last digit is done in any case, and without an increment it is faster.
    let is_last_digit = number.significant.is_none()
        && number.exponent.is_none()
        && increment == Decimal::new(1, number.fraction.len() as i16);
    Ok(Rounding { mode, increment: (!is_last_digit).then_some((digits, increment.scale())) })
}

fn explicit_increment(properties: &Properties) -> Result<Decimal> {
    let property = Property::TextNumberRoundingIncrement;
    let binding = properties.require(property)?;
    let increment = binding.text.parse::<Decimal>().ok();
    increment.filter(|value| !value.is_negative() && value.to_f64().is_finite()).ok_or_else(|| {
        binding.error(format!(
            "{property} must be a finite xs:double that is not negative, not `{}`",
            binding.text
        ))
    })
}

fn rounding_mode(mode: TextNumberRoundingMode) -> RoundingMode {
    match mode {
        TextNumberRoundingMode::RoundCeiling => RoundingMode::Ceiling,
        TextNumberRoundingMode::RoundFloor => RoundingMode::Floor,
        TextNumberRoundingMode::RoundDown => RoundingMode::Down,
        TextNumberRoundingMode::RoundUp => RoundingMode::Up,
        TextNumberRoundingMode::RoundHalfEven => RoundingMode::HalfEven,
        TextNumberRoundingMode::RoundHalfDown => RoundingMode::HalfDown,
        TextNumberRoundingMode::RoundHalfUp => RoundingMode::HalfUp,
        TextNumberRoundingMode::RoundUnnecessary => RoundingMode::Unnecessary,
    }
}
