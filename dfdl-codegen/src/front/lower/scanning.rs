//! What delimited content asks of the delimiters that can end it (sections 13.2.1 and 14.2).

use crate::diagnostic::{Diagnostic, Result};
use crate::dialect::Switch;
use crate::front::property::{Binding, Properties, Property};
use crate::plan::EscapeScheme;
use crate::plan::{Content, Delimiter, Framing, GroupContent, Length, Term};

/// For each frame, the escape schemes that the delimiters around it are in scope for.
#[derive(Default)]
pub(super) struct Escapes(Vec<Vec<EscapeScheme>>);

impl Escapes {
    pub fn add_frame(&mut self, body: &Term) {
        let schemes = self.within(std::slice::from_ref(body)).into_iter().cloned().collect();
        self.0.push(schemes);
    }

    /// One scheme for each pair of escape characters in `terms`.
    pub fn within<'t>(&'t self, terms: &'t [Term]) -> Vec<&'t EscapeScheme> {
        let mut distinct: Vec<&EscapeScheme> = Vec::new();
        for term in terms {
            let schemes = match term {
                Term::Group(group) => self.within_group(&group.content),
                Term::Element(element) => match element.representation() {
                    Some(it) if !it.length.is_box() => self.within_content(&it.content),
                    _ => continue,
                },
            };
            for scheme in schemes {
                if distinct.iter().all(|known| known.marks() != scheme.marks()) {
                    distinct.push(scheme);
                }
            }
        }
        distinct
    }

    pub fn within_group<'t>(&'t self, content: &'t GroupContent) -> Vec<&'t EscapeScheme> {
        match content {
            GroupContent::Sequence(it) if it.layer.is_none() => self.within(&it.members),
            GroupContent::Choice(it) if it.length_bits.is_none() => self.within(&it.branches),
            _ => Vec::new(),
        }
    }

    pub fn within_content<'t>(&'t self, content: &'t Content) -> Vec<&'t EscapeScheme> {
        match content {
            Content::Text(text) => text.escape.iter().collect(),
            Content::Complex(id) => self.0[id.0].iter().collect(),
            _ => Vec::new(),
        }
    }
}

/// A separator that begins with an escape character could never be found.
pub(super) fn check_escapes(
    binding: &Binding,
    delimiter: &Delimiter,
    schemes: &[&EscapeScheme],
) -> Result<()> {
    for literals in delimiter.value.constants() {
        schemes.iter().try_for_each(|it| it.check_delimiter(binding, &literals.alternatives))?;
    }
    Ok(())
}

/// The standard says the same of terminators, but existing schemas have such ones.
pub(super) fn check_terminator(
    properties: &Properties,
    framing: &Framing,
    schemes: &[&EscapeScheme],
) -> Option<Diagnostic> {
    let (binding, terminator) =
        (properties.find(Property::Terminator)?, framing.terminator.as_ref()?);
    Some(check_escapes(binding, terminator, schemes).err()?.tolerated(Switch::AcceptCommonBreaches))
}

/// A separator that matches nothing would end a delimited member at once.
pub(super) fn check_separator(
    binding: &Binding,
    separator: &Delimiter,
    members: &[Term],
) -> Result<()> {
    let is_ended_by_it = |member: &Term| {
        let Term::Element(element) = member else { return false };
        element.representation().is_some_and(|it| {
            matches!(it.length, Length::Delimited)
                && !matches!(it.content, Content::Complex(_))
                && it.framing.terminator.is_none()
        })
    };
    if separator.value.constants().iter().any(|it| it.can_be_empty())
        && members.iter().any(is_ended_by_it)
    {
        let message = "dfdl:separator must not be `%WSP*;` alone when it ends an element with dfdl:lengthKind `delimited`";
        return Err(binding.error(message));
    }
    Ok(())
}

/// Daffodil refuses a literal that is both the separator and the terminator of one sequence.
pub(super) fn check_distinct(
    binding: &Binding,
    separator: &Delimiter,
    framing: &Framing,
) -> Result<()> {
    let terminators = framing.terminator.iter().flat_map(|it| it.value.constants());
    let terminators: Vec<_> = terminators.flat_map(|it| &it.alternatives).collect();
    let mut separators = separator.value.constants().into_iter().flat_map(|it| &it.alternatives);
    if separators.any(|it| terminators.contains(&it)) {
        return Err(binding
            .error("the dfdl:separator and the dfdl:terminator of a sequence must be distinct"));
    }
    Ok(())
}
