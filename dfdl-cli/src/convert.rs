//! `dfdl parse` and `dfdl unparse`.

use clap::ArgMatches;
use dfdl_driver::{Cache, Compiler, Direction, Entry, Format, Module, Process, Profile};
use dfdl_driver::{Output, Problem, ProblemKind, Request};

use crate::explain::Explainer;
use crate::status::{Result, Status};
use crate::{arguments, generate, io};

pub fn run(direction: Direction, matches: &ArgMatches) -> Result {
    let (schema, files) = arguments::schema(matches, 1)?;
    let validation = matches.get_one::<String>("validate").is_some_and(|mode| mode != "off");
    let mut options = arguments::options(matches)?.infoset(true).validation(validation);
    // Bound at run time, variables can change without anything being compiled again.
    let mut variables = std::mem::take(&mut options.variables);
    variables.extend(arguments::all(matches, "define"));
    let generated = generate::generate(&schema, &options, matches)?;
    let module = Module::new(&generated, validation);
    let module = module.ok_or_else(|| Status::Schema.because("the schema has no root element"))?;

    // A wrong name for a file is reported before the wait; standard input is read after it.
    let from_file = arguments::file(files.first()).map(|path| io::read(Some(path))).transpose()?;
    let cache = open_cache()?;
    let entry = compile(&module, &cache, matches)?;
    let is_json = matches.get_one::<String>("infoset-type").is_some_and(|name| name == "json");
    let request = Request {
        direction,
        format: if is_json { Format::Json } else { Format::Xml },
        input: from_file.map_or_else(|| io::read(None), Ok)?,
        length_bits: None,
        variables,
        blob_folder: matches.get_one("blob-folder").cloned(),
    };
    let call = (entry.index, request);
    let answer: std::result::Result<Output, Problem> = (Process::new(entry.command()).call(&call))
        .map_err(|crash| Status::System.because(format!("the compiled schema crashed: {crash}")))?;

    let data = (direction == Direction::Parse).then_some(&call.1.input[..]);
    let explainer = Explainer { data, schema_files: generated.files() };
    let output = answer.map_err(|problem| {
        let status =
            if problem.kind == ProblemKind::Schema { Status::Schema } else { Status::Data };
        status.saying(explainer.explain("error", &problem))
    })?;
    io::write(arguments::file(matches.get_one("output")), &output.bytes)?;
    if output.violations.is_empty() {
        return Ok(());
    }
    let explain = |problem| explainer.explain("invalid", problem);
    Err(Status::Invalid.saying(output.violations.iter().map(explain).collect()))
}

pub fn open_cache() -> Result<Cache> {
    let unknown = "there is no folder for compiled schemas; set DFDL_CACHE_DIR";
    let folder = Cache::default_folder().ok_or_else(|| Status::System.because(unknown))?;
    Cache::open(&folder).map_err(|error| {
        Status::System
            .because(format!("{error}; set DFDL_CACHE_DIR to keep compiled schemas elsewhere"))
    })
}

fn compile(module: &Module, cache: &Cache, matches: &ArgMatches) -> Result<Entry> {
    let profile =
        if matches.get_flag("no-optimize") { Profile::Checked } else { Profile::Optimized };
    let compiler = Compiler::new(cache, profile)?;
    let compiled = compiler.compile(&[module], &arguments::progress(matches))?.swap_remove(0);
    compiled.entry.ok_or_else(|| {
        Status::System.because(format!("rustc cannot compile the code\n{}", compiled.diagnostics))
    })
}
