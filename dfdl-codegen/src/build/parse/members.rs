//! Parses sequences whose members come in any order (sections 14.3 and 14.4).
//!
//! Each element is gathered in a local of its own, and moved to its place at the end.

use dfdl_runtime::__internal as rt;

use super::Parser;
use super::occurrence::Target;
use crate::build::function::gathered_type;
use crate::build::variables::Undo;
use crate::front::shape::{Cardinality, Member};
use crate::plan::{Element, Group, Order, Sequence, Term, When};
use crate::steps::{
    Block, Constant, LoopHead, Op, Pattern, Separated, Step, Type, Value, attempt, call, repeat,
    run, run_as,
};

/// An element of the sequence.
struct Gathered<'p> {
    element: &'p Element,
    local: Value,
    /// Its place, unless it is hidden.
    place: Option<Value>,
}

impl<'p> Parser<'_, 'p> {
    pub(super) fn in_any_order(
        &mut self,
        group: &Group,
        sequence: &'p Sequence,
        separators: Option<Separated>,
    ) -> Vec<Step> {
        let mut steps = Vec::new();
        let elements = sequence.members.iter().filter_map(|term| match term {
            Term::Element(element) => Some(&**element),
            Term::Group(_) => None,
        });
        let all: Vec<_> =
            elements.map(|element| self.start_gathering(element, &mut steps)).collect();
        let kinds = Constant::Members(all.iter().map(|it| self.member_kind(it.element)).collect());
        let new = if sequence.order == Order::Unordered {
            Op::UnorderedMembers
        } else {
            Op::FloatingMembers
        };
        let borrowed = Value::optional(separators.map(|it| Value::from(it.local).borrow()));
        let mut search = run(new, [kinds.into(), borrowed]);
        if sequence.separator.as_ref().is_some_and(|separator| separator.is_daffodil) {
            search = search.then(Op::WithoutAbsent);
        }
        let search = self.cx.bind("members", search, &mut steps);
        let candidate = self.cx.local("candidate", Type::Usize);
        let arms = all.iter().enumerate().map(|(index, gathered)| {
            let number = index as i128;
            let pattern =
                if index + 1 == all.len() { Pattern::Any } else { Pattern::Range(number, number) };
            (pattern, self.try_member(gathered, &search, separators).into())
        });
        let dispatch = Value::Match(Value::from(candidate).into(), arms.collect());
        let next = run(Op::Candidate, [search, Value::State, self.cx.group_site(group)]);
        let head = LoopHead::WhileMatches(Pattern::Some(Pattern::Local(candidate).into()), next);
        steps.push(repeat(head, vec![Step::Do(dispatch)]));
        all.into_iter().for_each(|gathered| self.end_gathering(gathered, &mut steps));
        steps
    }

    fn start_gathering(&mut self, element: &'p Element, steps: &mut Vec<Step>) -> Gathered<'p> {
        let member = Member::Element(element.slot);
        let ty = gathered_type(self.cx.shapes, self.cx.slot(element.slot));
        let local = self.cx.local(&self.cx.name(member), ty);
        steps.push(Step::Declare(local, run(Op::Blank, [])));
        let place = self.cx.members.insert(member, local.into());
        Gathered { element, local: local.into(), place }
    }

    fn member_kind(&self, element: &Element) -> rt::Member {
        match (element.is_floating, self.cx.slot(element.slot).min_occurs) {
            (true, 0) => rt::Member::Floating,
            (true, _) => rt::Member::FloatingRequired,
            (false, 0) => rt::Member::Optional,
            (false, _) => rt::Member::Required,
        }
    }

    /// One attempt: at an occurrence of a floating element, or at all those of another.
    fn try_member(
        &mut self,
        gathered: &Gathered<'p>,
        search: &Value,
        separators: Option<Separated>,
    ) -> Vec<Step> {
        let Gathered { element, local, .. } = gathered;
        let (slot, member) = (self.cx.slot(element.slot), Member::Element(element.slot));
        let block = if element.is_floating {
            self.floating_occurrence(element, local, separators)
        } else {
            self.cx.members.remove(&member);
            let steps = self.element(element, separators);
            Block { steps, value: self.cx.members.insert(member, local.clone()) }
        };
        let Undo { save: mut steps, restore } = self.cx.undo(&block.steps);
        let begun = self.cx.bind(
            "attempt",
            run(Op::BeginMember, [search.clone(), Value::State]),
            &mut steps,
        );
        let outcome = self.cx.bind("outcome", attempt(block), &mut steps);
        let found = self.cx.local("found", Type::Inferred);
        let keep = match (element.is_floating, slot.cardinality) {
            (true, Cardinality::Array) => call(Op::Push, [local.clone(), found.into()]),
            (false, Cardinality::Array | Cardinality::Optional) => {
                Step::Store(local.clone(), found.into())
            }
            _ => call(
                Op::Once,
                [self.cx.site(element.slot), local.clone().borrow_mut(), found.into()],
            ),
        };
        let arms = vec![
            (Pattern::Some(Pattern::Local(found).into()), vec![keep].into()),
            (Pattern::Any, restore.into()),
        ];
        let settled = run(Op::SettleMember, [search.clone(), Value::State, begun, outcome]);
        steps.push(Step::Do(Value::Match(settled.into(), arms)));
        steps
    }

    fn floating_occurrence(
        &mut self,
        element: &'p Element,
        gathered: &Value,
        separators: Option<Separated>,
    ) -> Block {
        let slot = self.cx.slot(element.slot);
        let mut steps = Vec::new();
        if slot.cardinality == Cardinality::Array {
            let index =
                self.cx.bind_as("index", Type::Usize, gathered.clone().then(Op::Len), &mut steps);
            steps.push(call(Op::BeginItem, [self.cx.site(element.slot), index.clone()]));
            if element.required == When::Sometimes {
                let is_required =
                    run(Op::Less, [index.clone(), slot.min_occurs.min(u32::MAX.into()).into()]);
                self.is_required =
                    self.cx.bind_as("is_required", Type::BOOL, is_required, &mut steps);
            }
            self.cx.index = Some(index);
        }
        let item = self.item_local(element);
        let occurrence = self.separated(element, separators, Target::New(item));
        self.cx.index = None;
        steps.extend(occurrence);
        Block::new(steps, item.into())
    }

    fn end_gathering(
        &mut self,
        Gathered { element, local, place }: Gathered<'p>,
        steps: &mut Vec<Step>,
    ) {
        let (slot, site) = (self.cx.slot(element.slot), self.cx.site(element.slot));
        if slot.cardinality == Cardinality::Array && element.is_floating && element.checks_count {
            let max = slot.max_occurs.map_or(run_as(Op::Greatest, [Type::U64], []), Value::Number);
            let bounds = run(Op::RangeInclusive, [slot.min_occurs.into(), max]);
            steps.push(call(Op::NoteCount, [site.clone(), local.clone().then(Op::Len), bounds]));
        }
        let value = match slot.cardinality {
            Cardinality::Scalar => run(Op::Required, [site, local]),
            _ => local,
        };
        let member = Member::Element(element.slot);
        self.cx.members.remove(&member);
        self.cx.members.extend(place.map(|place| (member, place)));
        steps.push(self.set_member(member, value));
        steps.extend(self.keep_hidden(element));
    }
}
