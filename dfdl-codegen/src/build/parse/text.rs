//! Parses content that is text (sections 13.2 to 13.12).

use dfdl_runtime::__internal::Padding;

use super::Parser;
use super::content::{ParsedContent, position};
use crate::build::framing::{Env, text_length};
use crate::front::shape::SlotId;
use crate::optimise::Pass;
use crate::plan::{Conversion, Length, Region, Representation, Text};
use crate::primitive::Primitive;
use crate::steps::{Block, Constant, Op, Pattern, Step, Type, Value, call, run, run_as};

/// The part of an `rt::DateTime` that `ty` holds.
pub(super) fn narrowed_calendar(value: Value, ty: Primitive) -> Value {
    match ty {
        Primitive::Date => value.then(Op::DateOf),
        Primitive::Time => value.then(Op::TimeOf),
        _ => value,
    }
}

fn padding(padding: Padding) -> Value {
    Constant::Padding(padding).into()
}

impl Parser<'_, '_> {
    pub(super) fn align_text(&self, text: &Text) -> Option<Step> {
        let align = self.align(&text.alignment)?;
        Some(if text.is_manually_aligned { call(Op::RequireByteBoundary, []) } else { align })
    }

    pub(super) fn text(
        &mut self,
        representation: &Representation,
        text: &Text,
        env: &Env,
        slot: Option<SlotId>,
        tells_empty: bool,
    ) -> ParsedContent {
        let is_measured = self.cx.is_measured(slot);
        let trim = if text.keeps_zero() { Padding::NONE } else { text.trim };
        let mut steps = Vec::new();
        let (found, start_bits) =
            self.extract(representation, text, env, trim, tells_empty || is_measured, &mut steps);
        steps.extend(self.keep_text_lengths(slot, text, env, &found, start_bits.as_ref()));
        let is_empty = self.took_nothing(start_bits.filter(|_| tells_empty), &mut steps);
        let value = if text.keeps_zero() {
            let digits = self.cx.local("digits", Type::Inferred);
            let convert =
                Value::Closure(Some(digits), Block::from(self.convert(text, digits.into())).into());
            run(Op::TrimZeros, [padding(text.trim), found.clone().borrow(), convert])
        } else {
            self.convert(text, found.clone())
        };
        let mut block = Block::new(steps, value);
        let can_skip_decoding = !(tells_empty || is_measured || self.needs_text(representation));
        if can_skip_decoding && !self.cx.plan.inspects && self.cx.runs(Pass::UndecodedNumbers) {
            block = self.unless_undecoded(representation, text, block);
        }
        ParsedContent { block, is_empty, text: Some(found) }
    }

    /// Tries first to convert a zoned number straight from its bytes.
    fn unless_undecoded(
        &mut self,
        representation: &Representation,
        text: &Text,
        general: Block,
    ) -> Block {
        let (Some((format, length_bytes)), Conversion::Number(number)) =
            (self.cx.undecoded_number(representation), &text.conversion)
        else {
            return general;
        };
        let generics = [Type::Simple(number.primitive), Type::Count(length_bytes)];
        let number = self.cx.local("number", Type::Inferred);
        let arms = vec![
            (Pattern::Some(Pattern::Local(number).into()), Value::from(number).into()),
            (Pattern::Any, general),
        ];
        Value::Match(run_as(Op::ReadZoned, generics, [format.borrow()]).into(), arms).into()
    }

    /// Adds the steps that read trimmed text and note its lengths, and gives the text.
    pub(super) fn measured_text(
        &mut self,
        representation: &Representation,
        text: &Text,
        env: &Env,
        slot: Option<SlotId>,
        steps: &mut Vec<Step>,
    ) -> Value {
        let is_measured = self.cx.is_measured(slot);
        let (found, start_bits) =
            self.extract(representation, text, env, text.trim, is_measured, steps);
        steps.extend(self.keep_text_lengths(slot, text, env, &found, start_bits.as_ref()));
        found
    }

    /// Adds the steps that read text. Gives that, and with `notes_start` where it starts.
    fn extract(
        &mut self,
        representation: &Representation,
        text: &Text,
        env: &Env,
        trim: Padding,
        notes_start: bool,
        steps: &mut Vec<Step>,
    ) -> (Value, Option<Value>) {
        let charset = env.charset.clone();
        let pad_bytes = text.trim_bytes.map(|it| Value::from(Constant::BytePadding(it)));
        let (read, start_bits);
        if matches!(representation.length, Length::Delimited) {
            steps.extend(self.align_text(text));
            start_bits = self.start_bits(notes_start, steps);
            let scope = self.cx.scope();
            let escape =
                Value::optional(text.escape.as_ref().map(|it| self.cx.escape_scheme(it, steps)));
            read = match pad_bytes {
                Some(pad_bytes) => run(Op::ScanInPadBytes, [scope, charset, pad_bytes, escape]),
                None => run(Op::ScanText, [Value::State, scope, charset, padding(trim), escape]),
            };
        } else {
            let length_bits = self.extent(representation, env, steps);
            start_bits = self.start_bits(notes_start, steps);
            let op = if text.decodes_fragment { Op::ReadExactText } else { Op::ReadText };
            read = match pad_bytes {
                Some(pad_bytes) => run(Op::ReadInPadBytes, [length_bits, charset, pad_bytes]),
                None if trim == Padding::NONE => run(op, [length_bits, charset]),
                None => run(Op::Trim, [padding(trim), run(op, [length_bits, charset])]),
            };
        }
        let read = self.inspected_text(read, text, env);
        (self.cx.bind("text", read, steps), start_bits)
    }

    /// A value's length leaves out its padding, but not its escapes (section 18.5.3).
    fn keep_text_lengths(
        &mut self,
        slot: Option<SlotId>,
        text: &Text,
        env: &Env,
        found: &Value,
        start_bits: Option<&Value>,
    ) -> Vec<Step> {
        let (Some(id), Some(start_bits)) = (slot, start_bits) else { return Vec::new() };
        let mut steps = self.keep_lengths(slot, Region::Content, env, start_bits, &position());
        if text.trim == Padding::NONE && text.trim_bytes.is_none() {
            steps.extend(self.keep_lengths(slot, Region::Value, env, start_bits, &position()));
            return steps;
        }
        for (measure, field) in self.cx.kept_lengths(slot, Region::Value) {
            let trim = if text.keeps_zero() { Op::TrimNumber } else { Op::Trim };
            let trimmed = run(trim, [padding(text.trim), found.clone().then(Op::AsBorrowed)]);
            steps.push(self.keep(id, field, text_length(measure, trimmed.borrow(), env)));
        }
        steps
    }

    /// The value of `found`, which is an `rt::Text`.
    fn convert(&mut self, text: &Text, found: Value) -> Value {
        let source = found.clone().then(Op::AsStr);
        match &text.conversion {
            Conversion::String => found,
            Conversion::Object => found.then(Op::ObjectFromText),
            Conversion::Boolean(boolean) => {
                run(Op::ParseText, [self.cx.boolean_format(boolean), source])
            }
            Conversion::Number(number) => {
                let ty = [Type::Simple(number.primitive)];
                match self.cx.number_format(number) {
                    (format, Some(symbols)) => {
                        run_as(Op::ParseWithSymbols, ty, [format, source, symbols])
                    }
                    (format, None) => run_as(Op::ParseText, ty, [format, source]),
                }
            }
            Conversion::Calendar(calendar) => {
                let (format, names) = self.cx.calendar_format(calendar);
                narrowed_calendar(run(Op::ParseText, [format, source, names]), calendar.ty)
            }
        }
    }
}
