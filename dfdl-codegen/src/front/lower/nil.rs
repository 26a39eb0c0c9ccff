//! The nil and empty representations (sections 9.2, 9.4.2 and 13.16).

use dfdl_runtime::__internal::Atom;

use super::element::logical_values;
use super::frame::{Lowerer, Place};
use super::framing::{lenient, literals};
use super::simple::simple_type;
use super::{Lowering, hidden};
use crate::diagnostic::Result;
use crate::dialect::Switch;
use crate::front::property::{
    Binding, DelimiterPolicy, EmptyElementParsePolicy, NilKind, Properties, Property,
};
use crate::front::schema::Element;
use crate::plan::{
    Charset, Content, Delimiters, Empty, Framing, Length, Nil, NilForm, Outcome, Unit,
};
use crate::primitive::Primitive;

impl Lowerer<'_> {
    pub(super) fn nil(
        &mut self,
        source: &Element,
        content: &Content,
        length: &Length,
        framing: &mut Framing,
        place: Place,
    ) -> Result<Nil> {
        let properties = &source.properties;
        let kind: NilKind = properties.keyword(Property::NilKind)?;
        let binding = properties.require(Property::NilValue)?;
        properties.find(Property::UseNilForDefault).map(Binding::check_syntax).transpose()?;
        match simple_type(source) {
            Some(simple)
                if kind == NilKind::LogicalValue
                    && simple.primitive == Primitive::String
                    && has_character_class(binding) =>
            {
                let message =
                    "a dfdl:nilValue of dfdl:nilKind `logicalValue` must have no character class";
                self.tolerate(Switch::AcceptIbmBreaches, binding.error(message));
                // A string's value is its text, so the class can be matched as a literal nil's is.
                return Ok(Nil::Literal {
                    literals: literals(binding, binding.literal())?,
                    form: NilForm::Text,
                    ignore_case: self.ignore_case(properties)?,
                    delimiters: framing.delimiters(),
                    yields_to_terminator: false,
                });
            }
            Some(simple) if kind == NilKind::LogicalValue => {
                let ignore_case =
                    simple.primitive == Primitive::String && self.ignore_case(properties)?;
                return Ok(Nil::Logical(logical_values(binding, simple.primitive)?, ignore_case));
            }
            None if kind != NilKind::LiteralValue || binding.text.trim_ascii() != "%ES;" => {
                let message = "a nillable complex element must have dfdl:nilKind `literalValue` and dfdl:nilValue `%ES;`";
                return Err(properties.error(Property::NilValue, message));
            }
            _ => {}
        }
        let literals = literals(binding, binding.literal())?;
        let is_text = matches!(content, Content::Text(_));
        let broken =
            |rule: &str| Err(properties.error(Property::NilValue, format!("dfdl:nilValue {rule}")));
        let form = match (kind, &literals.alternatives[..]) {
            (_, []) => return broken("must not be empty; write `%ES;` for the empty string"),
            (NilKind::LiteralCharacter, _) if length.fixed_amount().is_none() => {
                return broken(
                    "can be a dfdl:nilKind `literalCharacter` only if the dfdl:lengthKind gives a fixed length",
                );
            }
            (NilKind::LiteralCharacter, [atoms])
                if matches!(atoms[..], [Atom::Char(_) | Atom::Byte(_)]) =>
            {
                NilForm::Repeated
            }
            (NilKind::LiteralCharacter, _) => {
                return broken(
                    "must be one character or one byte for dfdl:nilKind `literalCharacter`",
                );
            }
            _ if !is_text
                && literals
                    .has(|atom| !matches!(atom, Atom::Char(_) | Atom::Byte(_) | Atom::Es)) =>
            {
                return broken(
                    "must have no character class but `%ES;` when the element is binary",
                );
            }
            _ if is_text && !literals.has(|atom| matches!(atom, Atom::Byte(_))) => NilForm::Text,
            _ => NilForm::Data,
        };
        if literals.has(|atom| matches!(atom, Atom::Char(_))) {
            self.charset_of(properties, framing)?;
        }
        if let (NilForm::Repeated, Length::Specified { unit, .. }) = (form, length) {
            let is_wide = |c: char| match &framing.charset {
                Some(Charset::Constant(charset)) => {
                    charset.length_bits(c.encode_utf8(&mut [0; 4])).is_ok_and(|bits| bits > 8)
                }
                _ => false,
            };
            let is_known = matches!(framing.charset, Some(Charset::Constant(_)));
            match (literals.alternatives[0][0], unit) {
                (Atom::Char(c), Unit::Bits(8)) if is_wide(c) => {
                    return broken(
                        "must be a single-byte character when dfdl:lengthUnits is `bytes`",
                    );
                }
                (Atom::Byte(_), Unit::Character) if is_known => {
                    return broken("is a byte, so the characters counted must have a fixed width");
                }
                _ => {}
            }
        }
        if literals.alternatives[0].contains(&Atom::Nl) {
            self.need_new_line(properties, framing)?;
        }
        let ignore_case = (form != NilForm::Repeated || self.has(Switch::IgnoreCaseOfNilCharacter))
            && framing.charset.is_some()
            && self.ignore_case(properties)?;
        let delimiters =
            self.delimiters(properties, Property::NilValueDelimiterPolicy, framing, place)?;
        // With its terminator, such a nil would have all the delimiters of a normal value.
        let yields_to_terminator = framing.terminator.is_some()
            && !delimiters.terminator
            && delimiters.initiator == framing.initiator.is_some();
        Ok(Nil::Literal { literals, form, ignore_case, delimiters, yields_to_terminator })
    }

    pub(super) fn empty(
        &mut self,
        source: &Element,
        length: &Length,
        framing: &Framing,
        place: Place,
    ) -> Result<Option<Empty>> {
        let properties = &source.properties;
        if length.fixed_amount().is_some_and(|amount| amount > 0) {
            return Ok(None);
        }
        let delimiters =
            self.delimiters(properties, Property::EmptyValueDelimiterPolicy, framing, place)?;
        let tunables = &self.options.tunables;
        let is_required = tunables.require_empty_element_parse_policy_property && self.parses();
        let policy = lenient(
            properties,
            Property::EmptyElementParsePolicy,
            is_required,
            tunables.empty_element_parse_policy(),
        )?;
        let primitive = simple_type(source).map(|simple| simple.primitive);
        let has_default = source.default.is_some()
            || source.fixed.is_some()
            || hidden::uses_nil_for_default(source);
        if self.has(Switch::SeparateAsDaffodil) && !has_default {
            // To Daffodil, only a string with no delimiters of its own can be empty.
            let is_absent = policy == EmptyElementParsePolicy::TreatAsAbsent
                && matches!(primitive, Some(Primitive::String | Primitive::HexBinary))
                && !framing.takes_bits();
            let (if_required, if_optional) = (Outcome::Nothing, Outcome::Nothing);
            return Ok(is_absent.then_some(Empty { delimiters, if_required, if_optional }));
        }
        let can_be_empty = matches!(
            primitive,
            None | Some(Primitive::String | Primitive::HexBinary | Primitive::AnyUri)
        );
        let if_optional = if can_be_empty { Outcome::Content } else { Outcome::Nothing };
        let (if_required, if_optional) = match primitive {
            None if policy == EmptyElementParsePolicy::TreatAsAbsent
                && self.has(Switch::KeepRequiredEmptyRecords) =>
            {
                (Outcome::Content, Outcome::Nothing)
            }
            _ if policy == EmptyElementParsePolicy::TreatAsAbsent => {
                (Outcome::Nothing, Outcome::Nothing)
            }
            Some(_) if hidden::uses_nil_for_default(source) => (Outcome::Nil, if_optional),
            Some(_) if source.default.is_some() || source.fixed.is_some() => {
                (Outcome::Default, if_optional)
            }
            _ => (Outcome::Content, if_optional),
        };
        Ok(Some(Empty { delimiters, if_required, if_optional }))
    }

    /// The delimiters that a nil or empty representation has under its policy.
    fn delimiters(
        &mut self,
        properties: &Properties,
        property: Property,
        framing: &Framing,
        place: Place,
    ) -> Result<Delimiters> {
        let normal = framing.delimiters();
        if !normal.initiator && !normal.terminator {
            return Ok(normal);
        }
        let policy: DelimiterPolicy = properties.keyword(property)?;
        let delimiters = Delimiters {
            initiator: normal.initiator
                && matches!(policy, DelimiterPolicy::Initiator | DelimiterPolicy::Both),
            terminator: normal.terminator
                && matches!(policy, DelimiterPolicy::Terminator | DelimiterPolicy::Both),
        };
        let rule = match policy {
            DelimiterPolicy::Initiator if !normal.initiator => "but there is no dfdl:initiator",
            DelimiterPolicy::Terminator if !normal.terminator => "but there is no dfdl:terminator",
            _ if place.is_initiated && !delimiters.initiator => {
                "but the group has dfdl:initiatedContent `yes`"
            }
            _ => return Ok(delimiters),
        };
        let error = properties.error(property, format!("{property} is `{policy}`, {rule}"));
        self.tolerate(Switch::AcceptCommonBreaches, error);
        // In a group of initiated content, an occurrence is known by its initiator.
        Ok(Delimiters { initiator: delimiters.initiator || place.is_initiated, ..delimiters })
    }
}

fn has_character_class(binding: &Binding) -> bool {
    let is_class = |atom| matches!(atom, Atom::Nl | Atom::Wsp | Atom::WspPlus | Atom::WspStar);
    literals(binding, binding.literal()).is_ok_and(|it| it.has(is_class))
}
