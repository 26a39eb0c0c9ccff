//! Puts together the representation of an element: framing, length, content, nil and empty.

use super::frame::{Lowerer, OpenEnd, Place};
use super::{Lowering, discriminator, framing, scanning};
use crate::diagnostic::{Diagnostic, Result};
use crate::front::property::{LengthKind, Property, Units};
use crate::front::schema::Element;
use crate::front::shape::{ShapeId, ValueType};
use crate::plan::{Content, EmptyReading, Framing, Length, Nil, Representation, Unit};
use crate::primitive::Primitive;

impl Lowerer<'_> {
    /// `is_counted` tells whether the length is wanted in characters.
    pub(super) fn representation(
        &mut self,
        source: &Element,
        value: ValueType,
        place: Place,
        is_hidden: bool,
        is_counted: bool,
    ) -> Result<Representation> {
        let properties = &source.properties;
        let mut framing = self.framing(properties, place)?;
        if is_counted {
            self.charset_of(properties, &mut framing)?;
        }
        let kind = properties.keyword(Property::LengthKind)?;
        let (content, length) = match value {
            ValueType::Complex(shape) => {
                self.complex_content(source, shape, kind, &mut framing, is_hidden)?
            }
            ValueType::Simple(primitive) => {
                self.simple_content(source, primitive, kind, &mut framing)?
            }
            ValueType::Enumeration(_) => {
                self.simple_content(source, Primitive::String, kind, &mut framing)?
            }
        };
        let nil = source
            .nillable
            .then(|| self.nil(source, &content, &length, &mut framing, place))
            .transpose()?;
        let mut empty = self.empty(source, &length, &framing, place)?;
        // An empty complex element keeps its delimiters if without them it would be read as nil.
        if let (Some(empty), Some(Nil::Literal { delimiters, .. }), Content::Complex(_)) =
            (&mut empty, &nil, &content)
            && self.unparses()
            && empty.delimiters == *delimiters
        {
            empty.delimiters = framing.delimiters();
        }
        let has_fill = match (&content, &length) {
            (Content::Binary(_), _) => false,
            (_, length) => matches!(length, Length::Specified { .. }),
        };
        let has_bits = !matches!(content, Content::Complex(_));
        let mandatory_bits = mandatory_alignment_bits(&content);
        let implicit_bits = implicit_alignment_bits(&content, value);
        self.finish_framing(properties, &mut framing, implicit_bits, (has_bits, has_fill))?;
        if !framing.alignment.bits.is_multiple_of(mandatory_bits)
            && !framing::is_manually_aligned(properties)?
        {
            let message = format!(
                "dfdl:alignment is {} bits, but this representation needs a multiple of {mandatory_bits}",
                framing.alignment.bits
            );
            return Err(properties.error(Property::Alignment, message).section("12.1.2"));
        }
        if framing.terminator.is_some() && self.parses() {
            let property = Property::DocumentFinalTerminatorCanBeMissing;
            framing.terminator_can_be_missing =
                framing::lenient(properties, property, false, false)?;
        }
        if !length.is_box() {
            let schemes = self.escapes.within_content(&content);
            self.warnings.extend(scanning::check_terminator(properties, &framing, &schemes));
        }
        self.check_end(source, &content, &length, &framing)?;
        let empty_reading = EmptyReading::default();
        Ok(Representation { framing, length, content, nil, empty, empty_reading })
    }

    fn complex_content(
        &mut self,
        source: &Element,
        shape: ShapeId,
        kind: LengthKind,
        framing: &mut Framing,
        is_hidden: bool,
    ) -> Result<(Content, Length)> {
        let length = match kind {
            LengthKind::Implicit => Length::Implicit,
            _ => self.length(source, kind, true, framing)?,
        };
        let needs_help = self.parses() && !self.top().is_held;
        let test = discriminator::source(&source.statements).filter(|_| needs_help);
        let lowered = self.frame(shape, is_hidden, test)?;
        if let Some(span) = lowered.wants_index {
            self.want_index(span);
        }
        let Some(open_end) = lowered.open_end else {
            return Ok((Content::Complex(lowered.id), length));
        };
        let in_characters =
            || source.properties.keyword(Property::LengthUnits) == Ok(Units::Characters);
        match kind {
            LengthKind::Implicit | LengthKind::Delimited => {
                let rule = "its parent must not have dfdl:lengthKind `implicit` or `delimited`";
                return Err(self
                    .misplaced_end(open_end.span, rule)
                    .note(source.span, "this is its parent"));
            }
            LengthKind::Explicit | LengthKind::Prefixed
                if open_end.needs_characters && !in_characters() =>
            {
                let rule = "it needs a single-byte encoding, or its parent's dfdl:lengthUnits must be `characters`";
                return Err(self.misplaced_end(open_end.span, rule));
            }
            LengthKind::EndOfParent => self.top().open_end = Some(open_end),
            _ => {}
        }
        Ok((Content::Complex(lowered.id), length))
    }

    /// The rules about what ends an element (sections 12.1, 12.2 and 12.3.6).
    fn check_end(
        &mut self,
        source: &Element,
        content: &Content,
        length: &Length,
        framing: &Framing,
    ) -> Result<()> {
        let broken = |property, message: &str| {
            Err::<(), Diagnostic>(source.properties.error(property, message))
        };
        let is_simple = !matches!(content, Content::Complex(_));
        match (length, &framing.terminator) {
            (Length::Delimited, None) if framing.trailing_skip_bits > 0 => broken(
                Property::TrailingSkip,
                "with dfdl:lengthKind `delimited`, a dfdl:trailingSkip needs a dfdl:terminator",
            ),
            (Length::Delimited, Some(terminator))
                if is_simple && terminator.value.constants().iter().any(|it| it.can_be_empty()) =>
            {
                broken(
                    Property::Terminator,
                    "with dfdl:lengthKind `delimited`, the dfdl:terminator must not match zero length",
                )
            }
            (Length::EndOfParent, terminator) => {
                if terminator.is_some()
                    || framing.trailing_skip_bits > 0
                    || source.max_occurs != Some(1)
                {
                    let rule =
                        "it must have no terminator and no trailing skip, and must not be an array";
                    return Err(self.misplaced_end(source.span, rule));
                }
                let is_wide = matches!(content, Content::Text(_))
                    && framing
                        .charset
                        .as_ref()
                        .is_some_and(|it| it.encoding().is_some() && it.unit() != Unit::Bits(8));
                let inner = self.top().open_end.is_some_and(|it| it.needs_characters);
                self.top().open_end =
                    Some(OpenEnd { span: source.span, needs_characters: is_wide || inner });
                self.plan.has_end_of_parent = true;
                Ok(())
            }
            _ => Ok(()),
        }
    }
}

fn mandatory_alignment_bits(content: &Content) -> u64 {
    match content {
        Content::Text(text) => text.alignment.bits,
        Content::Binary(binary) if binary.kind.is_packed() => 4,
        _ => 1,
    }
}

/// Table 15. A complex element's group aligns itself.
fn implicit_alignment_bits(content: &Content, value: ValueType) -> u64 {
    match (content, value) {
        (Content::Complex(_), _) => 1,
        (Content::Text(text), _) => text.alignment.bits,
        (Content::Binary(binary), ValueType::Simple(_)) => {
            binary.kind.implicit_length_bits().unwrap_or(8)
        }
        _ => 8,
    }
}
