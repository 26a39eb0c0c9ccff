//! The library that every compiled program links: all that is the same for any schema.
//!
//! This file is the root of a crate of its own, built once beside the runtime. Little here is
//! generic, so that rustc has only generated code to compile for each program.

#[cfg(feature = "arrow")]
mod arrow;
mod batches;
mod call;
mod channel;
mod inspect;
mod jobs;
mod messages;
mod outlet;
mod parts;
mod pipe;
mod split;
mod table;
mod timing;
mod trace;
mod wire;

use dfdl_runtime::{Error, ErrorKind, InfosetOptions, Options};

pub use batches::{Batched, Consumer, unparse};
use call::{Direction, Format, Manner, Output, Problem, ProblemKind, Request, Window};
pub use inspect::inspect;
pub use messages::{Messages, messages};
pub use pipe::{Pipe, items};

/// One conversion, in the hands of the code that knows the root's type.
pub struct Job<'a> {
    pub input: &'a [u8],
    pub json: bool,
    /// Whether a parse writes its infoset.
    pub writes: bool,
    pub validates: bool,
    /// Whether data may follow the root. Only the module for a pipeline heeds this.
    pub is_prefix: bool,
    pub manner: Manner,
    pub options: Options,
    pub infoset_options: InfosetOptions,
    pub output: Vec<u8>,
    pub length_bits: u64,
    pub violations: Vec<Error>,
    window: Option<Window>,
}

impl Job<'_> {
    pub fn parsed(&mut self, length_bits: u64, recoverable_errors: &mut Vec<Error>) {
        self.length_bits = length_bits;
        self.violations.append(recoverable_errors);
    }

    pub fn unparsed(&mut self, length_bits: Result<u64, Error>) -> Result<(), Error> {
        self.length_bits = length_bits?;
        Ok(())
    }

    pub fn validated(&mut self, outcome: Result<(), Vec<Error>>) {
        self.violations.extend(outcome.err().into_iter().flatten());
    }
}

pub type Convert = fn(&mut Job<'_>) -> Result<(), Error>;

/// The directions that were generated for a root.
pub struct Root {
    pub parse: Option<Convert>,
    pub unparse: Option<Convert>,
    /// Parses a stream of messages.
    pub messages: Option<pipe::Convert>,
    /// Parses a document an item at a time.
    pub items: Option<pipe::Convert>,
    /// Parses a document in batches.
    pub batched: Option<Batched>,
    /// Unparses one in batches.
    pub drain: Option<pipe::Convert>,
    /// Its element, if it was generated with tables.
    pub field: Option<&'static dfdl_runtime::__internal::table::Field>,
    /// Whether the answer to each request is traced on standard error.
    pub traces: bool,
}

impl Root {
    pub const NONE: Self = Self {
        parse: None,
        unparse: None,
        messages: None,
        items: None,
        batched: None,
        drain: None,
        field: None,
        traces: false,
    };
}

/// Answers requests, each for the root at an index, until the input ends. If the program has an
/// argument, that is instead the one conversion to make of the input.
pub fn serve(roots: &'static [Root]) -> ! {
    if let Some(argument) = std::env::args().nth(1) {
        pipe::serve(roots, &argument);
    }
    wire::serve(move |(index, request): (u64, Request)| answer(&roots[index as usize], request))
}

fn converter(root: &Root, direction: Direction) -> Result<Convert, Problem> {
    match direction {
        Direction::Parse => root.parse.ok_or_else(|| not_generated("parser", "unparseOnly")),
        Direction::Unparse => root.unparse.ok_or_else(|| not_generated("unparser", "parseOnly")),
    }
}

fn job<'a>(request: &Request, input: &'a [u8]) -> Job<'a> {
    let mut options = Options::new();
    for (name, value) in &request.variables {
        options = options.variable(name, value);
    }
    if let Some(length_bits) = request.length_bits {
        options = options.length_bits(length_bits);
    }
    let mut infoset_options = InfosetOptions::new()
        .json_numbers(request.json_numbers)
        .daffodil_forms(request.manner == Manner::Daffodil);
    if let Some(folder) = &request.blob_folder {
        infoset_options = infoset_options.blob_folder(folder);
    }
    Job {
        input,
        json: request.format == Format::Json,
        writes: request.format != Format::Null,
        validates: true,
        is_prefix: false,
        manner: request.manner,
        options,
        infoset_options,
        output: Vec::new(),
        length_bits: 0,
        violations: Vec::new(),
        window: request.window,
    }
}

fn answer(root: &Root, request: Request) -> Result<Output, Problem> {
    let (convert, mut job) = (converter(root, request.direction)?, job(&request, &request.input));
    if root.traces && request.direction == Direction::Parse {
        trace::print_heading();
        job.options = job.options.trace(trace::print);
    }
    convert(&mut job).map_err(|error| problem(&error))?;
    let violations = job.violations.iter().map(problem).collect();
    Ok(Output { bytes: job.output, length_bits: job.length_bits, violations })
}

fn not_generated(what: &str, policy: &str) -> Problem {
    let message = format!("the schema has no {what}, because its parseUnparsePolicy is {policy}");
    placeless(ProblemKind::Schema, message)
}

fn placeless(kind: ProblemKind, message: String) -> Problem {
    let story = message.clone();
    Problem { kind, message, story, position_bits: None, schema_location: None }
}

fn problem(error: &Error) -> Problem {
    Problem {
        kind: match error.kind() {
            ErrorKind::Schema => ProblemKind::Schema,
            ErrorKind::LeftOverData => ProblemKind::LeftOverData,
            ErrorKind::Validation => ProblemKind::Validation,
            ErrorKind::Io => ProblemKind::Io,
            _ => ProblemKind::Data,
        },
        message: error.message().to_string(),
        story: error.to_string(),
        position_bits: error.position_bits(),
        schema_location: error.schema_location().map(|(file, line)| (file.into(), line.into())),
    }
}
