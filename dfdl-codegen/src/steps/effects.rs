//! What steps do to variables, through all the functions that they call.

use std::collections::BTreeSet;

use super::{Local, Node, Op, Program, Step, Value, Visit};
use crate::plan::VariableId;

#[derive(Debug, Clone, Default)]
pub struct Effects {
    /// The variables that they may read or change.
    pub touched: BTreeSet<VariableId>,
    pub written: BTreeSet<VariableId>,
    /// Likewise for the instances that are locals, and are declared outside the steps.
    pub touched_locals: BTreeSet<Local>,
    pub written_locals: BTreeSet<Local>,
    /// Whether they may leave something to a later pass of unparsing.
    pub defers: bool,
}

impl Effects {
    pub fn of(node: &(impl Node + ?Sized), program: &Program) -> Self {
        let mut finder = Finder { program, effects: Self::default(), declared: Vec::new() };
        node.accept(&mut finder);
        for local in &finder.declared {
            finder.effects.touched_locals.remove(local);
            finder.effects.written_locals.remove(local);
        }
        finder.effects
    }

    pub(super) fn without_locals(self) -> Self {
        Self { touched_locals: BTreeSet::new(), written_locals: BTreeSet::new(), ..self }
    }

    pub fn absorb(&mut self, other: &Self) {
        self.touched.extend(&other.touched);
        self.written.extend(&other.written);
        self.touched_locals.extend(&other.touched_locals);
        self.written_locals.extend(&other.written_locals);
        self.defers |= other.defers;
    }

    /// Whether it matters to variables which of two pieces of code runs first.
    pub fn interferes_with(&self, other: &Self) -> bool {
        let changes = |writer: &Self, user: &Self| {
            !writer.written.is_disjoint(&user.touched)
                || !writer.written_locals.is_disjoint(&user.touched_locals)
        };
        changes(self, other) || changes(other, self)
    }
}

impl Step {
    /// The instance of a variable that this very step changes.
    pub fn changed_instance(&self) -> Option<&Value> {
        match self {
            Self::Store(place @ Value::Variable(_), _) => Some(place),
            Self::Do(value) | Self::Let(_, value) => match value.as_run()? {
                (Op::SetVariable | Op::AssignVariable, [place, ..]) => Some(place),
                (Op::Replace, [Value::BorrowMut(place), _]) => Some(place),
                _ => None,
            },
            _ => None,
        }
    }
}

struct Finder<'p> {
    program: &'p Program,
    effects: Effects,
    declared: Vec<Local>,
}

impl Visit for Finder<'_> {
    fn step(&mut self, step: &Step) {
        match step.changed_instance() {
            Some(Value::Variable(id)) => self.effects.written.extend([*id]),
            Some(Value::Local(local)) => {
                self.effects.written_locals.insert(*local);
                self.effects.touched_locals.insert(*local);
            }
            _ => {}
        }
        if let Step::Forget(id) = step {
            self.effects.written.insert(*id);
            self.effects.touched.insert(*id);
        }
        step.walk(self);
    }

    fn value(&mut self, value: &Value) {
        let effects = &mut self.effects;
        match value {
            Value::Variable(id) | Value::FirstInstance(id) => effects.touched.extend([*id]),
            Value::Resolved { property, .. } => {
                effects.touched.extend(&self.program.properties[property.0].reads);
            }
            Value::Call { function, .. } => effects.absorb(&self.program[*function].effects),
            _ => match value.as_run() {
                Some((Op::ReadVariable, [Value::Local(local), ..])) => {
                    effects.touched_locals.insert(*local);
                }
                Some((Op::Known | Op::SettleGap | Op::SettleFixedGap, _)) => effects.defers = true,
                _ => {}
            },
        }
        value.walk(self);
    }

    fn declaration(&mut self, local: &Local) {
        self.declared.push(*local);
    }
}
