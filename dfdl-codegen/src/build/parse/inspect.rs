//! Makes a parser report what `dfdl inspect` shows. Without that option, nothing here adds a step.
//!
//! The builder marks elements and their content. Framing, attempts and layers are told by their
//! operations, so [`instrument`] marks those once the steps that speculate have been expanded.

use super::Parser;
use crate::build::framing::Env;
use crate::front::shape::{Cardinality, ValueType};
use crate::plan::{Body, Element, Text};
use crate::steps::{
    Block, Constant, EachList, EachValue, Locals, Node, Op, Program, RuntimeType, Step, Type,
    Value, VisitMut, call, run,
};

impl Parser<'_, '_> {
    /// The steps of one occurrence, between the reports of its start and its end.
    pub(super) fn inspected(&self, element: &Element, steps: Vec<Step>) -> Vec<Step> {
        if !self.cx.plan.inspects {
            return steps;
        }
        let slot = self.cx.slot(element.slot);
        let type_name = match slot.value {
            ValueType::Simple(primitive) => primitive.local_name(),
            ValueType::Enumeration(_) => "string",
            ValueType::Complex(_) => "",
        };
        let index = self.cx.index.clone().filter(|_| slot.cardinality == Cardinality::Array);
        let begin = [
            Value::State,
            self.cx.site(element.slot),
            Value::text(type_name),
            Value::optional(index),
            slot.hidden.into(),
            matches!(element.body, Body::Calculated(_)).into(),
        ];
        [vec![call(Op::InspectBegin, begin)], steps, vec![note("End")]].concat()
    }

    /// `block`, whose value consumes binary content.
    pub(super) fn inspected_binary(&self, block: Block) -> Block {
        if self.cx.plan.inspects { block.map(|value| took(value, "Value")) } else { block }
    }

    /// `read`, which consumes text.
    pub(super) fn inspected_text(&self, read: Value, text: &Text, env: &Env) -> Value {
        if !self.cx.plan.inspects {
            return read;
        }
        let trim = match text.trim_bytes {
            Some(padding) => Value::from(Constant::BytePadding(padding)).then(Op::InspectPadBytes),
            None if text.keeps_zero() => {
                Value::from(Constant::Padding(text.trim)).then(Op::InspectPadZeros)
            }
            None => Value::from(Constant::Padding(text.trim)).then(Op::InspectPadCharacters),
        };
        run(Op::InspectText, [read, Value::State, env.charset.clone(), trim])
    }
}

/// Adds the reports of framing, attempts and layers to an expanded program.
pub fn instrument(program: &mut Program) {
    program.rewrite(|program, _, body| {
        EachValue(|value: &mut Value| {
            if let Some(reporting) = reported(value, &program.locals) {
                *value = reporting;
            }
        })
        .block(body);
        EachList(report_attempts).block(body);
    });
}

/// An attempt that is not given a name is only a test, and nothing decides on it.
fn report_attempts(steps: &mut Vec<Step>) {
    for step in std::mem::take(steps) {
        let Step::Let(outcome, Value::Attempt(_)) = step else {
            steps.push(step);
            continue;
        };
        let has_failed = Value::from(outcome).then(Op::IsError);
        steps.extend([note("Attempt"), step, call(Op::InspectOutcome, [Value::State, has_failed])]);
    }
}

/// What takes the place of `value`, if it does something that is shown.
fn reported(value: &Value, locals: &Locals) -> Option<Value> {
    let (op, arguments) = value.as_run()?;
    let after = |name| run(Op::InspectAfter, [value.clone(), Value::State, happening(name)]);
    let delimiter = |name| {
        run(Op::InspectDelimiter, [value.clone(), Value::State, role(name), arguments[0].clone()])
    };
    let separator =
        |result| run(Op::InspectSeparator, [result, Value::State, separators(arguments, locals)]);
    let settled = || run(Op::InspectSettled, [value.clone(), Value::State]);
    Some(match op {
        Op::Trace => run(Op::InspectValue, [Value::State, arguments[0].clone()]),
        Op::TraceNillable => run(Op::InspectNillable, [Value::State, arguments[0].clone()]),
        Op::Nil => after("Nil"),
        Op::PrefixValue | Op::FatalPrefixValue => after("WasPrefix"),
        Op::RuleOutBranch => after("RuledOut"),
        Op::Skip => took(value.clone(), "Skip"),
        Op::Align => took(value.clone(), "Alignment"),
        Op::CloseBox => took(value.clone(), "Unused"),
        Op::IsLiteral | Op::IsPaddedLiteral | Op::IsRepeated => took(value.clone(), "Value"),
        Op::Initiator => delimiter("Initiator"),
        Op::Terminator | Op::FinalTerminator => delimiter("Terminator"),
        Op::SeparatorBefore
        | Op::SeparatorAfter
        | Op::BeforeGroup
        | Op::AfterGroup
        | Op::LeaveSpare
        | Op::LeaveSpareToOuter
        | Op::SeekOccurrence
        | Op::Candidate => separator(value.clone()),
        Op::SettleOccurrence | Op::SettleMember => separator(settled()),
        Op::SettleBranch | Op::SettleProbe | Op::SettleEmptyRetry | Op::UnlessOmitted => settled(),
        Op::ParseLayer | Op::ParseBorrowingLayer => {
            let mut arguments = arguments.to_vec();
            if let Some(Value::Closure(_, content)) = arguments.last_mut() {
                content.steps.insert(0, note("EnterLayer"));
                content.steps.push(note("LeaveLayer"));
            }
            took(run(op, arguments), "Layer")
        }
        _ => return None,
    })
}

/// The separators among some arguments, as an `Option<&rt::Separators>`.
fn separators(arguments: &[Value], locals: &Locals) -> Value {
    let (ty, mut found) = (Type::from(RuntimeType::Separators), None);
    for argument in arguments {
        argument.each_value(&mut |value| {
            if matches!(value, Value::Local(local) if *locals.ty(*local) == ty) {
                found = Some(value.clone().borrow());
            }
        });
    }
    Value::optional(found)
}

fn took(result: Value, name: &str) -> Value {
    run(Op::InspectTook, [result, Value::State, role(name)])
}

fn note(name: &str) -> Step {
    call(Op::InspectNote, [Value::State, happening(name)])
}

fn role(name: &str) -> Value {
    Constant::Path(format!("rt::inspect::Role::{name}")).into()
}

fn happening(name: &str) -> Value {
    Constant::Path(format!("rt::inspect::Happening::{name}")).into()
}
