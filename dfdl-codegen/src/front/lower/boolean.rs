//! Booleans with a text representation (section 13.9).

use dfdl_runtime::__internal::{Encoding, literal};

use super::Lowering;
use crate::diagnostic::Result;
use crate::front::property::{LengthKind, PadKind, Properties, Property};
use crate::front::schema::Element;
use crate::plan::Computed;
use crate::plan::{Reps, TextBoolean};
use crate::primitive::Primitive;

/// Lowers a text boolean. It is the same in every encoding.
pub fn text(
    element: &Element,
    _primitive: Primitive,
    _encoding: Option<Encoding>,
    cx: &mut dyn Lowering,
) -> Result<TextBoolean> {
    let properties = &element.properties;
    // A property of the direction that is not compiled may be missing.
    let is_off = |property| matches!(properties.keyword(property), Ok(PadKind::None));
    let kind = properties.keyword(Property::LengthKind)?;
    let boolean = TextBoolean {
        true_reps: reps(properties, Property::TextBooleanTrueRep, cx)?,
        false_reps: reps(properties, Property::TextBooleanFalseRep, cx)?,
        ignore_case: cx.parses() && properties.flag(Property::IgnoreCase)?,
        same_length: matches!(kind, LengthKind::Explicit | LengthKind::Implicit)
            && (is_off(Property::TextPadKind) || is_off(Property::TextTrimKind)),
    };
    if boolean.same_length && boolean.lengths().min() != boolean.lengths().max() {
        let message = format!(
            "dfdl:textBooleanTrueRep and dfdl:textBooleanFalseRep must have the same length, as \
             dfdl:lengthKind is `{kind}` and dfdl:textPadKind or dfdl:textTrimKind is `none`"
        );
        return Err(properties.error(Property::TextBooleanTrueRep, message));
    }
    Ok(boolean)
}

impl TextBoolean {
    /// The length of the longest representation, unless some are computed (section 12.3.3).
    pub fn implicit_length_characters(&self) -> Option<u64> {
        self.true_reps.constant().and(self.false_reps.constant()).and(self.lengths().max())
    }

    /// The characters in each constant representation.
    fn lengths(&self) -> impl Iterator<Item = u64> {
        let lists = self.true_reps.constant().into_iter().chain(self.false_reps.constant());
        lists.flat_map(|reps| &reps.texts).map(|text| text.chars().count() as u64)
    }
}

fn reps(
    properties: &Properties,
    property: Property,
    cx: &mut dyn Lowering,
) -> Result<Computed<Reps>> {
    let binding = properties.require(property)?;
    Computed::lower(binding, cx, |source| {
        let texts: Vec<String> = source
            .split_ascii_whitespace()
            .map(literal::parse_text)
            .collect::<std::result::Result<_, _>>()
            .map_err(|fault| binding.error(format!("{property} is not valid: {fault}")))?;
        if texts.is_empty() {
            return Err(binding.error(format!("{property} cannot be empty")));
        }
        Ok(Reps { source: source.to_owned(), texts })
    })
}
