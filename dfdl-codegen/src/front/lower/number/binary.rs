//! Numbers with a binary representation (sections 12.3.7.2, 13.7 and 13.8).

use dfdl_runtime::__internal::number::FloatRep;
use dfdl_runtime::__internal::{BinaryFormat, PackedFormat, PackedKind, SignCodes};

use super::{is_signed, is_strict};
use crate::diagnostic::{Code, Diagnostic, Result, Warning};
use crate::dialect::Switch;
use crate::front::lower::Lowering;
use crate::front::property::{BinaryFloatRep, BinaryNumberRep, Binding, LengthKind};
use crate::front::property::{Properties, Property, Units};
use crate::front::schema::Element;
use crate::plan::Computed;
use crate::plan::{BinaryNumber, NumberKind};
use crate::primitive::Primitive;

/// Lowers a binary float, a packed decimal of any type, or a base-2 number of no fixed size.
pub fn binary(
    element: &Element,
    primitive: Primitive,
    cx: &mut dyn Lowering,
) -> Result<BinaryNumber> {
    let properties = &element.properties;
    if matches!(primitive, Primitive::Float | Primitive::Double) {
        return Ok(BinaryNumber { primitive, kind: float(properties, primitive, cx)? });
    }
    let rep = properties.keyword(Property::BinaryNumberRep)?;
    let signed = is_signed(properties, primitive)?;
    let scale = if primitive == Primitive::Decimal { virtual_point(properties, cx)? } else { 0 };
    check_bits_of_big_integer(properties, primitive, cx)?;
    let packed = |kind| NumberKind::Packed(PackedFormat { kind, signed, scale });
    let kind = match rep {
        BinaryNumberRep::Binary => base_2(properties, BinaryFormat { signed, scale }, cx),
        BinaryNumberRep::Packed => packed(PackedKind::Packed(sign_codes(properties, cx)?)),
        BinaryNumberRep::Ibm4690Packed => packed(PackedKind::Ibm4690),
        BinaryNumberRep::Bcd if signed && primitive.width_bits().is_some() => {
            let property = Property::BinaryNumberRep;
            let message = format!("{property} `bcd` has no sign, so it is not for {primitive}");
            return Err(properties.error(property, message));
        }
        BinaryNumberRep::Bcd => packed(PackedKind::Bcd),
    };
    Ok(BinaryNumber { primitive, kind })
}

impl BinaryNumber {
    /// Checks a constant length. Generated code checks a computed one.
    pub(in crate::front) fn check_length_bits(
        &self,
        length_bits: u64,
        properties: &Properties,
    ) -> Result<()> {
        let (wanted, section) = match (&self.kind, self.implicit_length_bits()) {
            (NumberKind::Float(_), Some(width_bits)) if length_bits != width_bits => {
                (format!("{width_bits} bits"), "13.8")
            }
            // Existing schemas expect a processing error of a decimal that is too short.
            (NumberKind::Base2 { .. }, _) if self.primitive == Primitive::Decimal => return Ok(()),
            (NumberKind::Base2 { needs_two_bits: true, .. }, _) if length_bits < 2 => {
                ("at least 2 bits".to_owned(), "12.3.7.2.1")
            }
            (NumberKind::Base2 { .. }, _) if length_bits == 0 => {
                ("at least 1 bit".to_owned(), "12.3.7.2.1")
            }
            (NumberKind::Packed(_), _) if !length_bits.is_multiple_of(4) => {
                ("a multiple of 4 bits".to_owned(), "12.3.7.2.3")
            }
            _ => return Ok(()),
        };
        let (property, primitive) = (Property::Length, self.primitive);
        let message = format!(
            "the {property} of this binary {primitive} must be {wanted}, not {length_bits}"
        );
        Err(properties.error(property, message).section(section))
    }
}

/// Whether the length is explicit or prefixed, and counted in bits.
fn is_measured_in_bits(properties: &Properties) -> bool {
    let kind = properties.keyword(Property::LengthKind);
    matches!(kind, Ok(LengthKind::Explicit | LengthKind::Prefixed))
        && matches!(properties.keyword(Property::LengthUnits), Ok(Units::Bits))
}

/// `dfdl:length`, if it applies and is in bits.
fn explicit_bits(properties: &Properties) -> Option<&Binding> {
    let is_explicit = matches!(properties.keyword(Property::LengthKind), Ok(LengthKind::Explicit));
    properties.find(Property::Length).filter(|_| is_explicit && is_measured_in_bits(properties))
}

fn float(
    properties: &Properties,
    primitive: Primitive,
    cx: &mut dyn Lowering,
) -> Result<NumberKind> {
    // The specification allows only bytes, but existing schemas give a constant length in bits.
    if let Some(length) = explicit_bits(properties).filter(|length| length.expression().is_some())
        && crate::front::expression::compile(length, Primitive::UnsignedLong, cx)?
            .constant()
            .is_none()
    {
        let property = Property::LengthUnits;
        let message =
            format!("{property} must be `bytes` for a binary {primitive} of computed dfdl:length");
        return Err(properties.error(property, message).section("12.3.7.2.2"));
    }
    let binding = properties.require(Property::BinaryFloatRep)?;
    let read = |text: &str| {
        Ok(match (Binding { text: text.into(), ..binding.clone() }).keyword()? {
            BinaryFloatRep::Ieee => FloatRep::Ieee,
            BinaryFloatRep::Ibm390Hex => FloatRep::Ibm390Hex,
        })
    };
    Computed::lower(binding, cx, read).map(NumberKind::Float)
}

fn base_2(properties: &Properties, format: BinaryFormat, cx: &mut dyn Lowering) -> NumberKind {
    let allows_one_bit = cx.options().tunables.allow_signed_integer_length_1_bit;
    if format.signed
        && allows_one_bit
        && let Some(length) = explicit_bits(properties).filter(|length| length.number() == Ok(1))
    {
        let message = "a signed binary number should have a dfdl:length of at least 2 bits";
        let warning =
            Diagnostic::warning(Warning::SignedBinaryIntegerLength1Bit, length.span, message);
        cx.warn(
            warning
                .section("12.3.7.2.1")
                .breaching(Switch::AcceptCommonBreaches, Code::PropertyRule),
        );
    }
    NumberKind::Base2 { format, needs_two_bits: format.signed && !allows_one_bit }
}

fn check_bits_of_big_integer(
    properties: &Properties,
    primitive: Primitive,
    cx: &mut dyn Lowering,
) -> Result<()> {
    let is_big = matches!(primitive, Primitive::Integer | Primitive::NonNegativeInteger);
    if !is_big || !is_measured_in_bits(properties) {
        return Ok(());
    }
    let property = Property::LengthUnits;
    let message = format!("{property} `bits` is for integers of a fixed size, not for {primitive}");
    if !cx.options().tunables.allow_big_integer_bits {
        return Err(properties.error(property, message));
    }
    let warning =
        Diagnostic::warning(Warning::DeprecatedBigIntegerBits, properties.span(), message);
    cx.warn(warning.property(property).breaching(Switch::AcceptCommonBreaches, Code::PropertyRule));
    Ok(())
}

fn virtual_point(properties: &Properties, cx: &dyn Lowering) -> Result<i16> {
    let property = Property::BinaryDecimalVirtualPoint;
    let binding = properties.require(property)?;
    let point: i32 = binding.text.trim_ascii().parse().map_err(|_| {
        binding.error(format!("{property} must be an integer, not `{}`", binding.text))
    })?;
    let tunables = &cx.options().tunables;
    let min = tunables.min_binary_decimal_virtual_point.max(i16::MIN.into());
    let max = tunables.max_binary_decimal_virtual_point.min(i16::MAX.into());
    if !(min..=max).contains(&point) {
        let message = format!("{property} {point} is beyond the limits of {min} and {max}");
        return Err(Diagnostic::error(Code::Limit, binding.span, message).property(property).help(
            "the tunables minBinaryDecimalVirtualPoint and maxBinaryDecimalVirtualPoint set them",
        ));
    }
    Ok(point as i16)
}

pub fn sign_codes(properties: &Properties, cx: &dyn Lowering) -> Result<SignCodes> {
    let property = Property::BinaryPackedSignCodes;
    let binding = properties.require(property)?;
    SignCodes::parse(&binding.text, is_strict(properties, Property::BinaryNumberCheckPolicy, cx)?)
        .map_err(|fault| binding.error(format!("{property} is not valid: {fault}")))
}
