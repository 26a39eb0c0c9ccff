//! Paths, and the sets of elements that `intersect` and `except` make of them.

use super::cast::cast;
use super::check::{Checker, only_if_one, quoted};
use super::range::Range;
use super::syntax::{Arithmetic, Comparison, Form, Logic, Name, Node, SetOperator, StepNode};
use super::{Axis, Expr, Path, Query, Step, arithmetic};
use crate::UnqualifiedPathStepPolicy;
use crate::diagnostic::{Code, Diagnostic, Result};
use crate::schema::{Primitive, QName};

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
            let index = self.index(predicate);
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

    /// The value of the one element that a path or a set must hold.
    pub fn element_value(&mut self, node: &Node<'_>) -> Result<Expr> {
        if matches!(node.form, Form::Set(..)) {
            return self.exactly_one(node);
        }
        let path = self.path(node)?;
        self.ask(node, Query::Value(path))
    }

    /// `fn:exactly-one`.
    pub fn exactly_one(&mut self, node: &Node<'_>) -> Result<Expr> {
        let (mut path, count) = self.members(node)?;
        let value = self.ask(node, Query::Value(path.clone())).or_else(|error| {
            let Some(Step { axis: Axis::Child, index: index @ None, .. }) = path.steps.last_mut()
            else {
                return Err(error);
            };
            *index = Some(cast(Expr::int(1), Primitive::Long));
            self.ask(node, Query::Value(path)).map_err(|_| error)
        })?;
        Ok(only_if_one(count, value, format!("{} is not exactly one element", quoted(node))))
    }

    /// `fn:exists`.
    pub fn exists(&mut self, node: &Node<'_>) -> Result<Expr> {
        if matches!(node.form, Form::Set(..)) {
            return Ok(cast(self.members(node)?.1, Primitive::Boolean));
        }
        let path = self.path(node)?;
        self.ask(node, Query::Exists(path))
    }

    /// `fn:count`.
    pub fn count(&mut self, node: &Node<'_>) -> Result<Expr> {
        if matches!(node.form, Form::Set(..)) {
            return Ok(self.members(node)?.1);
        }
        let path = self.path(node)?;
        self.occurrences(node, path)
    }

    fn occurrences(&mut self, node: &Node<'_>, path: Path) -> Result<Expr> {
        // No array is longer than `isize::MAX`.
        Ok(self.ask(node, Query::Count(path))?.limited(Range::new(0, i64::MAX.into())))
    }

    /// How many elements a path holds, be it to an array or not.
    fn size(&mut self, node: &Node<'_>, path: &Path) -> Result<Expr> {
        if last_index(path).is_none()
            && let Ok(count) = self.occurrences(node, path.clone())
        {
            return Ok(count);
        }
        Ok(cast(self.ask(node, Query::Exists(path.clone()))?, Primitive::Int))
    }

    /// A path that covers the elements of `node`, and how many those are.
    fn members(&mut self, node: &Node<'_>) -> Result<(Path, Expr)> {
        let Form::Set(operator, sides) = &node.form else {
            let path = self.path(node)?;
            return self.size(node, &path).map(|size| (path, size));
        };
        if sides.iter().any(|side| matches!(side.form, Form::Set(..))) {
            return Err(self.unsupported_set("of another `intersect` or `except`"));
        }
        let ((left, left_size), (right, right_size)) =
            (self.members(&sides[0])?, self.members(&sides[1])?);
        let is_shared = self.overlap(&left, &right)?;
        let (narrower, size) = match last_index(&left) {
            None if last_index(&right).is_some() => (right, right_size),
            _ => (left.clone(), left_size.clone()),
        };
        let none = cast(Expr::int(0), size.ty());
        let shared = Expr::choose(is_shared, size, none);
        Ok(match operator {
            SetOperator::Intersect => (narrower, shared),
            SetOperator::Except => {
                (left, arithmetic::apply(Arithmetic::Subtract, left_size, shared))
            }
        })
    }

    /// Whether two paths have elements in common, if they have any.
    fn overlap(&self, left: &Path, right: &Path) -> Result<Expr> {
        let (a, b) = (direct_steps(left), direct_steps(right));
        let name = |steps: &[&Step]| Some(steps.last()?.names.first()?.local.clone());
        let same_route = left.absolute == right.absolute
            && a.len() == b.len()
            && a.iter().zip(&b).all(|(a, b)| a.axis == b.axis && a.names == b.names);
        if same_route {
            let indices =
                a.iter().zip(&b).filter_map(|(a, b)| a.index.clone().zip(b.index.clone()));
            return Ok(Expr::logic(
                Logic::And,
                indices.map(|(a, b)| Expr::compare(Comparison::Eq, a, b)),
            ));
        }
        let ups = |steps: &[&Step]| steps.iter().filter(|step| step.axis == Axis::Parent).count();
        let same_start = left.absolute == right.absolute && ups(&a) == ups(&b);
        if same_start || name(&a).zip(name(&b)).is_some_and(|(a, b)| a != b) {
            return Ok(Expr::boolean(false));
        }
        Err(self.unsupported_set("of paths that reach one name from different ancestors"))
    }

    fn unsupported_set(&self, what: &str) -> Diagnostic {
        Diagnostic::unsupported(self.binding.span, format!("`intersect` or `except` {what}"))
    }
}

fn last_index(path: &Path) -> Option<&Expr> {
    path.steps.last()?.index.as_ref()
}

/// The steps of a path, less those that stay in place or are undone.
fn direct_steps(path: &Path) -> Vec<&Step> {
    let mut steps: Vec<&Step> = Vec::new();
    for step in path.steps.iter().filter(|step| step.axis != Axis::This) {
        if step.axis == Axis::Child || steps.pop_if(|last| last.axis == Axis::Child).is_none() {
            steps.push(step);
        }
    }
    steps
}
