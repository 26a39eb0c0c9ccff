//! Unparses an element before the members that come ahead of it and need its length.
//!
//! That saves the second pass in the commonest case: a header that states the length of its body.

use super::Unparser;
use crate::optimise::Pass;
use crate::plan::{Body, Content, GroupContent, Length, Occurs, Operand, Sequence, Term};
use crate::steps::{Effects, Node, Op, Step, Type, Value, call, run, run_as};

/// More than this would be copied through too much stack.
const MAX_RESERVED_BYTES: u64 = 256;

/// The members of a sequence so far.
pub(super) struct Head {
    steps: Vec<Step>,
    effects: Effects,
    /// What they are expected to take.
    reserved_bytes: u64,
}

impl Head {
    /// The step that makes room for it.
    pub fn reserve(&self) -> Step {
        call(Op::Reserve, [self.reserved_bytes.into()])
    }
}

/// The bits of the fixed-length elements that a term always has.
fn fixed_bits(term: &Term) -> u64 {
    match term {
        Term::Element(element) if matches!(element.occurs, Occurs::Once) => {
            element.representation().and_then(|it| it.length.fixed_bits()).unwrap_or(0)
        }
        Term::Group(group) if matches!(group.content, GroupContent::Sequence(_)) => {
            group.terms().iter().map(fixed_bits).sum()
        }
        _ => 0,
    }
}

impl<'p> Unparser<'_, 'p> {
    /// Whether a member is measured, and comes out the same wherever in the output it is written.
    pub(super) fn may_go_first(&self, sequence: &Sequence, member: &Term) -> bool {
        let Term::Element(element) = member else { return false };
        let Body::Represented(representation) = &element.body else { return false };
        let (plan, facts, framing) = (self.cx.plan, self.cx.facts, &representation.framing);
        let is_bare = matches!(element.occurs, Occurs::Once)
            && matches!(representation.content, Content::Complex(_))
            && representation.nil.is_none()
            && !framing.takes_bits()
            && !facts.must_align(&framing.alignment);
        let has_own_end = match representation.length {
            Length::Specified { .. } => true,
            Length::Implicit => !plan.has_end_of_parent,
            _ => false,
        };
        is_bare
            && has_own_end
            && self.cx.runs(Pass::BodyFirst)
            && !facts.rows.shapes.contains(&self.cx.shape_id)
            && self.cx.is_measured(Some(element.slot))
            && facts.sequence_starts_byte(sequence)
            && facts.starts_byte(representation)
            && plan.repeated.contains(&self.cx.shape_id)
            && plan.bit_orders.len() <= 1
            && !facts.aligns_beyond_byte()
            && !plan.operands.iter().any(|it| matches!(it, Operand::PositionBits))
    }

    /// The steps of the members `passed`, which are `steps`, and those of `member`. The member goes
    /// first unless the order matters to a variable.
    pub(super) fn before_head(
        &mut self,
        member: &'p Term,
        passed: &[Term],
        steps: Vec<Step>,
        effects: &Effects,
    ) -> Vec<Step> {
        let expected_bytes = passed.iter().map(fixed_bits).sum::<u64>() / 8;
        let reserved_bytes = if expected_bytes <= MAX_RESERVED_BYTES { expected_bytes } else { 0 };
        self.head = Some(Head { steps, effects: effects.clone(), reserved_bytes });
        let member = self.term(member, None);
        self.head.take().into_iter().flat_map(|head| head.steps).chain(member).collect()
    }

    /// The head, if it can follow `steps`, which are those of the element so far.
    pub(super) fn take_head(&mut self, steps: &[&[Step]]) -> Option<Head> {
        let cx = &self.cx;
        self.head.take_if(|head| {
            steps
                .iter()
                .all(|steps| !steps.may_wait() && !head.effects.interferes_with(&cx.effects(steps)))
        })
    }

    /// Adds the steps that write the head in front of `region`, and gives the region's new place.
    pub(super) fn prepend(&mut self, head: Head, region: Value, steps: &mut Vec<Step>) -> Value {
        let start = self.cx.bind("head", run(Op::BeginHead, []), steps);
        steps.extend(head.steps);
        let end = run_as(Op::EndHead, [Type::Count(head.reserved_bytes)], [region, start]);
        self.cx.bind("content", end, steps)
    }
}
