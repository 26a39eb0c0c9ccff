//! The Resolve stage: components with references followed and properties scoped (sections 5 to 8).

mod declaration;
mod errors;
mod model;
mod name;
mod particles;
mod resolve;
mod syntax;
#[cfg(test)]
pub mod tests;

use std::path::Path;

use crate::primitive::Primitive;
pub use model::*;
pub use name::{Declaration, Namespaces, QName, is_ncname, namespace};

use crate::Options;
use crate::diagnostic::{Diagnostic, Sources};
use crate::front::load;

/// Loads the schema at `path`, or `text` as if it were there, and resolves what its roots reach.
///
/// Warnings are added whether or not they are suppressed.
pub fn read(
    path: &Path,
    text: Option<&str>,
    options: &Options,
    sources: &mut Sources,
    warnings: &mut Vec<Diagnostic>,
) -> Result<Schema, Vec<Diagnostic>> {
    let documents = load::documents(path, text, &options.search_paths, sources, warnings)?;
    let declarations = syntax::read(&documents, sources, warnings)?;
    let schema = resolve::resolve(&declarations, options, warnings)?;
    particles::check(&schema, warnings)?;
    Ok(schema)
}
