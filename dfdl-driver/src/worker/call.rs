//! What is asked of a compiled schema, and what it answers.
//!
//! A saved parser is run by later versions of the command, so what a [`Flow`] sends and receives
//! must stay readable. These changes are safe:
//!
//! - A new field of [`Flow`] or [`Request`], whose default asks for what was done without it.
//! - A new last variant of an enum in them.
//! - A new kind of [`Event`], which is sent only if such a field or variant asks for it.
//!
//! Any other change needs a new [`PROTOCOL_VERSION`].

use std::path::PathBuf;

use super::wire::Wire;
use crate::wire;

/// The version of what passes between the command and a program that runs a [`Flow`].
pub const PROTOCOL_VERSION: u64 = 1;

/// Which way to convert.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Direction {
    /// From data to an infoset.
    #[default]
    Parse,
    /// From an infoset to data.
    Unparse,
}

/// How an infoset is written down.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Format {
    /// XML.
    #[default]
    Xml,
    /// JSON.
    Json,
    /// Not at all when parsing, and as XML when unparsing.
    Null,
}

/// Whose conventions the output follows.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Manner {
    /// Those of this project.
    #[default]
    Native,
    /// Those of Apache Daffodil's command.
    Daffodil,
}

/// One parse or unparse.
#[derive(Clone, Debug, Default)]
pub struct Request {
    /// Which way to convert.
    pub direction: Direction,
    /// The format of the infoset.
    pub format: Format,
    /// The data or the infoset.
    pub input: Vec<u8>,
    /// The length of the data, if it ends inside a byte.
    pub length_bits: Option<u64>,
    /// Names and values of external variables.
    pub variables: Vec<(String, String)>,
    /// Where blobs are written, and relative URIs are read from.
    pub blob_folder: Option<PathBuf>,
    /// Whether JSON is written with numbers and booleans bare.
    pub json_numbers: bool,
    /// Whose conventions the output follows.
    pub manner: Manner,
    /// What to describe, if the module is for inspection.
    #[doc(hidden)]
    pub window: Option<Window>,
}

/// The part of the data that `dfdl inspect` shows.
#[derive(Clone, Copy, Debug, Default)]
pub struct Window {
    /// Where it starts, if not near the error.
    pub from_bytes: Option<u64>,
    /// Its greatest length.
    pub length_bytes: u64,
}

/// What a parse or an unparse produced.
#[derive(Clone, Debug, Default)]
pub struct Output {
    /// The infoset or the data.
    pub bytes: Vec<u8>,
    /// The length of the data that was read or written.
    pub length_bits: u64,
    /// Failed recoverable asserts, and validation errors if validation was generated.
    pub violations: Vec<Problem>,
}

/// Whose fault a [`Problem`] is.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ProblemKind {
    /// A Processing Error, an exceeded limit, or an infoset that does not fit the schema.
    Data,
    /// The data goes on after the root element.
    LeftOverData,
    /// A Schema Definition Error found at run time.
    Schema,
    /// A Validation Error.
    Validation,
    /// The input or a blob's file cannot be read or written.
    Io,
    /// What was asked for does not suit the schema.
    Usage,
}

/// An error from generated code.
#[derive(Clone, Debug)]
pub struct Problem {
    /// Whose fault it is.
    pub kind: ProblemKind,
    /// What is wrong, without the place.
    pub message: String,
    /// The message with its place and its causes.
    pub story: String,
    /// The offset in the data.
    pub position_bits: Option<u64>,
    /// The schema document and the line in it.
    pub schema_location: Option<(String, u64)>,
}

/// A conversion of standard input, whose output is passed on as it is made.
#[derive(Clone, Debug, Default)]
pub struct Flow {
    /// What to do. Its input is not used.
    pub request: Request,
    /// Whether the input is a stream of messages or of infosets, rather than one.
    pub is_stream: bool,
    /// Whether to print each step of parsing on standard error.
    pub traces: bool,
    /// Whether to validate, if validation was generated.
    pub validates: bool,
    /// If not zero, the input is converted so many times, and an [`Event::Timing`] is the output.
    pub timed_runs: u64,
    /// The limits that differ from their defaults.
    pub limits: Vec<(Limit, u64)>,
    /// The schema path of the array whose items are the rows, unless one is evident.
    pub rows: Option<String>,
    /// Whether bad rows are set aside, each with an [`Event::Reject`].
    pub sets_aside: bool,
    /// Whether to send an [`Event::Count`] now and then.
    pub reports_progress: bool,
    /// What table to write instead of an infoset.
    pub table: Option<Table>,
    /// The input, if it is a file that can be read from any position.
    pub file: Option<PathBuf>,
    /// How that file is divided.
    pub share: Share,
}

impl Flow {
    /// The value that a limit has been given.
    pub fn limit(&self, limit: Limit) -> Option<u64> {
        self.limits.iter().rfind(|it| it.0 == limit).map(|it| it.1)
    }
}

/// A limit on a conversion.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Limit {
    /// On steps.
    Work,
    /// On occurrences of zero length.
    EmptyOccurrences,
    /// On what layers decode.
    DecodedBytes,
    /// On one fill.
    FillBytes,
    /// On one row or message.
    BufferBytes,
    /// On rows that could be taken back.
    HeldBytes,
    /// On what is parsed again for each item.
    ReparseBytes,
    /// On bad rows.
    Rejects,
}

/// The rows of an array as a table.
#[derive(Clone, Debug, Default)]
pub struct Table {
    /// How it is written.
    pub format: TableFormat,
    /// The schema paths of the fields of headers that each row gets.
    pub kept: Vec<String>,
    /// The children of the rows that it has, or none for all.
    pub columns: Vec<String>,
    /// Whether CSV has a `'` before text that a spreadsheet would run.
    pub escapes_formulas: bool,
    /// Whether it is written with no rows, and no input is read.
    pub is_described: bool,
}

/// How a table is written.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum TableFormat {
    /// CSV, with a line of names.
    #[default]
    Csv,
    /// A line of JSON for each row.
    JsonLines,
    /// Arrow's IPC file format.
    Arrow,
    /// Arrow's IPC stream format.
    ArrowStream,
    /// Parquet.
    Parquet,
}

/// How a file is divided. By default it is not.
#[derive(Clone, Debug, Default)]
pub struct Share {
    /// How many threads read it, if more than one.
    pub jobs: u64,
    /// If set, the output is a line for each part of about this size, with a token for it.
    pub part_bytes: Option<u64>,
    /// The token of the one part to read.
    pub part: Option<String>,
}

/// A row that has been set aside.
#[derive(Clone, Debug)]
pub struct Rejected {
    /// Its position in its array, from 1.
    pub number: u64,
    /// Where it starts.
    pub offset_bytes: u64,
    /// The element that could not be parsed.
    pub path: String,
    /// Why not.
    pub message: String,
    /// All of it.
    pub bytes: Vec<u8>,
}

/// How far a conversion has got.
#[derive(Clone, Copy, Debug, Default)]
pub struct Count {
    /// The input so far.
    pub read_bytes: u64,
    /// The good rows so far.
    pub rows: u64,
}

/// How long some conversions took.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Timing {
    /// All of them.
    pub total_nanoseconds: u64,
    /// The quickest.
    pub min_nanoseconds: u64,
    /// The slowest.
    pub max_nanoseconds: u64,
}

impl Timing {
    /// The timing of no conversions.
    pub const NONE: Self =
        Self { total_nanoseconds: 0, min_nanoseconds: u64::MAX, max_nanoseconds: 0 };

    /// The timing of these conversions and those of `other`.
    pub fn and(self, other: Self) -> Self {
        Self {
            total_nanoseconds: self.total_nanoseconds.saturating_add(other.total_nanoseconds),
            min_nanoseconds: self.min_nanoseconds.min(other.min_nanoseconds),
            max_nanoseconds: self.max_nanoseconds.max(other.max_nanoseconds),
        }
    }
}

/// A part of the data, around a position.
#[derive(Clone, Debug)]
pub struct Excerpt {
    /// Where the part starts in the data.
    pub offset_bytes: u64,
    /// The part.
    pub bytes: Vec<u8>,
    /// The position.
    pub position_bits: u64,
}

/// A problem, and the place that tells most about it: that of its likeliest cause.
#[derive(Clone, Debug)]
pub struct Report {
    /// The problem.
    pub problem: Problem,
    /// The path of the element there, and its offset in the data.
    pub place: (String, Option<u64>),
    /// The schema document and the line in it.
    pub schema_location: Option<(String, u64)>,
    /// The data there, if it is at hand.
    pub excerpt: Option<Excerpt>,
}

/// What a [`Flow`] produces.
#[derive(Clone, Debug)]
pub enum Event {
    /// More of the output.
    Output(Vec<u8>),
    /// A validation error, or a failed recoverable assert.
    Violation(Report),
    /// The last event, with the error that ended the conversion if one did.
    End(Option<Report>),
    /// The result of [`Flow::timed_runs`].
    Timing(Timing),
    /// A row that has been set aside.
    Reject(Rejected),
    /// Progress. If rows are set aside, one comes before the end.
    Count(Count),
}

impl Wire for Event {
    fn put(&self, out: &mut Vec<u8>) {
        let mut tagged = |tag: u8, put: &dyn Fn(&mut Vec<u8>)| {
            out.push(tag);
            put(out);
        };
        match self {
            Self::Output(bytes) => tagged(0, &|out| bytes.put(out)),
            Self::Violation(report) => tagged(1, &|out| report.put(out)),
            Self::End(report) => tagged(2, &|out| report.put(out)),
            Self::Timing(timing) => tagged(3, &|out| timing.put(out)),
            Self::Reject(rejected) => tagged(4, &|out| rejected.put(out)),
            Self::Count(count) => tagged(5, &|out| count.put(out)),
        }
    }

    fn take(input: &mut &[u8]) -> Option<Self> {
        match input.split_off_first()? {
            0 => Wire::take(input).map(Self::Output),
            1 => Wire::take(input).map(Self::Violation),
            2 => Wire::take(input).map(Self::End),
            3 => Wire::take(input).map(Self::Timing),
            4 => Wire::take(input).map(Self::Reject),
            5 => Wire::take(input).map(Self::Count),
            _ => None,
        }
    }
}

wire!(record Flow {
    request, is_stream, traces, validates, timed_runs, limits, rows, sets_aside, reports_progress,
    table, file, share
});
wire!(record Table { format, kept, columns, escapes_formulas, is_described });
wire!(record Share { jobs, part_bytes, part });
wire!(struct Rejected { number, offset_bytes, path, message, bytes });
wire!(struct Count { read_bytes, rows });
wire!(
    enum TableFormat {
        Csv,
        JsonLines,
        Arrow,
        ArrowStream,
        Parquet,
    }
);
wire!(
    enum Limit {
        Work,
        EmptyOccurrences,
        DecodedBytes,
        FillBytes,
        BufferBytes,
        HeldBytes,
        ReparseBytes,
        Rejects,
    }
);
wire!(struct Timing { total_nanoseconds, min_nanoseconds, max_nanoseconds });
wire!(struct Excerpt { offset_bytes, bytes, position_bits });
wire!(struct Report { problem, place, schema_location, excerpt });
wire!(
    enum Direction {
        Parse,
        Unparse,
    }
);
wire!(
    enum Format {
        Xml,
        Json,
        Null,
    }
);
wire!(
    enum Manner {
        Native,
        Daffodil,
    }
);
wire!(
    enum ProblemKind {
        Data,
        LeftOverData,
        Schema,
        Validation,
        Io,
        Usage,
    }
);
wire!(record Request {
    direction, format, input, length_bits, variables, blob_folder, json_numbers, manner, window
});
wire!(struct Window { from_bytes, length_bytes });
wire!(struct Output { bytes, length_bits, violations });
wire!(struct Problem { kind, message, story, position_bits, schema_location });
