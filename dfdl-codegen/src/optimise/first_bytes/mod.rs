//! Passes over an occurrence or a branch that cannot start with the bytes that come next.
//!
//! The run that explains an error ignores these tests, so messages stay as they were.

mod assertions;
mod walk;

use std::collections::{BTreeSet, HashMap};

use dfdl_runtime::__internal::Start;

use self::walk::Walk;
use crate::steps::{
    Block, Constant, Effects, FunctionId, Op, Pattern, Program, Property, PropertyId, Step, Value,
    VisitMut, run,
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
    /// Whether they end in a Processing Error, having resolved nothing. If not, they pass.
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
