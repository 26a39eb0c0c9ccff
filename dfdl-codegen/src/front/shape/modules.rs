//! A module for each parent, which holds the anonymous types of its content.

use std::collections::HashMap;

use proc_macro2::Ident;

use super::{ShapeId, Shapes};
use crate::names::{Names, snake_case, unraw};

/// The modules that generated code defines or uses itself.
const RESERVED: [&str; 7] = ["alloc", "core", "parse", "rt", "site", "std", "unparse"];

#[derive(Default)]
pub(super) struct Modules {
    /// The path of the module of each parent.
    paths: HashMap<ShapeId, Vec<Ident>>,
    /// The names of the types and the modules in each module.
    names: HashMap<Vec<Ident>, Names>,
}

impl Modules {
    /// The module and the name of a new type inside `parent`, which has its own name.
    pub fn declare(&mut self, parent: ShapeId, shapes: &Shapes, base: &str) -> (Vec<Ident>, Ident) {
        let Self { paths, names } = self;
        let path = paths.entry(parent).or_insert_with(|| {
            let mut path = shapes[parent].module.clone();
            let mut base = snake_case(&unraw(&shapes[parent].type_name));
            // A name with no capitals would be that of the parent's type too.
            if RESERVED.contains(&base.as_str()) || shapes[parent].type_name == base {
                base.push_str("_types");
            }
            let name = names.entry(path.clone()).or_default().unique(&base);
            path.push(name);
            path
        });
        (path.clone(), names.entry(path.clone()).or_default().unique(base))
    }
}
