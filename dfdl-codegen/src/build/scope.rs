//! The delimiters in scope (section 12.3.2): a constant where they are known, and else a local.

use super::function::Builder;
use crate::steps::{Constant, Leaf, Local, Op, RuntimeType, Step, Type, Value, run};

/// Constant delimiters, the outermost first.
pub(super) type KnownScope = Vec<Leaf<Constant>>;

/// The scopes that are open in one function.
pub(super) struct Scopes {
    /// That of the caller.
    outermost: Scope,
    uses_outermost: bool,
    inner: Vec<Level>,
}

#[derive(Clone)]
pub(super) enum Scope {
    Known(KnownScope),
    Local(Local),
}

struct Level {
    scope: Scope,
    /// What it adds to the scope around it. A box has none, and starts afresh.
    delimiter: Option<Value>,
    is_used: bool,
}

pub(super) fn scope_type() -> Type {
    Type::from(RuntimeType::Scope).borrowed()
}

impl Scopes {
    pub fn known(scope: KnownScope) -> Self {
        Self { outermost: Scope::Known(scope), uses_outermost: false, inner: Vec::new() }
    }

    pub fn given(parameter: Local) -> Self {
        Self { outermost: Scope::Local(parameter), uses_outermost: false, inner: Vec::new() }
    }

    fn innermost(&self) -> &Scope {
        self.inner.last().map_or(&self.outermost, |level| &level.scope)
    }

    /// The innermost scope, if it is constant.
    pub fn constant(&self) -> Option<&KnownScope> {
        if let Scope::Known(scope) = self.innermost() { Some(scope) } else { None }
    }

    /// The caller's scope, if the function depends on it.
    pub fn outermost_if_used(&self) -> Option<&Scope> {
        self.uses_outermost.then_some(&self.outermost)
    }
}

impl Builder<'_, '_> {
    /// The `&rt::Scope` of the delimiters that can end content here.
    pub fn scope(&mut self) -> Value {
        match self.scopes.inner.last_mut() {
            Some(level) => level.is_used = true,
            None => self.scopes.uses_outermost = true,
        }
        match self.scopes.innermost() {
            Scope::Known(scope) => Constant::Scope(scope.clone()).into(),
            Scope::Local(local) => (*local).into(),
        }
    }

    /// Puts a delimiter in scope, if there is one, until [`Self::leave_delimiter`].
    pub fn enter_delimiter(&mut self, delimiter: Option<&Value>) {
        let Some(delimiter) = delimiter else { return };
        let scope = match (self.scopes.constant(), delimiter) {
            (Some(outer), Value::Constant(constant)) => {
                Scope::Known(outer.iter().chain([constant]).cloned().collect())
            }
            _ => Scope::Local(self.local("scope", scope_type())),
        };
        self.scopes.inner.push(Level { scope, delimiter: Some(delimiter.clone()), is_used: false });
    }

    /// Gives the steps that declare the scope that ends here. They must come before its content.
    pub fn leave_delimiter(&mut self, delimiter: Option<&Value>) -> Vec<Step> {
        let level = delimiter.and_then(|_| self.scopes.inner.pop());
        let Some(Level { scope, delimiter: Some(delimiter), is_used: true }) = level else {
            return Vec::new();
        };
        let outer = self.scope();
        match scope {
            Scope::Known(_) => Vec::new(),
            Scope::Local(local) => {
                vec![Step::Let(local, run(Op::WithDelimiter, [outer, delimiter]).borrow())]
            }
        }
    }

    /// Starts the content of a box, which no outer delimiter ends (section 12.3.2.1).
    pub fn enter_box(&mut self) {
        let scope = Scope::Known(Vec::new());
        self.scopes.inner.push(Level { scope, delimiter: None, is_used: false });
    }

    pub fn leave_box(&mut self) {
        self.scopes.inner.pop();
    }
}
