//! Base-10 numbers whose `dfdl:textNumberRep` is `standard` (section 13.6.1.1).

use dfdl_runtime::__internal::number::{Exponent, NumberPad, PadPosition};
use dfdl_runtime::__internal::number::{Precision, StandardFormat};

use super::pattern::{Number, Pattern};
use super::symbols;
use super::{is_signed, is_strict, read_pattern, rounding};
use crate::diagnostic::{Diagnostic, Result, Warning};
use crate::dialect::Switch;
use crate::front::lower::Lowering;
use crate::front::property::{Properties, Property};
use crate::plan::Standard;
use crate::primitive::Primitive;

/// With more integer places than this, ICU takes a pattern not to group its exponent.
const MAX_EXPONENT_STEP: u16 = 8;

pub fn lower(
    properties: &Properties,
    primitive: Primitive,
    cx: &mut dyn Lowering,
) -> Result<Standard> {
    let pattern = read_pattern(properties, primitive)?;
    let (positive, negative) = (&pattern.positive, pattern.negative.as_ref());
    // Existing schemas define dfdl:decimalSigned only for zoned and binary numbers.
    let signed = match properties.find(Property::DecimalSigned) {
        Some(_) => is_signed(properties, primitive)?,
        None => primitive.is_signed(),
    };
    if signed
        && negative.is_some_and(|n| n.prefix == positive.prefix && n.suffix == positive.suffix)
    {
        let property = Property::TextNumberPattern;
        let message = format!("{property} writes negative values just as it does positive ones");
        let span = properties.require(property)?.span;
        cx.warn(
            Diagnostic::warning(Warning::TextNumberPatternWarning, span, message)
                .property(property),
        );
    }
    let number = &positive.number;
    let symbols = symbols::lower(properties, primitive, number, cx)?;
    let rounding = rounding(properties, &pattern, cx)?;
    let strict = is_strict(properties, Property::TextNumberCheckPolicy, cx)?;
    let is_daffodil = cx.options().tunables.dialect.has(Switch::CheckNumbersAsDaffodil);
    let (min_integer_digits, precision, exponent) = digit_counts(number);
    let digits = StandardFormat {
        pad: pad(&pattern),
        grouping: number.grouping,
        min_integer_digits,
        precision,
        always_point: number.has_point && number.fraction.is_empty(),
        exponent,
        scale: number.scale.unwrap_or(0),
        rounding,
        strict,
        is_daffodil,
        has_point: (strict && is_daffodil).then_some(number.has_point),
        signed,
        ..StandardFormat::DEFAULT
    };
    let negative = match negative {
        Some(negative) => [negative.prefix.clone(), negative.suffix.clone()],
        None => [format!("-{}", positive.prefix), positive.suffix.clone()],
    };
    let positive = [positive.prefix.clone(), positive.suffix.clone()];
    Ok(Standard { positive, negative, symbols, digits })
}

fn pad(pattern: &Pattern) -> Option<NumberPad> {
    use PadPosition::{AfterPrefix, AfterSuffix, BeforePrefix, BeforeSuffix};

    let positive = &pattern.positive;
    let (character, position) = positive.pad?;
    // With no affix of its own, the positive subpattern cannot say which side of one is meant.
    let position = match (position, pattern.negative.as_ref().and_then(|negative| negative.pad)) {
        (BeforePrefix, Some((_, AfterPrefix))) if positive.prefix.is_empty() => AfterPrefix,
        (BeforeSuffix, Some((_, AfterSuffix))) if positive.suffix.is_empty() => AfterSuffix,
        _ => position,
    };
    let affixes = positive.prefix.encode_utf16().chain(positive.suffix.encode_utf16());
    Some(NumberPad { character, position, width: positive.number.width + affixes.count() })
}

/// The least integer digits, the precision and the notation. Where the specification is silent,
/// as it is on patterns with no `0`, these are ICU's.
fn digit_counts(number: &Number) -> (u16, Precision, Option<Exponent>) {
    let (min_integer, max_integer) = (number.min_integer_digits(), number.integer.len() as u16);
    let (min_fraction, max_fraction) = (number.min_fraction_digits(), number.fraction.len() as u16);
    let min_fraction = min_fraction.max((max_integer == 0).into());
    let notation = |step| {
        number.exponent.map(|(min_digits, plus_sign)| Exponent { min_digits, plus_sign, step })
    };
    if let Some((min, max)) = number.significant {
        return (1, Precision::Significant(min, max), notation(1));
    }
    if number.exponent.is_none() {
        return match (min_integer, min_fraction) {
            (0, 0) => (1, Precision::Fraction(0, max_fraction), None),
            _ => (min_integer, Precision::Fraction(min_fraction, max_fraction), None),
        };
    }
    if number.scale.is_some() {
        // There is no decimal separator, so the mantissa is a whole number that fills the pattern.
        return (max_integer, Precision::Significant(max_integer, max_integer), notation(1));
    }
    let is_grouped = max_integer > min_integer && max_integer <= MAX_EXPONENT_STEP;
    let shown = if is_grouped { 1 } else { min_integer.max(max_integer.min(1)) };
    let precision = match (min_integer, min_fraction, max_fraction) {
        (0, _, 0) => Precision::Significant(1, u16::MAX),
        (0, 0, _) => Precision::Significant(1, max_fraction + 1),
        _ => Precision::Significant(
            min_integer.min(shown) + min_fraction,
            min_integer + max_fraction,
        ),
    };
    (shown, precision, notation(if is_grouped { max_integer } else { 1 }))
}
