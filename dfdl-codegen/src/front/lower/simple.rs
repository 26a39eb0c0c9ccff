//! The content of simple elements that are not text (section 13).

use dfdl_runtime::__internal::{self as rt, BitOrder, ByteOrder};

use super::element::amount;
use super::frame::Lowerer;
use super::framing::lenient;
use super::{calendar, number};
use crate::diagnostic::{Code, Diagnostic, Result, Warning};
use crate::dialect::Switch;
use crate::front::property::{
    BinaryNumberRep, LengthKind, ObjectKind, Properties, Property, Representation,
};
use crate::front::schema::{Element, SimpleType, Type};
use crate::plan::Computed;
use crate::plan::{Binary, BinaryKind, Content, Framing, Length, Unit};
use crate::primitive::Primitive;

pub(super) fn simple_type(source: &Element) -> Option<&SimpleType> {
    if let Type::Simple(simple) = &source.ty { Some(simple) } else { None }
}

/// The error for a length kind that the type and its representation do not allow.
pub(super) fn wrong_kind(properties: &Properties, kind: LengthKind, what: &str) -> Diagnostic {
    properties
        .error(Property::LengthKind, format!("dfdl:lengthKind `{kind}` is not allowed for {what}"))
}

/// The implicit length of a string or an `xs:hexBinary`.
pub(super) fn max_length(source: &Element, primitive: Primitive) -> Result<u64> {
    let length = |simple: &SimpleType| {
        simple.max_length().filter(|max| *max == simple.min_length().unwrap_or(0))
    };
    simple_type(source).and_then(length).ok_or_else(|| {
        let what = format!("an {primitive} without a `length` facet, or a `minLength` and a `maxLength` that are equal");
        wrong_kind(&source.properties, LengthKind::Implicit, &what).section("5.3.2") })
}

impl Lowerer<'_> {
    pub(super) fn simple_content(
        &mut self,
        source: &Element,
        primitive: Primitive,
        kind: LengthKind,
        framing: &mut Framing,
    ) -> Result<(Content, Length)> {
        match primitive {
            Primitive::HexBinary => self.bytes(source, primitive, kind, framing),
            Primitive::AnyUri => match source.properties.keyword(Property::ObjectKind)? {
                _ if kind != LengthKind::Explicit => {
                    Err(wrong_kind(&source.properties, kind, "a large object"))
                }
                ObjectKind::Bytes => self.bytes(source, primitive, kind, framing),
                ObjectKind::Chars => self.text(source, primitive, kind, framing),
            },
            Primitive::String => self.text(source, primitive, kind, framing),
            _ => match source.properties.keyword(Property::Representation)? {
                Representation::Text => self.text(source, primitive, kind, framing),
                Representation::Binary => self.binary(source, primitive, kind, framing),
            },
        }
    }

    fn bytes(
        &mut self,
        source: &Element,
        primitive: Primitive,
        kind: LengthKind,
        framing: &mut Framing,
    ) -> Result<(Content, Length)> {
        let is_object = primitive == Primitive::AnyUri;
        let length = match kind {
            LengthKind::Implicit => Length::Specified {
                amount: amount(max_length(source, primitive)?),
                unit: Unit::Bits(8),
            },
            _ => self.length(source, kind, false, framing)?,
        };
        let min_length_bytes = simple_type(source).and_then(SimpleType::min_length).unwrap_or(0);
        let max_length_bytes =
            (!is_object).then_some(self.options.tunables.max_hex_binary_length_in_bytes);
        Ok((Content::Bytes { min_length_bytes, max_length_bytes }, length))
    }

    fn binary(
        &mut self,
        source: &Element,
        primitive: Primitive,
        kind: LengthKind,
        framing: &mut Framing,
    ) -> Result<(Content, Length)> {
        let properties = &source.properties;
        let binary = self.binary_kind(source, primitive)?;
        let what = format!("this binary {primitive}");
        let length = match kind {
            LengthKind::Implicit => {
                let length_bits = binary
                    .implicit_length_bits()
                    .ok_or_else(|| wrong_kind(properties, kind, &what).section("12.3.3"))?;
                Length::Specified { amount: amount(length_bits), unit: Unit::Bits(1) }
            }
            LengthKind::Delimited | LengthKind::EndOfParent if !binary.is_packed() => {
                return Err(wrong_kind(properties, kind, &format!("{what}, which is not packed"))
                    .section("12.3.2.2"));
            }
            _ => self.length(source, kind, false, framing)?,
        };
        if let (Some(count), Length::Specified { unit: Unit::Bits(unit_bits), .. }) =
            (length.fixed_amount(), &length)
        {
            self.check_length_bits(&binary, count.saturating_mul(*unit_bits), properties)?;
        }
        let byte_order = self.byte_order(properties, &length)?;
        Ok((Content::Binary(Box::new(Binary { kind: binary, byte_order })), length))
    }

    fn binary_kind(&mut self, source: &Element, primitive: Primitive) -> Result<BinaryKind> {
        let properties = &source.properties;
        Ok(match primitive.width_bits() {
            Some(width_bits)
                if properties.keyword::<BinaryNumberRep>(Property::BinaryNumberRep)?
                    == BinaryNumberRep::Binary =>
            {
                let needs_two = primitive.is_signed()
                    && !self.options.tunables.allow_signed_integer_length_1_bit;
                BinaryKind::Integer {
                    primitive,
                    min_bits: 1 + u64::from(needs_two),
                    max_bits: width_bits.into(),
                }
            }
            _ if primitive == Primitive::Boolean => boolean(properties)?,
            _ if primitive.is_calendar() => {
                BinaryKind::Calendar(calendar::binary(source, primitive, self)?)
            }
            _ => BinaryKind::Number(number::binary(source, primitive, self)?),
        })
    }

    fn check_length_bits(
        &mut self,
        binary: &BinaryKind,
        length_bits: u64,
        properties: &Properties,
    ) -> Result<()> {
        let (min_bits, max_bits) = match binary {
            BinaryKind::Number(number) => return number.check_length_bits(length_bits, properties),
            BinaryKind::Calendar(calendar) => {
                return calendar.check_length_bits(length_bits, properties);
            }
            BinaryKind::Integer { primitive, min_bits, max_bits } => {
                if length_bits == 1 && *min_bits == 1 && primitive.is_signed() {
                    let message =
                        format!("an {primitive} of one bit has no sign, and is read as 0 or 1");
                    self.warnings.push(
                        Diagnostic::warning(
                            Warning::SignedBinaryIntegerLength1Bit,
                            properties.span(),
                            message,
                        )
                        .breaching(Switch::AcceptCommonBreaches, Code::PropertyRule),
                    );
                }
                (*min_bits, *max_bits)
            }
            BinaryKind::Boolean { true_rep, false_rep } => {
                let reps = [
                    (Property::BinaryBooleanTrueRep, *true_rep),
                    (Property::BinaryBooleanFalseRep, Some(*false_rep)),
                ];
                let is_wide = |rep: u64| (1..32).contains(&length_bits) && rep >> length_bits != 0;
                if let Some((property, _)) =
                    reps.into_iter().find(|(_, rep)| rep.is_some_and(is_wide))
                {
                    let message = format!("{property} does not fit in {length_bits} bits");
                    self.tolerate(
                        Switch::AcceptCommonBreaches,
                        properties.error(property, message),
                    );
                }
                (1, 32)
            }
        };
        if (min_bits..=max_bits).contains(&length_bits) {
            return Ok(());
        }
        let message = format!(
            "dfdl:length is {length_bits} bits, but this type takes from {min_bits} to {max_bits}"
        );
        Err(properties.error(Property::Length, message).section("12.3.7.2"))
    }

    fn byte_order(
        &mut self,
        properties: &Properties,
        length: &Length,
    ) -> Result<Computed<ByteOrder>> {
        let is_required = self.options.tunables.require_bit_order_property;
        let is_least_first =
            lenient(properties, Property::BitOrder, is_required, BitOrder::default())?
                == BitOrder::LeastSignificantBitFirst;
        let binding = properties.require(Property::ByteOrder)?;
        let order = Computed::lower(binding, self, |text| {
            rt::byte_order(text.trim_ascii()).map_err(|it| binding.error(it.to_string()))
        })?;
        match order {
            Computed::Constant(ByteOrder::BigEndian) if is_least_first => {
                let message = "dfdl:byteOrder `bigEndian` cannot be used with dfdl:bitOrder `leastSignificantBitFirst`";
                Err(properties.error(Property::ByteOrder, message).section("11.3"))
            }
            // Within one byte the two orders agree, and this one is the quicker.
            Computed::Constant(_)
                if !is_least_first && length.fixed_bits().is_some_and(|bits| bits <= 8) =>
            {
                Ok(Computed::Constant(ByteOrder::BigEndian))
            }
            order => Ok(order),
        }
    }
}

fn boolean(properties: &Properties) -> Result<BinaryKind> {
    let rep = |property| {
        let binding = properties.require(property)?;
        let value = binding.text.trim_ascii().parse::<u32>();
        value
            .map(u64::from)
            .map_err(|_| binding.error(format!("{property} must be an xs:unsignedInt")))
    };
    let is_open = properties.require(Property::BinaryBooleanTrueRep)?.text.trim_ascii().is_empty();
    let true_rep = if is_open { None } else { Some(rep(Property::BinaryBooleanTrueRep)?) };
    let false_rep = rep(Property::BinaryBooleanFalseRep)?;
    if true_rep == Some(false_rep) {
        let message = "dfdl:binaryBooleanTrueRep and dfdl:binaryBooleanFalseRep must differ";
        return Err(properties.error(Property::BinaryBooleanTrueRep, message));
    }
    Ok(BinaryKind::Boolean { true_rep, false_rep })
}
