//! Unparses binary values, alone and in runs.

use dfdl_runtime::__internal::{BitOrder, ByteOrder};

use super::representation::Framed;
use super::{Unparser, capped};
use crate::analyse::{Field, FieldKind, Run};
use crate::build::formats::{boolean_reps, checked_number_length, wide_length};
use crate::front::shape::Member;
use crate::plan::{
    Binary, BinaryCalendar, BinaryKind, BinaryNumber, Content, Length, Measure, NumberKind, Region,
};
use crate::primitive::Primitive;
use crate::steps::{Constant, Op, Pattern, Step, Type, Value, call, run, run_as};

/// The array of all the bytes of a number.
fn to_bytes(value: Value, order: ByteOrder) -> Value {
    value.then(if order == ByteOrder::BigEndian { Op::ToBigEndian } else { Op::ToLittleEndian })
}

/// The bits of a float of type `primitive`, as a `u64`.
fn float_bits(bits: Value, primitive: Primitive) -> Value {
    if primitive == Primitive::Float { run_as(Op::From, [Type::U64], [bits]) } else { bits }
}

fn boolean_bits(value: Value, true_rep: Option<u64>, false_rep: u64, length_bits: Value) -> Value {
    let [true_rep, false_rep] = boolean_reps(true_rep, false_rep);
    run(Op::BooleanBits, [value, true_rep, false_rep, length_bits])
}

fn write_bits(bits: Value, length_bits: Value, byte_order: ByteOrder, bit_order: BitOrder) -> Step {
    let op = match (byte_order, bit_order) {
        (_, BitOrder::LeastSignificantBitFirst) => Op::WriteLeastFirst,
        (ByteOrder::BigEndian, _) => Op::WriteBigEndian,
        (ByteOrder::LittleEndian, _) => Op::WriteLittleEndian,
    };
    call(op, [bits, length_bits])
}

impl Unparser<'_, '_> {
    pub(super) fn binary(&mut self, framed: Framed<'_>, binary: &Binary, steps: &mut Vec<Step>) {
        let (representation, value) = (framed.representation, framed.value());
        let length_bits = self.binary_length(framed, binary);
        let length_bits = self.bind_unless_constant("length_bits", length_bits, steps);
        let order = self.cx.byte_order(&binary.byte_order, steps);
        let check_fill = (!matches!(length_bits, Value::Number(_)))
            .then(|| call(Op::CheckFill, [length_bits.clone()]));
        let (bits, length_bits) = match &binary.kind {
            &BinaryKind::Integer { primitive, min_bits, max_bits } => {
                let is_whole =
                    self.cx.facts.starts_byte(representation) && length_bits == max_bits.into();
                if let Some(&order) = binary.byte_order.constant().filter(|_| is_whole) {
                    return steps.push(call(Op::WriteArray, [to_bytes(value, order)]));
                }
                let length_bits = self.cx.length_within(length_bits, min_bits, max_bits, steps);
                (self.fitted(value, primitive, length_bits.clone()), length_bits)
            }
            &BinaryKind::Boolean { true_rep, false_rep } => {
                let length_bits = self.cx.length_within(length_bits, 1, 32, steps);
                (boolean_bits(value, true_rep, false_rep, length_bits.clone()), length_bits)
            }
            BinaryKind::Number(number) => {
                steps.extend(check_fill);
                return self.binary_number(number, value, wide_length(length_bits), order, steps);
            }
            BinaryKind::Calendar(calendar) => {
                steps.extend(check_fill);
                return steps.push(binary_calendar(
                    calendar,
                    value,
                    wide_length(length_bits),
                    order,
                ));
            }
        };
        steps.push(match binary.byte_order.constant().zip(representation.framing.bit_order) {
            Some((&byte_order, bit_order)) => write_bits(bits, length_bits, byte_order, bit_order),
            None => call(Op::WriteBits, [bits, length_bits, order]),
        });
    }

    /// The `u64` of an integer that must fit `length_bits`.
    fn fitted(&self, value: Value, primitive: Primitive, length_bits: Value) -> Value {
        let op = match (primitive.is_signed(), self.cx.plan.conventions.writes_all_bits_of_signed) {
            (false, _) => Op::FitUnsigned,
            (true, true) => Op::FitSignedOrUnsigned,
            (true, false) => Op::FitSigned,
        };
        run(op, [value, length_bits])
    }

    fn binary_number(
        &mut self,
        number: &BinaryNumber,
        value: Value,
        length_bits: Value,
        order: Value,
        steps: &mut Vec<Step>,
    ) {
        let (format, length_bits) =
            (self.cx.binary_format(number), checked_number_length(number, length_bits));
        let bits = match (&number.kind, number.primitive) {
            _ if number.is_ieee() => value.then(Op::ToBits),
            (NumberKind::Float(_), Primitive::Float) => {
                run(Op::EncodeFloat, [format, value.borrow()])
            }
            (NumberKind::Float(_), _) => run(Op::EncodeDouble, [format, value.borrow()]),
            _ => {
                return steps.push(call(
                    Op::WriteNumber,
                    [format, value.borrow(), length_bits, order, Value::State],
                ));
            }
        };
        let bits = self.cx.bind("bits", float_bits(bits, number.primitive), steps);
        steps.push(call(Op::WriteBits, [bits, length_bits, order]));
    }

    /// The `usize` length of a binary value (Table 21).
    fn binary_length(&mut self, framed: Framed<'_>, binary: &Binary) -> Value {
        let length = &framed.representation.length;
        if let Length::Specified { amount, unit } = length {
            return self.cx.scaled(amount, *unit);
        }
        let minimal = match &binary.kind {
            BinaryKind::Number(number) if !matches!(number.kind, NumberKind::Float(_)) => {
                let bits = run(
                    Op::MinimalNumberBits,
                    [self.cx.binary_format(number), framed.value().borrow()],
                );
                run(Op::Scale, [bits, 1.into()])
            }
            BinaryKind::Calendar(BinaryCalendar::Packed { kind, format, .. }) => {
                let (format, kind) =
                    (Constant::CalendarFormat(format.clone()), Constant::PackedKind(*kind));
                let bits = run(
                    Op::PackedCalendarBits,
                    [format.into(), kind.into(), framed.value().borrow()],
                );
                run(Op::Scale, [bits, 1.into()])
            }
            other => other.implicit_length_bits().unwrap_or(32).into(),
        };
        match (length, &binary.kind) {
            (Length::EndOfParent, BinaryKind::Number(_) | BinaryKind::Calendar(_)) => {
                run(Op::UnwrapOr, [run(Op::AvailableBits, []), minimal])
            }
            _ => minimal,
        }
    }

    pub(super) fn bytes(&mut self, framed: Framed<'_>, steps: &mut Vec<Step>) {
        let (length, bytes, fill) =
            (&framed.representation.length, framed.value().borrow(), &framed.env.fill);
        for (measure, memo) in self.memos(framed.occurrence.slot, Region::Value) {
            let mut measured = framed.value().then(Op::Len).cast(Type::U64);
            if measure == Measure::Bits {
                let all_bits = run(Op::Multiply, [measured, 8.into()]);
                measured = length
                    .fixed_bits()
                    .into_iter()
                    .fold(all_bits, |all, most| run(Op::Min, [all, most.into()]));
            }
            steps.push(call(Op::SetMemo, [memo, measured]));
        }
        let unspecified = match framed.representation.content {
            Content::Bytes { min_length_bytes: min_bytes @ 1.., .. } => call(
                Op::WriteBytesAtLeast,
                [bytes.clone(), capped(min_bytes.saturating_mul(8)), fill.clone()],
            ),
            _ => call(Op::WriteBytes, [bytes.clone()]),
        };
        let within = |length_bits| call(Op::WriteBytesWithin, [bytes, length_bits, fill.clone()]);
        let write = match length {
            Length::Specified { amount, unit } => {
                let length_bits = self.cx.scaled(amount, *unit);
                within(self.bind_unless_constant("length_bits", length_bits, steps))
            }
            Length::EndOfParent => {
                let length_bits = self.cx.local("length_bits", Type::Usize);
                let arms = vec![
                    (
                        Pattern::Some(Pattern::Local(length_bits).into()),
                        vec![within(length_bits.into())].into(),
                    ),
                    (Pattern::Any, vec![unspecified].into()),
                ];
                Step::Do(Value::Match(run(Op::AvailableBits, []).into(), arms))
            }
            _ => unspecified,
        };
        steps.push(write);
    }

    /// Fields that are all checked first, and then written in as few stores as may be.
    pub(super) fn run_of_fields(&mut self, fields: &Run<'_>) -> Vec<Step> {
        let (first, mut steps) = (fields.words[0][0].element, Vec::new());
        if let Some(representation) = first.representation() {
            let env = self.cx.env(&representation.framing, &mut steps);
            steps.extend(self.left_framing(&representation.framing, &env));
        }
        let buffer = Value::from(self.cx.local("run", Type::Inferred));
        let (mut stores, mut offset_bytes) = (Vec::new(), 0);
        for word in &fields.words {
            let word_bits: u64 = word.iter().map(|field| field.length_bits).sum();
            let (order, place) =
                (word[0].byte_order, [buffer.clone().borrow_mut(), offset_bytes.into()]);
            offset_bytes += word_bits / 8;
            if fields.is_bytes && word.len() == 1 && word[0].is_full() {
                let bytes = to_bytes(self.field_place(&word[0], false, &mut steps), order);
                stores.push(call(Op::PutBytes, place.into_iter().chain([bytes])));
                continue;
            }
            let parts = fields.shifts(word).into_iter().map(|(field, shift_bits)| {
                let bits = self.field_bits(field, &mut steps);
                if shift_bits == 0 { bits } else { run(Op::ShiftLeft, [bits, shift_bits.into()]) }
            });
            let bits = parts.reduce(|all, next| run(Op::BitOr, [all, next])).unwrap_or(0.into());
            stores.push(if fields.is_bytes {
                let op = if order == ByteOrder::BigEndian {
                    Op::PutBigEndianWord
                } else {
                    Op::PutLittleEndianWord
                };
                Step::Do(run_as(op, [Type::Count(word_bits / 8)], place.into_iter().chain([bits])))
            } else {
                write_bits(bits, word_bits.into(), order, fields.bit_order)
            });
        }
        if let (true, &Value::Local(local)) = (fields.is_bytes, &buffer) {
            steps.push(Step::Let(local, run(Op::Zeros, [offset_bytes.into()])));
            stores.push(call(Op::WriteArray, [buffer]));
        }
        steps.extend(stores);
        vec![Step::Part(self.cx.name(Member::Element(first.slot)), steps)]
    }

    /// Where a field's value is, once `steps` have run.
    fn field_place(&mut self, field: &Field<'_>, can_fail: bool, steps: &mut Vec<Step>) -> Value {
        let source = self.source(field.element, self.field(field.element));
        if can_fail || !source.prelude.is_empty() {
            steps.push(Step::At(self.cx.site(field.element.slot)));
            steps.extend(source.prelude);
        }
        source.place.expect("lowering gives a hidden simple element a value")
    }

    /// A field's bits as a `u64`, which `steps` have checked.
    fn field_bits(&mut self, field: &Field<'_>, steps: &mut Vec<Step>) -> Value {
        let can_fail = matches!(field.kind, FieldKind::Integer(_)) && !field.is_full();
        let (value, length_bits) =
            (self.field_place(field, can_fail, steps), field.length_bits.into());
        let bits = match field.kind {
            FieldKind::Integer(primitive) => self.fitted(value, primitive, length_bits),
            FieldKind::Float(primitive) => float_bits(value.then(Op::ToBits), primitive),
            FieldKind::Boolean { true_rep, false_rep } => {
                boolean_bits(value, true_rep, false_rep, length_bits)
            }
        };
        let name = self.cx.name(Member::Element(field.element.slot));
        self.cx.bind(&format!("{}_bits", name.trim_end_matches('_')), bits, steps)
    }
}

fn binary_calendar(
    calendar: &BinaryCalendar,
    value: Value,
    length_bits: Value,
    order: Value,
) -> Step {
    let rest = [value.borrow(), length_bits, order, Value::State];
    match calendar {
        BinaryCalendar::Packed { kind, format, .. } => {
            let format = [
                Constant::CalendarFormat(format.clone()).into(),
                Constant::PackedKind(*kind).into(),
            ];
            call(Op::WritePackedCalendar, format.into_iter().chain(rest))
        }
        BinaryCalendar::Epoch(format) => {
            call(Op::WriteEpoch, [Constant::EpochFormat(*format).into()].into_iter().chain(rest))
        }
    }
}
