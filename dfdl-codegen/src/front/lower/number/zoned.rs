//! Numbers whose `dfdl:textNumberRep` is `zoned` (section 13.6.1.2).

use dfdl_runtime::__internal::Encoding;
use dfdl_runtime::__internal::number::{SignPosition, SignStyle, ZonedFormat, ZonedSigns};

use super::{is_signed, is_strict, read_pattern, rounding};
use crate::diagnostic::Result;
use crate::dialect::Switch;
use crate::front::expression;
use crate::front::lower::Lowering;
use crate::front::property::{Properties, Property, TextZonedSignStyle};
use crate::plan::Zoned;
use crate::primitive::Primitive;

pub fn lower(
    properties: &Properties,
    primitive: Primitive,
    encoding: Option<Encoding>,
    cx: &mut dyn Lowering,
) -> Result<Zoned> {
    if matches!(primitive, Primitive::Float | Primitive::Double) {
        let property = Property::TextNumberRep;
        let message = format!("{property} `zoned` cannot be used with {primitive}");
        return Err(properties.error(property, message));
    }
    let signed = is_signed(properties, primitive)?;
    let strict = is_strict(properties, Property::TextNumberCheckPolicy, cx)?;
    let pattern = read_pattern(properties, primitive)?;
    let position = sign_position(properties, signed, cx.parses() && !strict)?;
    let style = properties.find(Property::TextZonedSignStyle);
    let style = style.map(|binding| binding.keyword().map(sign_style)).transpose()?;
    let mut signs = ZonedSigns { style: SignStyle::AsciiStandard, encoding: Encoding::Ascii };
    let mut computed = None;
    match encoding {
        Some(encoding) => {
            if encoding.is_ascii_compatible() {
                properties.require(Property::TextZonedSignStyle)?;
            }
            signs = ZonedSigns::new(encoding, style)
                .map_err(|fault| properties.error(Property::Encoding, fault.to_string()))?;
        }
        None => {
            let binding = properties.require(Property::Encoding)?;
            computed = Some((expression::compile(binding, Primitive::String, cx)?, style));
        }
    }
    let format = ZonedFormat {
        position,
        signs,
        min_digits: match cx.options().tunables.dialect.has(Switch::OmitZonedZeros) {
            true => 1,
            false => pattern.positive.number.min_integer_digits(),
        },
        scale: pattern.positive.number.scale.unwrap_or(0),
        rounding: rounding(properties, &pattern, cx)?,
        strict,
        signed,
    };
    Ok(Zoned { format, computed })
}

/// Checks that the pattern keeps to the subset for zoned numbers, and finds its `+`.
fn sign_position(properties: &Properties, signed: bool, lax: bool) -> Result<Option<SignPosition>> {
    let property = Property::TextNumberPattern;
    let text = properties.require(property)?.literal();
    let error = |rule: &str| {
        let message = format!("{property} `{text}` is not valid for a zoned number: {rule}");
        Err(properties.error(property, message).section("13.6.1.2"))
    };
    let (position, digits) = match (text.strip_prefix('+'), text.strip_suffix('+')) {
        (Some(_), Some(_)) => return error("it may begin or end with `+`, but not both"),
        (Some(digits), None) => (Some(SignPosition::Leading), digits),
        (None, Some(digits)) => (Some(SignPosition::Trailing), digits),
        (None, None) => (None, text),
    };
    match digits.chars().find(|c| !matches!(c, '0'..='9' | '#' | 'V' | 'P')) {
        _ if digits.contains(';') => error("it cannot have a negative subpattern"),
        Some(c) => error(&format!("it can have only digits, `#`, `V`, `P` and one `+`, not `{c}`")),
        None if position.is_some() => Ok(position),
        None if signed => error("the type is signed, so it must begin or end with `+`"),
        None if lax => {
            error("dfdl:textNumberCheckPolicy is `lax`, so it must begin or end with `+`")
        }
        None => Ok(None),
    }
}

fn sign_style(style: TextZonedSignStyle) -> SignStyle {
    match style {
        TextZonedSignStyle::AsciiStandard => SignStyle::AsciiStandard,
        TextZonedSignStyle::AsciiTranslatedEbcdic => SignStyle::AsciiTranslatedEbcdic,
        TextZonedSignStyle::AsciiCaRealiaModified => SignStyle::AsciiCaRealiaModified,
        TextZonedSignStyle::AsciiTandemModified => SignStyle::AsciiTandemModified,
    }
}
