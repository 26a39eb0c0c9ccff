//! `dfdl save-parser`, and the file that it writes.

mod build;
mod file;

use std::io::IsTerminal;

use clap::ArgMatches;
use dfdl_driver::{Wire, wire};

use crate::explain::Explainer;
use crate::prefixes::Prefixes;
use crate::schema::Schema;
use crate::status::{Result, Status};
use crate::{arguments, io};

/// All that is needed to run a schema. A change to its fields needs a new format version.
pub struct SavedParser {
    pub executable: Vec<u8>,
    /// Which of the program's roots to run.
    pub index: u64,
    /// Whether to validate where `-V` is not given.
    pub validates: bool,
    pub prefixes: Prefixes,
    pub explainer: Explainer,
}

wire!(struct SavedParser { executable, index, validates, prefixes, explainer });

pub fn save(matches: &ArgMatches) -> Result {
    let (schema, files) = Schema::find(matches, 1)?;
    let path = arguments::file(files.first());
    if path.is_none() && std::io::stdout().is_terminal() {
        return Err(Status::Usage.because("name a file for the parser, which is not text"));
    }
    io::write(path, &build::build(&schema, matches)?.encode())
}
