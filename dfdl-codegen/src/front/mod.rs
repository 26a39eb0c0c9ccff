//! The front end: from the files of a schema to the shapes of its types and a plan for each direction.
//!
//! Its modules are private, so later stages cannot reach a component, a property or a tunable.

mod expression;
mod load;
mod lower;
mod property;
mod schema;
pub mod shape;
mod simple_types;

use std::path::Path;

pub use load::{Attribute, Node, parse_leniently};
pub(crate) use property::keywords::keywords;
pub use property::{EmptyElementParsePolicy, Keyword, ParseUnparsePolicy, Property};
pub use simple_types::SimpleTypes;

use crate::Options;
use crate::diagnostic::{Diagnostic, Sources};
use crate::plan::column::Columns;
use crate::plan::{Direction, Plan, Validation, infoset};

/// All that later stages know of a schema.
pub struct Lowered {
    pub shapes: shape::Shapes,
    pub parsing: Plan,
    pub unparsing: Plan,
    /// A table for each shape, if infosets are wanted.
    pub infoset: Option<Vec<infoset::Table>>,
    pub validation: Option<Validation>,
    /// If tables are wanted.
    pub columns: Option<Columns>,
    pub rows: Vec<NamedRows>,
}

/// An array that is named as rows.
pub struct NamedRows {
    /// The elements from a root down to it.
    pub path: Vec<(shape::ShapeId, shape::SlotId)>,
    /// Whether it is to be read as Arrow too.
    pub is_table: bool,
}

/// Runs the stages that can find fault with a schema. `text`, if given, stands for the file.
pub fn lower(
    path: &Path,
    text: Option<&str>,
    options: &Options,
    sources: &mut Sources,
    findings: &mut Vec<Diagnostic>,
) -> Result<Lowered, Vec<Diagnostic>> {
    let schema = schema::read(path, text, options, sources, findings)?;
    let shapes = shape::build(&schema, options)?;
    findings.extend(shape::check_size(&shapes));
    let mut errors = lower::check_facets(&shapes, options, findings);
    let [parsing, unparsing] = [Direction::Parse, Direction::Unparse]
        .map(|direction| lower::lower(&schema, &shapes, options, direction, &mut errors, findings));
    let mut rows: Vec<NamedRows> = Vec::new();
    let named = options.rows.iter().map(|path| (path, false));
    for (path, is_table) in named.chain(options.tables.iter().map(|path| (path, true))) {
        match shape::find_rows(&shapes, path) {
            Err(error) => errors.push(error),
            Ok(path) => match rows.iter_mut().find(|named| named.path == path) {
                Some(named) => named.is_table |= is_table,
                None => rows.push(NamedRows { path, is_table }),
            },
        }
    }
    findings.extend(schema.assumptions.take_findings());
    if !errors.is_empty() {
        return Err(errors);
    }
    let infoset = options.infoset.then(|| lower::lower_infoset(&shapes, &unparsing));
    let validation = options.validation.then(|| lower::lower_validation(&shapes, options));
    let has_tables = options.any_table || !options.tables.is_empty();
    let columns = has_tables.then(|| lower::lower_columns(&shapes, &parsing));
    Ok(Lowered { shapes, parsing, unparsing, infoset, validation, columns, rows })
}

/// Lowers only the types, the infosets and the facets, for a schema that describes no format.
#[cfg(test)]
pub fn lower_types(
    path: &Path,
    text: &str,
    options: &Options,
    sources: &mut Sources,
) -> Result<Lowered, Vec<Diagnostic>> {
    let findings = &mut Vec::new();
    let schema = schema::read(path, Some(text), options, sources, findings)?;
    let shapes = shape::build(&schema, options)?;
    let errors = lower::check_facets(&shapes, options, findings);
    if !errors.is_empty() {
        return Err(errors);
    }
    let [parsing, unparsing] = [Direction::Parse, Direction::Unparse].map(Plan::new);
    let infoset = Some(lower::lower_infoset(&shapes, &unparsing));
    let validation = Some(lower::lower_validation(&shapes, options));
    Ok(Lowered { shapes, parsing, unparsing, infoset, validation, columns: None, rows: Vec::new() })
}
