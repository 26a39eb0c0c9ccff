//! The instances of variables, and the statements that change them (section 7.7).

use std::collections::BTreeSet;

use super::Module;
use super::function::Builder;
use super::scope::Scopes;
use super::spelled::LocalInstance;
use crate::expr::Expr;
use crate::front::shape::ShapeId;
use crate::names::snake_case;
use crate::plan::{Assignment, Instance, Kept, VariableId};
use crate::steps::{
    Constant, Effects, Node, Op, Step, Type, Value, Variables, attempt, call, run, run_as,
};

/// How the functions so far use the variables.
pub(super) struct VariableUse {
    /// The variables whose instances are taken to be locals. That holds if no function uses one
    /// outside an instance that it makes itself. Backtracking then need not save them.
    local: BTreeSet<VariableId>,
    /// The variables that need a field.
    shared: BTreeSet<VariableId>,
    /// The variables whose first value is computed, and is also that of new instances.
    inherited: BTreeSet<VariableId>,
    pub is_needed: bool,
}

impl VariableUse {
    pub fn new(local: BTreeSet<VariableId>) -> Self {
        Self { local, shared: BTreeSet::new(), inherited: BTreeSet::new(), is_needed: false }
    }

    /// The variables that were taken to be local, less those that proved not to be.
    pub fn proven_local(&self) -> BTreeSet<VariableId> {
        &self.local - &self.shared
    }
}

/// Instances that have been made.
pub(super) struct OpenInstances {
    depth: usize,
    close: Vec<Step>,
}

/// The steps that save what some others change, and those that put it back.
pub(super) struct Undo {
    pub save: Vec<Step>,
    pub restore: Vec<Step>,
}

impl Builder<'_, '_> {
    /// The place of a variable's current instance.
    pub fn variable(&mut self, id: VariableId) -> Value {
        if let Some(LocalInstance::Held(local)) = self.local_instance(id) {
            return (*local).into();
        }
        self.module.variables.shared.insert(id);
        Value::Variable(id)
    }

    fn definition(&self, id: VariableId) -> Value {
        let variable = &self.plan[id];
        let rank = self.plan.variables[..id.0].iter().filter(|it| it.is_watched).count();
        let read_bit = u64::from(variable.is_watched) << (rank % 64);
        Constant::Definition { name: variable.name.clone(), read_bit }.into()
    }

    pub fn effects(&self, steps: &[Step]) -> Effects {
        Effects::of(steps, &self.module.program)
    }

    /// What makes it possible to go back on `steps`.
    pub fn undo(&mut self, steps: &[Step]) -> Undo {
        let effects = self.effects(steps);
        let locals = &self.module.program.locals;
        let shared = effects
            .written
            .iter()
            .map(|id| (snake_case(&self.plan[*id].name), Value::Variable(*id)));
        let local =
            effects.written_locals.iter().map(|it| (locals.name(*it).to_owned(), (*it).into()));
        let places: Vec<(String, Value)> = shared.chain(local).collect();
        let mut undo = Undo { save: Vec::new(), restore: Vec::new() };
        for (name, place) in places {
            let saved =
                self.bind(&format!("saved_{name}"), place.clone().then(Op::Clone), &mut undo.save);
            undo.restore.push(Step::Store(place, saved.then(Op::Clone)));
        }
        undo
    }

    /// A value for a variable. If it may have to wait it is an `Option`, and the flag is set.
    fn variable_value(&mut self, value: &Expr, steps: &mut Vec<Step>) -> (Value, bool) {
        let value = self.owned_expression(value);
        if !value.may_wait() {
            return (value, false);
        }
        (self.bind("outcome", attempt(value), steps).then(Op::Known), true)
    }

    pub fn assignments(&mut self, assignments: &[Assignment]) -> Vec<Step> {
        let mut steps = Vec::new();
        for Assignment { variable, value } in assignments {
            let (value, may_wait) = self.variable_value(value, &mut steps);
            let value = self.bind(&snake_case(&self.plan[*variable].name), value, &mut steps);
            let op = if may_wait { Op::AssignVariable } else { Op::SetVariable };
            steps.push(call(op, [self.variable(*variable), value, run(Op::Reads, [])]));
        }
        steps
    }

    /// Adds to `steps` those that make new instances. They hold until [`Self::close_instances`].
    pub fn open_instances(
        &mut self,
        instances: &[Instance],
        steps: &mut Vec<Step>,
    ) -> OpenInstances {
        let mut open = OpenInstances { depth: self.instances.len(), close: Vec::new() };
        for instance in instances {
            let end = self.open_instance(instance, steps);
            open.close.splice(0..0, end);
        }
        open
    }

    /// Gives the steps that end the instance.
    fn open_instance(&mut self, instance: &Instance, steps: &mut Vec<Step>) -> Vec<Step> {
        let id = instance.variable;
        if self.module.variables.local.contains(&id)
            && let Some(default) = self.spelling(instance)
        {
            self.instances.push((id, LocalInstance::Spelled(default)));
            return Vec::new();
        }
        let definition = self.definition(id);
        let mut new = match instance.default.as_ref().map(|it| self.variable_value(it, steps)) {
            Some((value, true)) => run(Op::DeferredVariable, [definition, value]),
            Some((value, false)) => run(Op::NewVariable, [definition, value.some()]),
            None => run(Op::NewVariable, [definition, self.inherited_value(id)]),
        };
        let memo = self.kept(Kept::Instance(id, instance.number));
        if let Some(memo) = &memo {
            new = run(Op::Awaiting, [new, peek(memo.clone())]);
        }
        let name = snake_case(&self.plan[id].name);
        let local = self.local(&name, Type::Variable(self.plan[id].primitive));
        steps.push(Step::Declare(local, new));
        let mut restore = None;
        if self.module.variables.local.contains(&id) {
            self.instances.push((id, LocalInstance::Held(local)));
        } else {
            let replace = run(Op::Replace, [self.variable(id).borrow_mut(), local.into()]);
            let outer = self.bind(&format!("outer_{name}"), replace, steps);
            restore = Some(Step::Store(self.variable(id), outer));
        }
        let keep = memo.map(|memo| call(Op::SetMemo, [memo, peek(self.variable(id))]));
        keep.into_iter().chain(restore).collect()
    }

    /// The steps that end instances.
    pub fn close_instances(&mut self, open: OpenInstances) -> Vec<Step> {
        self.instances.truncate(open.depth);
        open.close
    }

    /// The steps that start and end the global instances that unparsing reads before they are set.
    pub fn awaited_globals(&mut self) -> (Vec<Step>, Vec<Step>) {
        let (mut open, mut close) = (Vec::new(), Vec::new());
        for id in (0..self.plan.variables.len()).map(VariableId) {
            let is_local = self.module.variables.local.contains(&id);
            let Some(memo) = self.kept(Kept::Instance(id, 0)).filter(|_| !is_local) else {
                continue;
            };
            let variable = self.variable(id);
            let awaiting =
                run(Op::Awaiting, [variable.clone().then(Op::Clone), peek(memo.clone())]);
            open.push(Step::Store(variable.clone(), awaiting));
            close.push(call(Op::SetMemo, [memo, peek(variable)]));
        }
        (open, close)
    }

    /// The `Option` that an instance with no default of its own starts with.
    fn inherited_value(&mut self, id: VariableId) -> Value {
        let variable = &self.plan[id];
        if !variable.is_external && !variable.is_eager() {
            return self.first_value(id);
        }
        self.module.variables.inherited.insert(id);
        self.module.variables.shared.insert(id);
        peek(Value::FirstInstance(id))
    }

    fn first_value(&mut self, id: VariableId) -> Value {
        let variable = &self.plan[id];
        let default = variable.default.as_ref().map(|default| self.owned_expression(default));
        if !variable.is_external {
            return Value::optional(default);
        }
        let arguments = [Value::Options, Value::text(&variable.expanded_name)];
        let given = run_as(Op::External, [Type::Simple(variable.primitive)], arguments);
        default.into_iter().fold(given, |given, default| run(Op::OrElse, [given, default.some()]))
    }
}

/// A copy of the value of a variable or a memo, if it has one. It does not count as a read.
fn peek(place: Value) -> Value {
    place.then(Op::Peek).then(Op::Cloned)
}

impl Module<'_> {
    /// Gives the program its struct of variables, once all the functions have been built.
    pub(super) fn declare_variables(&mut self) {
        if !self.variables.is_needed {
            return;
        }
        let plan = self.input.plan;
        let mut builder = Builder::new(self, ShapeId(0), Scopes::known(Vec::new()));
        let (mut fields, mut updates) = (Vec::new(), Vec::new());
        // Backwards, since a default makes the variables that it reads needed.
        for &id in plan.initialization.iter().rev() {
            if !builder.module.variables.shared.contains(&id) && !plan[id].is_eager() {
                continue;
            }
            let first = run(Op::NewVariable, [builder.definition(id), builder.first_value(id)]);
            let unset = run(Op::NewVariable, [builder.definition(id), Value::optional(None)]);
            if builder.module.variables.inherited.contains(&id) {
                fields.push((Value::FirstInstance(id), unset.clone()));
                updates.push(Step::Store(
                    Value::FirstInstance(id),
                    Value::Variable(id).then(Op::Clone),
                ));
            }
            if plan[id].is_eager() {
                fields.push((Value::Variable(id), unset));
                updates.push(Step::Store(Value::Variable(id), first));
            } else {
                fields.push((Value::Variable(id), first));
            }
        }
        fields.reverse();
        updates.reverse();
        self.program.variables = Some(Variables { fields, updates });
    }
}
