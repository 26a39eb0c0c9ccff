//! What is asked of a compiled schema, and what it answers.

use std::path::PathBuf;

use super::wire::Wire;
use crate::wire;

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
    }
);
wire!(
    enum ProblemKind {
        Data,
        LeftOverData,
        Schema,
        Validation,
    }
);
wire!(struct Request { direction, format, input, length_bits, variables, blob_folder });
wire!(struct Output { bytes, length_bits, violations });
wire!(struct Problem { kind, message, story, position_bits, schema_location });
