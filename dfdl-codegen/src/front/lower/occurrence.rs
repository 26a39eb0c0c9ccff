//! Which occurrences are required, and what becomes of the empty ones (sections 9.4.2 and 16.2).
//!
//! It is settled last, as it depends on the order of the element's sequence.

use crate::front::shape::{Cardinality, Shape, Shapes, Slot};
use crate::plan::{
    Body, Content, Delimiters, Direction, Element, Empty, EmptyReading, EmptyResult, EmptyRule,
    GroupContent, Length, Occurs, Order, Outcome, Plan, Representation, Substitute, Term, When,
};

pub(super) fn settle(plan: &mut Plan, shapes: &Shapes) {
    if plan.direction == Direction::Parse {
        for frame in &mut plan.frames {
            settle_term(&mut frame.body, &shapes[frame.shape], Order::Ordered);
        }
    }
}

/// `order` is that of the group around the term.
fn settle_term(term: &mut Term, shape: &Shape, order: Order) {
    let (terms, order) = match term {
        Term::Element(element) => return settle_element(element, &shape[element.slot], order),
        Term::Group(group) => match &mut group.content {
            GroupContent::Sequence(sequence) => (&mut sequence.members, sequence.order),
            GroupContent::Choice(choice) => (&mut choice.branches, Order::Ordered),
        },
    };
    terms.iter_mut().for_each(|term| settle_term(term, shape, order));
}

fn settle_element(element: &mut Element, slot: &Slot, order: Order) {
    let is_array = slot.cardinality == Cardinality::Array;
    element.is_floating =
        (element.is_floating || order == Order::Unordered) && element.representation().is_some();
    // The standard leaves out empty strings too, but existing schemas count on those that a
    // `dfdl:occursCount` has counted.
    let differs_if_empty = |empty: &Empty| {
        element.drops_counted_empty
            || (empty.if_required, empty.if_optional) != (Outcome::Content, Outcome::Content)
    };
    element.omits_empty = is_array
        && matches!(element.occurs, Occurs::Expression(_) | Occurs::StopValue(_))
        && element.representation().and_then(|it| it.empty.as_ref()).is_some_and(differs_if_empty);
    let is_sought = matches!(element.occurs, Occurs::Implicit { .. } | Occurs::Parsed { .. });
    element.required = match slot.min_occurs {
        0 if is_sought || element.is_floating => When::Never,
        _ if element.omits_empty || is_sought => When::Sometimes,
        _ => When::Always,
    };
    element.uncertain = match element.occurs {
        // The sequence seeks a floating occurrence, and the point of uncertainty is its own.
        _ if element.is_floating || !is_sought => When::Never,
        Occurs::Implicit { min: 1.., .. } => When::Sometimes,
        _ => When::Always,
    };
    match &mut element.body {
        Body::Represented(representation) => {
            settle_representation(representation, element.required, element.substitute.as_ref());
        }
        Body::Mapped(mapped) => {
            settle_representation(&mut mapped.representation, element.required, None);
        }
        Body::Calculated(_) => {}
    }
}

fn settle_representation(
    representation: &mut Representation,
    required: When,
    substitute: Option<&Substitute>,
) {
    if let Length::Prefixed(prefix) = &mut representation.length {
        settle_representation(&mut prefix.representation, When::Always, None);
    }
    let Some(empty) = &representation.empty else { return };
    let has_normal_delimiters = empty.delimiters == representation.framing.delimiters();
    // With no delimiters, an optional occurrence that is empty is just absent.
    let is_just_absent = required == When::Never
        && empty.delimiters == Delimiters { initiator: false, terminator: false };
    let can_exist = !matches!(representation.content, Content::Binary(_))
        || empty.if_required != Outcome::Content;
    let is_retried = !has_normal_delimiters && !is_just_absent && can_exist;
    // Between delimiters that the empty representation does not have, zero length is normal.
    let can_be_met = has_normal_delimiters || is_retried;
    representation.empty_reading = EmptyReading {
        retry: is_retried.then_some(empty.delimiters),
        rule: rule(empty, required, substitute).filter(|_| can_be_met),
    };
}

fn rule(empty: &Empty, required: When, substitute: Option<&Substitute>) -> Option<EmptyRule> {
    let (if_required, if_optional) = match required {
        When::Always => (empty.if_required, empty.if_required),
        When::Never => (empty.if_optional, empty.if_optional),
        When::Sometimes => (empty.if_required, empty.if_optional),
    };
    let only_if_required = match (if_required, if_optional) {
        (Outcome::Content, Outcome::Content) => return None,
        (Outcome::Content, _) => Some(false),
        (_, Outcome::Content) => Some(true),
        _ => None,
    };
    let is_substituted = matches!(if_required, Outcome::Default | Outcome::Nil);
    let result = match substitute.filter(|_| is_substituted).cloned() {
        Some(value) if if_optional == Outcome::Nothing => EmptyResult::SubstituteIfRequired(value),
        Some(value) => EmptyResult::Substitute(value),
        None if empty.if_required == Outcome::Nothing => EmptyResult::Absent,
        None => EmptyResult::Omitted,
    };
    Some(EmptyRule { only_if_required, result })
}
