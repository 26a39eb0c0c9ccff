//! Parses one occurrence of an element, with its statements, and puts it where it belongs.

use dfdl_runtime::__internal::Position;

use super::Parser;
use super::representation::Occurrence;
use crate::front::shape::{Member, ValueType};
use crate::plan::{Body, Element, Mapped};
use crate::steps::{Block, Local, Op, Separated, Step, Type, Value, call, run};

/// An item of up to this size is built in a local and then moved, which lets it stay in registers.
const MAX_MOVED_BYTES: u64 = 64;

/// Where an occurrence goes.
pub(super) enum Target {
    /// A blank place.
    Place(Value),
    /// A local that is yet to be declared.
    New(Local),
    /// An `Option` that is `None`.
    Optional(Value),
    /// The end of a `Vec`.
    Array(Value),
}

impl Target {
    fn store(self, value: Value) -> Step {
        match self {
            Self::Place(place) => Step::Store(place, value),
            Self::New(local) => Step::Let(local, value),
            Self::Optional(place) => Step::Store(place, value.some()),
            Self::Array(items) => call(Op::Push, [items, value]),
        }
    }
}

impl<'p> Parser<'_, 'p> {
    /// A new local for one occurrence.
    pub(super) fn item_local(&mut self, element: &Element) -> Local {
        self.cx.local("item", Type::of_occurrence(self.cx.shapes, self.cx.slot(element.slot)))
    }

    pub(super) fn separator_before(
        &self,
        separators: Option<Separated>,
        site: &Value,
    ) -> Option<Step> {
        Some(call(Op::SeparatorBefore, [separators?.local.into(), Value::State, site.clone()]))
    }

    pub(super) fn separator_after(
        &self,
        separators: Option<Separated>,
        site: &Value,
    ) -> Option<Step> {
        let postfix = separators.filter(|it| it.position == Position::Postfix)?;
        Some(call(Op::SeparatorAfter, [postfix.local.into(), Value::State, site.clone()]))
    }

    /// One occurrence with its separator.
    pub(super) fn separated(
        &mut self,
        element: &'p Element,
        separators: Option<Separated>,
        target: Target,
    ) -> Vec<Step> {
        let site = self.cx.site(element.slot);
        let mut steps = Vec::from_iter(self.separator_before(separators, &site));
        if self.cx.is_row_array(element.slot) {
            steps.extend(self.begin_row(element, separators));
        }
        steps.extend(self.occurrence(element, target));
        steps.extend(self.separator_after(separators, &site));
        steps
    }

    pub(super) fn occurrence(&mut self, element: &'p Element, target: Target) -> Vec<Step> {
        let (slot, site) = (self.cx.slot(element.slot), self.cx.site(element.slot));
        let (statements, name) = (&element.statements, self.cx.name(Member::Element(element.slot)));
        let (tests_after, opening_tests) = self.remaining_tests(statements);
        let has_statements = !(statements.assignments.is_empty() && tests_after.is_empty());
        let mut steps = vec![Step::At(site.clone())];
        steps.extend(self.tests(&statements.tests_before));
        let release = self.hold(opening_tests, &mut steps);
        let (place, target) = match slot.value {
            ValueType::Complex(_) => self.open(element, target, has_statements, &mut steps),
            _ => (None, Some(target)),
        };
        let occurrence = Occurrence {
            slot: Some(element.slot),
            ty: slot.value,
            name: &name,
            place: place.as_ref(),
            element: Some(element),
        };
        let mut block = self.body(element, &occurrence).after(steps);
        let traces = self.cx.plan.traces && place.is_none();
        if has_statements || traces || !release.is_empty() {
            self.settle(&mut block, &name);
            self.cx.occurrence = place.clone().or(block.value.clone());
        }
        if traces {
            let op = if slot.is_nillable { Op::TraceNillable } else { Op::Trace };
            block.steps.push(call(op, [self.cx.current_occurrence().borrow()]));
        }
        block.steps.extend((place.is_some() && has_statements).then_some(Step::At(site)));
        block.steps.extend(self.cx.assignments(&statements.assignments));
        block.steps.extend(release);
        block.steps.extend(self.tests(tests_after));
        let value = block.value.or(place);
        block.steps.extend(target.zip(value).map(|(target, value)| target.store(value)));
        self.inspected(element, block.steps)
    }

    /// The blank place for a complex occurrence. Gives the target back if the occurrence must be
    /// moved there afterwards.
    fn open(
        &mut self,
        element: &Element,
        target: Target,
        has_statements: bool,
        steps: &mut Vec<Step>,
    ) -> (Option<Value>, Option<Target>) {
        let slot = self.cx.slot(element.slot);
        let is_small = matches!(slot.value, ValueType::Complex(id) if {
            let layout = self.cx.shapes[id].layout;
            layout.size_bytes <= MAX_MOVED_BYTES || !layout.owns_memory && layout.size_bytes <= 4 * MAX_MOVED_BYTES
        });
        let is_read = self.cx.facts.is_read_while_growing(self.cx.shape_id, element.slot);
        let reference = match target {
            Target::Place(place) => return (Some(place), None),
            Target::New(local) => {
                steps.push(Step::Declare(local, run(Op::Blank, [])));
                return (Some(local.into()), None);
            }
            Target::Array(_) if is_small && !self.cx.is_open(element.slot) || is_read => {
                let item = self.item_local(element);
                steps.push(Step::Declare(item, run(Op::Blank, [])));
                return (Some(item.into()), Some(target));
            }
            Target::Array(items) => items.borrow_mut().then(Op::Append),
            Target::Optional(place) => place.borrow_mut().then(Op::FillSome),
        };
        let is_used_once = !has_statements
            && element
                .representation()
                .is_some_and(|it| it.nil.is_none() && it.empty_reading.retry.is_none());
        if is_used_once {
            return (Some(reference.pointee()), None);
        }
        let ty = Type::of_occurrence(self.cx.shapes, slot).borrowed_mut();
        (Some(self.cx.bind_as("item", ty, reference, steps).pointee()), None)
    }

    fn body(&mut self, element: &'p Element, occurrence: &Occurrence<'_>) -> Block {
        match &element.body {
            Body::Represented(representation) => self.representation(representation, occurrence),
            Body::Mapped(mapped) => self.mapped(mapped, occurrence),
            Body::Calculated(value) => {
                let slot = self.cx.slot(element.slot);
                let value = value.as_ref().map(|value| self.cx.calculated(value, slot.value, true));
                let block = Block { steps: Vec::new(), value };
                if slot.is_nillable { block.map(|value| value.then(Op::NotNil)) } else { block }
            }
        }
    }

    fn mapped(&mut self, mapped: &'p Mapped, occurrence: &Occurrence<'_>) -> Block {
        let statements = &mapped.statements;
        let before = self.tests(&statements.tests_before);
        let rep =
            Occurrence { ty: ValueType::Simple(mapped.primitive), name: "rep", ..*occurrence };
        let mut block = self.representation(&mapped.representation, &rep).after(before);
        if !(statements.assignments.is_empty() && statements.tests_after.is_empty()) {
            self.settle(&mut block, "rep");
            self.cx.occurrence = block.value.clone();
            block.steps.extend(self.cx.assignments(&statements.assignments));
            block.steps.extend(self.tests(&statements.tests_after));
        }
        let ValueType::Enumeration(id) = occurrence.ty else { return block };
        block.map(|rep| self.cx.map_enumeration(id, mapped.primitive, rep))
    }
}
