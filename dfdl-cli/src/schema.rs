//! The schema that a command line names, and the options for it.

use std::path::PathBuf;

use clap::ArgMatches;
use dfdl_codegen::{Dialect, Generated, Options};
use dfdl_driver::{Direction, Manner, Module};

use crate::arguments::{self, all};
use crate::memo::{Memo, Note};
use crate::prefixes::Prefixes;
use crate::search::SearchPath;
use crate::status::{Result, Status, Stop};
use crate::{copybook, io, limits};

/// A schema or a copybook. The files that it has in jars can be read only while this lasts.
pub struct Schema {
    pub path: PathBuf,
    pub prefixes: Prefixes,
    search: SearchPath,
}

impl Schema {
    /// The schema, and the at most `wanted` files that follow it.
    pub fn find(matches: &ArgMatches, wanted: usize) -> Result<(Self, Vec<PathBuf>)> {
        let mut files = all::<PathBuf>(matches, "schema").into_iter().chain(all(matches, "files"));
        let name = files.next().ok_or_else(|| Status::Usage.because("name a schema with -s"))?;
        let rest = arguments::at_most(wanted, files.collect())?;
        let search = SearchPath::open(matches)?;
        let path = search.find(&name);
        Ok((Self { prefixes: Prefixes::read(&path), path, search }, rest))
    }

    /// The options that every command with a schema has.
    pub fn options(&self, matches: &ArgMatches) -> Result<Options> {
        let mut options = Options::new();
        options.search_paths = self.search.folders().to_vec();
        options.roots =
            all::<String>(matches, "root").iter().map(|name| self.prefixes.expand(name)).collect();
        options.tunables.dialect = arguments::implied_dialect(matches).unwrap_or_default();
        if arguments::manner(matches) == Manner::Daffodil {
            options.tunables.use_daffodil_prefixes = true;
            // In Daffodil's JSON, an optional element with a computed count is an array.
            options.tunables.allow_excess_occurrences = true;
        }
        configure(options, &self.search, &self.prefixes, matches)
    }

    /// Generates code, and prints the warnings.
    pub fn generate(&self, options: &Options, matches: &ArgMatches) -> Result<Generated> {
        let generate = || copybook::generate_from_either(&self.path, options, matches);
        let generated = arguments::timed(matches, "generating", generate)
            .map_err(|stop| stop.reworded(|text| self.search.name_jars(text)))?;
        self.warn(generated.warnings(), matches);
        Ok(generated)
    }

    /// Likewise for the module that runs in one direction, and the files that it is made of.
    pub fn module(
        &self,
        options: &Options,
        direction: Direction,
        matches: &ArgMatches,
    ) -> Result<Note> {
        let is_plain =
            !dfdl_copybook::is_copybook(&self.path) && copybook::first_given(matches).is_none();
        let memo = is_plain
            .then(|| Memo::open((&self.path, format!("{direction:?} {options:?}"))))
            .flatten();
        if let Some(note) = memo.as_ref().and_then(Memo::recall) {
            self.warn(&note.warnings, matches);
            return Ok(note);
        }
        let generated = self.generate(options, matches)?;
        let module = Module::for_direction(&generated, options.validation, direction);
        let module =
            module.ok_or_else(|| Status::Schema.because("the schema has no root element"))?;
        let mut note = Note::new(module, &generated);
        memo.iter().for_each(|memo| memo.keep(&mut note, &generated));
        Ok(note)
    }

    fn warn(&self, warnings: &[impl std::fmt::Display], matches: &ArgMatches) {
        for warning in warnings.iter().filter(|_| !matches.get_flag("quiet")) {
            io::tell(self.search.name_jars(format!("{warning}\n")));
        }
    }
}

/// Applies `-c`, and then `--dialect`, `-T` and `-D`.
pub fn configure(
    mut options: Options,
    search: &SearchPath,
    prefixes: &Prefixes,
    matches: &ArgMatches,
) -> Result<Options> {
    if let Some(path) = matches.get_one::<PathBuf>("config") {
        let refused = |error| Stop::from(error).reworded(|text| search.name_jars(text));
        options = options.config_file(search.find(path)).map_err(refused)?;
    }
    if let Some(&dialect) = matches.get_one::<Dialect>("dialect") {
        options.tunables.dialect = dialect;
    }
    let runs = matches.ids().any(|id| id == "infoset-type" || id == "window");
    for (name, value) in all::<(String, String)>(matches, "tunable") {
        if limits::is_limit(&name) && runs {
            continue;
        }
        let refused = |error: dfdl_codegen::Error| Status::Usage.saying(error.to_string());
        options = options.tunable(&name, &value).map_err(refused)?;
    }
    for (name, value) in all::<(String, String)>(matches, "define") {
        options = options.variable(prefixes.expand(&name), value);
    }
    Ok(options)
}
