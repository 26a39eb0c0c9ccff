//! `dfdl:lengthKind` (section 12.3).

use std::rc::Rc;

use super::element::amount;
use super::frame::{Lowerer, Place};
use super::{Lowering, facet};
use crate::diagnostic::Result;
use crate::expr::{self, Expr};
use crate::front::property::{Binding, LengthKind, Properties, Property, Units};
use crate::front::schema::{Element, Type};
use crate::front::shape::ValueType;
use crate::plan::{Framing, Length, Prefix, Unit};
use crate::primitive::Primitive;

impl Lowerer<'_> {
    /// Any kind but `implicit`, which depends on the type.
    pub(super) fn length(
        &mut self,
        source: &Element,
        kind: LengthKind,
        allows_characters: bool,
        framing: &mut Framing,
    ) -> Result<Length> {
        let properties = &source.properties;
        Ok(match kind {
            LengthKind::Explicit => {
                let binding = properties.require(Property::Length)?;
                let amount = match binding.expression() {
                    Some(_) => self.computed_length(binding)?,
                    None => amount(binding.number()?),
                };
                Length::Specified {
                    amount,
                    unit: self.unit(properties, allows_characters, framing)?,
                }
            }
            LengthKind::Prefixed => {
                let unit = self.unit(properties, allows_characters, framing)?;
                Length::Prefixed(Box::new(self.prefix(source, unit)?))
            }
            LengthKind::Pattern if self.unparses() => Length::Pattern(None),
            LengthKind::Pattern => {
                let charset = self.charset_of(properties, framing)?;
                Length::Pattern(Some(
                    self.pattern(properties.require(Property::LengthPattern)?, &charset)?,
                ))
            }
            LengthKind::Delimited => Length::Delimited,
            LengthKind::EndOfParent => Length::EndOfParent,
            LengthKind::Implicit => Length::Implicit,
        })
    }

    /// A negative length is a Schema Definition Error, not the Processing Error of a failed cast.
    fn computed_length(&mut self, binding: &Binding) -> Result<Expr> {
        let length = self.expression(binding, Primitive::Integer)?;
        match length.bounds() {
            Some((_, ..0)) if length.constant().is_some() => {
                Err(binding.error("dfdl:length must not be negative"))
            }
            Some((0.., _)) => Ok(expr::cast(length, Primitive::UnsignedLong)),
            _ => Ok(expr::cast(length, Primitive::Long)),
        }
    }

    pub(super) fn unit(
        &mut self,
        properties: &Properties,
        allows_characters: bool,
        framing: &mut Framing,
    ) -> Result<Unit> {
        match properties.keyword(Property::LengthUnits)? {
            Units::Bits => Ok(Unit::Bits(1)),
            Units::Bytes => Ok(Unit::Bits(8)),
            Units::Characters if allows_characters => {
                Ok(self.charset_of(properties, framing)?.unit())
            }
            Units::Characters => {
                let message =
                    "dfdl:lengthUnits must be `bits` or `bytes` for an element that is binary";
                Err(properties.error(Property::LengthUnits, message).section("12.3.7.2"))
            }
        }
    }

    fn prefix(&mut self, source: &Element, unit: Unit) -> Result<Prefix> {
        let properties = &source.properties;
        let name = &properties.require(Property::PrefixLengthType)?.text;
        let broken = |rule: &str| {
            let message = format!("`{name}` is a dfdl:prefixLengthType, so it {rule}");
            Err(properties.error(Property::PrefixLengthType, message))
        };
        let Some((prefix, Type::Simple(simple))) =
            source.prefix_type.as_ref().map(|it| (it, &it.ty))
        else {
            return broken("must be a simple type");
        };
        let (primitive, own) = (simple.primitive, &prefix.properties);
        let kind = own.keyword::<LengthKind>(Property::LengthKind)?;
        let includes_itself = properties.flag(Property::PrefixIncludesPrefixLength)?;
        match kind {
            _ if !primitive.is_integer() => return broken("must be an integer type"),
            _ if !prefix.statements.is_empty() => {
                return broken("must have no assert, discriminator or dfdl:setVariable");
            }
            LengthKind::Delimited | LengthKind::EndOfParent | LengthKind::Pattern => {
                return broken(&format!("must not have dfdl:lengthKind `{kind}`"));
            }
            LengthKind::Prefixed
                if prefix.prefix_type.as_ref().is_some_and(|it| it.prefix_type.is_some()) =>
            {
                return broken("may have a prefix, but that may not have one too");
            }
            _ if includes_itself
                && own.keyword::<Units>(Property::LengthUnits)?
                    != properties.keyword(Property::LengthUnits)? =>
            {
                return broken(
                    "must have the element's dfdl:lengthUnits when dfdl:prefixIncludesPrefixLength is `yes`",
                );
            }
            _ => {}
        }
        let representation = self.representation(
            prefix,
            ValueType::Simple(primitive),
            Place::default(),
            false,
            false,
        )?;
        let framing = &representation.framing;
        if kind == LengthKind::Explicit && own.require(Property::Length)?.expression().is_some() {
            return broken("must not have a dfdl:length that is an expression");
        }
        if framing.takes_bits() {
            return broken(
                "must have no dfdl:initiator, dfdl:terminator, dfdl:leadingSkip or dfdl:trailingSkip",
            );
        }
        if !matches!(own.require(Property::Alignment)?.text.trim_ascii(), "1" | "implicit") {
            return broken("must have a dfdl:alignment of 1");
        }
        let constraints = facet::lower(prefix, self.options, &mut Vec::new())?.map(Rc::new);
        Ok(Prefix { primitive, representation, constraints, includes_itself, unit })
    }
}
