//! Variables: their definitions, and the statements and expressions that use them (section 7.7).

use std::collections::{HashMap, HashSet};
use std::rc::Rc;

use super::Lowering;
use super::frame::Lowerer;
use crate::diagnostic::{Code, Diagnostic, Result, Span};
use crate::expr::{Expr, Value};
use crate::front::expression::Answer;
use crate::front::property::{Properties, Property};
use crate::front::schema::{Direction, Element, Group, QName, Statement, Term};
use crate::front::shape::ShapeId;
use crate::plan::{self, Kept, Operand, VariableId};

/// What lowering knows of variables, beyond what the plan says.
#[derive(Default)]
pub(super) struct Variables {
    ids: HashMap<QName, VariableId>,
    /// The variables whose defaults are being lowered, outermost first.
    defining: Vec<VariableId>,
    /// Each `dfdl:newVariableInstance`, with the type that it is in.
    pub instances: Vec<(ShapeId, VariableId, usize)>,
    /// The variables that an expression has read so far.
    pub read: HashSet<VariableId>,
    /// Whether the expression being lowered may wait for a variable to be assigned.
    pub can_await: bool,
}

/// A chain of defaults is followed by recursion.
const MAX_DEFAULT_DEPTH: usize = 64;

impl Lowerer<'_> {
    pub(super) fn define_variables(&mut self) {
        for (index, variable) in self.schema.variables.iter().enumerate() {
            self.variables.ids.insert(variable.name.clone(), VariableId(index));
            self.plan.variables.push(plan::Variable {
                name: variable.name.local.to_string(),
                expanded_name: variable.name.expanded(),
                primitive: variable.primitive,
                is_external: variable.external,
                default: None,
                is_assigned: false,
                is_instanced: false,
                can_default: variable.external || variable.default.is_some(),
                is_awaited: false,
                is_watched: false,
            });
        }
        let mut seen = HashSet::new();
        for shape in &self.shapes.shapes {
            match &shape.source {
                Some(complex) => self.survey_group(&complex.group, &mut seen),
                None => self.survey_element(&shape.slots[0].element),
            }
        }
        let mut errors = Vec::new();
        for (name, _) in &self.options.variables {
            errors.extend(self.check_binding(name).err());
        }
        for index in 0..self.schema.variables.len() {
            errors.extend(self.define(VariableId(index)).err());
        }
        self.errors.append(&mut errors);
    }

    /// Finds which variables change, as the others are constants.
    fn survey_group(&mut self, group: &Group, seen: &mut HashSet<*const Term>) {
        self.survey(&group.statements);
        self.survey_layer(&group.properties);
        if seen.insert(Rc::as_ptr(&group.terms).cast()) {
            for term in group.terms.iter() {
                match term {
                    Term::Element(element) => self.survey_element(element),
                    Term::Group(group) => self.survey_group(group, seen),
                }
            }
        }
    }

    fn survey_element(&mut self, element: &Element) {
        self.survey(&element.statements);
        element.rep_type.iter().for_each(|rep_type| self.survey(&rep_type.statements));
    }

    fn survey(&mut self, statements: &[Statement]) {
        for statement in statements {
            let (Statement::SetVariable { variable, .. }
            | Statement::NewVariableInstance { variable, .. }) = statement
            else {
                continue;
            };
            let Some(id) = self.variables.ids.get(variable) else { continue };
            let variable = &mut self.plan.variables[id.0];
            match statement {
                Statement::NewVariableInstance { default, .. } => {
                    variable.is_instanced = true;
                    variable.can_default |= default.is_some();
                }
                _ => variable.is_assigned = true,
            }
        }
    }

    fn survey_layer(&mut self, properties: &Properties) {
        let Some(binding) = properties.find(Property::Layer) else { return };
        let Ok(name) = binding.namespaces.resolve(&binding.text, binding.span) else { return };
        // Its results are among the variables of its namespace that have no default.
        for (variable, source) in self.plan.variables.iter_mut().zip(&self.schema.variables) {
            variable.is_assigned |=
                source.name.namespace == name.namespace && source.default.is_none();
        }
    }

    fn check_binding(&self, name: &str) -> Result<()> {
        let named: Vec<_> =
            self.schema.variables.iter().filter(|it| it.name.matches(name)).collect();
        let error = |span, message: String| {
            Diagnostic::error(Code::Variable, span, message).section("7.7.1")
        };
        match named[..] {
            [variable] if variable.external => Ok(()),
            [variable] => {
                Err(error(variable.span, format!("the variable `{name}` is not external")))
            }
            [] => Err(error(Span::NONE, format!("the schema has no variable named `{name}`"))
                .suggest(name, self.schema.variables.iter().map(|it| &*it.name.local))),
            _ => Err(error(Span::NONE, format!("several variables are named `{name}`"))
                .help(format!("name one as `{}`", named[0].name.expanded()))),
        }
    }

    /// Lowers a variable's default, after those of the variables that it reads.
    fn define(&mut self, id: VariableId) -> Result<()> {
        let source = &self.schema.variables[id.0];
        if self.plan.initialization.contains(&id) {
            return Ok(());
        }
        let defining = &self.variables.defining;
        if let Some(start) = defining.iter().position(|it| *it == id) {
            let names =
                defining[start..].iter().chain([&id]).map(|it| format!("${}", self.plan[*it].name));
            let message = format!(
                "the defaults of variables are circular: {}",
                names.collect::<Vec<_>>().join(" → ")
            );
            return Err(Diagnostic::error(Code::Cycle, source.span, message).section("7.7.1"));
        }
        if defining.len() >= MAX_DEFAULT_DEPTH {
            let message =
                format!("the defaults of over {MAX_DEFAULT_DEPTH} variables form a chain");
            return Err(Diagnostic::error(Code::Limit, source.span, message));
        }
        self.variables.defining.push(id);
        let default =
            source.default.as_ref().map(|it| self.expression(it, source.primitive)).transpose();
        self.variables.defining.pop();
        self.plan.initialization.push(id);
        self.plan.variables[id.0].default = default?;
        if let Some((_, text)) =
            self.options.variables.iter().rfind(|it| source.name.matches(&it.0))
        {
            let value = Value::from_lexical(source.primitive, text).map_err(|reason| {
                let message = format!(
                    "the value given for the variable `{}` is wrong: {reason}",
                    source.name
                );
                Diagnostic::error(Code::Variable, source.span, message).section("7.7.1")
            })?;
            self.plan.variables[id.0].default = Some(Expr::literal(value, source.primitive));
        }
        Ok(())
    }

    pub(super) fn variable_id(&self, name: &QName, span: Span) -> Result<VariableId> {
        self.variables.ids.get(name).copied().ok_or_else(|| {
            let message = format!("there is no variable named `{}`", name.expanded());
            let known = self.schema.variables.iter().map(|it| &*it.name.local);
            Diagnostic::error(Code::Variable, span, message)
                .section("7.7.1")
                .suggest(&name.local, known)
        })
    }

    /// Whether the variable exists in the direction being lowered (`dfdlx:direction`).
    pub(super) fn is_available(&self, id: VariableId) -> bool {
        match self.schema.variables[id.0].direction {
            Direction::Both => true,
            Direction::ParseOnly => self.parses(),
            Direction::UnparseOnly => self.unparses(),
        }
    }

    pub(super) fn read_variable(&mut self, name: &QName, span: Span) -> Result<Answer> {
        let id = self.variable_id(name, span)?;
        self.define(id)?;
        let (source, variable) = (&self.schema.variables[id.0], &self.plan[id]);
        let ty = variable.primitive;
        if !self.variables.defining.is_empty() && !source.external && source.default.is_none() {
            let message =
                format!("a default reads `${name}`, which has no default and is not external");
            return Err(Diagnostic::error(Code::Variable, span, message).section("7.7.1"));
        }
        if !self.is_available(id) {
            let message =
                format!("the variable ${name} has dfdlx:direction '{}'", source.direction);
            return Ok(self.operand(Operand::Failure { ty, message }, ty));
        }
        let varies = variable.is_external || variable.is_assigned || variable.is_instanced;
        let constant = variable.default.as_ref().and_then(Expr::constant).filter(|_| !varies);
        if let Some(value) = constant.filter(|value| is_short(value)) {
            return Ok(Answer::Constant(value.clone(), ty));
        }
        self.variables.read.insert(id);
        let awaits = self.variables.can_await && variable.is_assigned && variable.default.is_none();
        self.plan.variables[id.0].is_awaited |= awaits;
        Ok(self.operand(Operand::Variable(id), ty))
    }

    /// Makes room to carry each awaited instance from one pass to the next.
    pub(super) fn await_variables(&mut self) {
        let mut instances = std::mem::take(&mut self.variables.instances);
        for root in &self.shapes.roots {
            instances.extend(
                (0..self.plan.variables.len()).map(|id| (root.document, VariableId(id), 0)),
            );
        }
        for (shape, variable, number) in instances {
            if self.plan[variable].is_awaited {
                self.keep(shape, Kept::Instance(variable, number));
                self.plan.repeated.insert(shape);
            }
        }
    }
}

/// Whether a constant may be copied to each use. Defaults that join two copies of the variable
/// before would otherwise double in length at each step.
fn is_short(value: &Value) -> bool {
    const MAX_COPIED_BYTES: usize = 4096;
    !matches!(value, Value::String(text) if text.len() > MAX_COPIED_BYTES)
}
