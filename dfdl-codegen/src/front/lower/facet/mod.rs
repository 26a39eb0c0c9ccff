//! Facets, unions and fixed values (sections 5.3 and 9.6), checked as XML Schema demands.

mod step;

use std::collections::HashSet;
use std::rc::Rc;

use crate::Options;
use crate::diagnostic::{Code, Diagnostic, Result};
use crate::expr::Value;
use crate::front::schema::{Element, SimpleType, Type};
use crate::front::shape::Shapes;
use crate::plan::{Bound, Check, Constraints, Pattern, Rule};
use crate::primitive::Primitive;

/// Unions are expanded, so a few that share members can stand for any number of them.
const MAX_UNION_MEMBERS: usize = 1000;

/// What a valid value of the element must satisfy, if it is simple and anything is asked of it.
pub fn lower(
    element: &Element,
    options: &Options,
    warnings: &mut Vec<Diagnostic>,
) -> Result<Option<Constraints>> {
    let Type::Simple(ty) = &element.ty else { return Ok(None) };
    let mut constraints = Lowerer { options, warnings, members: 0 }.simple_type(ty)?;
    if let Some(text) = &element.default {
        declared_value(element, ty.primitive, "default", text, &constraints)?;
    }
    if let Some(text) = &element.fixed {
        let value = declared_value(element, ty.primitive, "fixed", text, &constraints)?;
        constraints.rules.push(Rule { check: Check::Fixed(value), span: element.span });
    }
    Ok((!constraints.rules.is_empty()).then_some(constraints))
}

/// The errors and warnings of every element's facets, each once.
pub fn check_all(
    shapes: &Shapes,
    options: &Options,
    warnings: &mut Vec<Diagnostic>,
) -> Vec<Diagnostic> {
    let (mut errors, mut found, mut seen) = (Vec::new(), Vec::new(), HashSet::new());
    let slots = shapes.shapes.iter().flat_map(|shape| &shape.slots);
    let mut pending: Vec<&Element> = slots.map(|slot| &*slot.element).rev().collect();
    while let Some(element) = pending.pop() {
        pending.extend(element.rep_type.iter().chain(&element.prefix_type).map(|it| &**it));
        if let Type::Simple(ty) = &element.ty
            && seen.insert((Rc::as_ptr(ty), &element.default, &element.fixed))
        {
            errors.extend(lower(element, options, &mut found).err());
        }
    }
    warnings.extend(distinct(found));
    distinct(errors)
}

fn distinct(mut diagnostics: Vec<Diagnostic>) -> Vec<Diagnostic> {
    let mut seen = HashSet::new();
    diagnostics.retain(|diagnostic| seen.insert(diagnostic.clone()));
    diagnostics
}

/// The value of the attribute `default` or `fixed`, which must be valid.
fn declared_value(
    element: &Element,
    primitive: Primitive,
    attribute: &str,
    text: &str,
    constraints: &Constraints,
) -> Result<Value> {
    let error = |reason: String| {
        let message = format!("the {attribute} value of `{}` is invalid: {reason}", element.name);
        Diagnostic::error(Code::XsdSubset, element.span, message).section("5.3.6")
    };
    let value = Value::from_lexical(primitive, text).map_err(error)?;
    match constraints.broken_by(&value) {
        Some(rule) => {
            Err(error(format!("'{text}' {}", rule.check)).note(rule.span, "the facet is here"))
        }
        None => Ok(value),
    }
}

struct Lowerer<'l> {
    options: &'l Options,
    warnings: &'l mut Vec<Diagnostic>,
    /// How many union members have been met.
    members: usize,
}

impl Lowerer<'_> {
    fn simple_type(&mut self, ty: &SimpleType) -> Result<Constraints> {
        let mut constraints = Constraints::default();
        self.members += ty.union.len();
        if self.members > MAX_UNION_MEMBERS {
            let message = format!("a union expands to more than {MAX_UNION_MEMBERS} members");
            return Err(Diagnostic::error(Code::Limit, ty.span, message));
        }
        let members = ty.union.iter().map(|member| self.simple_type(member));
        let members: Vec<_> = members.collect::<Result<_>>()?;
        if !members.is_empty() && members.iter().all(|member| !member.rules.is_empty()) {
            constraints.rules.push(Rule { check: Check::Union(members), span: ty.span });
        }
        for facets in ty.restrictions.iter().rev() {
            self.restrict(&mut constraints, facets, ty.primitive)?;
        }
        Ok(constraints)
    }
}
