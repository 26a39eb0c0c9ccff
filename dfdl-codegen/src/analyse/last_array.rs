//! Whether a root is a header and one last array that can be taken a batch at a time.
//!
//! A batch goes over the header again and then over some of the items. So nothing may follow the
//! array or need the whole of it, and an item may leave nothing behind for the next.

use std::collections::{BTreeSet, HashMap};

use super::alignments::{MAX_ALIGNMENT_BITS, common_multiple};
use super::rows::is_shadowed;
use crate::front::shape::{Cardinality, ShapeId, Shapes, SlotId, ValueType};
use crate::plan::{
    Body, Content, Direction, Element, FrameId, Framing, Group, GroupContent, Length, Occurs,
    Operand, Order, Outcome, Plan, Question, Representation, Route, Selection, Statements, Term,
    VariableId,
};

/// The array that ends a document, if it can be taken a batch at a time.
pub struct LastArray {
    /// The elements from the root down to the array.
    pub path: Vec<(ShapeId, SlotId)>,
    /// A multiple of every alignment in its items.
    pub alignment_bytes: u64,
}

pub(super) fn find_last_arrays(plan: &Plan, shapes: &Shapes) -> Vec<Option<LastArray>> {
    plan.documents.iter().map(|document| find(plan, shapes, (*document)?)).collect()
}

fn find(plan: &Plan, shapes: &Shapes, document: FrameId) -> Option<LastArray> {
    let (mut path, mut frame) = (Vec::new(), &plan[document]);
    let array = loop {
        let element = last_element(&frame.body)?;
        let slot = &shapes[frame.shape][element.slot];
        // Batches know the array by its site, which must be reached in just one way.
        if slot.hidden || path.len() > 1 && count_uses(shapes, frame.shape) > 1 {
            return None;
        }
        path.push((frame.shape, element.slot));
        match (slot.cardinality, &element.occurs) {
            (Cardinality::Array, Occurs::Implicit { .. } | Occurs::Parsed { .. }) => break element,
            (Cardinality::Scalar, Occurs::Once) => frame = &plan[open_content(element)?],
            _ => return None,
        }
    };
    array.representation()?;
    let effects = Walk { plan, known: HashMap::new() }.element(array);
    let is_independent = effects.assigned.is_empty()
        && effects.alignment_bits <= MAX_ALIGNMENT_BITS
        && !is_shadowed(plan, (frame.shape, array.slot))
        && !plan.operands.iter().any(|operand| needs_whole(plan, operand, &path));
    is_independent.then_some(LastArray { path, alignment_bytes: effects.alignment_bits / 8 })
}

fn count_uses(shapes: &Shapes, shape: ShapeId) -> usize {
    let slots = shapes.shapes.iter().flat_map(|it| &it.slots);
    slots.filter(|slot| slot.value == ValueType::Complex(shape)).count()
}

fn has_right_framing(framing: &Framing) -> bool {
    framing.terminator.is_some() || framing.trailing_skip_bits > 0
}

/// The element that a term ends with, if the term does nothing after it.
fn last_element(term: &Term) -> Option<&Element> {
    let group = match term {
        Term::Element(element) => return Some(element),
        Term::Group(group) => group,
    };
    let GroupContent::Sequence(sequence) = &group.content else { return None };
    let is_plain = sequence.order == Order::Ordered
        && sequence.layer.is_none()
        && sequence.early_tests.is_empty()
        && group.statements.tests_after.is_empty()
        && !has_right_framing(&group.framing);
    let last = sequence.members.last().filter(|_| is_plain)?;
    // The array's own separators are carried from batch to batch, but not those around it.
    let is_enclosed = sequence.separator.as_ref().is_some_and(|separator| {
        let is_postfix = separator.position == dfdl_runtime::__internal::Position::Postfix;
        match last {
            Term::Element(element) => is_postfix && matches!(element.occurs, Occurs::Once),
            Term::Group(group) => {
                is_postfix || group.separation == crate::plan::Separation::UnlessEmpty
            }
        }
    });
    if is_enclosed { None } else { last_element(last) }
}

/// The content of a complex element that ends just where its content does.
fn open_content(element: &Element) -> Option<FrameId> {
    let Representation { framing, length, content, nil, empty, .. } = element.representation()?;
    let Content::Complex(id) = content else { return None };
    let is_open = !length.is_box()
        && nil.is_none()
        && !has_right_framing(framing)
        && element.statements.assignments.is_empty()
        && element.statements.tests_after.is_empty()
        && empty.as_ref().is_none_or(|empty| {
            empty.if_required == Outcome::Content && empty.delimiters == framing.delimiters()
        });
    is_open.then_some(*id)
}

/// Whether an operand would have another value in a batch. `path` leads to the array.
fn needs_whole(plan: &Plan, operand: &Operand, path: &[(ShapeId, SlotId)]) -> bool {
    let is_array = |shape, slot| path.last() == Some(&(shape, slot));
    let enters = |route: &Route| {
        // An item that has just been parsed is in a variable of its own.
        let is_own = |selection: &_| {
            plan.direction == Direction::Parse && matches!(selection, Selection::Current)
        };
        route.guards.iter().any(|guard| is_array(guard.shape, guard.slot))
            || route.hops.iter().any(|hop| is_array(hop.shape, hop.slot) && !is_own(&hop.selection))
    };
    let encloses =
        |route: &Route| route.hops.last().is_some_and(|hop| path.contains(&(hop.shape, hop.slot)));
    match operand {
        Operand::Path { question, routes, .. } => {
            routes.iter().any(enters)
                || matches!(question, Question::Length(..)) && routes.iter().any(encloses)
        }
        Operand::AncestorIndex(shape, slot) => is_array(*shape, *slot),
        Operand::PositionBits => true,
        _ => false,
    }
}

/// How a term is tied to what is around it.
#[derive(Clone)]
struct Effects {
    /// The variables that it assigns, and has no instance of.
    assigned: BTreeSet<VariableId>,
    /// A multiple of a byte and of each of its alignments, or else over the maximum.
    alignment_bits: u64,
}

impl Effects {
    fn of(statements: &Statements) -> Self {
        let assigned = statements.assignments.iter().map(|it| it.variable).collect();
        Self { assigned, alignment_bits: 8 }
    }

    fn align(&mut self, alignment_bits: u64) {
        self.alignment_bits = common_multiple(self.alignment_bits, alignment_bits);
    }

    fn add(&mut self, other: Self) {
        self.align(other.alignment_bits);
        self.assigned.extend(other.assigned);
    }
}

struct Walk<'p> {
    plan: &'p Plan,
    known: HashMap<FrameId, Effects>,
}

impl Walk<'_> {
    fn term(&mut self, term: &Term) -> Effects {
        match term {
            Term::Element(element) => self.element(element),
            Term::Group(group) => self.group(group),
        }
    }

    fn element(&mut self, element: &Element) -> Effects {
        let mut effects = Effects::of(&element.statements);
        if let Body::Mapped(mapped) = &element.body {
            effects.add(Effects::of(&mapped.statements));
        }
        if let Some(representation) = element.representation() {
            self.representation(representation, &mut effects);
        }
        effects
    }

    fn representation(&mut self, representation: &Representation, effects: &mut Effects) {
        effects.align(representation.framing.alignment.bits);
        if let Length::Prefixed(prefix) = &representation.length {
            self.representation(&prefix.representation, effects);
        }
        match &representation.content {
            Content::Text(text) => effects.align(text.alignment.bits),
            Content::Complex(id) => effects.add(self.frame(*id)),
            Content::Bytes { .. } | Content::Binary(_) => {}
        }
    }

    fn frame(&mut self, id: FrameId) -> Effects {
        if !self.known.contains_key(&id) {
            let effects = self.term(&self.plan[id].body);
            self.known.insert(id, effects);
        }
        self.known[&id].clone()
    }

    fn group(&mut self, group: &Group) -> Effects {
        let mut effects = Effects::of(&group.statements);
        effects.align(group.framing.alignment.bits);
        group.terms().iter().for_each(|term| effects.add(self.term(term)));
        if let GroupContent::Sequence(sequence) = &group.content {
            effects.assigned.extend(sequence.layer.iter().flat_map(|layer| &layer.results));
        }
        for instance in &group.statements.instances {
            effects.assigned.remove(&instance.variable);
        }
        effects
    }
}
