//! Copies into the shapes what later stages show of the schema: names, documentation and defaults.

use super::{Definition, Initial, RepValue, Shapes, ValueType};
use crate::expr::Value;
use crate::front::schema::{ComplexType, Element, SimpleType, Type};

/// An anonymous type is given its element's name by [`name_local_types`].
pub(super) fn definition(source: &ComplexType) -> Definition {
    match &source.name {
        Some(name) => Definition::Named(name.local.clone()),
        None => Definition::Local("".into()),
    }
}

pub(super) fn type_documentation(source: &ComplexType) -> Option<String> {
    source.documentation.clone().or_else(|| source.group.documentation.clone())
}

pub(super) fn element_documentation(element: &Element) -> Option<String> {
    element.documentation.clone().or_else(|| match &element.ty {
        Type::Simple(simple) => simple.documentation.clone(),
        Type::Complex(_) => None,
    })
}

/// A value that is not of its type is reported when facets are checked.
pub(super) fn default(element: &Element, value: ValueType, shapes: &Shapes) -> Option<Initial> {
    let text = element.default.as_deref().or(element.fixed.as_deref())?;
    match value {
        ValueType::Simple(ty) => Value::from_lexical(ty, text).ok().map(Initial::Simple),
        ValueType::Enumeration(id) => {
            let index = shapes[id].values.iter().position(|value| value.text == text)?;
            Some(Initial::Variant(id, index))
        }
        ValueType::Complex(_) => None,
    }
}

pub(super) fn rep_values(source: &SimpleType) -> Vec<RepValue> {
    let values = source.enumerations().iter().map(|facet| RepValue {
        text: facet.value.clone(),
        documentation: facet.documentation.clone(),
        ranges: facet.rep_ranges.clone(),
    });
    values.collect()
}

/// Gives each anonymous type the name of its first element, and its documentation if it has none.
pub(super) fn name_local_types(shapes: &mut Shapes) {
    for index in 0..shapes.shapes.len() {
        let (children, rest) = shapes.shapes.split_at_mut(index);
        for slot in &rest[0].slots {
            let ValueType::Complex(id) = slot.value else { continue };
            let child = &mut children[id.0];
            if matches!(&child.definition, Definition::Local(name) if name.is_empty()) {
                child.definition = Definition::Local(slot.name.clone());
                child.documentation = child.documentation.take().or(slot.documentation.clone());
            }
        }
    }
}
