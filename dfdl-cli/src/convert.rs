//! `dfdl parse` and `dfdl unparse`.

use clap::ArgMatches;
use dfdl_driver::{Cache, Compiler, Direction, Entry, Format, Module, Profile};
use dfdl_driver::{Event, Flow, Pipeline, ProblemKind, Request};

use crate::explain::Explainer;
use crate::input::{Input, Watch};
use crate::status::{Result, Status};
use crate::{arguments, generate, io};

pub fn run(direction: Direction, matches: &ArgMatches) -> Result {
    let (schema, files) = arguments::schema(matches, 1)?;
    let validation = matches.get_one::<String>("validate").is_some_and(|mode| mode != "off");
    let traces = direction == Direction::Parse && matches.get_flag("trace");
    let mut options =
        arguments::options(matches)?.infoset(true).validation(validation).trace(traces);
    // Bound at run time, variables can change without anything being compiled again.
    let mut variables = std::mem::take(&mut options.variables);
    variables.extend(arguments::all(matches, "define"));
    let generated = generate::generate(&schema, &options, matches)?;
    let module = Module::for_direction(&generated, validation, direction);
    let module = module.ok_or_else(|| Status::Schema.because("the schema has no root element"))?;

    // A wrong name for a file is reported before the wait.
    let mut input = Input::open(arguments::file(files.first()))?;
    let cache = open_cache()?;
    let entry = compile(&module, &cache, &mut input, matches.get_flag("stream"), matches)?;
    let is_json = matches.get_one::<String>("infoset-type").is_some_and(|name| name == "json");
    let request = Request {
        direction,
        format: if is_json { Format::Json } else { Format::Xml },
        variables,
        blob_folder: matches.get_one("blob-folder").cloned(),
        ..Request::default()
    };
    let flow = Flow { request, is_stream: matches.get_flag("stream"), traces };
    let output = io::Output::create(arguments::file(matches.get_one("output")))?;
    let (input, watch) = input.hand_over()?;
    let pipeline = Pipeline::start(&entry, flow, input)?;
    relay(pipeline, &watch, output, &Explainer { schema_files: generated.files() })
}

/// Passes on the output and the problems as they come.
fn relay(
    mut pipeline: Pipeline,
    watch: &Watch,
    mut output: io::Output<'_>,
    explainer: &Explainer<'_>,
) -> Result {
    let mut outcome = Ok(());
    loop {
        let event = pipeline.next_event()?;
        watch.check()?;
        match event {
            Event::Output(bytes) if output.write(&bytes)?.is_break() => return outcome,
            Event::Output(_) => {}
            Event::Violation(report) => {
                io::tell(explainer.explain("invalid", &report).trim_end());
                outcome = Err(Status::Invalid.saying(String::new()));
            }
            Event::End(None) => return output.finish().and(outcome),
            Event::End(Some(report)) => {
                let status = match report.problem.kind {
                    ProblemKind::Schema => Status::Schema,
                    ProblemKind::Io => Status::System,
                    _ => Status::Data,
                };
                return Err(status.saying(explainer.explain("error", &report)));
            }
        }
    }
}

pub fn open_cache() -> Result<Cache> {
    let unknown = "there is no folder for compiled schemas; set DFDL_CACHE_DIR";
    let folder = Cache::default_folder().ok_or_else(|| Status::System.because(unknown))?;
    Cache::open(&folder).map_err(|error| {
        Status::System
            .because(format!("{error}; set DFDL_CACHE_DIR to keep compiled schemas elsewhere"))
    })
}

/// Optimising takes longer than a small input does, so it is done only for a large one.
pub fn compile(
    module: &Module,
    cache: &Cache,
    input: &mut Input,
    is_stream: bool,
    matches: &ArgMatches,
) -> Result<Entry> {
    let profile =
        if matches.get_flag("no-optimize") { Profile::Checked } else { Profile::Optimized };
    let mut compiler = Compiler::new(cache, profile)?;
    if let Some(entry) = compiler.find(module) {
        return Ok(entry);
    }
    if profile == Profile::Optimized && input.is_small(is_stream)? {
        compiler = compiler.with_profile(Profile::Checked);
    }
    let compiled = compiler.compile(&[module], &arguments::progress(matches))?.swap_remove(0);
    compiled.entry.ok_or_else(|| {
        Status::System.because(format!("rustc cannot compile the code\n{}", compiled.diagnostics))
    })
}
