//! What a conversion runs: a schema or a saved parser, with what the command line asks of it.

use std::path::{Path, PathBuf};

use clap::ArgMatches;
use dfdl_codegen::{Options, Tunables};
use dfdl_driver::{Direction, Flow, Format, Manner, Module, Request};

use crate::explain::Explainer;
use crate::memo::Note;
use crate::program::Program;
use crate::saved::SavedParser;
use crate::schema::{self, Schema};
use crate::search::SearchPath;
use crate::status::Result;
use crate::{arguments, io, limits};

pub struct Converter {
    pub flow: Flow,
    pub explainer: Explainer,
    code: Code,
}

enum Code {
    Source(Module),
    Compiled { executable: Vec<u8>, index: u64 },
}

impl Converter {
    /// What the flags ask for that every conversion has.
    pub fn flow(direction: Direction, matches: &ArgMatches) -> Result<Flow> {
        let manner = arguments::manner(matches);
        let request = Request {
            direction,
            format: match arguments::format(matches).as_str() {
                "json" => Format::Json,
                "null" => Format::Null,
                _ => Format::Xml,
            },
            blob_folder: matches.get_one("blob-folder").cloned(),
            json_numbers: matches.get_flag("json-numbers") || manner == Manner::Daffodil,
            manner,
            ..Request::default()
        };
        Ok(Flow { request, limits: limits::given(matches)?, ..Flow::default() })
    }

    /// The converter, and the input if the command line names one.
    pub fn load(flow: Flow, matches: &ArgMatches) -> Result<(Self, Option<PathBuf>)> {
        let (converter, mut files) = match matches.get_one::<PathBuf>("parser") {
            Some(path) => {
                let files = arguments::at_most(1, arguments::all(matches, "files"))?;
                (Self::from_saved_parser(path, flow, matches)?, files)
            }
            None => {
                let (schema, files) = Schema::find(matches, 1)?;
                (Self::from_schema(&schema, flow, matches)?, files)
            }
        };
        Ok((converter, files.pop()))
    }

    fn from_schema(schema: &Schema, mut flow: Flow, matches: &ArgMatches) -> Result<Self> {
        flow.validates = arguments::validates(matches).unwrap_or(false);
        let mut options =
            schema.options(matches)?.infoset(true).validation(flow.validates).trace(flow.traces);
        options.streaming = !flow.traces;
        options.any_table = flow.table.is_some() || flow.sets_aside;
        // Bound at run time, variables can change without anything being compiled again.
        flow.request.variables = std::mem::take(&mut options.variables);
        let Note { module, files, .. } =
            schema.module(&options, flow.request.direction, matches)?;
        let needs_arrow = flow.table.as_ref().is_some_and(|table| table.format.needs_arrow());
        let module = if needs_arrow { module.with_arrow() } else { module };
        let explainer = Explainer::read(&schema.path, &files);
        Ok(Self { flow, explainer, code: Code::Source(module) })
    }

    fn from_saved_parser(path: &Path, mut flow: Flow, matches: &ArgMatches) -> Result<Self> {
        let search = SearchPath::open(matches)?;
        let SavedParser { executable, index, validates, prefixes, explainer } =
            arguments::timed(matches, "reloading", || SavedParser::read(&search.find(path)))?;
        let options = schema::configure(Options::new(), &search, &prefixes, matches)?;
        if options.tunables != Tunables::default() && !matches.get_flag("quiet") {
            io::tell("warning: tunables have no effect with -P; give them to save-parser");
        }
        flow.request.variables = options.variables;
        flow.validates = arguments::validates(matches).unwrap_or(validates);
        Ok(Self { flow, explainer, code: Code::Compiled { executable, index } })
    }

    /// Makes the code ready to run. `is_small` tells whether the input is.
    pub fn program(
        &self,
        is_small: impl FnOnce() -> Result<bool>,
        matches: &ArgMatches,
    ) -> Result<Program> {
        match &self.code {
            Code::Source(module) => Program::find_or_compile(module, is_small, matches),
            Code::Compiled { executable, index } => Program::load(executable, *index),
        }
    }
}
