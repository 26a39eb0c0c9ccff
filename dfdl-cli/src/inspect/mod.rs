//! `dfdl inspect`.

mod page;

use std::path::Path;

use clap::{Arg, ArgMatches, Command, value_parser};
use dfdl_driver::{Event, Flow, Module, Pipeline, Request, Window};

use crate::explain::Explainer;
use crate::input::Input;
use crate::program::Program;
use crate::schema::Schema;
use crate::status::{Result, Status};
use crate::{arguments, convert, io, limits};

/// A page has several times as many bytes as its data, and a browser must hold them all.
const MAX_WINDOW_BYTES: u64 = 4 << 20;

/// Adds the flags that only this command has.
pub fn with_window(command: Command) -> Command {
    command
        .args([
            Arg::new("from")
                .long("from")
                .value_name("BYTE")
                .value_parser(position)
                .help("Where the window starts, from 0 [default: 0, or shortly before the error]"),
            Arg::new("window")
                .long("window")
                .value_name("BYTES")
                .value_parser(value_parser!(u64).range(1..=MAX_WINDOW_BYTES))
                .default_value("1048576")
                .help("The most data that the page shows"),
        ])
        .args(limits::arguments())
}

/// The page gives offsets in hexadecimal, and errors give them in decimal.
fn position(text: &str) -> std::result::Result<u64, std::num::ParseIntError> {
    text.strip_prefix("0x").map_or_else(|| text.parse(), |digits| u64::from_str_radix(digits, 16))
}

pub fn run(matches: &ArgMatches) -> Result {
    let (schema, files) = Schema::find(matches, 1)?;
    let validation = arguments::validates(matches).unwrap_or(false);
    let mut options = schema.options(matches)?.validation(validation);
    options.inspect = true;
    let variables = std::mem::take(&mut options.variables);
    let generated = schema.generate(&options, matches)?;
    let module = Module::for_inspection(&generated, validation);
    let module = module.ok_or_else(|| Status::Schema.because("the schema has no root element"))?;

    let data = arguments::file(files.first());
    let mut input = Input::open(data)?;
    let mut output = io::Output::create(arguments::file(matches.get_one("output")))?;
    let program = Program::find_or_compile(&module, || input.is_small(false), matches)?;
    let window = Window {
        from_bytes: matches.get_one("from").copied(),
        length_bytes: *matches.get_one("window").expect("the window has a default"),
    };
    let request = Request { variables, window: Some(window), ..Request::default() };
    let (input, watch) = input.hand_over()?;
    let flow =
        Flow { request, validates: validation, limits: limits::given(matches)?, ..Flow::default() };
    let mut pipeline = Pipeline::start(&program.entry, flow.clone(), input)?;

    let explainer = Explainer::read(&schema.path, generated.files());
    let (mut model, mut outcome) = (Vec::new(), Ok(()));
    let failure = loop {
        let event = pipeline.next_event()?;
        watch.check()?;
        match event {
            Event::Output(bytes) => model.extend(bytes),
            Event::Violation(report) => {
                explainer.stop(Status::Invalid, &report).print(arguments::error_format(matches));
                outcome = Err(Status::Invalid.saying(String::new()));
            }
            Event::End(failure) => break failure,
            _ => {}
        }
    };
    if let Some(report) = failure {
        outcome = Err(explainer.stop(convert::status(&report.problem, &flow.request), &report));
    }
    // There is no model if parsing could not start.
    if !model.is_empty() {
        let page = page::Page {
            data_name: &data.map_or("standard input".into(), file_name),
            schema_name: &file_name(&schema.path),
            schema_texts: generated.schema_texts(),
            model: &String::from_utf8_lossy(&model),
        };
        if output.write(page.html().as_bytes())?.is_continue() {
            output.finish()?;
        }
    }
    outcome
}

/// Pages are passed around, and the folders of their files are nobody else's business.
fn file_name(path: &Path) -> String {
    path.file_name().unwrap_or(path.as_os_str()).to_string_lossy().into_owned()
}
