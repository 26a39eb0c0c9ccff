//! Parses the framing of an occurrence, and its normal or empty representation (section 9.3.2).

use super::Parser;
use crate::build::framing::Env;
use crate::front::shape::{SlotId, ValueType};
use crate::plan::{
    Alignment, Content, Delimiters, Element, EmptyResult, EmptyRule, Framing, Representation,
    Substitute, When,
};
use crate::steps::{
    Block, LoopHead, Op, Pattern, Step, Type, Value, attempt, call, if_else, if_then, run,
};

#[derive(Clone, Copy)]
pub(super) struct Occurrence<'o> {
    /// `None` for a length prefix, as is `element`.
    pub slot: Option<SlotId>,
    pub element: Option<&'o Element>,
    pub ty: ValueType,
    /// What to call its value.
    pub name: &'o str,
    /// The blank place of a complex occurrence. A simple one is the value of its block instead.
    pub place: Option<&'o Value>,
}

/// A second attempt at an occurrence, which expects the empty representation.
#[derive(Clone, Copy)]
struct Retry<'r> {
    /// Whether this is that attempt.
    is_on: &'r Value,
    delimiters: Delimiters,
}

pub(super) fn skip(length_bits: u64) -> Option<Step> {
    (length_bits > 0).then(|| call(Op::Skip, [length_bits.into()]))
}

impl Parser<'_, '_> {
    pub(super) fn align(&self, alignment: &Alignment) -> Option<Step> {
        self.cx.facts.must_align(alignment).then(|| call(Op::Align, [alignment.bits.into()]))
    }

    pub(super) fn set_bit_order(&self, framing: &Framing) -> Vec<Step> {
        let Some(order) = self.cx.changed_bit_order(framing) else { return Vec::new() };
        let changes = run(Op::NotEqual, [run(Op::BitOrder, []), order.clone()]);
        let skips = Value::Bool(self.cx.plan.conventions.skips_at_order_change).and(changes);
        let mut steps = if_then(skips, vec![call(Op::Align, [8.into()])]);
        steps.push(call(Op::SetBitOrder, [order]));
        steps
    }

    /// The leading skip, the alignment, and the bit order that holds from there on.
    pub(super) fn left_framing(&self, framing: &Framing) -> Vec<Step> {
        let moves =
            skip(framing.leading_skip_bits).into_iter().chain(self.align(&framing.alignment));
        moves.chain(self.set_bit_order(framing)).collect()
    }

    /// The initiator, and the points of uncertainty that finding it resolves (section 9.3.3).
    pub(super) fn initiator(
        &self,
        framing: &Framing,
        env: &Env,
        element: Option<&Element>,
    ) -> Vec<Step> {
        let Some(initiator) = &env.initiator else { return Vec::new() };
        let mut steps = Vec::new();
        if framing.is_initiated
            && framing.initiator.as_ref().is_some_and(|it| it.value.is_computed())
        {
            steps.push(call(Op::RequireInitiatorLength, [initiator.clone()]));
        }
        steps.push(call(Op::Initiator, [initiator.clone()]));
        let discriminate_if = |condition| if_then(condition, vec![call(Op::Discriminate, [])]);
        steps.extend(match element.filter(|_| framing.is_initiated).map(|it| it.uncertain) {
            Some(When::Always) => discriminate_if(true.into()),
            Some(When::Sometimes) => discriminate_if(self.is_required.clone().not()),
            Some(When::Never) | None => Vec::new(),
        });
        if framing.initiator_discriminates {
            // A group tries an array once, but a floating element once for each occurrence.
            let index = self.cx.index.clone().filter(|_| !element.is_some_and(|it| it.is_floating));
            steps.extend(discriminate_if(
                index.map_or(true.into(), |it| run(Op::Equal, [it, 0.into()])),
            ));
        }
        steps
    }

    pub(super) fn terminator(&mut self, framing: &Framing, env: &Env) -> Vec<Step> {
        let Some(terminator) = &env.terminator else { return Vec::new() };
        let op =
            if framing.terminator_can_be_missing { Op::FinalTerminator } else { Op::Terminator };
        let mut steps = self.set_bit_order(framing);
        steps.push(call(op, [terminator.clone(), self.cx.scope()]));
        steps
    }

    pub(super) fn representation(
        &mut self,
        representation: &Representation,
        occurrence: &Occurrence<'_>,
    ) -> Block {
        let mut steps = Vec::new();
        let env = self.cx.env(&representation.framing, &mut steps);
        steps.extend(self.left_framing(&representation.framing));
        let normal = match representation.empty_reading.retry {
            Some(delimiters) => self.normal_or_empty(representation, &env, occurrence, delimiters),
            None => self.delimited(representation, &env, occurrence, None),
        };
        self.unless_literal_nil(representation, &env, occurrence, normal).after(steps)
    }

    /// Tries the normal representation, and then an empty one that has other `delimiters`.
    fn normal_or_empty(
        &mut self,
        representation: &Representation,
        env: &Env,
        occurrence: &Occurrence<'_>,
        delimiters: Delimiters,
    ) -> Block {
        let (mut steps, mut body) = (Vec::new(), Vec::new());
        let retry = self.cx.bind("retry", run(Op::NewEmptyRetry, [Value::State]), &mut steps);
        let is_on = self.cx.bind_as(
            "as_empty",
            Type::BOOL,
            retry.clone().then(Op::ExpectsEmpty),
            &mut body,
        );
        let block = self.delimited(
            representation,
            env,
            occurrence,
            Some(Retry { is_on: &is_on, delimiters }),
        );
        let found = block.value.as_ref().map(|_| self.cx.local(occurrence.name, Type::Inferred));
        let outcome = self.cx.bind("outcome", attempt(block), &mut body);
        let arms = vec![
            (
                Pattern::Some(found.map_or(Pattern::Any, Pattern::Local).into()),
                vec![Step::Break(found.map(Value::Local))].into(),
            ),
            (Pattern::Any, Block::default()),
        ];
        let settled = run(Op::SettleEmptyRetry, [retry, Value::State, outcome]);
        body.push(Step::Do(Value::Match(settled.into(), arms)));
        body.extend(occurrence.place.map(|place| Step::Store(place.clone(), run(Op::Blank, []))));
        let tries = Value::Loop(LoopHead::Forever.into(), body);
        if found.is_some() {
            return Block::new(steps, tries);
        }
        steps.push(Step::Do(tries));
        steps.into()
    }

    /// Everything from the initiator on.
    fn delimited(
        &mut self,
        representation: &Representation,
        env: &Env,
        occurrence: &Occurrence<'_>,
        retry: Option<Retry<'_>>,
    ) -> Block {
        let (framing, rule) = (&representation.framing, &representation.empty_reading.rule);
        let is_wanted = |in_empty: fn(Delimiters) -> bool| match retry {
            Some(retry) if !in_empty(retry.delimiters) => retry.is_on.clone().not(),
            _ => true.into(),
        };
        let initiator = self.initiator(framing, env, occurrence.element);
        let mut left = if_then(is_wanted(|it| it.initiator), initiator);

        self.cx.enter_delimiter(env.terminator.as_ref());
        let mut before = Vec::new();
        if let Some(retry) = retry.filter(|_| !representation.length.is_box()) {
            before =
                if_then(retry.is_on.clone(), vec![call(Op::RequireDelimiter, [self.cx.scope()])]);
        }
        let tells_empty = rule.is_some() || retry.is_some();
        let mut content = self.content(representation, env, occurrence, tells_empty);
        if let Some(retry) = retry {
            let is_empty = std::mem::replace(&mut content.is_empty, retry.is_on.clone());
            let require = vec![call(Op::RequireEmpty, [is_empty])];
            content.block.steps.extend(if_then(retry.is_on.clone(), require));
        }
        left.extend(self.cx.leave_delimiter(env.terminator.as_ref()));
        left.extend(before);
        let (block, is_empty) = self.as_nillable(representation, occurrence, content);
        let mut block = block.after(left);

        let mut right = if_then(is_wanted(|it| it.terminator), self.terminator(framing, env));
        right.extend(skip(framing.trailing_skip_bits));
        let is_complex = matches!(representation.content, Content::Complex(_));
        if is_complex && rule.is_none() {
            self.cx.occurrence = occurrence.place.cloned();
            let tests = occurrence.element.map_or(&[][..], |it| &it.statements.closing_tests);
            right = self.or_discriminate(right, tests);
        }
        if let Some(slot) =
            occurrence.slot.filter(|_| is_complex && (rule.is_some() || !right.is_empty()))
        {
            right.insert(0, Step::At(self.cx.site(slot)));
        }
        match rule {
            Some(rule) => self.apply_empty_rule(rule, occurrence, block, is_empty, right),
            None => {
                self.then(&mut block, occurrence.name, right);
                block
            }
        }
    }

    /// Gives empty content the result of `rule`, once the steps `right` have ended the occurrence.
    /// The value of `block` is computed only for content that the rule is not for.
    fn apply_empty_rule(
        &mut self,
        rule: &EmptyRule,
        occurrence: &Occurrence<'_>,
        Block { mut steps, value }: Block,
        is_empty: Value,
        right: Vec<Step>,
    ) -> Block {
        let applies = is_empty.and(match rule.only_if_required {
            Some(true) => self.is_required.clone(),
            Some(false) => self.is_required.clone().not(),
            None => true.into(),
        });
        let result = self.empty_result(&rule.result, occurrence);
        let value = match value {
            None => {
                steps.extend(right);
                steps.extend(if_then(applies, result.steps));
                return steps.into();
            }
            Some(value) if applies == false.into() => {
                let mut block = Block::new(steps, value);
                self.then(&mut block, occurrence.name, right);
                return block;
            }
            Some(value) if right.is_empty() && result.value.is_none() => {
                steps.extend(if_then(applies, result.steps));
                value
            }
            Some(value) if right.is_empty() => if_else(applies, result, value.into()),
            Some(value) => {
                let content = if_else(applies, Value::optional(None).into(), value.some().into());
                let content = self.cx.bind(occurrence.name, content, &mut steps);
                steps.extend(right);
                let found = self.cx.local(occurrence.name, Type::Inferred);
                let arms = vec![
                    (Pattern::Some(Pattern::Local(found).into()), Value::from(found).into()),
                    (Pattern::Any, result),
                ];
                Value::Match(content.into(), arms)
            }
        };
        Block::new(steps, value)
    }

    fn empty_result(&self, result: &EmptyResult, occurrence: &Occurrence<'_>) -> Block {
        let omit = |op| vec![Step::Fail(run(op, []))];
        let (substitute, steps) = match result {
            EmptyResult::Omitted => return omit(Op::Omitted).into(),
            EmptyResult::Absent => return omit(Op::Absent).into(),
            EmptyResult::Substitute(substitute) => (substitute, Vec::new()),
            EmptyResult::SubstituteIfRequired(substitute) => {
                (substitute, if_then(self.is_required.clone().not(), omit(Op::Omitted)))
            }
        };
        let value = occurrence.slot.map(|slot| match substitute {
            Substitute::Nil => self.cx.site(slot).then(Op::Nil),
            Substitute::Default(value) if self.cx.slot(slot).is_nillable => {
                Value::from(value).then(Op::NotNil)
            }
            Substitute::Default(value) => value.into(),
        });
        Block { steps, value }
    }
}
