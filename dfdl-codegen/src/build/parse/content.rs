//! Finds the extent of content, parses complex content, and notes the lengths that paths ask for.

use super::Parser;
use super::representation::Occurrence;
use crate::build::framing::Env;
use crate::build::function::Import;
use crate::front::shape::{Cardinality, SlotId, ValueType};
use crate::plan::{Content, FrameId, Kept, Length, Measure, Prefix, Region, Representation, Unit};
use crate::steps::{Block, Constant, Leaf, Op, Step, Type, Value, call, run};

/// The steps of a content region.
pub(super) struct ParsedContent {
    /// The steps consume it, and the value converts it.
    pub block: Block,
    /// Whether it has zero length, if that was asked.
    pub is_empty: Value,
    /// The local that holds the text, if the value is converted from one.
    pub text: Option<Value>,
}

pub(super) fn position() -> Value {
    run(Op::ReadPosition, [])
}

impl Parser<'_, '_> {
    pub(super) fn content(
        &mut self,
        representation: &Representation,
        env: &Env,
        occurrence: &Occurrence<'_>,
        tells_empty: bool,
    ) -> ParsedContent {
        let (block, is_empty) = match &representation.content {
            Content::Text(text) => {
                return self.text(representation, text, env, occurrence.slot, tells_empty);
            }
            Content::Complex(id) => {
                let mut steps = Vec::new();
                let start_bits =
                    self.complex(*id, representation, env, occurrence, tells_empty, &mut steps);
                let is_empty = self.took_nothing(start_bits.filter(|_| tells_empty), &mut steps);
                (steps.into(), is_empty)
            }
            Content::Bytes { .. } | Content::Binary(_) => {
                let mut steps = Vec::new();
                let length_bits = self.extent(representation, env, &mut steps);
                steps.extend(self.keep_data_lengths(occurrence.slot, env, &length_bits));
                let is_empty = match length_bits {
                    Value::Number(length_bits) => Value::Bool(length_bits == 0),
                    _ => run(Op::Equal, [length_bits.clone(), 0.into()]),
                };
                let block = self.binary(representation, length_bits);
                let mut block = self.inspected_binary(block);
                if tells_empty {
                    // Empty content has no length for its type to refuse.
                    block = Block::new(Vec::new(), block.into_value());
                }
                (block.after(steps), is_empty)
            }
        };
        ParsedContent { block, is_empty, text: None }
    }

    /// Notes the position, if `is_wanted`.
    pub(super) fn start_bits(&mut self, is_wanted: bool, steps: &mut Vec<Step>) -> Option<Value> {
        is_wanted.then(|| self.cx.bind("start_bits", position(), steps))
    }

    /// Whether the position is still `start_bits`, if that was noted.
    pub(super) fn took_nothing(
        &mut self,
        start_bits: Option<Value>,
        steps: &mut Vec<Step>,
    ) -> Value {
        let Some(start_bits) = start_bits else { return false.into() };
        self.cx.bind("is_empty", run(Op::Equal, [position(), start_bits]), steps)
    }

    /// Gives the position at which the content starts, if that is wanted.
    fn complex(
        &mut self,
        id: FrameId,
        representation: &Representation,
        env: &Env,
        occurrence: &Occurrence<'_>,
        tells_empty: bool,
        steps: &mut Vec<Step>,
    ) -> Option<Value> {
        let (slot, length) = (occurrence.slot, &representation.length);
        let long_site =
            slot.filter(|&it| length.is_box() && self.cx.is_open(it)).map(|it| self.cx.site(it));
        // The rest of the parent need not be at hand in order to start on its rows.
        let is_rest = long_site.is_some() && matches!(length, Length::EndOfParent);
        let length_bits =
            (length.is_box() && !is_rest).then(|| self.extent(representation, env, steps));
        let start_bits = self.start_bits(tells_empty || self.cx.is_measured(slot), steps);
        let open = match (long_site.clone(), length_bits.clone()) {
            (Some(site), Some(length_bits)) => Some(run(Op::OpenLongBox, [site, length_bits])),
            (Some(_), None) => Some(run(Op::OuterLimit, [])),
            (None, length_bits) => length_bits.map(|it| it.then(Op::OpenBox)),
        };
        let outer = open.map(|open| self.cx.bind("outer", open, steps));
        let keep = |parser: &mut Self, region, end_bits| match &start_bits {
            Some(start_bits) => parser.keep_lengths(slot, region, env, start_bits, &end_bits),
            None => Vec::new(),
        };
        // A prefix is written from the value's length, so children may read it as that.
        let regions =
            [Some(Region::Content), matches!(length, Length::Prefixed(_)).then_some(Region::Value)];
        for region in regions.into_iter().flatten().filter(|_| outer.is_some()) {
            steps.extend(match length_bits.clone().filter(|_| long_site.is_some()) {
                Some(length_bits) => {
                    Vec::from_iter(self.keep_known_length(slot, region, length_bits))
                }
                None => keep(self, region, run(Op::Limit, [])),
            });
        }
        if outer.is_some() {
            self.cx.enter_box();
        }
        self.call(id, occurrence, steps);
        steps.extend(keep(self, Region::Value, position()));
        match outer {
            Some(outer) => {
                self.cx.leave_box();
                steps.push(call(
                    if long_site.is_some() { Op::CloseLongBox } else { Op::CloseBox },
                    [outer],
                ));
            }
            None => steps.extend(keep(self, Region::Content, position())),
        }
        start_bits
    }

    fn call(&mut self, id: FrameId, occurrence: &Occurrence<'_>, steps: &mut Vec<Step>) {
        let (Some(slot_id), Some(place)) = (occurrence.slot, occurrence.place) else { return };
        let (slot, shape) = (self.cx.slot(slot_id), self.cx.plan[id].shape);
        let mut arguments = vec![match place.clone() {
            place if slot.is_nillable => place.borrow_mut().then(Op::FillValue),
            place if slot.is_boxed => Value::Unbox(place.into()).borrow_mut(),
            place => place.borrow_mut(),
        }];
        let inner =
            self.cx.plan.has_shadow(shape).then(|| self.cx.local("inner", Type::Shadow(shape)));
        if let Some(inner) = inner {
            steps.push(Step::Declare(inner, run(Op::Default, [])));
            arguments.push(Value::from(inner).borrow_mut());
        }
        steps.extend(self.cx.call_frame(id, arguments, super::define));
        if let Some((field, inner)) = self.cx.kept(Kept::Inner(slot_id)).zip(inner) {
            steps.push(self.keep(slot_id, field, inner.into()));
        }
    }

    /// Puts something about the current occurrence in a field of the shadow.
    pub(super) fn keep(&mut self, slot: SlotId, field: Value, value: Value) -> Step {
        match self.cx.slot(slot).cardinality {
            Cardinality::Array if self.cx.is_row_array(slot) => {
                call(Op::PutInTrail, [field, self.cx.current_offset(self.cx.shape_id, slot), value])
            }
            Cardinality::Array => {
                call(Op::PutInTrail, [field, self.cx.import(Import::OccursIndex), value])
            }
            _ => Step::Store(field, value.some()),
        }
    }

    pub(super) fn keep_lengths(
        &mut self,
        slot: Option<SlotId>,
        region: Region,
        env: &Env,
        start_bits: &Value,
        end_bits: &Value,
    ) -> Vec<Step> {
        let stores =
            self.cx.kept_lengths(slot, region).into_iter().filter_map(|(measure, field)| {
                let (start_bits, end_bits) = (start_bits.clone(), end_bits.clone());
                let length = match measure {
                    Measure::Bits if self.cx.is_open(slot?) => {
                        run(Op::StreamDistance, [start_bits, end_bits])
                    }
                    Measure::Bits => run(Op::Distance, [start_bits, end_bits]),
                    Measure::Characters => {
                        run(Op::CharactersBetween, [start_bits, end_bits, env.charset.clone()])
                    }
                };
                Some(self.keep(slot?, field, length))
            });
        stores.collect()
    }

    /// Likewise for a box whose end may not be at hand. Its characters are never counted.
    fn keep_known_length(
        &mut self,
        slot: Option<SlotId>,
        region: Region,
        length_bits: Value,
    ) -> Option<Step> {
        let (_, field) = self.cx.kept_lengths(slot, region).pop()?;
        Some(self.keep(slot?, field, length_bits.cast(Type::U64)))
    }

    /// Notes the lengths of content that comes next, and is all value.
    pub(super) fn keep_data_lengths(
        &mut self,
        slot: Option<SlotId>,
        env: &Env,
        length_bits: &Value,
    ) -> Vec<Step> {
        let end_bits = match length_bits {
            Value::Number(0) => position(),
            _ => run(Op::SaturatingAdd, [position(), length_bits.clone()]),
        };
        let keep = |region| self.keep_lengths(slot, region, env, &position(), &end_bits);
        [Region::Value, Region::Content].into_iter().flat_map(keep).collect()
    }

    /// Adds the steps that go to the start of the content and find its length, and gives that as a
    /// `usize` of bits.
    pub(super) fn extent(
        &mut self,
        representation: &Representation,
        env: &Env,
        steps: &mut Vec<Step>,
    ) -> Value {
        let in_bits = |length: Value, unit| match unit {
            Unit::Character => run(Op::CharactersBits, [length, env.charset.clone()]),
            Unit::Bits(_) => length,
        };
        let length_bits = match &representation.length {
            Length::Specified { amount, unit } => in_bits(self.cx.scaled(amount, *unit), *unit),
            Length::Prefixed(prefix) => {
                let length = self.prefix(prefix, steps);
                steps.extend(self.set_bit_order(&representation.framing));
                in_bits(run(Op::Scale, [length, prefix.unit.factor().into()]), prefix.unit)
            }
            Length::Pattern(Some(program)) => {
                run(Op::PatternBits, [Constant::Regex(program.clone()).into(), env.charset.clone()])
            }
            Length::Delimited => run(Op::ScanBytesBits, [Value::State, self.cx.scope()]),
            _ => run(Op::RestBits, []),
        };
        if let Content::Text(text) = &representation.content {
            steps.extend(self.align_text(text));
        }
        if let Value::Number(_) = length_bits {
            return length_bits;
        }
        let length_bits = self.cx.bind("length_bits", length_bits, steps);
        steps.extend(self.end_row_in(representation, &length_bits));
        length_bits
    }

    /// Adds the steps of a length prefix, and gives the content's length in the prefix's unit.
    fn prefix(&mut self, prefix: &Prefix, steps: &mut Vec<Step>) -> Value {
        let ty = ValueType::Simple(prefix.primitive);
        let occurrence = Occurrence { slot: None, element: None, ty, name: "prefix", place: None };
        let mut block = self.representation(&prefix.representation, &occurrence);
        // If the prefix has a prefix, that has just given its length.
        let own_length = prefix.own_length().map(Value::Number).or(self.prefixed_length.take());
        self.settle(&mut block, "prefix");
        steps.append(&mut block.steps);
        let value = block.value.expect("a prefix is simple");
        let is_fatal = self.cx.plan.conventions.has_fatal_errors;
        let to_length = if is_fatal { Op::FatalPrefixValue } else { Op::PrefixValue };
        let mut length = self.cx.bind("length", value.clone().borrow().then(to_length), steps);
        if let Some(constraints) = &prefix.constraints {
            let meets = Value::Meets(value.into(), ty, Leaf::new((**constraints).clone()));
            steps.push(call(Op::CheckPrefix, [meets, length.clone()]));
        }
        if let Some(own_length) = own_length.filter(|_| prefix.includes_itself) {
            length = self.cx.bind("length", run(Op::LessPrefix, [length, own_length]), steps);
        }
        self.prefixed_length = Some(length.clone());
        length
    }
}
