//! What can be unparsed with no value, inside a hidden group (sections 14.5 and 15.1.3.1).

use crate::property::Property;
use crate::schema::{Element, Group, GroupKind, Term, Type};

/// Whether an occurrence that the infoset lacks can still be given a value.
pub(super) fn has_value(element: &Element) -> bool {
    let has = |property| element.properties.find(property).is_some();
    has(Property::OutputValueCalc)
        || has(Property::InputValueCalc)
        || element.default.is_some()
        || element.fixed.is_some()
        || uses_nil_for_default(element)
}

pub(crate) fn uses_nil_for_default(element: &Element) -> bool {
    element.nillable && element.properties.flag(Property::UseNilForDefault).unwrap_or(false)
}

/// The branch of a hidden choice that is unparsed. The standard says the first, and has the schema
/// be wrong if that needs a value. Existing schemas count on the first that does not.
pub(super) fn branch(choice: &Group) -> usize {
    choice.terms.iter().position(|term| needs_no_value(term, &mut 10_000)).unwrap_or(0)
}

/// `budget` bounds the walk, which shared types could make exponential. Lowering checks the rest.
fn needs_no_value(term: &Term, budget: &mut usize) -> bool {
    let Some(left) = budget.checked_sub(1) else { return true };
    *budget = left;
    let group = match term {
        Term::Element(element) if element.min_occurs == 0 => return true,
        Term::Element(element) => match &element.ty {
            Type::Simple(_) => return has_value(element),
            Type::Complex(complex) => &complex.group,
        },
        Term::Group(group) => group,
    };
    let mut terms = group.terms.iter();
    match group.kind {
        GroupKind::Sequence => terms.all(|term| needs_no_value(term, budget)),
        GroupKind::Choice => terms.any(|term| needs_no_value(term, budget)),
    }
}
