//! Unparses content that is text (sections 13.2 to 13.12).

use dfdl_runtime::__internal::{Atom, Truncation};

use super::representation::Framed;
use super::{Unparser, capped};
use crate::build::framing::text_length;
use crate::optimise::Pass;
use crate::plan::{Conversion, Length, Literals, Region, Text, Unit};
use crate::steps::{Constant, Op, Pattern, Step, Type, Value, call, run, run_as};

/// An `rt::Length`.
pub(super) fn in_unit(unit: Unit, length: Value) -> Value {
    length.then(if unit == Unit::Character { Op::InCharacters } else { Op::InBits })
}

impl Framed<'_> {
    /// The place of a simple value.
    pub(super) fn value(&self) -> Value {
        self.occurrence
            .source
            .place
            .clone()
            .expect("lowering gives a hidden simple element a value")
    }
}

impl Unparser<'_, '_> {
    pub(super) fn text(&mut self, framed: Framed<'_>, text: &Text, steps: &mut Vec<Step>) {
        let is_measured = self.cx.is_measured(framed.occurrence.slot);
        let undecoded = self.cx.undecoded_number(framed.representation);
        let Some((format, length_bytes)) =
            undecoded.filter(|_| !is_measured && self.cx.runs(Pass::UndecodedNumbers))
        else {
            return self.converted(framed, text, steps);
        };
        let mut general = Vec::new();
        self.converted(framed, text, &mut general);
        let generics = [Type::Inferred, Type::Count(length_bytes)];
        let bytes = self.cx.local("bytes", Type::Inferred);
        let arms = vec![
            (
                Pattern::Some(Pattern::Local(bytes).into()),
                vec![call(Op::WriteArray, [bytes.into()])].into(),
            ),
            (Pattern::Any, general.into()),
        ];
        let encoded = run_as(Op::UnparseZoned, generics, [format, framed.value().borrow()]);
        steps.push(Step::Do(Value::Match(encoded.into(), arms)));
    }

    fn converted(&mut self, framed: Framed<'_>, text: &Text, steps: &mut Vec<Step>) {
        let value = framed.value();
        let converted = match &text.conversion {
            Conversion::String => return self.escaped(framed, text, value.then(Op::AsStr), steps),
            Conversion::Object => value.then(Op::AsSlice).then(Op::TextOfObject),
            Conversion::Boolean(boolean) => {
                run(Op::UnparseBoolean, [self.cx.boolean_format(boolean), value.borrow()])
            }
            Conversion::Number(number) => match self.cx.number_format(number) {
                (format, Some(symbols)) => {
                    run(Op::UnparseWithSymbols, [format, value.borrow(), symbols])
                }
                (format, None) => run(Op::UnparseText, [format, value.borrow()]),
            },
            Conversion::Calendar(calendar) => {
                let (format, names) = self.cx.calendar_format(calendar);
                run(Op::CalendarText, [format, value.borrow(), names])
            }
        };
        let converted = self.cx.bind("text", converted, steps);
        self.escaped(framed, text, converted.then(Op::AsStr), steps);
    }

    /// Adds the steps that write the first nil literal as text.
    pub(super) fn nil_text(
        &mut self,
        framed: Framed<'_>,
        text: &Text,
        literals: &Literals,
        steps: &mut Vec<Step>,
    ) {
        let lines = literals.alternatives[0].split(|atom| *atom == Atom::Nl).map(|atoms| {
            let characters = atoms.iter().filter_map(|atom| match atom {
                Atom::Char(c) => Some(*c),
                Atom::Wsp | Atom::WspPlus => Some(' '),
                _ => None,
            });
            Value::text(&characters.collect::<String>())
        });
        let nil = match <[Value; 1]>::try_from(lines.collect::<Vec<_>>()) {
            Ok([only]) => only,
            Err(lines) => {
                let joined = run(Op::Join, [run(Op::Array, lines), framed.env.new_line.clone()]);
                self.cx.bind("nil", joined, steps).then(Op::AsStr)
            }
        };
        self.escaped(framed, text, nil, steps);
    }

    /// Adds the steps that escape and write `value`, which is a `&str`.
    fn escaped(&mut self, framed: Framed<'_>, text: &Text, value: Value, steps: &mut Vec<Step>) {
        let Some(scheme) = &text.escape else { return self.write_text(framed, text, value, steps) };
        let (scheme, scope) = (self.cx.escape_scheme(scheme, steps), self.cx.scope());
        if matches!(framed.representation.length, Length::Delimited)
            && text.min_length.0 == 0
            && !self.cx.is_measured(framed.occurrence.slot)
        {
            let arguments = [Value::State, value, framed.env.charset.clone(), scope, scheme];
            return steps.push(call(Op::WriteEscaped, arguments));
        }
        let escaped = self.cx.bind("text", run(Op::Escape, [value, scope, scheme]), steps);
        self.write_text(framed, text, escaped.then(Op::AsStr), steps);
    }

    fn write_text(&mut self, framed: Framed<'_>, text: &Text, value: Value, steps: &mut Vec<Step>) {
        let (charset, layout) =
            (framed.env.charset.clone(), Value::from(Constant::TextLayout(text.layout)));
        let unspecified = match text.min_length {
            (0, _) => call(Op::WriteText, [value.clone(), charset]),
            (count, unit) => {
                let length = in_unit(unit, capped(count.saturating_mul(unit.factor())));
                call(Op::WriteTextAtLeast, [value.clone(), charset, length, layout])
            }
        };
        // The length may depend on the value's, unless that in turn depends on truncation.
        let measures_last = self.cx.plan.conventions.measures_truncated_text
            && text.truncation != Truncation::Refuse
            && matches!(framed.representation.length, Length::Specified { .. });
        if !measures_last {
            steps.extend(self.keep_text_lengths(framed, &value));
        }
        match &framed.representation.length {
            Length::Specified { amount, unit } => {
                let length = self.cx.scaled(amount, *unit);
                let length = in_unit(*unit, self.bind_unless_constant("length", length, steps));
                let value = self.truncated(framed, text, value, &length, steps);
                if measures_last {
                    steps.extend(self.keep_text_lengths(framed, &value));
                }
                steps.extend(within(framed, text, value, length));
            }
            Length::EndOfParent => {
                let (length, mut fitted) = (self.cx.local("length", Type::Inferred), Vec::new());
                let value = self.truncated(framed, text, value, &length.into(), &mut fitted);
                fitted.extend(within(framed, text, value, length.into()));
                let arms = vec![
                    (Pattern::Some(Pattern::Local(length).into()), fitted.into()),
                    (Pattern::Any, vec![unspecified].into()),
                ];
                steps.push(Step::Do(Value::Match(run(Op::Available, []).into(), arms)));
            }
            _ => steps.push(unspecified),
        }
    }

    fn truncated(
        &mut self,
        framed: Framed<'_>,
        text: &Text,
        value: Value,
        length: &Value,
        steps: &mut Vec<Step>,
    ) -> Value {
        if text.truncation == Truncation::Refuse {
            return value;
        }
        let arguments = [
            length.clone(),
            value,
            framed.env.charset.clone(),
            Constant::Truncation(text.truncation).into(),
        ];
        self.cx.bind("text", run(Op::TruncateText, arguments), steps)
    }

    fn keep_text_lengths(&self, framed: Framed<'_>, value: &Value) -> Vec<Step> {
        let stores =
            self.memos(framed.occurrence.slot, Region::Value).into_iter().map(|(measure, memo)| {
                call(Op::SetMemo, [memo, text_length(measure, value.clone(), framed.env)])
            });
        stores.collect()
    }
}

/// The steps that write `value` in exactly `length`.
fn within(framed: Framed<'_>, text: &Text, value: Value, length: Value) -> Vec<Step> {
    let (charset, fill) = (framed.env.charset.clone(), framed.env.fill.clone());
    let check = text
        .must_fill_length
        .then(|| call(Op::RequireFullLength, [length.clone(), value.clone(), charset.clone()]));
    let write = call(
        Op::WriteTextWithin,
        [value, charset, length, Constant::TextLayout(text.layout).into(), fill],
    );
    check.into_iter().chain([write]).collect()
}
