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
        }
    }

    fn take(input: &mut &[u8]) -> Option<Self> {
        match input.split_off_first()? {
            0 => Wire::take(input).map(Self::Output),
            1 => Wire::take(input).map(Self::Violation),
            2 => Wire::take(input).map(Self::End),
            3 => Wire::take(input).map(Self::Timing),
            _ => None,
        }
    }
}

wire!(record Flow { request, is_stream, traces, validates, timed_runs });
wire!(struct Timing { total_nanoseconds, min_nanoseconds, max_nanoseconds });
wire!(struct Excerpt { offset_bytes, bytes, position_bits });
wire!(struct Report { problem, schema_location, excerpt });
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
    }
);
wire!(record Request {
    direction, format, input, length_bits, variables, blob_folder, json_numbers, manner
});
wire!(struct Output { bytes, length_bits, violations });
wire!(struct Problem { kind, message, story, position_bits, schema_location });
