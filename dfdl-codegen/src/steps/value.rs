//! The expressions of steps.

use super::{Block, Constant, Form, FunctionId, Leaf, Local, Op, PropertyId, SiteId, Step, Type};
use crate::expr::Expr;
use crate::front::shape::{ChoiceId, Member, RepEnumId, ShapeId, ValueType};
use crate::plan::{Constraints, Kept, VariableId};

/// A value, or a place that holds one. If it fails, so does the innermost attempt or function.
#[derive(Debug, Clone, PartialEq, Eq, Hash)]
pub enum Value {
    /// An integer of whatever type its place needs.
    Number(u64),
    Bool(bool),
    Site(SiteId),
    Constant(Leaf<Constant>),
    /// The parser or the unparser.
    State,
    /// The options of the run.
    Options,
    /// The value whose trait method this is.
    Receiver,
    Local(Local),
    /// The current instance of a variable.
    Variable(VariableId),
    /// The first instance of a variable, whose value new instances inherit.
    FirstInstance(VariableId),
    /// A reference to a computed property, or the `bool` of a condition.
    Resolved {
        property: PropertyId,
        can_fail: bool,
    },
    /// A field of a struct.
    Member(Box<Value>, ShapeId, Member),
    /// A field of a shadow.
    Kept(Box<Value>, ShapeId, Kept),
    /// What a reference points to.
    Deref(Box<Value>),
    /// What a `Box` holds.
    Unbox(Box<Value>),
    Borrow(Box<Value>),
    BorrowMut(Box<Value>),
    /// The variant of a choice at this index, with blank members.
    BlankVariant(ShapeId, ChoiceId, usize),
    Run(Box<Run>),
    Call {
        function: FunctionId,
        arguments: Vec<Value>,
        can_fail: bool,
    },
    Evaluate(Box<Evaluation>),
    /// Whether the value in a place meets some facets.
    Meets(Box<Value>, ValueType, Leaf<Constraints>),
    Block(Box<Block>),
    If(Box<Value>, Box<[Block; 2]>),
    Match(Box<Value>, Vec<(Pattern, Block)>),
    Loop(Box<LoopHead>, Vec<Step>),
    /// The `Result` of a block. It never fails itself.
    Attempt(Box<Block>),
    /// A function that gives the `Result` of a block. With no parameter, it takes the state.
    Closure(Option<Local>, Box<Block>),
    /// Steps that get a stack frame of their own, even in unoptimised code. They cannot fail.
    InOwnFrame(Vec<Step>),
}

/// An operation of the runtime or of Rust.
#[derive(Debug, Clone, PartialEq, Eq, Hash)]
pub struct Run {
    pub op: Op,
    pub generics: Vec<Type>,
    /// The receiver of a method comes first.
    pub arguments: Vec<Value>,
}

/// A DFDL expression.
#[derive(Debug, Clone, PartialEq, Eq, Hash)]
pub struct Evaluation {
    /// Its operands are numbered from 0.
    pub expr: Leaf<Expr>,
    pub operands: Vec<Value>,
    pub usage: Usage,
    /// Whether it may need what only a later pass of unparsing knows.
    pub may_wait: bool,
}

/// The form in which the result of an expression is wanted.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub enum Usage {
    /// The Rust type of its DFDL type.
    Value,
    /// A string as `&str`, binary as `&[u8]`, and the rest by value. It may borrow a temporary.
    Argument,
}

#[derive(Debug, Clone, PartialEq, Eq, Hash)]
pub enum LoopHead {
    Forever,
    While(Value),
    WhileMatches(Pattern, Value),
    For(Pattern, Value),
}

#[derive(Debug, Clone, PartialEq, Eq, Hash)]
pub enum Pattern {
    Any,
    Local(Local),
    Some(Box<Pattern>),
    Pair(Box<[Pattern; 2]>),
    Text(String),
    /// Inclusive.
    Range(i128, i128),
    Enumerated(RepEnumId, usize),
    /// The variant of a choice at this index, with a pattern for each member.
    Variant(ShapeId, ChoiceId, usize, Vec<Pattern>),
    Either(Vec<Pattern>),
}

impl Value {
    /// The operation and its arguments, if this is one.
    pub fn as_run(&self) -> Option<(Op, &[Value])> {
        if let Self::Run(run) = self { Some((run.op, &run.arguments)) } else { None }
    }

    pub fn as_constant(&self) -> Option<&Constant> {
        if let Self::Constant(constant) = self { Some(constant) } else { None }
    }

    /// The place that this one is part of.
    pub fn base(&self) -> Option<&Value> {
        match self {
            Self::Member(base, ..)
            | Self::Kept(base, ..)
            | Self::Deref(base)
            | Self::Unbox(base) => Some(base),
            _ => None,
        }
    }

    /// The value at the bottom of this place.
    pub fn root(&self) -> &Value {
        self.base().map_or(self, Self::root)
    }

    /// The place that this very node changes, or lends for changing.
    pub fn changed_place(&self) -> Option<&Value> {
        match self {
            Self::BorrowMut(place) => Some(place),
            Self::Run(run) if run.op.form() == Form::MutMethod => run.arguments.first(),
            _ => None,
        }
    }

    /// Whether this node can fail once its children have been evaluated.
    pub fn fails_itself(&self) -> bool {
        match self {
            Self::Run(run) => run.op.can_fail(),
            Self::Call { can_fail, .. } | Self::Resolved { can_fail, .. } => *can_fail,
            Self::Evaluate(evaluation) => evaluation.expr.can_fail(),
            Self::Meets(_, _, constraints) => constraints.has_pattern(),
            _ => false,
        }
    }
}
