//! The user's renames and extra attributes, selected by schema path.
//!
//! | Path | Selects |
//! |---|---|
//! | `/root` | The root's type |
//! | `/root/a/b` | The field of the element `b`, or its variant if it is a branch |
//! | `type:/root/a/b` | The struct or enum of that element |
//! | `type:Name` | The struct or enum of the global type `Name` |
//! | `type:*` | Every struct and enum (attributes only) |

use std::collections::BTreeMap;

use proc_macro2::TokenStream;
use quote::quote;
use syn::parse::Parser;

use super::naming::TypeId;
use super::{RepEnumId, ShapeId, Shapes, SlotId, ValueType};
use crate::Options;
use crate::diagnostic::{Code, Diagnostic, Result, Span};

/// The names that the user chose.
#[derive(Default)]
pub(super) struct Customs {
    members: BTreeMap<(ShapeId, SlotId), String>,
    types: BTreeMap<TypeId, (String, Span)>,
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Target {
    Member(ShapeId, SlotId),
    Type(TypeId),
    /// The enums of the choices nested in a shape.
    Choices(ShapeId),
}

impl Customs {
    /// Puts the attributes on `shapes`, and gives the renames.
    pub(super) fn apply(
        shapes: &mut Shapes,
        options: &Options,
    ) -> std::result::Result<Self, Vec<Diagnostic>> {
        let span = shapes.roots.first().map(|root| shapes.root_slot(root).element.span);
        let span = span.unwrap_or_default();
        let (mut customs, mut errors) = (Self::default(), Vec::new());
        for (path, name) in &options.renames {
            errors.extend(customs.rename(shapes, path, name, span).err());
        }
        for (path, text) in &options.attributes {
            errors.extend(add_attribute(shapes, path, text, span).err());
        }
        if errors.is_empty() { Ok(customs) } else { Err(errors) }
    }

    pub(super) fn member_name(&self, shape: ShapeId, slot: SlotId) -> Option<&str> {
        self.members.get(&(shape, slot)).map(String::as_str)
    }

    pub(super) fn type_names(&self) -> &BTreeMap<TypeId, (String, Span)> {
        &self.types
    }

    fn rename(&mut self, shapes: &Shapes, path: &str, name: &str, span: Span) -> Result<()> {
        let name = name.strip_prefix("r#").unwrap_or(name);
        let legal = name.starts_with(|c: char| c.is_alphabetic())
            && name.chars().all(|c| c.is_alphanumeric() || c == '_');
        if !legal {
            let message = format!("`{name}`, the new name of `{path}`, is not an identifier");
            return Err(Diagnostic::error(Code::UnknownName, span, message));
        }
        for target in select(shapes, path, span)? {
            match target {
                Target::Member(shape, slot) => {
                    self.members.insert((shape, slot), name.to_owned());
                }
                Target::Type(id) => {
                    self.types.insert(id, (name.to_owned(), span));
                }
                Target::Choices(_) => {}
            }
        }
        Ok(())
    }
}

fn add_attribute(shapes: &mut Shapes, path: &str, text: &str, span: Span) -> Result<()> {
    let attributes =
        syn::Attribute::parse_outer.parse_str(text).and(text.parse().map_err(Into::into));
    let attributes: TokenStream = attributes.map_err(|error| {
        let message = format!("`{text}`, given for `{path}`, is not a Rust attribute: {error}");
        Diagnostic::error(Code::Annotation, span, message).help("write it as `#[derive(Hash)]`")
    })?;
    let add = |tokens: &mut TokenStream| tokens.extend(quote!(#attributes));
    for target in select(shapes, path, span)? {
        match target {
            Target::Member(shape, slot) => {
                add(&mut shapes.shapes[shape.0].slots[slot.0].attributes)
            }
            Target::Type(TypeId::Enumeration(id)) => add(&mut shapes.enumerations[id.0].attributes),
            Target::Type(TypeId::Shape(id)) => {
                // A root that is not wrapped is its content's type.
                let root = shapes.roots.iter().find(|root| root.document == id && !root.wrapped);
                let id = match root.map(|root| shapes.root_slot(root).value) {
                    Some(ValueType::Complex(content)) => content,
                    _ => id,
                };
                add(&mut shapes.shapes[id.0].attributes);
            }
            Target::Choices(id) => {
                let shape = &mut shapes.shapes[id.0];
                let whole = shape.whole_choice().map(|choice| choice.0);
                let nested =
                    shape.choices.iter_mut().enumerate().filter(|(i, _)| Some(*i) != whole);
                nested.for_each(|(_, choice)| add(&mut choice.attributes));
            }
        }
    }
    Ok(())
}

fn select(shapes: &Shapes, path: &str, span: Span) -> Result<Vec<Target>> {
    let types = shapes.types().map(|(id, _)| TypeId::Shape(id));
    let enumerations = (0..shapes.enumerations.len()).map(RepEnumId).map(TypeId::Enumeration);
    let types = types.chain(enumerations);
    let mut targets: Vec<_> = match path.strip_prefix("type:") {
        Some("*") => {
            let roots = shapes.roots.iter().filter(|root| root.wrapped);
            let types = types.chain(roots.map(|root| TypeId::Shape(root.document)));
            types
                .map(Target::Type)
                .chain(shapes.types().map(|(id, _)| Target::Choices(id)))
                .collect()
        }
        Some(path) if path.starts_with('/') => {
            let values =
                elements(shapes, path).into_iter().map(|(id, slot)| shapes[id][slot].value);
            values.filter_map(TypeId::of).map(Target::Type).collect()
        }
        Some(name) => types
            .filter(|id| id.schema_name(shapes).is_some_and(|own| &*own.local == name))
            .map(Target::Type)
            .collect(),
        None => elements(shapes, path)
            .into_iter()
            .map(|(id, slot)| match shapes[id].source {
                Some(_) => Target::Member(id, slot),
                None => Target::Type(TypeId::Shape(id)),
            })
            .collect(),
    };
    targets.sort();
    targets.dedup();
    if targets.is_empty() {
        let message = format!("the schema path `{path}` matches nothing");
        return Err(Diagnostic::error(Code::UnknownName, span, message).help(
            "write `/root/child` for a field, `type:/root/child` or `type:Name` for a struct or \
             an enum, and `type:*` for all of them",
        ));
    }
    Ok(targets)
}

/// The visible elements that a path of local names leads to.
fn elements(shapes: &Shapes, path: &str) -> Vec<(ShapeId, SlotId)> {
    let mut parents: Vec<_> = shapes.roots.iter().map(|root| root.document).collect();
    let mut found = Vec::new();
    for step in path.strip_prefix('/').unwrap_or(path).split('/') {
        found.clear();
        for parent in std::mem::take(&mut parents) {
            for (index, slot) in shapes[parent].slots.iter().enumerate() {
                if !slot.hidden && &*slot.element.name.local == step {
                    found.push((parent, SlotId(index)));
                    if let ValueType::Complex(child) = slot.value {
                        parents.push(child);
                    }
                }
            }
        }
        parents.sort();
        parents.dedup();
    }
    found
}
