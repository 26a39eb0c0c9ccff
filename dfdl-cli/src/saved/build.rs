//! Compiles the program of a saved parser.

use std::fs;

use clap::ArgMatches;
use dfdl_driver::Module;

use super::SavedParser;
use crate::explain::Explainer;
use crate::program::Program;
use crate::schema::Schema;
use crate::status::{Result, Status};
use crate::{arguments, io};

/// The program has all that a later run may ask for: both directions, validation and tables.
pub fn build(schema: &Schema, matches: &ArgMatches) -> Result<SavedParser> {
    // The variables in the options become defaults, which a later run can override.
    let mut options = schema.options(matches)?.infoset(true).validation(true);
    (options.streaming, options.any_table) = (true, true);
    let generated = schema.generate(&options, matches)?;
    let module = Module::for_pipeline(&generated, true);
    let module = module.ok_or_else(|| Status::Schema.because("the schema has no root element"))?;
    let module = if matches.get_flag("no-arrow") { module } else { module.with_arrow() };
    let program = Program::compile(&module, matches)?;
    let path = &program.entry.program;
    Ok(SavedParser {
        executable: fs::read(path).map_err(|error| io::cannot("read", path.display(), &error))?,
        index: program.entry.index,
        validates: arguments::validates(matches).unwrap_or(false),
        prefixes: schema.prefixes.clone(),
        explainer: Explainer::read(&schema.path, generated.files()),
    })
}
