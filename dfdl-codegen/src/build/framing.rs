//! The run-time values of a term's properties.

use dfdl_runtime::__internal::{self as rt, ByteOrder};

use super::function::Builder;
use crate::expr::Expr;
use crate::plan::{
    Charset, Computed, Delimiter, DelimiterValue, Fill, Framing, Literals, Measure, Unit,
};
use crate::steps::{Constant, DelimiterConstant, Op, RuntimeType, Step, Type, Value, if_else, run};

/// A term's properties, as values that can be used more than once.
pub(super) struct Env {
    pub charset: Value,
    pub initiator: Option<Value>,
    pub terminator: Option<Value>,
    pub new_line: Value,
    pub fill: Value,
}

impl Builder<'_, '_> {
    pub fn charset(&mut self, charset: &Charset, steps: &mut Vec<Step>) -> Value {
        match charset {
            Charset::Constant(charset) => Constant::Charset(*charset).into(),
            Charset::Computed { name, utf16_variable, replace_errors } => {
                let arguments =
                    [self.argument(name), (*utf16_variable).into(), (*replace_errors).into()];
                self.bind_as(
                    "charset",
                    RuntimeType::Charset.into(),
                    run(Op::ComputedCharset, arguments),
                    steps,
                )
            }
        }
    }

    /// Evaluates a term's computed properties, in `steps`.
    pub fn env(&mut self, framing: &Framing, steps: &mut Vec<Step>) -> Env {
        let charset = match &framing.charset {
            Some(charset) => self.charset(charset, steps),
            // Only bytes are matched or written.
            None => Constant::Charset(rt::Charset::new(rt::Encoding::Latin1, true)).into(),
        };
        let new_line = match &framing.new_line {
            Some(Computed::Constant(text)) => Value::text(text),
            Some(Computed::Expression(text)) => {
                let value = self.argument(text).then(Op::ComputedNewLine);
                self.bind_as("new_line", Type::Str.borrowed(), value, steps)
            }
            None => Value::text("\n"),
        };
        let fill = match framing.fill {
            Fill::Byte(byte) => Value::Number(byte.into()),
            Fill::Character(c) => {
                let value = run(Op::ComputedFillByte, [Constant::Char(c).into(), charset.clone()]);
                self.bind_as("fill_byte", Type::U8, value, steps)
            }
        };
        let [initiator, terminator] =
            [("initiator", &framing.initiator), ("terminator", &framing.terminator)].map(
                |(role, delimiter)| {
                    Some(self.delimiter(role, delimiter.as_ref()?, &charset, steps))
                },
            );
        Env { charset, initiator, terminator, new_line, fill }
    }

    /// A `&rt::Delimiter`. If it is computed, that is done in `steps`.
    pub fn delimiter(
        &mut self,
        role: &str,
        delimiter: &Delimiter,
        charset: &Value,
        steps: &mut Vec<Step>,
    ) -> Value {
        match self.delimiter_value(&delimiter.value, delimiter.ignore_case, charset) {
            constant @ Value::Constant(_) => constant,
            computed => {
                self.bind_as(role, Type::from(RuntimeType::Delimiter).borrowed(), computed, steps)
            }
        }
    }

    fn delimiter_value(
        &mut self,
        value: &DelimiterValue,
        ignore_case: bool,
        charset: &Value,
    ) -> Value {
        match value {
            DelimiterValue::Constant(literals) => literal_delimiter(literals, ignore_case, charset),
            DelimiterValue::If(condition, arms) => {
                let condition = self.expression(condition);
                let [then, otherwise] =
                    arms.each_ref().map(|arm| self.delimiter_value(arm, ignore_case, charset));
                if_else(condition, then.into(), otherwise.into())
            }
            DelimiterValue::Computed(text) => {
                computed_delimiter(self.argument(text), ignore_case, charset)
            }
        }
    }

    /// An `rt::ByteOrder`. If it is computed, that is done in `steps`.
    pub fn byte_order(&mut self, order: &Computed<ByteOrder>, steps: &mut Vec<Step>) -> Value {
        let text = match order {
            Computed::Constant(order) => return Constant::ByteOrder(*order).into(),
            Computed::Expression(text) => text,
        };
        let constant = |arm: &Expr| rt::byte_order(arm.as_str()?).ok().map(Constant::ByteOrder);
        // The usual expression picks between two constants, and needs no strings at run time.
        let value = if let Some((condition, then, otherwise)) = text.as_if()
            && let (Some(then), Some(otherwise)) = (constant(then), constant(otherwise))
        {
            if_else(
                self.expression(condition),
                Value::from(then).into(),
                Value::from(otherwise).into(),
            )
        } else {
            self.argument(text).then(Op::ComputedByteOrder)
        };
        self.bind_as("byte_order", RuntimeType::ByteOrder.into(), value, steps)
    }

    /// A length as a `usize` of bits, or of characters if their width is unknown.
    pub fn scaled(&mut self, amount: &Expr, unit: Unit) -> Value {
        let constant = amount.as_i128().map(|amount| amount * i128::from(unit.factor()));
        if let Some(length) = constant.and_then(|length| u32::try_from(length).ok()) {
            return Value::Number(length.into());
        }
        let mut value = self.expression(amount);
        if amount.ty().is_signed() {
            value = value.then(Op::NonNegativeLength);
        }
        run(Op::Scale, [value, unit.factor().into()])
    }

    /// The bit order that a term must set, unless the schema has only one.
    pub fn changed_bit_order(&self, framing: &Framing) -> Option<Value> {
        let order = framing.bit_order.filter(|_| self.plan.bit_orders.len() > 1)?;
        Some(Constant::BitOrder(order).into())
    }
}

/// A `&rt::Delimiter` for a list of literals.
pub(super) fn literal_delimiter(literals: &Literals, ignore_case: bool, charset: &Value) -> Value {
    match charset.as_constant() {
        Some(&Constant::Charset(charset)) => {
            let literals = literals.clone();
            Constant::Delimiter(DelimiterConstant { literals, charset, ignore_case }).into()
        }
        _ => computed_delimiter(Value::text(&literals.source), ignore_case, charset),
    }
}

fn computed_delimiter(text: Value, ignore_case: bool, charset: &Value) -> Value {
    run(Op::ComputedDelimiter, [text, charset.clone(), ignore_case.into()]).borrow()
}

/// The length of `text`, which is a `&str`, as a `u64`.
pub(super) fn text_length(measure: Measure, text: Value, env: &Env) -> Value {
    let op = match measure {
        Measure::Bits => Op::TextBits,
        Measure::Characters => Op::TextCharacters,
    };
    run(op, [env.charset.clone(), text]).cast(Type::U64)
}
