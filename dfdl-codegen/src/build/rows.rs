//! What both directions need in order to take an array a batch at a time.

use super::function::{Builder, Import};
use crate::front::shape::{ShapeId, SlotId};
use crate::plan::Hop;
use crate::steps::{Block, Local, Op, Pattern, Step, Type, Value, call, run, run_as};

/// The steps that keep what the rows of a batch leave behind, and those that take it up in the next.
#[derive(Default)]
pub(super) struct Baggage {
    pub carry: Vec<Step>,
    pub restore: Vec<Step>,
}

impl Builder<'_, '_> {
    pub fn is_row_array(&self, slot: SlotId) -> bool {
        self.facts.rows.arrays.contains(&(self.shape_id, slot))
    }

    /// Whether a batch can end inside an occurrence of the element.
    pub fn is_open(&self, slot: SlotId) -> bool {
        self.facts.rows.open.contains(&(self.shape_id, slot))
    }

    pub fn has_rows(&self, slot: SlotId) -> bool {
        self.facts.rows.has((self.shape_id, slot))
    }

    /// Where the current occurrence is in the value, which lacks the rows of earlier batches.
    pub fn current_offset(&mut self, shape: ShapeId, slot: SlotId) -> Value {
        match self.facts.rows.arrays.contains(&(shape, slot)) {
            true => self.import(Import::Offset(shape)),
            false => self.current_index(shape, slot),
        }
    }

    /// The `&[u32]` of the sites that `hops` go through.
    pub fn sites_of(&self, hops: &[Hop]) -> Value {
        let sites =
            hops.iter().map(|hop| Value::Site(self.module.sites.element(hop.shape, hop.slot)));
        run(Op::Array, sites).borrow()
    }

    /// How many items are missing from the start of the array that `hops` end at, if any can be.
    pub fn rows_before(&self, hops: &[Hop]) -> Option<Value> {
        let last =
            hops.last().filter(|hop| self.facts.rows.arrays.contains(&(hop.shape, hop.slot)));
        last.map(|_| run(Op::RowsBefore, [self.sites_of(hops)]))
    }

    /// The variables that `steps` change.
    pub fn baggage(&mut self, steps: &[Step]) -> Baggage {
        let effects = self.effects(steps);
        let shared = effects.written.iter().map(|id| Value::Variable(*id));
        let mut baggage = Baggage::default();
        for place in shared.chain(effects.written_locals.iter().map(|it| (*it).into())) {
            let carry = call(Op::Carry, [place.clone().then(Op::Clone)]);
            self.add_baggage(&mut baggage, carry, Vec::new(), |kept| Step::Store(place, kept));
        }
        baggage
    }

    pub fn add_baggage(
        &mut self,
        baggage: &mut Baggage,
        carry: Step,
        types: Vec<Type>,
        restore: impl FnOnce(Value) -> Step,
    ) {
        let kept = self.local("kept", Type::Inferred);
        let carried = run_as(Op::Carried, types, [Value::Number(baggage.carry.len() as u64)]);
        baggage.carry.push(carry);
        baggage.restore.push(if_some(carried, kept, vec![restore(kept.into())]));
    }
}

pub(super) fn if_some(subject: Value, local: Local, steps: Vec<Step>) -> Step {
    let arms = vec![
        (Pattern::Some(Pattern::Local(local).into()), steps.into()),
        (Pattern::Any, Block::default()),
    ];
    Step::Do(Value::Match(subject.into(), arms))
}
