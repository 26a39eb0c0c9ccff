//! Unparses a length prefix, once the content that it counts has been written (section 12.3.4).

use super::representation::{Framed, Occurrence, Source, measure_region};
use super::{Unparser, position};
use crate::build::framing::Env;
use crate::build::variables::Undo;
use crate::front::shape::ValueType;
use crate::plan::{Length, Measure, Prefix, Unit};
use crate::primitive::Primitive;
use crate::steps::{
    Block, Leaf, LoopHead, Op, Pattern, Step, Type, Value, call, if_then, run, run_as,
};

/// The `Option<u64>` of bits or of characters that a prefix counts.
fn counted(prefix: &Prefix, region: Value, env: &Env) -> Value {
    let measure = if prefix.unit == Unit::Character { Measure::Characters } else { Measure::Bits };
    measure_region(measure, region, env)
}

/// A count of bits or of characters in the unit of a prefix.
fn in_units(prefix: &Prefix, length: Value) -> Value {
    match prefix.unit {
        Unit::Bits(unit_bits @ 2..) => run(Op::WholeUnits, [length, unit_bits.into()]),
        _ => length,
    }
}

impl Unparser<'_, '_> {
    /// Adds the steps of a prefix and its content, and gives whether that is empty. A prefix of no
    /// fixed length starts with no room, and both are written again until it fits.
    pub(super) fn with_prefix(
        &mut self,
        framed: Framed<'_>,
        prefix: &Prefix,
        steps: &mut Vec<Step>,
    ) -> Value {
        let own = self.cx.env(&prefix.representation.framing, steps);
        steps.extend(self.left_framing(&prefix.representation.framing, &own));
        let fixed_bits = prefix.representation.length.fixed_bits();
        let reserved = self.cx.local("reserved_bits", Type::Usize);
        let reserved_bits = fixed_bits.map_or(reserved.into(), Value::Number);

        let mut body = Vec::new();
        let prefix_bits =
            self.cx.bind("prefix_bits", reserved_bits.clone().then(Op::ReservePrefix), &mut body);
        body.extend(self.set_bit_order(&framed.representation.framing, framed.env));
        let region = self.content(framed, &mut body);
        let Undo { save, restore } = self.cx.undo(&body);
        let is_empty = self.is_empty(region.clone(), &mut body);
        body.extend(framed.occurrence.slot.map(|slot| Step::At(self.cx.site(slot))));
        let measured = self.cx.bind("length", counted(prefix, region, framed.env), &mut body);

        let (length, mut write) = (self.cx.local("length", Type::U64), Vec::new());
        let start = self.cx.bind("prefix_start", run(Op::BeginPrefix, []), &mut write);
        self.write_prefix(prefix, &own, length.into(), &mut write);
        let needed_bits = run(Op::EndPrefix, [start, prefix_bits, reserved_bits]);
        let if_some = |local, then: Vec<Step>, subject: Value| {
            let arms = vec![
                (Pattern::Some(Pattern::Local(local).into()), then.into()),
                (Pattern::Any, Block::default()),
            ];
            Step::Do(Value::Match(subject.into(), arms))
        };
        if fixed_bits.is_some() {
            write.push(Step::Do(needed_bits));
            steps.extend(body.into_iter().chain([if_some(length, write, measured)]));
            return is_empty;
        }
        let needed = self.cx.local("needed_bits", Type::Usize);
        let before = self.cx.bind("tried_bits", reserved.into(), &mut body);
        write.push(if_some(needed, vec![Step::Store(reserved.into(), needed.into())], needed_bits));
        body.push(if_some(length, write, measured));
        body.extend(if_then(
            run(Op::Equal, [reserved.into(), before]),
            vec![Step::Break(Some(is_empty))],
        ));
        body.extend(restore);
        steps.extend(save);
        steps.push(Step::Let(reserved, 0.into()));
        self.cx.bind("is_empty", Value::Loop(LoopHead::Forever.into(), body), steps)
    }

    /// Adds the steps that write `length`, a count of bits or of characters, as a prefix.
    fn write_prefix(&mut self, prefix: &Prefix, env: &Env, length: Value, steps: &mut Vec<Step>) {
        let mut length = in_units(prefix, length);
        match (prefix.own_length(), &prefix.representation.length) {
            _ if !prefix.includes_itself => {}
            (_, Length::Prefixed(inner)) => {
                length = self.including_itself(prefix, inner, env, length, steps)
            }
            (Some(own), _) => length = run(Op::Add, [length, own.into()]),
            (None, _) => {}
        }
        let length = self.cx.bind("length", length, steps);
        let value = self.prefix_value(prefix, length.clone(), steps);
        if let Some(constraints) = &prefix.constraints {
            let ty = ValueType::Simple(prefix.primitive);
            let meets = Value::Meets(value.clone().into(), ty, Leaf::new((**constraints).clone()));
            steps.push(call(Op::CheckPrefix, [meets, length]));
        }
        steps.extend(self.set_bit_order(&prefix.representation.framing, env));
        let occurrence = Occurrence { slot: None, source: Source::at(value) };
        self.prefixed_content(framed(prefix, env, &occurrence), steps);
    }

    fn prefix_value(&mut self, prefix: &Prefix, length: Value, steps: &mut Vec<Step>) -> Value {
        let op = match prefix.primitive.width_bits() {
            _ if prefix.primitive == Primitive::UnsignedLong => return length,
            Some(_) => Op::Narrow,
            None => Op::From,
        };
        self.cx.bind("prefix", run_as(op, [Type::Simple(prefix.primitive)], [length]), steps)
    }

    /// The value of a prefix that counts itself, where its own length depends on that value. It is
    /// written on trial until its length stops growing.
    fn including_itself(
        &mut self,
        prefix: &Prefix,
        inner: &Prefix,
        env: &Env,
        length: Value,
        steps: &mut Vec<Step>,
    ) -> Value {
        let length = self.cx.bind("length", length, steps);
        let start_bits = self.cx.bind("start_bits", position(), steps);
        let own = self.cx.bind("own_length", 0.into(), steps);
        let mut body = Vec::new();
        let total = self.cx.bind("total", run(Op::Add, [length, own.clone()]), &mut body);
        let value = self.prefix_value(prefix, total.clone(), &mut body);
        let occurrence = Occurrence { slot: None, source: Source::at(value) };
        let region = self.content(framed(prefix, env, &occurrence), &mut body);
        let found = in_units(inner, run(Op::UnwrapOr, [counted(inner, region, env), 0.into()]));
        let found = self.cx.bind("found", found, &mut body);
        body.push(call(Op::Rewind, [start_bits]));
        body.extend(if_then(
            run(Op::AtLeast, [own.clone(), found.clone()]),
            vec![Step::Break(Some(total))],
        ));
        body.push(Step::Store(own, found));
        Value::Loop(LoopHead::Forever.into(), body)
    }
}

fn framed<'f>(prefix: &'f Prefix, env: &'f Env, occurrence: &'f Occurrence) -> Framed<'f> {
    Framed {
        representation: &prefix.representation,
        env,
        env_steps: &[],
        occurrence,
        is_nil: false,
    }
}
