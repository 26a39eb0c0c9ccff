//! The generator, in a process of its own.

use std::path::PathBuf;
use std::process::Command;
use std::{env, io};

use dfdl_codegen::{Error, Options, Report, SimpleTypes};
use dfdl_driver::{Module, Wire, wire};

const ARGUMENT: &str = "--serve-dfdl-generator";

/// What to generate: one root of one schema. Cases with equal units share their code.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Unit {
    pub path: PathBuf,
    /// The schema, if it is embedded in the file at `path`.
    pub text: Option<String>,
    pub search_paths: Vec<PathBuf>,
    pub root: Option<String>,
    pub tunables: Vec<(String, String)>,
    pub validation: bool,
}

impl Unit {
    fn options(&self) -> Result<Options, Error> {
        let mut options = Options::new().infoset(true).validation(self.validation);
        options.search_paths.clone_from(&self.search_paths);
        options.roots.extend(self.root.clone());
        self.tunables
            .iter()
            .try_fold(options, |options, (name, value)| options.tunable(name, value))
    }

    /// This reads the schema in this process, so it is for units that have been generated.
    pub fn simple_types(&self) -> Option<SimpleTypes> {
        SimpleTypes::read(&self.path, self.text.as_deref(), &self.options().ok()?)
    }
}

/// What the generator made of a unit.
#[derive(Debug)]
pub(crate) struct Generation {
    pub outcome: Result<Module, Refusal>,
    /// The text of the warnings, without source lines.
    pub warnings: String,
}

#[derive(Clone, Debug)]
pub struct Refusal {
    pub kind: RefusalKind,
    /// The message of the error that decides the kind.
    pub message: String,
    /// The text of the errors without source lines, which would seem to mention any property.
    pub wording: String,
    pub rendered: String,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum RefusalKind {
    Schema,
    Unreadable,
    /// The generator wrote something that is not Rust, which is its fault and not the schema's.
    NotRust,
}

wire!(struct Unit { path, text, search_paths, root, tunables, validation });
wire!(struct Generation { outcome, warnings });
wire!(struct Refusal { kind, message, wording, rendered });
wire!(
    enum RefusalKind {
        Schema,
        Unreadable,
        NotRust,
    }
);

/// Does nothing, unless a [`Runner`](crate::Runner) started this process to generate code. Then it
/// does that and never returns.
pub fn serve_generator() {
    if env::args_os().nth(1).is_some_and(|argument| argument == ARGUMENT) {
        dfdl_driver::serve(generate);
    }
}

/// The command for a process that answers a [`Unit`], and whether to trace it, with a [`Generation`].
pub(crate) fn command() -> io::Result<Command> {
    let mut command = Command::new(env::current_exe()?);
    command.arg(ARGUMENT);
    Ok(command)
}

fn generate((unit, traces): (Unit, bool)) -> Generation {
    let module = if traces { Module::traced } else { Module::new };
    let options = unit.options().map(|options| options.trace(traces));
    let generated = options.and_then(|options| match &unit.text {
        Some(text) => dfdl_codegen::generate_from_text(text, &unit.path, &options),
        None => dfdl_codegen::generate(&unit.path, &options),
    });
    match generated {
        Ok(generated) => Generation {
            outcome: Ok(module(&generated, unit.validation).expect("there is always a root")),
            warnings: wording(generated.warnings(), true),
        },
        Err(error) => {
            Generation { outcome: Err(refusal(&error)), warnings: wording(error.reports(), true) }
        }
    }
}

fn refusal(error: &Error) -> Refusal {
    let first = |kind, wanted: fn(&Report) -> bool| {
        Some((kind, error.reports().iter().find(|report| wanted(report))?.message()))
    };
    let (kind, message) = first(RefusalKind::Unreadable, Report::is_io)
        .or_else(|| first(RefusalKind::NotRust, Report::is_not_rust))
        .or_else(|| first(RefusalKind::Schema, |report| !report.is_warning()))
        .unwrap_or((RefusalKind::Schema, ""));
    let wording = wording(error.reports(), false);
    Refusal { kind, message: message.to_owned(), wording, rendered: error.to_string() }
}

fn wording(reports: &[Report], of_warnings: bool) -> String {
    let class = if of_warnings { "Schema Definition Warning" } else { "Schema Definition Error" };
    let is_snippet = |line: &str| {
        let rest = line.trim_start_matches(|c: char| c == ' ' || c.is_ascii_digit());
        rest.starts_with('|') || rest.starts_with("--> ")
    };
    let mut text = String::new();
    for report in reports.iter().filter(|report| report.is_warning() == of_warnings) {
        let rendered = format!("{class}: {report}\n");
        text.extend(rendered.split_inclusive('\n').filter(|line| !is_snippet(line)));
    }
    text
}
