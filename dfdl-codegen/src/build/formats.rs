//! The runtime's descriptions of numbers, booleans, calendars and escape schemes. Each is a
//! constant unless a property of it is computed.

use dfdl_runtime::__internal::{CalendarNames, CalendarSymbol};

use super::function::Builder;
use crate::expr;
use crate::plan::{
    BinaryNumber, Computed, Content, Conversion, EscapeKind, EscapeScheme, NumberKind,
    Representation, Text, TextBoolean, TextCalendar, TextKind, TextNumber, calendar_fields,
};
use crate::steps::{Constant, Op, RuntimeType, Step, Type, Value, run};

impl Builder<'_, '_> {
    /// The format of a text number, and its `rt::number::ComputedSymbols` if it has any.
    pub fn number_format(&mut self, number: &TextNumber) -> (Value, Option<Value>) {
        let standard = match &number.kind {
            TextKind::Standard(standard) => standard,
            TextKind::Radix(radix) => return (Constant::RadixFormat(*radix).into(), None),
            TextKind::Zoned(zoned) => {
                let format = Constant::ZonedFormat(zoned.format).into();
                let Some((encoding, style)) = &zoned.computed else { return (format, None) };
                let style = Value::optional(style.map(|style| Constant::SignStyle(style).into()));
                return (
                    run(Op::ComputedZonedSigns, [format, self.argument(encoding), style]),
                    None,
                );
            }
        };
        let symbols = &standard.symbols;
        let computed = [
            symbols.decimal.expression(),
            symbols.grouping.expression(),
            symbols.exponent.expression(),
        ];
        let computed = computed.iter().any(Option::is_some).then(|| {
            run(
                Op::ComputedSymbols,
                computed.map(|it| Value::optional(it.map(|it| self.argument(it)))),
            )
        });
        (Constant::StandardFormat(standard.without_expressions().into()).into(), computed)
    }

    /// The format and the length in bytes of a zoned number that can be converted without being
    /// decoded. Its length is constant, its digits fit a machine word, and none of them is trimmed.
    pub fn undecoded_number(&self, representation: &Representation) -> Option<(Value, u64)> {
        let Content::Text(text) = &representation.content else { return None };
        let Conversion::Number(TextNumber { kind: TextKind::Zoned(zoned), .. }) = &text.conversion
        else {
            return None;
        };
        let Text { trim, alignment, .. } = &**text;
        let length_bits = representation.length.fixed_bits().filter(|bits| bits % 8 == 0)?;
        let keeps_digits = !trim.right && (!trim.left || trim.character == '0');
        let is_aligned =
            self.facts.starts_byte(representation) && !self.facts.must_align(alignment);
        let fits = (1..=u64::MAX.ilog10().into()).contains(&(length_bits / 8));
        let is_written_whole =
            self.parses() || u64::from(zoned.format.min_digits) == length_bits / 8;
        (keeps_digits && is_aligned && fits && is_written_whole && zoned.computed.is_none())
            .then(|| (Constant::ZonedFormat(zoned.format).into(), length_bits / 8))
    }

    /// An `rt::number::FloatRep`, an `rt::BinaryFormat` or an `rt::PackedFormat`.
    pub fn binary_format(&mut self, number: &BinaryNumber) -> Value {
        match &number.kind {
            NumberKind::Float(Computed::Constant(rep)) => Constant::FloatRep(*rep).into(),
            NumberKind::Float(Computed::Expression(rep)) => {
                self.argument(rep).then(Op::ComputedFloatRep)
            }
            NumberKind::Base2 { format, .. } => Constant::BinaryFormat(*format).into(),
            NumberKind::Packed(format) => Constant::PackedFormat(*format).into(),
        }
    }

    pub fn boolean_format(&mut self, boolean: &TextBoolean) -> Value {
        let TextBoolean { true_reps, false_reps, ignore_case, same_length } = boolean;
        if let (Some(trues), Some(falses)) = (true_reps.constant(), false_reps.constant()) {
            let (true_reps, false_reps) = (trues.texts.clone(), falses.texts.clone());
            return Constant::BooleanFormat { true_reps, false_reps, ignore_case: *ignore_case }
                .into();
        }
        let [trues, falses] = [true_reps, false_reps].map(|reps| match reps {
            Computed::Constant(reps) => Value::text(&reps.source),
            Computed::Expression(list) => self.argument(list),
        });
        run(Op::ComputedBoolean, [trues, falses, (*ignore_case).into(), (*same_length).into()])
    }

    /// The format of a text calendar, and a reference to its names.
    pub fn calendar_format(&mut self, calendar: &TextCalendar) -> (Value, Value) {
        let names_zone = calendar_fields(&calendar.format.items)
            .any(|(symbol, _)| matches!(symbol, CalendarSymbol::ZoneName | CalendarSymbol::ZoneId));
        if names_zone && self.parses() {
            self.module.program.features.insert("time-zones");
        }
        // A constant language is spelt out, so that it needs no table of them all.
        let names = match &calendar.names {
            Some(Computed::Expression(language)) => {
                self.module.program.features.insert("locales");
                self.argument(language).then(Op::ComputedLanguage)
            }
            Some(Computed::Constant(names)) => Constant::CalendarNames(*names).into(),
            None => Constant::CalendarNames(CalendarNames::ENGLISH).into(),
        };
        (Constant::CalendarFormat(calendar.format.clone()).into(), names.borrow())
    }

    /// A `&rt::EscapeScheme`. If it is computed, that is done in `steps`.
    pub fn escape_scheme(&mut self, scheme: &EscapeScheme, steps: &mut Vec<Step>) -> Value {
        let character = |c: char| Value::from(Constant::Char(c));
        let mut is_computed = false;
        let mut compute = |op, text| {
            is_computed = true;
            self.argument(text).then(op)
        };
        let kind = match &scheme.kind {
            EscapeKind::Character { escape, policy } => {
                let escape = match escape {
                    Computed::Constant(c) => character(*c),
                    Computed::Expression(text) => compute(Op::ComputedEscape, text),
                };
                run(Op::EscapeCharacter, [escape, Constant::EscapePolicy(*policy).into()])
            }
            EscapeKind::Block { start, end, generate } => Constant::EscapeBlock {
                start: start.clone(),
                end: end.clone(),
                generate: *generate,
            }
            .into(),
        };
        let escape_escape = match &scheme.escape_escape {
            Computed::Constant(c) => Value::optional(c.map(character)),
            Computed::Expression(text) => compute(Op::ComputedEscapeEscape, text),
        };
        let extra = match &scheme.extra {
            Computed::Constant(all) => Constant::Simple(expr::Value::String(all.clone())).into(),
            Computed::Expression(text) => compute(Op::ComputedExtraEscaped, text),
        };
        let parts = vec![kind, escape_escape, extra];
        if !is_computed {
            return Constant::EscapeScheme(parts).into();
        }
        let ty = Type::from(RuntimeType::EscapeScheme).borrowed();
        self.bind_as("escape_scheme", ty, run(Op::NewEscapeScheme, parts).borrow(), steps)
    }
}

/// The length of a binary number, as its format takes it. `length_bits` is a `u64`, which is
/// checked at run time unless it is a constant that is known to be valid.
pub(super) fn checked_number_length(number: &BinaryNumber, length_bits: Value) -> Value {
    let constant = if let Value::Number(bits) = length_bits { Some(bits) } else { None };
    match (&number.kind, number.implicit_length_bits()) {
        (NumberKind::Float(_), Some(width_bits)) if constant != Some(width_bits) => {
            run(Op::FloatLengthBits, [length_bits, width_bits.into()])
        }
        (NumberKind::Base2 { needs_two_bits: true, .. }, _) if constant < Some(2) => {
            length_bits.then(Op::SignedLengthBits)
        }
        _ => length_bits,
    }
}

/// A `usize` length as the `u64` that numbers and calendars take.
pub(super) fn wide_length(length_bits: Value) -> Value {
    if matches!(length_bits, Value::Number(_)) { length_bits } else { length_bits.cast(Type::U64) }
}

/// The last two arguments for a binary boolean.
pub(super) fn boolean_reps(true_rep: Option<u64>, false_rep: u64) -> [Value; 2] {
    [Value::optional(true_rep.map(Value::Number)), false_rep.into()]
}

impl Builder<'_, '_> {
    /// A `usize` length that a type of `min_bits` to `max_bits` can have. Lowering has checked a
    /// constant one.
    pub fn length_within(
        &mut self,
        length_bits: Value,
        min_bits: u64,
        max_bits: u64,
        steps: &mut Vec<Step>,
    ) -> Value {
        if matches!(length_bits, Value::Number(_)) {
            return length_bits;
        }
        let checked = run(Op::LengthWithin, [length_bits, min_bits.into(), max_bits.into()]);
        self.bind("length_bits", checked, steps)
    }
}
