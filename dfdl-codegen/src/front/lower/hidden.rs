//! What can be unparsed with no value, inside a hidden group (sections 14.5 and 15.1.3.1).

use super::frame::Lowerer;
use crate::dialect::Switch;
use crate::front::property::Property;
use crate::front::schema::{Element, Group, GroupKind, Term, Type};
use crate::front::shape::Slot;
use crate::plan::Substitute;

/// Whether an occurrence that the infoset lacks can still be given a value.
pub(super) fn has_value(element: &Element) -> bool {
    let has = |property| element.properties.find(property).is_some();
    has(Property::OutputValueCalc)
        || has(Property::InputValueCalc)
        || element.default.is_some()
        || element.fixed.is_some()
        || uses_nil_for_default(element)
}

/// The value of a required occurrence that is missing or empty, if it has one (section 9.4).
pub(super) fn substitute(slot: &Slot) -> Option<Substitute> {
    if uses_nil_for_default(&slot.element) {
        return Some(Substitute::Nil);
    }
    slot.default.clone().map(Substitute::Default)
}

pub(super) fn uses_nil_for_default(element: &Element) -> bool {
    element.nillable && element.properties.flag(Property::UseNilForDefault).unwrap_or(false)
}

impl Lowerer<'_> {
    /// The branch of a hidden choice that is unparsed. The standard says the first, and has the
    /// schema be wrong if that needs a value. Existing schemas count on the first that does not.
    pub(super) fn hidden_branch(&self, choice: &Group) -> usize {
        let first = |test: &dyn Fn(&Term) -> bool| choice.terms.iter().position(test);
        let is_whole = |term: &Term| needs_no_value(term, &mut 10_000);
        let written = first(&|term| is_whole(term) && !is_calculated(term));
        let found = written.filter(|_| self.has(Switch::PassCalculatedBranches));
        found
            .or_else(|| first(&is_whole))
            .filter(|_| self.has(Switch::PickHiddenBranch))
            .unwrap_or(0)
    }
}

/// Whether a term is made only of elements with `dfdl:inputValueCalc`.
fn is_calculated(term: &Term) -> bool {
    match term {
        Term::Element(element) => element.properties.find(Property::InputValueCalc).is_some(),
        Term::Group(group) => !group.terms.is_empty() && group.terms.iter().all(is_calculated),
    }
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
