//! Steps: the typed tree of each generated function, between the plan and the tokens.
//!
//! `build` makes a [`Program`] for each direction, `optimise` rewrites it, and `print` spells it
//! in Rust. `Display` shows it as text.

mod constant;
mod construct;
mod display;
mod effects;
mod expand;
mod op;
mod search;
mod sites;
mod types;
mod value;
mod walk;

use std::collections::BTreeSet;

pub use constant::{Constant, DelimiterConstant, Leaf};
pub use construct::*;
pub use effects::Effects;
pub use expand::expand;
pub use op::{Form, Op};
pub use search::{Branch, Branches, Guard, RowSteps, Seek, Separated};
pub use sites::{SiteId, Sites};
pub use types::{RuntimeType, Type};
pub use value::{Evaluation, LoopHead, Pattern, Run, Usage, Value};
pub use walk::{EachList, EachValue, Node, Visit, VisitMut};

use crate::plan::{Direction, VariableId};

/// The functions of a parser, or of an unparser.
#[derive(Debug)]
pub struct Program {
    pub direction: Direction,
    pub functions: Vec<Function>,
    pub locals: Locals,
    /// The struct of the schema's variables, if any function needs it.
    pub variables: Option<Variables>,
    /// The computed properties that are kept with the variables.
    pub properties: Vec<Property>,
    /// The features of dfdl-runtime that its operations need.
    pub features: BTreeSet<&'static str>,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct FunctionId(pub usize);

#[derive(Debug)]
pub struct Function {
    /// In snake case, without the verb. It need not be unique.
    pub name: String,
    pub role: Role,
    /// Those besides the parser or the unparser, and the variables.
    pub parameters: Vec<Local>,
    pub body: Block,
    pub effects: Effects,
    pub inlining: Inlining,
}

#[derive(Debug, Clone, PartialEq, Eq)]
pub enum Role {
    /// The method of a trait for the root at `index`. It may have to make the variables.
    Root { index: usize, has_variables: bool },
    /// It parses or unparses something, and can fail.
    Content,
    /// It only converts its arguments.
    Conversion { result: Type, can_fail: bool },
}

#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub enum Inlining {
    Always,
    #[default]
    Allowed,
    Never,
}

/// A parameter or a variable of some function. Its number is unique in the program.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Local(pub u32);

/// The name and the type of each [`Local`].
#[derive(Debug, Default)]
pub struct Locals(Vec<(String, Type)>);

impl Locals {
    /// The name need not be unique.
    pub fn add(&mut self, name: &str, ty: Type) -> Local {
        self.0.push((name.to_owned(), ty));
        Local(self.0.len() as u32 - 1)
    }

    pub fn name(&self, local: Local) -> &str {
        &self.0[local.0 as usize].0
    }

    pub fn ty(&self, local: Local) -> &Type {
        &self.0[local.0 as usize].1
    }
}

/// Steps, and the value that they end in, if any.
#[derive(Debug, Clone, Default, PartialEq, Eq, Hash)]
pub struct Block {
    pub steps: Vec<Step>,
    pub value: Option<Value>,
}

#[derive(Debug, Clone, PartialEq, Eq, Hash)]
pub enum Step {
    /// Notes the site that errors from here on belong to.
    At(Value),
    Let(Local, Value),
    /// Like `Let`, for a value that takes its type from the local.
    Declare(Local, Value),
    /// Takes apart a value that is known to match.
    Bind(Pattern, Value),
    Do(Value),
    /// Puts the second value in the place that the first one is.
    Store(Value, Value),
    /// Drops the properties that were computed from a variable that has changed.
    Forget(VariableId),
    Labelled(Label, Vec<Step>),
    /// Goes to the end of the innermost block with this label.
    Leave(Label),
    /// Ends the innermost loop.
    Break(Option<Value>),
    /// Ends the innermost attempt or function with a fault.
    Fail(Value),
    /// The steps of one element, with its name. They are not a scope of their own.
    Part(String, Vec<Step>),
    Seek(Box<Seek>),
    Branches(Box<Branches>),
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub enum Label {
    /// Around the attempts at the branches of a choice.
    Choice,
    /// Around optional elements that are absent once one of them lacks its separator.
    Present,
}

/// The instances of variables that outlive a function.
#[derive(Debug)]
pub struct Variables {
    /// Each place, with its first value.
    pub fields: Vec<(Value, Value)>,
    /// What gives a value to those whose defaults read others.
    pub updates: Vec<Step>,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct PropertyId(pub usize);

/// A value that depends only on variables, and is computed again only when one of them changes.
#[derive(Debug)]
pub struct Property {
    pub name: String,
    /// `None` for a condition that is false if it fails, and that counts as reading no variable.
    pub ty: Option<Type>,
    pub body: Block,
    pub reads: BTreeSet<VariableId>,
}

impl Program {
    pub fn new(direction: Direction) -> Self {
        Self {
            direction,
            functions: Vec::new(),
            locals: Locals::default(),
            variables: None,
            properties: Vec::new(),
            features: BTreeSet::new(),
        }
    }

    /// Adds a function. Those that it calls must be there already.
    pub fn add(
        &mut self,
        name: String,
        role: Role,
        parameters: Vec<Local>,
        body: Block,
    ) -> FunctionId {
        let effects = Effects::of(&body, self).without_locals();
        let inlining = Inlining::default();
        self.functions.push(Function { name, role, parameters, body, effects, inlining });
        FunctionId(self.functions.len() - 1)
    }

    /// Rewrites the body of each function that is there now. `rewrite` may add more.
    pub fn rewrite(&mut self, mut rewrite: impl FnMut(&mut Self, FunctionId, &mut Block)) {
        for index in 0..self.functions.len() {
            let mut body = std::mem::take(&mut self.functions[index].body);
            rewrite(self, FunctionId(index), &mut body);
            self.functions[index].body = body;
        }
    }

    /// The functions that the roots reach. Each comes after those that it calls.
    pub fn callees_first(&self) -> Vec<FunctionId> {
        fn add(program: &Program, id: FunctionId, seen: &mut [bool], order: &mut Vec<FunctionId>) {
            if !std::mem::replace(&mut seen[id.0], true) {
                let callees = program[id].body.callees();
                callees.into_iter().rev().for_each(|callee| add(program, callee, seen, order));
                order.push(id);
            }
        }
        let (mut seen, mut order) = (vec![false; self.functions.len()], Vec::new());
        for (index, function) in self.functions.iter().enumerate().rev() {
            if matches!(function.role, Role::Root { .. }) {
                add(self, FunctionId(index), &mut seen, &mut order);
            }
        }
        order
    }
}

impl std::ops::Index<FunctionId> for Program {
    type Output = Function;

    fn index(&self, id: FunctionId) -> &Function {
        &self.functions[id.0]
    }
}
