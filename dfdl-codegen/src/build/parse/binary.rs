//! Parses binary values, alone and in runs.

use dfdl_runtime::__internal::{BitOrder, ByteOrder};

use super::Parser;
use super::text::narrowed_calendar;
use crate::analyse::{Field, FieldKind, Run};
use crate::build::formats::{boolean_reps, checked_number_length, wide_length};
use crate::front::shape::Member;
use crate::plan::{
    Binary, BinaryCalendar, BinaryKind, BinaryNumber, Content, NumberKind, Representation,
};
use crate::primitive::Primitive;
use crate::steps::{Block, Constant, Op, Step, Type, Value, run, run_as};

/// An integer of type `primitive` from a `u64` of `length_bits`.
fn integer(bits: Value, length_bits: Value, primitive: Primitive) -> Value {
    let wide = if primitive.is_signed() { run(Op::Signed, [bits, length_bits]) } else { bits };
    if primitive.width_bits() == Some(64) { wide } else { wide.cast(Type::Simple(primitive)) }
}

/// A number from an array of all its bytes.
fn from_bytes(bytes: Value, primitive: Primitive, order: ByteOrder) -> Value {
    let op = if order == ByteOrder::BigEndian { Op::FromBigEndian } else { Op::FromLittleEndian };
    run_as(op, [Type::Simple(primitive)], [bytes])
}

/// The bits of a float of type `primitive`, from a `u64`.
fn float_bits(bits: Value, primitive: Primitive) -> Value {
    if primitive == Primitive::Float { bits.cast(Type::U32) } else { bits }
}

impl Parser<'_, '_> {
    pub(super) fn binary(&mut self, representation: &Representation, length_bits: Value) -> Block {
        let binary = match &representation.content {
            Content::Binary(binary) => binary,
            Content::Bytes { max_length_bytes: Some(max_bytes), .. }
                if representation
                    .length
                    .fixed_bits()
                    .is_none_or(|bits| bits.div_ceil(8) > *max_bytes) =>
            {
                return run(Op::ReadBytesUpTo, [length_bits, (*max_bytes).into()]).into();
            }
            _ => return length_bits.then(Op::ReadBytes).into(),
        };
        let mut steps = Vec::new();
        let order = self.cx.byte_order(&binary.byte_order, &mut steps);
        let bits = |length_bits| read_bits(binary, representation, length_bits, order.clone());
        let value = match &binary.kind {
            &BinaryKind::Integer { primitive, min_bits, max_bits } => {
                let length_bits =
                    self.cx.length_within(length_bits, min_bits, max_bits, &mut steps);
                let is_whole =
                    self.cx.facts.starts_byte(representation) && length_bits == max_bits.into();
                match binary.byte_order.constant().filter(|_| is_whole) {
                    Some(&order) => from_bytes(run(Op::ReadArray, []).pointee(), primitive, order),
                    None => integer(bits(length_bits.clone()), length_bits, primitive),
                }
            }
            &BinaryKind::Boolean { true_rep, false_rep } => {
                let length_bits = self.cx.length_within(length_bits, 1, 32, &mut steps);
                let [true_rep, false_rep] = boolean_reps(true_rep, false_rep);
                run(Op::Boolean, [bits(length_bits), true_rep, false_rep])
            }
            BinaryKind::Number(number) => {
                self.binary_number(number, wide_length(length_bits), order)
            }
            BinaryKind::Calendar(calendar) => {
                binary_calendar(calendar, wide_length(length_bits), order)
            }
        };
        Block::new(steps, value)
    }

    fn binary_number(&mut self, number: &BinaryNumber, length_bits: Value, order: Value) -> Value {
        let (format, ty) = (self.cx.binary_format(number), Type::Simple(number.primitive));
        let length_bits = checked_number_length(number, length_bits);
        if !matches!(number.kind, NumberKind::Float(_)) {
            return run_as(Op::ReadNumber, [ty], [format, length_bits, order, Value::State]);
        }
        let bits = float_bits(run(Op::ReadBits, [length_bits, order]), number.primitive);
        match number.primitive {
            _ if number.is_ieee() => run_as(Op::FromBits, [ty], [bits]),
            Primitive::Float => run(Op::DecodeFloat, [format, bits]),
            _ => run(Op::DecodeDouble, [format, bits]),
        }
    }

    /// Fields that share one bounds check, and as few loads as may be.
    pub(super) fn run_of_fields(&mut self, fields: &Run<'_>) -> Vec<Step> {
        let first = fields.words[0][0].element;
        let site = self.cx.site(first.slot);
        let mut steps =
            first.representation().map(|it| self.left_framing(&it.framing)).unwrap_or_default();
        if !steps.is_empty() {
            steps.insert(0, Step::At(site.clone()));
        }
        let lengths: Vec<_> = fields.fields().map(|field| field.length_bits).collect();
        let total_bytes = Type::Count(lengths.iter().sum::<u64>() / 8);
        let lengths = Constant::Lengths(lengths).into();
        let data = if fields.is_bytes {
            self.cx.bind("run", run_as(Op::ByteRun, [total_bytes], [site, lengths]), &mut steps)
        } else {
            let order = Constant::BitOrder(fields.bit_order).into();
            self.cx.bind("word", run(Op::BitRun, [order, site, lengths]), &mut steps)
        };
        let mut offset_bytes = 0;
        for word in &fields.words {
            let length_bytes = word.iter().map(|field| field.length_bits).sum::<u64>() / 8;
            let place = [data.clone(), offset_bytes.into()];
            offset_bytes += length_bytes;
            if let [only @ Field { kind: FieldKind::Integer(ty) | FieldKind::Float(ty), .. }] =
                word[..]
                && fields.is_bytes
                && only.is_full()
            {
                let value = from_bytes(run(Op::BytesAt, place), ty, only.byte_order);
                steps.push(self.set_member(Member::Element(only.element.slot), value));
                continue;
            }
            let mut bits = data.clone();
            if fields.is_bytes {
                let is_big = word[0].byte_order == ByteOrder::BigEndian;
                let load = if is_big { Op::BigEndianWord } else { Op::LittleEndianWord };
                bits = self.cx.bind(
                    "word",
                    run_as(load, [Type::Count(length_bytes)], place),
                    &mut steps,
                );
            }
            for (field, shift_bits) in fields.shifts(word) {
                let value = field_value(field, bits.clone(), shift_bits);
                steps.push(self.set_member(Member::Element(field.element.slot), value));
            }
        }
        steps.extend(fields.fields().filter_map(|field| self.keep_hidden(field.element)));
        vec![Step::Part(self.cx.name(Member::Element(first.slot)), steps)]
    }
}

fn read_bits(
    binary: &Binary,
    representation: &Representation,
    length_bits: Value,
    order: Value,
) -> Value {
    let op = match binary.byte_order.constant().zip(representation.framing.bit_order) {
        Some((_, BitOrder::LeastSignificantBitFirst)) => Op::ReadLeastFirst,
        Some((ByteOrder::BigEndian, _)) => Op::ReadBigEndian,
        Some((ByteOrder::LittleEndian, _)) => Op::ReadLittleEndian,
        None => return run(Op::ReadBits, [length_bits, order]),
    };
    length_bits.then(op)
}

fn binary_calendar(calendar: &BinaryCalendar, length_bits: Value, order: Value) -> Value {
    match calendar {
        BinaryCalendar::Packed { ty, kind, format } => {
            let format = Constant::CalendarFormat(format.clone()).into();
            let arguments =
                [format, Constant::PackedKind(*kind).into(), length_bits, order, Value::State];
            narrowed_calendar(run(Op::ReadPackedCalendar, arguments), *ty)
        }
        BinaryCalendar::Epoch(format) => run(
            Op::ReadEpoch,
            [Constant::EpochFormat(*format).into(), length_bits, order, Value::State],
        ),
    }
}

fn field_value(field: &Field<'_>, word: Value, shift_bits: u64) -> Value {
    let bits = run(Op::BitField, [word, shift_bits.into(), field.length_bits.into()]);
    match field.kind {
        FieldKind::Integer(primitive) => integer(bits, field.length_bits.into(), primitive),
        FieldKind::Float(primitive) => {
            run_as(Op::FromBits, [Type::Simple(primitive)], [float_bits(bits, primitive)])
        }
        FieldKind::Boolean { false_rep, .. } => run(Op::NotEqual, [bits, false_rep.into()]),
    }
}
