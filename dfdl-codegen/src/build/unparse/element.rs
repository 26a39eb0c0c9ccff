//! Unparses an element, and computes the values that the infoset does not give.

use super::Unparser;
use super::group::with_separator;
use super::representation::{Occurrence, Source};
use crate::front::shape::{Cardinality, Member, ValueType};
use crate::plan::{Body, Element, Kept, Occurs, Substitute};
use crate::steps::{Op, Pattern, Separated, Step, Type, Value, call, run_as};

/// The step for `count` occurrences that the infoset lacks, if they may have separators.
pub(super) fn absent(element: &Element, separators: Option<Separated>, count: Value) -> Vec<Step> {
    let separators = separators.filter(|_| matches!(element.occurs, Occurs::Implicit { .. }));
    Vec::from_iter(
        separators.map(|it| call(Op::AbsentOccurrences, [it.local.into(), Value::State, count])),
    )
}

impl Unparser<'_, '_> {
    pub(super) fn element(
        &mut self,
        element: &Element,
        separators: Option<Separated>,
    ) -> Vec<Step> {
        let separators = separators.filter(|_| element.representation().is_some());
        let steps = match (self.cx.slot(element.slot).cardinality, self.field(element)) {
            (Cardinality::Scalar, field) => {
                with_separator(separators, self.occurrence(element, field))
            }
            (Cardinality::Optional, None) => absent(element, separators, 1.into()),
            (Cardinality::Optional, Some(field)) => self.optional(element, field, separators),
            (Cardinality::Array, field) => self.array(element, field, separators),
        };
        let name = self.cx.name(Member::Element(element.slot));
        if steps.is_empty() { steps } else { vec![Step::Part(name, steps)] }
    }

    /// The place of an element's occurrences, unless it is hidden.
    pub(super) fn field(&self, element: &Element) -> Option<Value> {
        (!element.is_hidden).then(|| self.cx.members[&Member::Element(element.slot)].clone())
    }

    fn optional(
        &mut self,
        element: &Element,
        field: Value,
        separators: Option<Separated>,
    ) -> Vec<Step> {
        let ty = Type::of_occurrence(self.cx.shapes, self.cx.slot(element.slot));
        let item = self.cx.local("item", Type::Ref(ty.into()));
        let occurrence = self.occurrence(element, Some(Value::from(item).pointee()));
        let present =
            self.suppressible(separators, element.suppressed_from.map(|_| true.into()), occurrence);
        let arms = vec![
            (Pattern::Some(Pattern::Local(item).into()), present.into()),
            (Pattern::Any, absent(element, separators, 1.into()).into()),
        ];
        vec![Step::Do(Value::Match(field.borrow().into(), arms))]
    }

    /// The value of a required occurrence that the infoset lacks, if it has one (section 9.4.3).
    pub(super) fn substitute(&self, element: &Element) -> Option<Value> {
        let slot = self.cx.slot(element.slot);
        Some(match element.substitute.as_ref()? {
            Substitute::Nil => run_as(Op::NilOf, [Type::of_value(self.cx.shapes, slot.value)], []),
            Substitute::Default(value) if slot.is_nillable => Value::from(value).then(Op::NotNil),
            Substitute::Default(value) => value.into(),
        })
    }

    /// Where an occurrence's value comes from. `given` is `None` if it is hidden.
    pub(super) fn source(&mut self, element: &Element, mut given: Option<Value>) -> Source {
        let (slot, name) =
            (self.cx.slot(element.slot), self.cx.name(Member::Element(element.slot)));
        let mut prelude = Vec::new();
        let Some(output) = &element.output else {
            if given.is_none() {
                given =
                    self.substitute(element).map(|value| self.cx.bind(&name, value, &mut prelude));
            }
            let place = given.map(|it| if slot.is_boxed { Value::Unbox(it.into()) } else { it });
            return Source { prelude, is_nillable: slot.is_nillable && place.is_some(), place };
        };
        let value = self.cx.calculated(output, slot.value, false);
        let value = self.cx.bind(&name, value, &mut prelude);
        if let Some(memo) = self.cx.kept(Kept::Calculated(element.slot)) {
            let copy = match Type::of_value(self.cx.shapes, slot.value) {
                ty if ty.is_scalar() => value.clone(),
                ty if ty.borrows(self.cx.shapes) => {
                    value.clone().then(Op::Clone).then(Op::IntoOwned)
                }
                _ => value.clone().then(Op::Clone),
            };
            prelude.push(call(Op::SetMemo, [memo, copy]));
        }
        Source { prelude, place: Some(value), is_nillable: false }
    }

    pub(super) fn occurrence(&mut self, element: &Element, given: Option<Value>) -> Vec<Step> {
        let steps = match &element.body {
            Body::Calculated(_) => Vec::new(),
            Body::Represented(representation) => {
                let source = self.source(element, given);
                self.representation(representation, Occurrence { slot: Some(element.slot), source })
            }
            Body::Mapped(mapped) => {
                let mut source = self.source(element, given);
                if let (ValueType::Enumeration(id), Some(value)) =
                    (self.cx.slot(element.slot).value, source.place.take())
                {
                    let rep = self.cx.map_enumeration(id, mapped.primitive, value);
                    source.place = Some(self.cx.bind("rep", rep, &mut source.prelude));
                }
                source.prelude.extend(self.cx.assignments(&mapped.statements.assignments));
                self.representation(
                    &mapped.representation,
                    Occurrence { slot: Some(element.slot), source },
                )
            }
        };
        let mut steps = self.deferring(1, steps);
        steps.extend(self.cx.assignments(&element.statements.assignments));
        if !steps.is_empty() {
            steps.insert(0, Step::At(self.cx.site(element.slot)));
        }
        steps
    }
}
