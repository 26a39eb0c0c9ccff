//! Walks over steps, in the order in which they are printed.

use super::{Block, FunctionId, Local, LoopHead, Pattern, Step, Value};

macro_rules! visitor {
    ($(#[$doc:meta])* $visit:ident, $walk:ident, $steps:ty $(, $mut:ident)?) => {
        $(#[$doc])*
        pub trait $visit {
            fn value(&mut self, value: &$($mut)? Value) {
                value.$walk(self);
            }

            fn step(&mut self, step: &$($mut)? Step) {
                step.$walk(self);
            }

            fn steps(&mut self, steps: &$($mut)? $steps) {
                for step in steps {
                    self.step(step);
                }
            }

            fn block(&mut self, block: &$($mut)? Block) {
                self.steps(&$($mut)? block.steps);
                if let Some(value) = &$($mut)? block.value {
                    self.value(value);
                }
            }

            /// Called where a local comes into scope.
            fn declaration(&mut self, _local: &$($mut)? Local) {}
        }

        impl Pattern {
            pub fn $walk(&$($mut)? self, visitor: &mut (impl $visit + ?Sized)) {
                let parts: &$($mut)? [Pattern] = match self {
                    Self::Local(local) => return visitor.declaration(local),
                    Self::Some(inner) => return inner.$walk(visitor),
                    Self::Pair(parts) => &$($mut)? parts[..],
                    Self::Variant(.., parts) | Self::Either(parts) => parts,
                    Self::Any | Self::Text(_) | Self::Range(..) | Self::Enumerated(..) => return,
                };
                for part in parts {
                    part.$walk(visitor);
                }
            }
        }

        impl Step {
            /// Visits the children.
            pub fn $walk(&$($mut)? self, visitor: &mut (impl $visit + ?Sized)) {
                match self {
                    Self::At(value) | Self::Do(value) | Self::Fail(value) | Self::Break(Some(value)) => {
                        visitor.value(value);
                    }
                    Self::Let(local, value) | Self::Declare(local, value) => {
                        visitor.value(value);
                        visitor.declaration(local);
                    }
                    Self::Bind(pattern, value) => {
                        visitor.value(value);
                        pattern.$walk(visitor);
                    }
                    Self::Store(place, value) => {
                        visitor.value(place);
                        visitor.value(value);
                    }
                    Self::Labelled(_, steps) | Self::Part(_, steps) => visitor.steps(steps),
                    Self::Seek(seek) => {
                        visitor.declaration(&$($mut)? seek.occurs);
                        if let Some(rows) = &$($mut)? seek.rows {
                            visitor.steps(&$($mut)? rows.begin);
                            visitor.steps(&$($mut)? rows.pause);
                        }
                        if let Some(absence) = &$($mut)? seek.absence {
                            visitor.value(absence);
                        }
                        visitor.steps(&$($mut)? seek.prepare);
                        visitor.steps(&$($mut)? seek.body);
                        visitor.value(&$($mut)? seek.field);
                        visitor.steps(&$($mut)? seek.undo);
                    }
                    Self::Branches(branches) => {
                        for branch in &$($mut)? branches.branches {
                            if let Some(absence) = &$($mut)? branch.absence {
                                visitor.value(absence);
                            }
                            if let Some(guard) = &$($mut)? branch.guard {
                                visitor.value(&$($mut)? guard.fails);
                                visitor.value(&$($mut)? guard.site);
                            }
                            visitor.steps(&$($mut)? branch.prepare);
                            visitor.steps(&$($mut)? branch.body);
                            visitor.steps(&$($mut)? branch.undo);
                        }
                    }
                    Self::Forget(_) | Self::Leave(_) | Self::Break(None) => {}
                }
            }
        }

        impl Value {
            /// Visits the children.
            pub fn $walk(&$($mut)? self, visitor: &mut (impl $visit + ?Sized)) {
                let values = match self {
                    Self::Run(run) => &$($mut)? run.arguments,
                    Self::Call { arguments, .. } => arguments,
                    Self::Evaluate(evaluation) => &$($mut)? evaluation.operands,
                    Self::Member(inner, ..)
                    | Self::Kept(inner, ..)
                    | Self::Deref(inner)
                    | Self::Unbox(inner)
                    | Self::Borrow(inner)
                    | Self::BorrowMut(inner)
                    | Self::Meets(inner, ..) => return visitor.value(inner),
                    Self::Block(block) | Self::Attempt(block) => return visitor.block(block),
                    Self::InOwnFrame(steps) => return visitor.steps(steps),
                    Self::Closure(parameter, block) => {
                        if let Some(parameter) = parameter {
                            visitor.declaration(parameter);
                        }
                        return visitor.block(block);
                    }
                    Self::If(condition, arms) => {
                        visitor.value(condition);
                        visitor.block(&$($mut)? arms[0]);
                        return visitor.block(&$($mut)? arms[1]);
                    }
                    Self::Match(subject, arms) => {
                        visitor.value(subject);
                        for (pattern, block) in arms {
                            pattern.$walk(visitor);
                            visitor.block(block);
                        }
                        return;
                    }
                    Self::Loop(head, body) => {
                        match &$($mut)? **head {
                            LoopHead::Forever => {}
                            LoopHead::While(condition) => visitor.value(condition),
                            LoopHead::WhileMatches(pattern, value) | LoopHead::For(pattern, value) => {
                                visitor.value(value);
                                pattern.$walk(visitor);
                            }
                        }
                        return visitor.steps(body);
                    }
                    _ => return,
                };
                for value in values {
                    visitor.value(value);
                }
            }
        }
    };
}

visitor! {
    /// Each method visits the children unless it is overridden.
    Visit, walk, [Step]
}
visitor! {
    /// Like [`Visit`], to change what it visits.
    VisitMut, walk_mut, Vec<Step>, mut
}

/// A tree of steps or values, and the questions that need a walk over it.
pub trait Node {
    fn accept(&self, visitor: &mut dyn Visit);

    /// Calls `look` for each value, the outer ones first.
    fn each_value(&self, look: &mut dyn FnMut(&Value)) {
        self.accept(&mut Each(look));
    }

    /// Calls `look` for each step, the outer ones first.
    fn each_step(&self, look: &mut dyn FnMut(&Step)) {
        self.accept(&mut EachStep(look));
    }

    fn has_value(&self, is_wanted: &dyn Fn(&Value) -> bool) -> bool {
        let mut is_found = false;
        self.each_value(&mut |value| is_found |= is_wanted(value));
        is_found
    }

    fn mentions(&self, local: Local) -> bool {
        self.has_value(&|value| *value == Value::Local(local))
    }

    /// The function of each call.
    fn callees(&self) -> Vec<FunctionId> {
        let mut callees = Vec::new();
        self.each_value(&mut |value| {
            if let Value::Call { function, .. } = value {
                callees.push(*function);
            }
        });
        callees
    }

    /// The number of values.
    fn size(&self) -> usize {
        let mut count = 0;
        self.each_value(&mut |_| count += 1);
        count
    }

    /// The locals that it declares, at any depth.
    fn declared(&self) -> Vec<Local> {
        let mut declared = Declared(Vec::new());
        self.accept(&mut declared);
        declared.0
    }

    /// Whether a fault can come out of it.
    fn can_fail(&self) -> bool {
        let mut escape = Escape { waits_only: false, is_found: false };
        self.accept(&mut escape);
        escape.is_found
    }

    /// Whether that fault can be the one that asks for a later pass of unparsing.
    fn may_wait(&self) -> bool {
        let mut escape = Escape { waits_only: true, is_found: false };
        self.accept(&mut escape);
        escape.is_found
    }
}

impl Node for Value {
    fn accept(&self, visitor: &mut dyn Visit) {
        visitor.value(self);
    }
}

impl Node for Step {
    fn accept(&self, visitor: &mut dyn Visit) {
        visitor.step(self);
    }
}

impl Node for [Step] {
    fn accept(&self, visitor: &mut dyn Visit) {
        visitor.steps(self);
    }
}

impl Node for Block {
    fn accept(&self, visitor: &mut dyn Visit) {
        visitor.block(self);
    }
}

struct Each<'f>(&'f mut dyn FnMut(&Value));

impl Visit for Each<'_> {
    fn value(&mut self, value: &Value) {
        self.0(value);
        value.walk(self);
    }
}

struct EachStep<'f>(&'f mut dyn FnMut(&Step));

impl Visit for EachStep<'_> {
    fn step(&mut self, step: &Step) {
        self.0(step);
        step.walk(self);
    }
}

/// Calls a function for each list of steps, the inner ones first.
pub struct EachList<F>(pub F);

impl<F: FnMut(&mut Vec<Step>)> VisitMut for EachList<F> {
    fn steps(&mut self, steps: &mut Vec<Step>) {
        steps.iter_mut().for_each(|step| step.walk_mut(self));
        self.0(steps);
    }
}

/// Calls a function for each value, the inner ones first.
pub struct EachValue<F>(pub F);

impl<F: FnMut(&mut Value)> VisitMut for EachValue<F> {
    fn value(&mut self, value: &mut Value) {
        value.walk_mut(self);
        self.0(value);
    }
}

struct Declared(Vec<Local>);

impl Visit for Declared {
    fn declaration(&mut self, local: &Local) {
        self.0.push(*local);
    }
}

/// Looks for a fault that no attempt catches.
struct Escape {
    waits_only: bool,
    is_found: bool,
}

impl Visit for Escape {
    fn step(&mut self, step: &Step) {
        self.is_found |=
            !self.waits_only && matches!(step, Step::Fail(_) | Step::Seek(_) | Step::Branches(_));
        if !self.is_found {
            step.walk(self);
        }
    }

    fn value(&mut self, value: &Value) {
        self.is_found |= match value {
            Value::Attempt(_) | Value::Closure(..) => return,
            Value::Evaluate(evaluation) if self.waits_only => evaluation.may_wait,
            _ => !self.waits_only && value.fails_itself(),
        };
        if !self.is_found {
            value.walk(self);
        }
    }
}
