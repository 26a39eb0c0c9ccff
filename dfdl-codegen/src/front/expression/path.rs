//! Paths, and what can be asked of the elements that they lead to.

use super::cast::{cast, effective_boolean};
use super::check::{Checker, only_if_one, quoted};
use super::range::Range;
use super::set::is_set;
use super::syntax::{Form, Logic, Name, Node, StepNode};
use super::{Axis, Expr, Path, Query, Step};
use crate::UnqualifiedPathStepPolicy;
use crate::diagnostic::{Code, Result};
use crate::dialect::Switch;
use crate::front::schema::QName;
use crate::primitive::Primitive;

/// The most predicates in a path. Each may repeat all those before it, as part of its own paths.
const MAX_PREDICATES: usize = 12;

impl Checker<'_> {
    /// The path that `node` must be.
    pub fn path(&mut self, node: &Node<'_>) -> Result<Path> {
        match &node.form {
            Form::Path { absolute, steps } => self.steps(*absolute, steps, node.text),
            Form::Call(name, arguments) if arguments.len() == 2 && self.is_trace(*name) => {
                self.value_as(&arguments[1], Primitive::String)?;
                self.path(&arguments[0])
            }
            _ => Err(self.type_error(format!("{} is not a path to an element", quoted(node)))),
        }
    }

    /// `.`, for the functions whose argument may be left out.
    pub fn context_path(&mut self) -> Result<Path> {
        self.steps(false, &[StepNode { axis: Axis::This, name: None, predicate: None }], ".")
    }

    fn steps(&mut self, absolute: bool, steps: &[StepNode<'_>], text: &str) -> Result<Path> {
        let focus = self.focus.clone().filter(|_| !absolute);
        let mut path = focus.unwrap_or(Path { absolute, steps: Vec::new(), text: String::new() });
        path.text = text.to_owned();
        for step in steps {
            let names = step.name.map(|name| self.step_names(name)).transpose()?;
            path.steps.push(Step {
                axis: step.axis,
                names: names.unwrap_or_default(),
                index: None,
            });
            let Some(predicate) = &step.predicate else { continue };
            if step.axis != Axis::Child {
                let message = format!("`{text}` indexes one element, but only arrays are indexed");
                return Err(self
                    .error(Code::Path, "18.4", message)
                    .help("name the array from its parent, as in `../item[1]`"));
            }
            if path.steps.iter().filter(|step| step.index.is_some()).count() >= MAX_PREDICATES {
                return Err(self.too_large());
            }
            let outer = self.focus.replace(path.clone());
            // Daffodil starts a predicate's paths from the expression's own element, not from the
            // item. Schemas that count on that have paths that XPath cannot resolve.
            let index = self.index(predicate).or_else(|error| {
                let is_outermost = outer.is_none();
                self.focus = None;
                let index = is_outermost.then(|| self.index(predicate).ok()).flatten();
                let index = index.ok_or_else(|| error.clone())?;
                self.cx.warn(error.tolerated(Switch::AcceptCommonBreaches).quietly());
                Ok(index)
            });
            self.focus = outer;
            if let Some(last) = path.steps.last_mut() {
                last.index = Some(index?);
            }
        }
        Ok(path)
    }

    fn step_names(&self, name: Name<'_>) -> Result<Vec<QName>> {
        use UnqualifiedPathStepPolicy::*;
        let (qualified, bare) = (self.qualify(name)?, QName::new(None, name.local));
        Ok(match self.cx.options().tunables.unqualified_path_step_policy {
            _ if name.prefix.is_some() || qualified == bare => vec![qualified],
            NoNamespace => vec![bare],
            DefaultNamespace => vec![qualified],
            PreferDefaultNamespace => vec![qualified, bare],
        })
    }

    /// Asks about the one element that a path or a set must hold.
    pub fn about(&mut self, node: &Node<'_>, query: fn(Path) -> Query) -> Result<Expr> {
        let (path, count) = self.one_element(node)?;
        let answer = self.ask(node, query(path))?;
        Ok(if_exactly_one(node, count, answer))
    }

    /// The path to the element that `node` holds, and a count that must be 1 for it to be valid.
    pub fn one_element(&mut self, node: &Node<'_>) -> Result<(Path, Expr)> {
        if is_set(node) { self.first_member(node) } else { Ok((self.path(node)?, Expr::int(1))) }
    }

    /// `fn:exactly-one`.
    pub fn exactly_one(&mut self, node: &Node<'_>) -> Result<Expr> {
        if !matches!(node.form, Form::Path { .. }) {
            return self.value(node);
        }
        let mut path = self.path(node)?;
        let (count, is_array) = self.size(node, &path)?;
        if is_array && let Some(step) = path.steps.last_mut() {
            step.index = Some(cast(Expr::int(1), Primitive::Long));
        }
        let value = self.ask(node, Query::Value(path))?;
        Ok(if_exactly_one(node, count, value))
    }

    /// `fn:exists`.
    pub fn exists(&mut self, node: &Node<'_>) -> Result<Expr> {
        if is_set(node) {
            return Ok(cast(self.set_size(node)?, Primitive::Boolean));
        }
        let path = self.path(node)?;
        self.ask(node, Query::Exists(path))
    }

    /// `fn:count`.
    pub fn count(&mut self, node: &Node<'_>) -> Result<Expr> {
        if is_set(node) {
            return self.set_size(node);
        }
        let path = self.path(node)?;
        self.occurrences(node, path)
    }

    /// What `fn:not` inverts. An element that is absent or nil is false (section 18.5.2.1). Unlike
    /// there, any other is as true as its value, if it has one: existing schemas rely on that.
    pub fn truth(&mut self, node: &Node<'_>) -> Result<Expr> {
        if is_set(node) {
            return self.exists(node);
        }
        if !matches!(node.form, Form::Path { .. }) {
            return self.condition(node);
        }
        let path = self.path(node)?;
        let value = match self.resolve(Query::Value(path.clone())) {
            Ok(answer) => answer.into_expr().and_then(effective_boolean),
            Err(error) => {
                let count = self.occurrences(node, path).map_err(|_| error)?;
                return Ok(cast(count, Primitive::Boolean));
            }
        };
        // The context may refuse to ask these of an element that is always there, or never nil.
        let exists = self.ask(node, Query::Exists(path.clone())).ok();
        let is_not_nil = self.ask(node, Query::Nilled(path)).ok().map(|nilled| nilled.inverted());
        Ok(Expr::logic(Logic::And, [exists, is_not_nil, value].into_iter().flatten()))
    }

    fn occurrences(&mut self, node: &Node<'_>, path: Path) -> Result<Expr> {
        // No array is longer than `isize::MAX`.
        Ok(self.ask(node, Query::Count(path))?.limited(Range::new(0, i64::MAX.into())))
    }

    /// How many elements a path holds, and whether they are all the occurrences of its last step.
    pub fn size(&mut self, node: &Node<'_>, path: &Path) -> Result<(Expr, bool)> {
        if path.steps.iter().all(|step| step.axis != Axis::Child) {
            // The current element and its ancestors exist, if the path is valid.
            return self.resolve(Query::LocalName(path.clone())).map(|_| (Expr::int(1), false));
        }
        if let Some(Step { axis: Axis::Child, index: None, .. }) = path.steps.last()
            && let Ok(count) = self.occurrences(node, path.clone())
        {
            return Ok((count, true));
        }
        Ok((cast(self.ask(node, Query::Exists(path.clone()))?, Primitive::Int), false))
    }
}

/// `value` if `count`, the number of elements in `node`, is 1.
pub(super) fn if_exactly_one(node: &Node<'_>, count: Expr, value: Expr) -> Expr {
    only_if_one(count, value, format!("{} is not exactly one element", quoted(node)))
}
