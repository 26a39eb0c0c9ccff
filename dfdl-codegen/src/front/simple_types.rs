//! The types of a schema's elements, which the TDML runner needs to compare infosets by value.

use std::collections::HashSet;
use std::path::Path;
use std::rc::Rc;

use crate::Options;
use crate::diagnostic::Sources;
use crate::front::schema::{self, Element, Schema, Term, Type};

/// The built-in type of each simple element under the roots of a schema.
#[derive(Debug)]
pub struct SimpleTypes(Schema);

impl SimpleTypes {
    /// Reads the schema at `path`, or `text` as if it were there. `None` if it has errors.
    pub fn read(path: &Path, text: Option<&str>, options: &Options) -> Option<Self> {
        schema::read(path, text, options, &mut Sources::new(), &mut Vec::new()).ok().map(Self)
    }

    /// The name of a type, such as `int`, from the local names of the elements that lead to it.
    /// `None` if that element is complex or there is none.
    pub fn at(&self, path: &[&str]) -> Option<&'static str> {
        let (root, steps) = path.split_first()?;
        let mut found: Vec<&Element> =
            self.0.roots.iter().map(Rc::as_ref).filter(|it| *it.name.local == **root).collect();
        for step in steps {
            found = children(&found, step);
        }
        found.iter().find_map(|element| match &element.ty {
            Type::Simple(ty) => Some(ty.primitive.local_name()),
            Type::Complex(_) => None,
        })
    }
}

/// The visible children of any of the parents that have this local name.
fn children<'s>(parents: &[&'s Element], name: &str) -> Vec<&'s Element> {
    let group = |parent: &&'s Element| match &parent.ty {
        Type::Complex(ty) => Some(&ty.group),
        Type::Simple(_) => None,
    };
    let mut pending: Vec<_> = parents.iter().filter_map(group).collect();
    let (mut found, mut seen) = (Vec::new(), HashSet::new());
    while let Some(group) = pending.pop() {
        if group.hidden || !seen.insert(group.terms.as_ptr()) {
            continue;
        }
        for term in group.terms.iter() {
            match term {
                Term::Element(element) if *element.name.local == *name => found.push(&**element),
                Term::Element(_) => {}
                Term::Group(group) => pending.push(group),
            }
        }
    }
    found
}
