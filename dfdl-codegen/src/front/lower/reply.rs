//! What a path gives for an element that is calculated, hidden or not yet parsed (sections 14.5
//! and 17).

use super::frame::Lowerer;
use super::{Lowering, hidden};
use crate::expr::Value;
use crate::front::property::Property;
use crate::front::shape::{Initial, Slot, ValueType};
use crate::plan::{LengthUnit, Origin, Question, Reply, Route, Selection};
use crate::primitive::Primitive;

impl Lowerer<'_> {
    pub(super) fn reply(&self, question: Question, route: &Route) -> Reply {
        let last = &route.hops[route.hops.len() - 1];
        let slot = self.slot_of(last);
        let has = |property| slot.element.properties.find(property).is_some();
        let has_value = self.has_value(route);
        match question {
            Question::Count | Question::Exists => {
                let count = match (&last.selection, has_value) {
                    (Selection::Whole, true) => return Reply::Read,
                    (Selection::Whole, false) if self.parses() => 0,
                    (Selection::Whole, false) => slot.min_occurs,
                    // The element being parsed exists, but its children do not yet.
                    _ => u64::from(has_value || route.hops.len() == 1 || self.unparses()),
                };
                Reply::Constant(match question {
                    Question::Count => unsigned_long(count),
                    _ => Value::Boolean(count > 0),
                })
            }
            Question::Nilled if has_value && slot.is_nillable => Reply::Read,
            Question::Nilled => Reply::Constant(Value::Boolean(
                !has_value && self.unparses() && hidden::uses_nil_for_default(&slot.element),
            )),
            Question::Length(..) if has(Property::InputValueCalc) => {
                Reply::Unconditional(unsigned_long(0))
            }
            Question::Length(..) => Reply::Read,
            Question::Value | Question::Constraints
                if self.unparses() && has(Property::OutputValueCalc) =>
            {
                Reply::Calculated
            }
            _ if has_value => Reply::Read,
            _ => self.reply_from_default(question, slot),
        }
    }

    /// Whether the element is in a value that has been parsed, or in the one being unparsed.
    fn has_value(&self, route: &Route) -> bool {
        if self.parses() {
            return route.origin != Origin::Unfinished;
        }
        route.origin != Origin::Hidden && route.hops.iter().all(|hop| !self.slot_of(hop).hidden)
    }

    /// A hidden element is unparsed as its default. One that is being parsed has no value yet.
    fn reply_from_default(&self, question: Question, slot: &Slot) -> Reply {
        let default = slot.default.as_ref().filter(|_| self.unparses()).map(|it| match it {
            Initial::Simple(value) => value.clone(),
            Initial::Variant(id, index) => {
                Value::String(self.shapes[*id].values[*index].text.clone())
            }
        });
        match (question, default, slot.value) {
            (Question::Constraints, Some(_), _) => Reply::Constant(Value::Boolean(true)),
            (Question::Constraints, None, _) => Reply::NoValue(Primitive::Boolean),
            (Question::BinaryLength(unit), Some(default), _) => {
                let length_bytes = default.as_bytes().unwrap_or_default().len() as u64;
                let factor = if unit == LengthUnit::Bytes { 1 } else { 8 };
                Reply::Constant(unsigned_long(length_bytes * factor))
            }
            (Question::BinaryLength(_), None, _) => Reply::NoValue(Primitive::UnsignedLong),
            (_, Some(default), _) => Reply::Constant(default),
            (_, None, ValueType::Simple(primitive)) => Reply::NoValue(primitive),
            (_, None, _) => Reply::NoValue(Primitive::String),
        }
    }
}

fn unsigned_long(value: u64) -> Value {
    Value::integer(value, Primitive::UnsignedLong)
}
