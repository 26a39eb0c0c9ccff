//! The table that turns the number of a site into an element path and a schema location.

use std::collections::HashMap;
use std::path::Path;

use proc_macro2::{Literal, TokenStream};
use quote::quote;

use crate::diagnostic::{Sources, Span};
use crate::front::schema::Schema;
use crate::front::shape::{ShapeId, Shapes, SlotId, ValueType};

/// The slots of each shape have consecutive numbers. Groups come after them all.
pub struct Sites {
    first: Vec<usize>,
    element_count: usize,
    /// The sites that have each shape as their type.
    users: Vec<Vec<usize>>,
    groups: Vec<(ShapeId, Span)>,
    group_numbers: HashMap<(ShapeId, Span), usize>,
}

impl Sites {
    pub fn new(shapes: &Shapes) -> Self {
        let (mut first, mut users) = (Vec::new(), vec![Vec::new(); shapes.shapes.len()]);
        let mut element_count = 0;
        for shape in &shapes.shapes {
            first.push(element_count);
            for slot in &shape.slots {
                if let ValueType::Complex(id) = slot.value {
                    users[id.0].push(element_count);
                }
                element_count += 1;
            }
        }
        Self { first, element_count, users, groups: Vec::new(), group_numbers: HashMap::new() }
    }

    pub fn element(&self, shape: ShapeId, slot: SlotId) -> Literal {
        Literal::usize_unsuffixed(self.first[shape.0] + slot.0)
    }

    pub fn group(&mut self, shape: ShapeId, span: Span) -> Literal {
        let number = self.group_numbers.entry((shape, span)).or_insert_with(|| {
            self.groups.push((shape, span));
            self.element_count + self.groups.len() - 1
        });
        Literal::usize_unsuffixed(*number)
    }

    /// The number by which callers say that they enter a shape, if it has several.
    pub fn shared(&self, shape: ShapeId) -> Option<Literal> {
        (self.users[shape.0].len() > 1).then(|| Literal::usize_unsuffixed(shape.0))
    }

    /// The static `SCHEMA`. File names are relative to `folder`, so that output is the same anywhere.
    pub fn table(
        &self,
        schema: &Schema,
        shapes: &Shapes,
        sources: &Sources,
        folder: &Path,
    ) -> TokenStream {
        let elements = shapes.shapes.iter().enumerate().flat_map(|(id, shape)| {
            shape
                .slots
                .iter()
                .map(move |slot| (&*slot.element.name.local, ShapeId(id), slot.element.span))
        });
        let groups = self.groups.iter().map(|&(shape, span)| ("", shape, span));
        let (mut files, mut sites) = (Vec::<String>::new(), Vec::new());
        let mut numbers = HashMap::new();
        for (name, shape, span) in elements.chain(groups) {
            let location = sources.location(span);
            let file = *numbers.entry(location.path).or_insert_with(|| {
                files.push(file_name(location.path, folder));
                files.len() - 1
            });
            let parent = match (self.shared(shape), self.users[shape.0].first()) {
                (Some(shared), _) => quote!(Shared(#shared)),
                (None, Some(&site)) => {
                    let site = Literal::usize_unsuffixed(site);
                    quote!(In(#site))
                }
                (None, None) => quote!(Root),
            };
            let [file, line] = [file, location.line].map(Literal::usize_unsuffixed);
            sites.push(quote!(rt::Site(#name, rt::Parent::#parent, #file, #line)));
        }
        let variables =
            schema.variables.iter().filter(|it| it.external).map(|it| it.name.expanded());
        quote! {
            static SCHEMA: rt::SchemaInfo = rt::SchemaInfo {
                files: &[#(#files),*],
                sites: &[#(#sites),*],
                external_variables: &[#(#variables),*],
            };
        }
    }
}

fn file_name(path: &Path, folder: &Path) -> String {
    let below = path.strip_prefix(folder).ok().filter(|relative| relative.is_relative());
    let parts = below.unwrap_or(Path::new(path.file_name().unwrap_or_default())).iter();
    parts.map(|part| part.to_string_lossy()).collect::<Vec<_>>().join("/")
}
