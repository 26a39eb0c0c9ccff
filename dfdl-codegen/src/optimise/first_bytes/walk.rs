//! Finds what some steps need of the data at their start.

use std::collections::HashMap;

use dfdl_runtime::__internal::{Atom, Position, Start};

use super::assertions::{accepted_texts, failed_pattern, failing_condition, read_encoding};
use super::{Opening, Tables};
use crate::steps::{
    Constant, DelimiterConstant, Form, FunctionId, Local, Node, Op, Program, PropertyId, Seek, Step,
    Value,
};

/// Follows steps up to the first that must take data. It gives up, with `None`, at any that it
/// does not know.
pub(super) struct Walk<'w> {
    program: &'w Program,
    tables: &'w mut Tables,
    properties: HashMap<Local, PropertyId>,
    /// The delimiters that are constant but for their encoding.
    delimiters: HashMap<Local, Opening>,
    /// The separators that have begun here and have had no occurrence, with their delimiter if
    /// that comes first.
    fresh: HashMap<Local, Option<Value>>,
}

impl<'w> Walk<'w> {
    pub fn new(program: &'w Program, tables: &'w mut Tables) -> Self {
        Self {
            program,
            tables,
            properties: HashMap::new(),
            delimiters: HashMap::new(),
            fresh: HashMap::new(),
        }
    }

    pub fn opening(&mut self, steps: &[Step]) -> Option<Opening> {
        let mut opening = Opening::default();
        for (index, step) in steps.iter().enumerate() {
            opening.absorb(self.tested_text(&steps[index..]).or_else(|| self.step(step))?)?;
            if opening.fails {
                break;
            }
        }
        Some(opening)
    }

    /// What steps need if they start by reading text and testing it against constants.
    fn tested_text(&self, steps: &[Step]) -> Option<Opening> {
        let [Step::Let(text, read), test, ..] = steps else { return None };
        let mut opening = Opening::requiring(accepted_texts(failing_condition(test)?, *text)?);
        match read_encoding(read)? {
            Value::Local(charset) => drop(opening.premises.ascii.insert(*self.properties.get(charset)?)),
            charset if matches!(charset.as_constant()?, Constant::Charset(it) if it.is_ascii_compatible()) => {}
            _ => return None,
        }
        Some(opening)
    }

    fn step(&mut self, step: &Step) -> Option<Opening> {
        match step {
            Step::Part(_, steps) => self.opening(steps),
            Step::Let(local, value) => self.binding(*local, value),
            Step::Do(Value::If(..)) => failed_pattern(failing_condition(step)?),
            Step::Do(value) => self.action(value),
            Step::Seek(seek) => self.seek(seek),
            Step::Branches(branches) => {
                let mut all = Opening::default();
                for branch in &branches.branches {
                    all.absorb(self.opening(&branch.body).filter(|it| it.fails)?)?;
                }
                Some(all)
            }
            Step::At(_) | Step::Store(_, Value::BlankVariant(..)) => Some(Opening::default()),
            Step::Declare(_, value) | Step::Bind(_, value) => {
                is_quiet(value).then(Opening::default)
            }
            _ => None,
        }
    }

    fn binding(&mut self, local: Local, value: &Value) -> Option<Opening> {
        let mut opening = Opening::default();
        let mut core = value;
        while let Value::Borrow(inner) | Value::Deref(inner) | Value::Unbox(inner) = core {
            core = inner;
        }
        match (core, core.as_run()) {
            (&Value::Resolved { property, .. }, _)
            | (_, Some((Op::Clone, &[Value::Resolved { property, .. }]))) => {
                self.properties.insert(local, property);
                opening.premises.valid.insert(property);
            }
            (_, Some((Op::InCharset, [delimiter, Value::Local(charset)]))) => {
                opening.premises.ascii.insert(*self.properties.get(charset)?);
                let found = self.delimiter(delimiter);
                self.delimiters.extend(found.map(|found| (local, found)));
            }
            (_, Some((Op::NewSeparators, [delimiter, _, position, _]))) => {
                let is_prefix =
                    matches!(position.as_constant(), Some(Constant::Position(Position::Prefix)));
                self.fresh.insert(local, is_prefix.then(|| delimiter.clone()));
            }
            // A box that does not fit is a Processing Error too, so only what must fail can follow.
            (_, Some((Op::OpenBox, [Value::Number(_)]))) => {}
            _ if is_quiet(value) => {}
            _ => return None,
        }
        Some(opening)
    }

    fn action(&mut self, value: &Value) -> Option<Opening> {
        match (value, value.as_run()) {
            (Value::Call { function, arguments, .. }, _) if arguments.iter().all(is_quiet) => {
                self.call(*function)
            }
            (_, Some((Op::Initiator, [delimiter]))) => self.delimiter(delimiter),
            (_, Some((Op::SeparatorBefore, [Value::Local(separators), ..]))) => {
                self.first_separator(*separators)
            }
            // The test is made only on a byte boundary.
            (Value::InOwnFrame(_), _)
            | (
                _,
                Some(
                    (Op::Enter | Op::SetBitOrder, _) | (Op::Align, [Value::Number(1 | 2 | 4 | 8)]),
                ),
            ) => Some(Opening::default()),
            _ => None,
        }
    }

    fn first_separator(&mut self, separators: Local) -> Option<Opening> {
        match self.fresh.remove(&separators)? {
            Some(delimiter) => self.delimiter(&delimiter),
            None => Some(Opening::default()),
        }
    }

    fn seek(&mut self, seek: &Seek) -> Option<Opening> {
        let is_required = seek.rules.min_occurs > 0 && !seek.rules.is_parsed;
        if let Some(separators) = seek.separators {
            let opening = self.first_separator(separators.local).filter(|_| is_required)?;
            if opening.fails {
                return Some(opening);
            }
        }
        let opening = self.opening(&seek.body).filter(|it| it.fails)?;
        Some(Opening { fails: is_required, ..opening })
    }

    fn call(&mut self, function: FunctionId) -> Option<Opening> {
        if let Some(known) = self.tables.functions.get(&function) {
            return known.clone();
        }
        let opening =
            Walk::new(self.program, self.tables).opening(&self.program[function].body.steps);
        self.tables.functions.insert(function, opening.clone());
        opening
    }

    fn delimiter(&self, delimiter: &Value) -> Option<Opening> {
        if let Value::Local(local) = delimiter {
            return self.delimiters.get(local).cloned();
        }
        let Constant::Delimiter(DelimiterConstant { literals, charset, ignore_case }) =
            delimiter.as_constant()?
        else {
            return None;
        };
        let start = |atoms: &Vec<Atom>| {
            let bytes = atoms.iter().map_while(|atom| match *atom {
                Atom::Char(c) if c.is_ascii() && charset.is_ascii_compatible() => Some(c as u8),
                Atom::Byte(byte) => Some(byte),
                _ => None,
            });
            Start::of(&bytes.collect::<Vec<_>>(), *ignore_case)
        };
        literals.alternatives.iter().map(start).collect::<Option<_>>().map(Opening::requiring)
    }
}

/// Whether a value cannot fail, and does nothing to the parser or to a variable.
fn is_quiet(value: &Value) -> bool {
    let acts = |part: &Value| match part {
        Value::Run(run) => run.op.form() == Form::State || run.op == Op::Replace,
        Value::Call { .. } | Value::Attempt(_) | Value::Evaluate(_) => true,
        _ => false,
    };
    !value.can_fail() && !value.has_value(&acts)
}
