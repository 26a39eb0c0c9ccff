//! Passes over an occurrence or a branch that cannot start with the bytes that come next.
//!
//! The run that explains an error ignores these tests, so messages stay as they were.

use std::collections::{BTreeSet, HashMap};

use dfdl_runtime::__internal::regex::Op as Instruction;
use dfdl_runtime::__internal::{Atom, Position, Start};

use crate::steps::{
    Block, Constant, DelimiterConstant, Effects, Form, FunctionId, Local, Node, Op, Pattern,
    Program, Property, PropertyId, Seek, Step, Value, VisitMut, run,
};

/// Each start costs a comparison.
const MAX_STARTS: usize = 12;

pub(super) fn test_first(program: &mut Program) {
    let mut tables = Tables::default();
    // A function comes after those that it calls, so they are in place when it is rewritten.
    program.rewrite(|program, _, body| Tester { program, tables: &mut tables }.block(body));
}

#[derive(Default)]
struct Tables {
    functions: HashMap<FunctionId, Option<Opening>>,
    probes: HashMap<Premises, Value>,
}

/// What must hold of computed properties for the starts to be right.
#[derive(Clone, Default, PartialEq, Eq, Hash)]
struct Premises {
    /// They can be computed. If not, that is an error which must not be passed over.
    valid: BTreeSet<PropertyId>,
    /// They are encodings that agree with ASCII.
    ascii: BTreeSet<PropertyId>,
}

/// How some steps treat data that has none of `starts`.
#[derive(Clone, Default)]
struct Opening {
    starts: Vec<Start>,
    premises: Premises,
    /// Whether they end in a Processing Error, having moved and resolved nothing. If not, they pass.
    fails: bool,
}

impl Opening {
    fn absorb(&mut self, other: Self) -> Option<()> {
        self.starts.extend(other.starts);
        self.starts.sort_unstable();
        self.starts.dedup();
        self.premises.valid.extend(other.premises.valid);
        self.premises.ascii.extend(other.premises.ascii);
        self.fails = other.fails;
        (self.starts.len() <= MAX_STARTS).then_some(())
    }

    fn requiring(starts: Vec<Start>) -> Self {
        Self { starts, fails: true, ..Self::default() }
    }
}

struct Tester<'t> {
    program: &'t mut Program,
    tables: &'t mut Tables,
}

impl VisitMut for Tester<'_> {
    fn step(&mut self, step: &mut Step) {
        step.walk_mut(self);
        match step {
            Step::Seek(seek) if seek.can_end() && seek.ends_without_content() => {
                let separators = seek.separators;
                seek.absence = self.absence(&seek.body, |starts| match separators {
                    Some(it) => {
                        run(Op::LacksAfterSeparator, [it.local.into(), Value::State, starts])
                    }
                    None => starts.then(Op::LacksOccurrence),
                });
            }
            Step::Branches(branches) => {
                // The last branch is taken, or else the choice fails, so a test would save nothing.
                for branch in branches.branches.iter_mut().rev().skip(1) {
                    branch.absence = self.absence(&branch.body, |starts| starts.then(Op::Lacks));
                }
            }
            _ => {}
        }
    }
}

impl Tester<'_> {
    fn absence(&mut self, steps: &[Step], test: impl FnOnce(Value) -> Value) -> Option<Value> {
        let opening = Walk::new(self.program, self.tables).opening(steps).filter(|it| it.fails)?;
        Some(self.probe(opening.premises).and(test(Constant::Starts(opening.starts).into())))
    }

    /// Whether the premises hold.
    fn probe(&mut self, premises: Premises) -> Value {
        if premises == Premises::default() {
            return true.into();
        }
        let probe =
            self.tables.probes.entry(premises).or_insert_with_key(|Premises { valid, ascii }| {
                let resolved = |&property| Value::Resolved { property, can_fail: true };
                let checks =
                    valid.difference(ascii).map(|it| Step::Bind(Pattern::Any, resolved(it)));
                let tests = ascii.iter().map(|it| resolved(it).then(Op::IsAsciiCompatible));
                let body = Block::new(checks.collect(), tests.fold(true.into(), Value::and));
                let reads = Effects::of(&body, self.program).touched;
                self.program.properties.push(Property {
                    name: "is_ascii".into(),
                    ty: None,
                    body,
                    reads,
                });
                Value::Resolved {
                    property: PropertyId(self.program.properties.len() - 1),
                    can_fail: false,
                }
            });
        probe.clone()
    }
}

/// Follows steps up to the first that must take data. It gives up, with `None`, at any that it
/// does not know.
struct Walk<'w> {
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
    fn new(program: &'w Program, tables: &'w mut Tables) -> Self {
        Self {
            program,
            tables,
            properties: HashMap::new(),
            delimiters: HashMap::new(),
            fresh: HashMap::new(),
        }
    }

    fn opening(&mut self, steps: &[Step]) -> Option<Opening> {
        let mut opening = Opening::default();
        for step in steps {
            opening.absorb(self.step(step)?)?;
            if opening.fails {
                break;
            }
        }
        Some(opening)
    }

    fn step(&mut self, step: &Step) -> Option<Opening> {
        match step {
            Step::Part(_, steps) => self.opening(steps),
            Step::Let(local, value) => self.binding(*local, value),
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
            (Value::If(condition, arms), _) => match &arms[0].steps[..] {
                [Step::Fail(fault)] if matches!(fault.as_run(), Some((Op::AssertionFailed, _))) => {
                    failed_pattern(condition)
                }
                _ => None,
            },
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

/// The start of the pattern that `condition` says is not there.
fn failed_pattern(condition: &Value) -> Option<Opening> {
    let (Op::Not, [test]) = condition.as_run()? else { return None };
    let (Op::LookingAt, [pattern, charset, _]) = test.as_run()? else { return None };
    let (Constant::Regex(program), Constant::Charset(charset)) =
        (pattern.as_constant()?, charset.as_constant()?)
    else {
        return None;
    };
    let bytes = program.ops.iter().map_while(|instruction| match *instruction {
        Instruction::Char(c) if c.is_ascii() => Some(c as u8),
        _ => None,
    });
    let is_plain = charset.is_ascii_compatible() && program.scan.is_none();
    let start = Start::of(&bytes.collect::<Vec<_>>(), false).filter(|_| is_plain)?;
    Some(Opening::requiring(vec![start]))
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
