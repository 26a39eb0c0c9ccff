//! Short ways to make steps and values. They fold what is constant.

use super::{Block, Constant, Leaf, Local, LoopHead, Op, Run, Step, Type, Value};

/// An operation on `arguments`.
pub fn run(op: Op, arguments: impl IntoIterator<Item = Value>) -> Value {
    run_as(op, [], arguments)
}

/// Likewise, with type arguments.
pub fn run_as(
    op: Op,
    generics: impl IntoIterator<Item = Type>,
    arguments: impl IntoIterator<Item = Value>,
) -> Value {
    let (generics, arguments) = (Vec::from_iter(generics), Vec::from_iter(arguments));
    Value::Run(Box::new(Run { op, generics, arguments }))
}

/// An operation whose result is not wanted.
pub fn call(op: Op, arguments: impl IntoIterator<Item = Value>) -> Step {
    Step::Do(run(op, arguments))
}

pub fn if_then(condition: Value, steps: Vec<Step>) -> Vec<Step> {
    match condition {
        _ if steps.is_empty() => steps,
        Value::Bool(true) => steps,
        Value::Bool(false) => Vec::new(),
        _ => vec![Step::Do(if_else(condition, steps.into(), Block::default()))],
    }
}

pub fn if_else(condition: Value, then: Block, otherwise: Block) -> Value {
    match condition {
        Value::Bool(true) => then.into_value(),
        Value::Bool(false) => otherwise.into_value(),
        _ => Value::If(condition.into(), [then, otherwise].into()),
    }
}

pub fn attempt(block: impl Into<Block>) -> Value {
    Value::Attempt(block.into().into())
}

pub fn repeat(head: LoopHead, body: Vec<Step>) -> Step {
    Step::Do(Value::Loop(head.into(), body))
}

/// The steps, with those of each [`Step::Part`] in its place.
pub fn flattened(steps: &[Step]) -> Vec<&Step> {
    let parts = steps.iter().map(|step| match step {
        Step::Part(_, steps) => flattened(steps),
        _ => vec![step],
    });
    parts.flatten().collect()
}

impl Value {
    pub fn text(text: &str) -> Self {
        Constant::Str(text.to_owned()).into()
    }

    /// `Some(value)` or `None`.
    pub fn optional(value: Option<Value>) -> Self {
        run(if value.is_some() { Op::Some } else { Op::None }, value)
    }

    pub fn some(self) -> Self {
        Self::optional(Some(self))
    }

    /// An operation that takes just this.
    pub fn then(self, op: Op) -> Self {
        run(op, [self])
    }

    pub fn cast(self, ty: Type) -> Self {
        run_as(Op::Cast, [ty], [self])
    }

    pub fn borrow(self) -> Self {
        Self::Borrow(self.into())
    }

    pub fn borrow_mut(self) -> Self {
        Self::BorrowMut(self.into())
    }

    pub fn pointee(self) -> Self {
        Self::Deref(self.into())
    }

    pub fn and(self, other: Self) -> Self {
        match (self, other) {
            (Self::Bool(true), only) | (only, Self::Bool(true)) => only,
            (Self::Bool(false), _) | (Self::Local(_), Self::Bool(false)) => Self::Bool(false),
            (left, right) => run(Op::And, [left, right]),
        }
    }

    pub fn or(self, other: Self) -> Self {
        match (self, other) {
            (Self::Bool(false), only) | (only, Self::Bool(false)) => only,
            (Self::Bool(true), _) => Self::Bool(true),
            (left, right) => run(Op::Or, [left, right]),
        }
    }

    /// The negation, as a person would write it.
    pub fn not(self) -> Self {
        match self {
            Self::Bool(value) => Self::Bool(!value),
            Self::Evaluate(mut evaluation) => {
                evaluation.expr = Leaf::new(evaluation.expr.inverted());
                Self::Evaluate(evaluation)
            }
            Self::Run(mut negated) => match (negated.op, negated.op.opposite()) {
                (Op::Not, _) => negated.arguments.remove(0),
                (_, Some(opposite)) => run(opposite, negated.arguments),
                _ => Self::Run(negated).then(Op::Not),
            },
            other => other.then(Op::Not),
        }
    }
}

impl From<Local> for Value {
    fn from(local: Local) -> Self {
        Self::Local(local)
    }
}

impl From<Constant> for Value {
    fn from(constant: Constant) -> Self {
        Self::Constant(Leaf::new(constant))
    }
}

impl From<u64> for Value {
    fn from(number: u64) -> Self {
        Self::Number(number)
    }
}

impl From<bool> for Value {
    fn from(value: bool) -> Self {
        Self::Bool(value)
    }
}

impl Block {
    pub fn new(steps: Vec<Step>, value: Value) -> Self {
        Self { steps, value: Some(value) }
    }

    /// This, after `steps`.
    pub fn after(mut self, mut steps: Vec<Step>) -> Self {
        steps.append(&mut self.steps);
        Self { steps, ..self }
    }

    pub fn map(self, wrap: impl FnOnce(Value) -> Value) -> Self {
        Self { steps: self.steps, value: self.value.map(wrap) }
    }

    /// Leaves the value, if there is one, in `local`, and makes that the value.
    pub fn bind(&mut self, local: Local) {
        if let Some(value) = self.value.take() {
            if value != Value::Local(local) {
                self.steps.push(Step::Let(local, value));
            }
            self.value = Some(local.into());
        }
    }

    /// The steps, and then the one that `consume` makes of the value, if there is one.
    pub fn finish(mut self, consume: impl FnOnce(Value) -> Step) -> Vec<Step> {
        self.steps.extend(self.value.map(consume));
        self.steps
    }

    pub fn into_value(self) -> Value {
        match self {
            Self { steps, value: Some(value) } if steps.is_empty() => value,
            block => Value::Block(block.into()),
        }
    }
}

impl From<Vec<Step>> for Block {
    fn from(steps: Vec<Step>) -> Self {
        Self { steps, value: None }
    }
}

impl From<Value> for Block {
    fn from(value: Value) -> Self {
        match value {
            Value::Block(block) => *block,
            value => Self::new(Vec::new(), value),
        }
    }
}
