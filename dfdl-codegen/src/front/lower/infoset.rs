//! What an infoset may leave out or reorder, and which of its elements pick a branch (sections
//! 9.4.3, 9.7, 15.1.3 and 16.1).

use std::collections::HashSet;
use std::ops::Range;

use crate::front::property::{Properties, Property};
use crate::front::schema::{Group, GroupKind, Term, Type};
use crate::front::shape::{Cardinality, ChoiceId, Member, Shape, Shapes, Slot, SlotId, ValueType};
use crate::plan::Plan;
use crate::plan::infoset::{Entry, Missing, Selection, Table};
use crate::primitive::Primitive;

/// A table for each shape.
pub fn lower(shapes: &Shapes, unparsing: &Plan) -> Vec<Table> {
    let rules = Rules::new(shapes, unparsing);
    let table = |shape: &Shape| {
        let floating = Floating::of(shape);
        let entries = shape.slots.iter().zip(&floating.floats).map(|(slot, &floats)| Entry {
            // A document with no root is not an infoset, even if the root has a default.
            missing: if shape.is_document() { Missing::Error } else { rules.missing(slot) },
            max_taken: max_taken(slot),
            floats,
            is_xml: is_string_as_xml(slot),
        });
        let choices = (0..shape.choices.len()).map(ChoiceId);
        Table {
            entries: entries.collect(),
            selections: choices.map(|choice| rules.selection(shape, choice, &floating)).collect(),
            floating_sequences: floating.sequences,
        }
    };
    shapes.shapes.iter().map(table).collect()
}

/// Which elements count as ones that need not be there.
#[derive(Clone, Copy)]
enum Absence {
    Optional,
    /// Those too that are supplied when they are missing.
    Supplied,
}

/// The rules for reading the infosets of some shapes.
struct Rules {
    /// Whether each shape can be read from no elements.
    can_be_empty: Vec<bool>,
    /// The elements whose values unparsing reads, by their addresses.
    read: HashSet<*const Slot>,
}

fn has(properties: &Properties, property: Property, values: &[&str]) -> bool {
    properties.find(property).is_some_and(|binding| values.contains(&binding.text.trim()))
}

/// How many occurrences are taken before the next element has its turn, if there is a limit.
fn max_taken(slot: &Slot) -> Option<u64> {
    let kinds = ["parsed", "expression", "stopValue"];
    let is_open = slot.cardinality == Cardinality::Array
        && has(&slot.element.properties, Property::OccursCountKind, &kinds);
    slot.element.max_occurs.filter(|_| !is_open)
}

/// Whether an XML infoset holds the element's string as XML. Of the pairs in
/// `dfdlx:runtimeProperties` only this key has a meaning, and its last value counts.
fn is_string_as_xml(slot: &Slot) -> bool {
    let binding = slot.element.properties.find(Property::RuntimeProperties);
    let mut pairs = binding.into_iter().flat_map(|binding| binding.text.split_ascii_whitespace());
    matches!(&slot.element.ty, Type::Simple(ty) if ty.primitive == Primitive::String)
        && pairs.rfind(|pair| pair.starts_with("stringAsXml=")) == Some("stringAsXml=true")
}

impl Rules {
    fn new(shapes: &Shapes, unparsing: &Plan) -> Self {
        let read =
            unparsing.values_read().map(|hop| std::ptr::from_ref(&shapes[hop.shape][hop.slot]));
        let mut rules = Self { can_be_empty: Vec::new(), read: read.collect() };
        for shape in &shapes.shapes {
            let can_be_empty =
                rules.starts(shape, &shape.members, Absence::Supplied, &mut Vec::new());
            rules.can_be_empty.push(can_be_empty);
        }
        rules
    }

    fn missing(&self, slot: &Slot) -> Missing {
        let (element, properties) = (&slot.element, &slot.element.properties);
        let is_input = properties.find(Property::InputValueCalc).is_some();
        // Unparsing does not evaluate dfdl:inputValueCalc, so a value that it reads must be given (9.7).
        let is_calculated = properties.find(Property::OutputValueCalc).is_some()
            || is_input && !self.read.contains(&std::ptr::from_ref(slot));
        if element.min_occurs == 0 {
            Missing::Error
        } else if is_calculated {
            Missing::Calculated
        } else if element.nillable && has(properties, Property::UseNilForDefault, &["yes"]) {
            Missing::Nil
        } else if let Some(text) = element.default.as_ref().or(element.fixed.as_ref()) {
            Missing::Value(text.clone())
        } else if slot.cardinality == Cardinality::Array
            && has(properties, Property::OccursCountKind, &["parsed", "stopValue"])
        {
            Missing::Omitted
        } else if matches!(slot.value, ValueType::Complex(id) if self.can_be_empty[id.0]) {
            Missing::Empty
        } else {
            Missing::Error
        }
    }

    /// A branch that is all there is preferred to one that needs something supplied, so that what
    /// parsing gave is read back as it was.
    fn selection(&self, shape: &Shape, choice: ChoiceId, floating: &Floating) -> Selection {
        let mut selection = Selection { starts: Vec::new(), fallback: None };
        let mut names = HashSet::new();
        for absence in [Absence::Optional, Absence::Supplied] {
            for (index, branch) in shape[choice].branches.iter().enumerate() {
                let mut slots = Vec::new();
                if self.starts(shape, &branch.members, absence, &mut slots) {
                    selection.fallback.get_or_insert(index);
                }
                // A sequence that can begin the branch can begin with any element that floats.
                for sequence in &floating.sequences {
                    if slots.contains(&SlotId(sequence.start)) {
                        slots.extend(floating.starts(shape, sequence).map(SlotId));
                    }
                }
                slots.retain(|&slot| names.insert(&shape[slot].element.name));
                selection.starts.extend(slots.into_iter().map(|slot| (slot, index)));
            }
        }
        selection
    }

    /// Adds the elements that `members` can start with, and tells whether they can do without any.
    fn starts(
        &self,
        shape: &Shape,
        members: &[Member],
        absence: Absence,
        slots: &mut Vec<SlotId>,
    ) -> bool {
        members.iter().all(|&member| match member {
            Member::Element(id) => {
                slots.extend((max_taken(&shape[id]) != Some(0)).then_some(id));
                let is_supplied = self.missing(&shape[id]) != Missing::Error;
                shape[id].element.min_occurs == 0
                    || (is_supplied && matches!(absence, Absence::Supplied))
            }
            Member::Choice(id) => {
                let mut can_be_empty = false;
                for branch in &shape[id].branches {
                    can_be_empty |= self.starts(shape, &branch.members, absence, slots);
                }
                can_be_empty
            }
        })
    }
}

/// The visible sequences in which some elements may come out of order.
#[derive(Default)]
struct Floating {
    /// The slots of each such sequence.
    sequences: Vec<Range<usize>>,
    /// Whether each slot of the shape floats.
    floats: Vec<bool>,
}

impl Floating {
    fn of(shape: &Shape) -> Self {
        let mut floating = Self::default();
        match &shape.source {
            Some(source) => floating.walk(&source.group),
            None => floating.floats.push(false),
        }
        floating.sequences.retain(|slots| !shape.slots[slots.start].hidden);
        floating
    }

    /// The slots that can come first in one of the sequences.
    fn starts(&self, shape: &Shape, sequence: &Range<usize>) -> impl Iterator<Item = usize> {
        let is_fixed =
            |&slot: &usize| !self.floats[slot] && shape.slots[slot].element.min_occurs > 0;
        let first_fixed = sequence.clone().find(is_fixed).unwrap_or(sequence.end);
        sequence.clone().filter(move |&slot| slot <= first_fixed || self.floats[slot])
    }

    fn walk(&mut self, group: &Group) {
        let is_sequence = group.kind == GroupKind::Sequence;
        let can_float = is_sequence && group.terms.iter().all(|it| matches!(it, Term::Element(_)));
        let is_unordered = has(&group.properties, Property::SequenceKind, &["unordered"]);
        let start = self.floats.len();
        for term in group.terms.iter() {
            match term {
                Term::Group(group) => self.walk(group),
                Term::Element(element) => {
                    let floats = has(&element.properties, Property::Floating, &["yes"]);
                    self.floats.push(can_float && (is_unordered || floats));
                }
            }
        }
        if can_float && self.floats[start..].contains(&true) {
            self.sequences.push(start..self.floats.len());
        }
    }
}
