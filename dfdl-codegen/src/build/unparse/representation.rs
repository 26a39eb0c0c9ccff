//! Unparses the framing of an occurrence, nil or not.

use super::{Unparser, position, skip, write_delimiter};
use crate::build::framing::Env;
use crate::front::shape::{Cardinality, SlotId};
use crate::plan::{Length, Measure, Nil, Region, Representation};
use crate::steps::{Constant, Op, Pattern, Step, Type, Value, call, if_then, run};

/// Where a value comes from.
#[derive(Clone)]
pub(super) struct Source {
    /// The steps that compute it.
    pub prelude: Vec<Step>,
    /// `None` for a hidden complex element.
    pub place: Option<Value>,
    /// Whether the place holds a `Nillable`.
    pub is_nillable: bool,
}

#[derive(Clone)]
pub(super) struct Occurrence {
    /// `None` for a length prefix.
    pub slot: Option<SlotId>,
    pub source: Source,
}

/// One occurrence, from its initiator to its terminator.
#[derive(Clone, Copy)]
pub(super) struct Framed<'f> {
    pub representation: &'f Representation,
    pub env: &'f Env,
    /// The steps that have evaluated `env`.
    pub env_steps: &'f [Step],
    pub occurrence: &'f Occurrence,
    /// Whether the content is a literal nil.
    pub is_nil: bool,
}

impl Source {
    pub fn at(place: Value) -> Self {
        Self { prelude: Vec::new(), place: Some(place), is_nillable: false }
    }
}

impl Unparser<'_, '_> {
    pub(super) fn representation(
        &mut self,
        representation: &Representation,
        occurrence: Occurrence,
    ) -> Vec<Step> {
        let (framing, mut env_steps) = (&representation.framing, Vec::new());
        let env = self.cx.env(framing, &mut env_steps);
        let framed = Framed {
            representation,
            env: &env,
            env_steps: &env_steps,
            occurrence: &occurrence,
            is_nil: false,
        };
        let mut steps = self.left_framing(framing, &env);
        let Source { prelude, place, is_nillable } = &occurrence.source;
        match (&representation.nil, place.clone().filter(|_| *is_nillable)) {
            (Some(nil), Some(place)) => {
                steps.extend(prelude.iter().cloned());
                self.nillable(framed, nil, place, &mut steps);
            }
            _ => steps.extend(self.delimited(framed)),
        }
        steps.extend(skip(framing.trailing_skip_bits, &env));
        [env_steps, steps].concat()
    }

    fn nillable(&mut self, framed: Framed<'_>, nil: &Nil, place: Value, steps: &mut Vec<Step>) {
        let slot = framed.occurrence.slot;
        let ty = slot
            .map_or(Type::Inferred, |id| Type::of_value(self.cx.shapes, self.cx.slot(id).value));
        let item = self.cx.local("item", Type::Ref(ty.into()));
        let occurrence = Occurrence { slot, source: Source::at(Value::from(item).pointee()) };
        let normal = self.delimited(Framed { occurrence: &occurrence, ..framed });
        let value = place.then(Op::ValueUnlessNil);
        if let Nil::Logical(values, _) = nil {
            let nil = self.cx.bind("nil", Constant::Simple(values[0].clone()).into(), steps);
            steps.push(Step::Let(item, run(Op::UnwrapOr, [value, nil.borrow()])));
            return steps.extend(normal);
        }
        let nil = self.delimited(Framed { occurrence: &occurrence, is_nil: true, ..framed });
        let arms = vec![
            (Pattern::Some(Pattern::Local(item).into()), normal.into()),
            (Pattern::Any, nil.into()),
        ];
        steps.push(Step::Do(Value::Match(value.into(), arms)));
    }

    /// Content that turns out empty keeps only the delimiters of the empty representation.
    fn delimited(&mut self, framed: Framed<'_>) -> Vec<Step> {
        let Framed { representation: Representation { framing, nil, empty, .. }, env, .. } = framed;
        let (present, if_empty) = match (nil, empty) {
            (Some(Nil::Literal { delimiters, .. }), _) if framed.is_nil => {
                (*delimiters, *delimiters)
            }
            (_, Some(empty)) => (framing.delimiters(), empty.delimiters),
            _ => (framing.delimiters(), framing.delimiters()),
        };
        let mut steps = Vec::new();
        let may_cut = present.initiator && !if_empty.initiator;
        let outset_bits = may_cut.then(|| self.cx.bind("outset_bits", position(), &mut steps));
        steps.extend(write_delimiter(env.initiator.as_ref().filter(|_| present.initiator), env));
        let start_bits = may_cut.then(|| self.cx.bind("start_bits", position(), &mut steps));

        self.cx.enter_delimiter(env.terminator.as_ref());
        let mut content = Vec::new();
        let is_empty = self.prefixed_content(framed, &mut content);
        steps.extend(self.cx.leave_delimiter(env.terminator.as_ref()));
        steps.extend(content);

        if let Some(ends) = outset_bits.zip(start_bits) {
            steps.extend(if_then(is_empty.clone(), vec![call(Op::Cut, <[Value; 2]>::from(ends))]));
        }
        if present.terminator {
            let is_wanted = if if_empty.terminator { true.into() } else { is_empty.not() };
            steps.extend(if_then(is_wanted, self.terminator(framing, env)));
        }
        steps
    }

    /// Adds the steps of the prefix, if any, and of the content. Gives whether that is empty.
    pub(super) fn prefixed_content(&mut self, framed: Framed<'_>, steps: &mut Vec<Step>) -> Value {
        if let Length::Prefixed(prefix) = &framed.representation.length {
            return self.with_prefix(framed, prefix, steps);
        }
        let region = self.content(framed, steps);
        self.is_empty(region, steps)
    }

    pub(super) fn is_empty(&mut self, region: Value, steps: &mut Vec<Step>) -> Value {
        self.cx.bind("is_empty", region.then(Op::IsEmptyRegion), steps)
    }

    /// Each length of the current occurrence that is kept for `region`, with the memo that takes it.
    pub(super) fn memos(&self, slot: Option<SlotId>, region: Region) -> Vec<(Measure, Value)> {
        let lengths = self.cx.kept_lengths(slot, region).into_iter();
        lengths.filter_map(|(measure, field)| Some((measure, self.entry(slot?, field)))).collect()
    }

    /// What a field of the shadow has for the current occurrence.
    pub(super) fn entry(&self, slot: SlotId, field: Value) -> Value {
        let is_array = self.cx.slot(slot).cardinality == Cardinality::Array;
        match self
            .cx
            .offset
            .clone()
            .or(self.cx.index.clone())
            .zip(self.count.clone())
            .filter(|_| is_array)
        {
            // There is one more entry for a stop value.
            Some((index, count)) => {
                run(Op::MemoEntry, [field, index, run(Op::Add, [count, 1.into()])]).pointee()
            }
            None => field,
        }
    }

    /// Notes the length of what has been written since `start`.
    pub(super) fn keep_region(
        &self,
        framed: Framed<'_>,
        region: Region,
        start: &Value,
    ) -> Vec<Step> {
        let stores =
            self.memos(framed.occurrence.slot, region).into_iter().map(|(measure, memo)| {
                call(Op::SetMemo, [memo, measure_region(measure, start.clone(), framed.env)])
            });
        stores.collect()
    }
}

/// The `Option<u64>` length of what has been written since `start`.
pub(super) fn measure_region(measure: Measure, start: Value, env: &Env) -> Value {
    match measure {
        Measure::Bits => start.then(Op::BitsIn),
        Measure::Characters => run(Op::CharactersIn, [start, env.charset.clone()]),
    }
}
