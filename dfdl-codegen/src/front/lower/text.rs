//! The content of simple elements that are text: padding, trimming and escaping (section 13.2).

use dfdl_runtime::__internal::{self as rt, Atom, Pad, Padding, TextLayout, Truncation, literal};

use super::element::amount;
use super::frame::Lowerer;
use super::framing::{assumable, is_manually_aligned, malformed};
use super::simple::{max_length, simple_type, wrong_kind};
use super::{Lowering, boolean, calendar, escape, number};
use crate::diagnostic::Result;
use crate::dialect::Switch;
use crate::front::property::{Justification, LengthKind, PadKind, Properties, Property, Units};
use crate::front::schema::{Element, SimpleType};
use crate::plan::{Alignment, Charset, Content, Conversion, Framing, Length, Text, Unit};
use crate::primitive::Primitive;

impl Lowerer<'_> {
    pub(super) fn text(
        &mut self,
        source: &Element,
        primitive: Primitive,
        kind: LengthKind,
        framing: &mut Framing,
    ) -> Result<(Content, Length)> {
        let properties = &source.properties;
        if assumable(
            properties,
            Property::TextBidi,
            self.options.tunables.require_text_bidi_property,
        )? {
            let message = "dfdl:textBidi must be `no`: DFDL 1.0 reserves `yes` for a later version";
            return Err(properties.error(Property::TextBidi, message));
        }
        let charset = self.text_charset(properties, framing)?;
        let encoding = charset.encoding();
        let conversion = match primitive {
            Primitive::String => Conversion::String,
            Primitive::AnyUri => Conversion::Object,
            Primitive::Boolean => {
                Conversion::Boolean(boolean::text(source, primitive, encoding, self)?)
            }
            _ if primitive.is_calendar() => {
                Conversion::Calendar(calendar::text(source, primitive, encoding, self)?)
            }
            _ => Conversion::Number(number::text(source, primitive, encoding, self)?),
        };
        let length = match kind {
            LengthKind::Implicit => {
                self.implicit_text_length(source, primitive, &conversion, &charset)?
            }
            _ => self.length(source, kind, true, framing)?,
        };
        let mut text = Text {
            alignment: Alignment::new(charset.alignment_bits()),
            is_manually_aligned: is_manually_aligned(properties)?,
            trim: Padding::NONE,
            trim_bytes: None,
            layout: TextLayout::PLAIN,
            truncation: Truncation::Refuse,
            must_fill_length: false,
            decodes_fragment: is_found_by_decoding(&length) || self.has(Switch::DecodeFragments),
            min_length: (0, charset.unit()),
            escape: None,
            conversion,
        };
        let pad_kind = if self.parses() { Property::TextTrimKind } else { Property::TextPadKind };
        if properties.keyword::<PadKind>(pad_kind)? == PadKind::PadChar {
            self.padding(source, &length, &charset, &mut text)?;
        }
        if self.unparses()
            && primitive == Primitive::String
            && matches!(length, Length::Specified { .. } | Length::EndOfParent)
            && properties.flag(Property::TruncateSpecifiedLengthString)?
        {
            text.truncation = match properties.keyword(Property::TextStringJustification)? {
                Justification::Left => Truncation::Right,
                Justification::Right => Truncation::Left,
                Justification::Center => Truncation::Refuse,
            };
        }
        text.must_fill_length = text.layout.pad == Pad::None
            && length.fixed_amount().is_some()
            && !self.has(Switch::FillShortText);
        if kind == LengthKind::Delimited {
            text.escape = escape::lower(properties, self)?;
        }

        Ok((Content::Text(Box::new(text)), length))
    }

    fn implicit_text_length(
        &self,
        source: &Element,
        primitive: Primitive,
        conversion: &Conversion,
        charset: &Charset,
    ) -> Result<Length> {
        let properties = &source.properties;
        let refuse =
            |what: &str| wrong_kind(properties, LengthKind::Implicit, what).section("12.3.3");
        let count = match conversion {
            Conversion::String => {
                let is_wide = charset.encoding().is_some() && charset.unit() != Unit::Bits(8);
                if is_wide && properties.keyword::<Units>(Property::LengthUnits)? == Units::Bytes {
                    return Err(refuse("a string whose dfdl:lengthUnits is `bytes` and whose characters are not single bytes"));
                }
                max_length(source, primitive)?
            }
            Conversion::Boolean(boolean) => boolean.implicit_length_characters().ok_or_else(|| {
                refuse("a boolean with a computed dfdl:textBooleanTrueRep or dfdl:textBooleanFalseRep")
            })?,
            _ => return Err(refuse(&format!("an {primitive} that is text"))),
        };
        Ok(Length::Specified { amount: amount(count), unit: charset.unit() })
    }

    fn padding(
        &mut self,
        source: &Element,
        length: &Length,
        charset: &Charset,
        text: &mut Text,
    ) -> Result<()> {
        let properties = &source.properties;
        let (justification, character) = match text.conversion {
            Conversion::String | Conversion::Object => {
                (Property::TextStringJustification, Property::TextStringPadCharacter)
            }
            Conversion::Number(_) => {
                (Property::TextNumberJustification, Property::TextNumberPadCharacter)
            }
            Conversion::Boolean(_) => {
                (Property::TextBooleanJustification, Property::TextBooleanPadCharacter)
            }
            Conversion::Calendar(_) => {
                (Property::TextCalendarJustification, Property::TextCalendarPadCharacter)
            }
        };
        let justification: Justification = properties.keyword(justification)?;
        let (left, right) =
            (justification != Justification::Left, justification != Justification::Right);
        let unit = match length {
            Length::Specified { unit, .. } => Some(*unit),
            Length::Prefixed(prefix) => Some(prefix.unit),
            _ => None,
        };
        let (pad, character) = pad(properties, character, charset, unit)?;
        let min_length = simple_type(source).and_then(SimpleType::min_length).unwrap_or(0);
        let is_wide = charset.encoding().is_some() && charset.unit() != Unit::Bits(8);
        if self.unparses() && is_wide && min_length > 0 && unit == Some(Unit::Bits(8)) {
            let message = "with dfdl:textPadKind `padChar` and dfdl:lengthUnits `bytes`, a string that has a minLength needs a single-byte encoding";
            return Err(properties.error(Property::TextPadKind, message).section("12.3.7.1.1"));
        }
        match (pad, character) {
            (_, Some(character)) => text.trim = Padding { character, left, right },
            (Pad::Byte(byte), None) => {
                text.trim_bytes = Some(rt::BytePadding { byte, left, right })
            }
            _ => {}
        }
        text.layout = TextLayout { pad, left, right };
        if self.unparses() && !matches!(length, Length::Specified { .. }) {
            text.min_length = match text.conversion {
                Conversion::String => (min_length, charset.unit()),
                _ => (
                    properties.number(Property::TextOutputMinLength)?,
                    unit.unwrap_or(charset.unit()),
                ),
            };
        }
        Ok(())
    }
}

/// Such a length has no room for part of a character.
fn is_found_by_decoding(length: &Length) -> bool {
    match length {
        Length::Specified { unit, .. } => *unit == Unit::Character,
        Length::Prefixed(prefix) => prefix.unit == Unit::Character,
        _ => matches!(length, Length::Pattern(_)),
    }
}

/// What is written as padding, and the character that it is read as, if there is always one.
fn pad(
    properties: &Properties,
    property: Property,
    charset: &Charset,
    unit: Option<Unit>,
) -> Result<(Pad, Option<char>)> {
    let binding = properties.require(property)?;
    let atoms = literal::parse(binding.literal()).map_err(|fault| malformed(binding, fault))?;
    match (&atoms[..], charset) {
        (&[Atom::Char(c)], Charset::Constant(charset)) => {
            let width_bits = charset.length_bits(c.encode_utf8(&mut [0; 4])).unwrap_or(8);
            if unit == Some(Unit::Bits(8)) && width_bits > charset.encoding.min_width_bits() {
                return Err(properties.error(
                    property,
                    format!("with dfdl:lengthUnits `bytes`, {property} must be a single byte"),
                ));
            }
            Ok((Pad::Character(c), Some(c)))
        }
        (&[Atom::Char(c)], _) => Ok((Pad::Character(c), Some(c))),
        (&[Atom::Byte(_)], Charset::Constant(_)) if unit == Some(Unit::Character) => {
            Err(properties.error(
                property,
                format!("{property} is a byte, so the characters counted must have a fixed width"),
            ))
        }
        (&[Atom::Byte(byte)], Charset::Constant(charset)) => {
            let width_bits = charset.encoding.min_width_bits();
            let is_packed = charset.encoding.alignment_bits() < 8;
            let charset = rt::Charset::new(charset.encoding, is_packed);
            let decoded =
                rt::Reader::new(&[byte; 4], width_bits).char_at(0, charset).ok().flatten();
            // Only a zero that is given as a character comes back after trimming (section 13.6).
            Ok((Pad::Byte(byte), decoded.map(|(c, _)| c).filter(|c| is_packed || *c != '0')))
        }
        (&[Atom::Byte(byte)], _) => Ok((Pad::Byte(byte), None)),
        _ => {
            Err(binding.error(format!("{property} must be one character or one byte value entity")))
        }
    }
}
