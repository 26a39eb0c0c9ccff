//! Escape schemes (section 13.2.1).

#[cfg(test)]
mod tests;

use dfdl_runtime::__internal::{self as rt, Atom, Fault};

use super::Lowering;
use crate::diagnostic::{Code, Diagnostic, Result};
use crate::dialect::Switch;
use crate::front::property::{self, Binding, EscapeCharacterPolicy, GenerateEscapeBlock};
use crate::front::property::{Properties, Property};
use crate::plan::Computed;
use crate::plan::{EscapeKind, EscapeScheme};

/// The scheme that an element's `dfdl:escapeSchemeRef` names; `None` for "".
pub fn lower(properties: &Properties, cx: &mut dyn Lowering) -> Result<Option<EscapeScheme>> {
    let Some(properties) = properties.escape_scheme()? else { return Ok(None) };
    let kind = match properties.keyword(Property::EscapeKind)? {
        property::EscapeKind::EscapeCharacter => character(&properties, cx)?,
        property::EscapeKind::EscapeBlock => block(&properties, cx)?,
    };
    let escape_escape = properties.require(Property::EscapeEscapeCharacter)?;
    let escape_escape = computed(escape_escape, cx, rt::EscapeScheme::parse_escape_escape)?;
    let extra = if cx.unparses() {
        let extra = properties.require(Property::ExtraEscapedCharacters)?;
        computed(extra, cx, |text| rt::EscapeScheme::parse_extra(text).map(String::from))?
    } else {
        Computed::Constant(String::new())
    };
    let mark_spans = [Property::EscapeCharacter, Property::EscapeEscapeCharacter]
        .map(|mark| properties.find(mark).map_or(properties.span(), |binding| binding.span));
    Ok(Some(EscapeScheme { kind, escape_escape, extra, mark_spans }))
}

impl EscapeScheme {
    /// The constant characters with which no delimiter in scope may begin.
    pub(super) fn marks(&self) -> [(Property, Option<char>); 2] {
        let [escape, escape_escape] = match &self.kind {
            EscapeKind::Character { escape, .. } => {
                [escape.constant().copied(), self.escape_escape.constant().copied().flatten()]
            }
            EscapeKind::Block { .. } => [None; 2],
        };
        [(Property::EscapeCharacter, escape), (Property::EscapeEscapeCharacter, escape_escape)]
    }

    /// Checks a constant separator or terminator that is in scope where the scheme is used.
    pub(super) fn check_delimiter(
        &self,
        delimiter: &Binding,
        alternatives: &[Vec<Atom>],
    ) -> Result<()> {
        let mut marks = self.marks().into_iter().zip(self.mark_spans);
        let starts = |c| alternatives.iter().any(|atoms| atoms.first() == Some(&Atom::Char(c)));
        let Some(((property, _), span)) = marks.find(|((_, mark), _)| mark.is_some_and(starts))
        else {
            return Ok(());
        };
        let name = delimiter.property.map_or_else(|| "the delimiter".into(), |it| it.to_string());
        let message = format!("{name} `{}` must not begin with the {property}", delimiter.text);
        Err(Diagnostic::error(Code::PropertyRule, delimiter.span, message)
            .property(property)
            .note(span, format!("{property} is defined here")))
    }
}

fn character(properties: &Properties, cx: &mut dyn Lowering) -> Result<EscapeKind> {
    let escape = properties.require(Property::EscapeCharacter)?;
    // The property came late to the standard, and existing schemas do without it.
    let policy = properties.find(Property::EscapeCharacterPolicy).map(Binding::keyword);
    Ok(EscapeKind::Character {
        escape: computed(escape, cx, rt::EscapeScheme::parse_escape)?,
        policy: match policy.transpose()? {
            Some(EscapeCharacterPolicy::Delimiters) => rt::EscapeCharacterPolicy::Delimiters,
            Some(EscapeCharacterPolicy::All) | None => rt::EscapeCharacterPolicy::All,
        },
    })
}

fn block(properties: &Properties, cx: &dyn Lowering) -> Result<EscapeKind> {
    let bracket = |property| {
        let binding = properties.require(property)?;
        match rt::literal::parse_text(binding.literal()) {
            Ok(text) if text.is_empty() => {
                Err(binding.error(format!("{property} must not be empty")))
            }
            Ok(text) => Ok(text),
            Err(fault) => Err(binding.error(format!("in {property}, {fault}"))),
        }
    };
    Ok(EscapeKind::Block {
        start: bracket(Property::EscapeBlockStart)?,
        end: bracket(Property::EscapeBlockEnd)?,
        generate: generate(properties, cx)?,
    })
}

fn generate(properties: &Properties, cx: &dyn Lowering) -> Result<rt::GenerateEscapeBlock> {
    let has = |switch| cx.options().tunables.dialect.has(switch);
    let is_always = cx.unparses()
        && GenerateEscapeBlock::Always == properties.keyword(Property::GenerateEscapeBlock)?;
    Ok(match is_always {
        true => rt::GenerateEscapeBlock::Always,
        false if has(Switch::EncloseBlockStart) => rt::GenerateEscapeBlock::WhenNeededOrEither,
        false if has(Switch::EncloseBlockEnd) => rt::GenerateEscapeBlock::WhenNeededOrEnd,
        false => rt::GenerateEscapeBlock::WhenNeeded,
    })
}

/// Reads a constant with the function that reads a computed value at run time.
fn computed<T>(
    binding: &Binding,
    cx: &mut dyn Lowering,
    read: impl FnOnce(&str) -> std::result::Result<T, Fault>,
) -> Result<Computed<T>> {
    Computed::lower(binding, cx, |text| {
        read(text).map_err(|fault| {
            let help = match rt::literal::parse_list(text) {
                Err(cause) => cause.to_string(),
                Ok(_) => {
                    "write a character as itself, or as an entity such as %SP; or %#x7E;".into()
                }
            };
            binding.error(fault.to_string()).help(help)
        })
    })
}
