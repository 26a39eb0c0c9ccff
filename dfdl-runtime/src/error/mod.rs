//! The error that callers see, and the faults and sites that it is made from.

pub mod element_path;
pub mod fault;
pub mod locator;
pub mod site;
pub mod watch;

use alloc::boxed::Box;
use alloc::string::String;
use alloc::vec::Vec;
use core::fmt;

/// The class of an [`Error`].
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum ErrorKind {
    /// The data, or the value being unparsed, does not fit the schema: a Processing Error.
    Processing,
    /// A value was parsed, but data remains after it.
    LeftOverData,
    /// The input is [partial](crate::Options::partial_input), and more of it is needed.
    NeedMoreInput,
    /// A Schema Definition Error that could be found only at run time.
    Schema,
    /// A limit was exceeded. The message names it.
    Limit,
    /// An XML or JSON infoset is malformed or does not fit the schema.
    Infoset,
    /// A value breaks a facet or an occurrence bound, or a recoverable assert failed.
    Validation,
    /// Reading or writing failed.
    Io,
}

impl ErrorKind {
    fn label(self) -> &'static str {
        match self {
            Self::Processing => "processing error",
            Self::LeftOverData => "left-over data",
            Self::NeedMoreInput => "incomplete data",
            Self::Schema => "schema definition error",
            Self::Limit => "limit exceeded",
            Self::Infoset => "infoset error",
            Self::Validation => "validation error",
            Self::Io => "I/O error",
        }
    }
}

/// What went wrong, where in the data, and where in the schema.
///
/// `Display` tells the whole story, with the [causes](Self::causes) on lines of their own.
#[derive(Clone, PartialEq, Eq)]
pub struct Error(Box<Parts>);

#[derive(Clone, PartialEq, Eq)]
struct Parts {
    kind: ErrorKind,
    message: String,
    path: String,
    position_bits: Option<u64>,
    length_bits: u64,
    attempt_bits: Option<u64>,
    #[cfg(feature = "std")]
    io_kind: Option<std::io::ErrorKind>,
    schema_location: Option<(&'static str, u32)>,
    causes: Vec<Error>,
}

impl Error {
    #[cold]
    pub(crate) fn new(kind: ErrorKind, message: String) -> Self {
        Self(Box::new(Parts {
            kind,
            message,
            path: String::new(),
            position_bits: None,
            length_bits: 0,
            attempt_bits: None,
            #[cfg(feature = "std")]
            io_kind: None,
            schema_location: None,
            causes: Vec::new(),
        }))
    }

    pub(crate) fn at_path(mut self, path: String) -> Self {
        self.0.path = path;
        self
    }

    pub(crate) fn at_bits(mut self, position_bits: u64) -> Self {
        self.0.position_bits = Some(position_bits);
        self
    }

    pub(crate) fn over_bits(mut self, length_bits: u64) -> Self {
        self.0.length_bits = length_bits;
        self
    }

    pub(crate) fn in_schema(mut self, file: &'static str, line: u32) -> Self {
        self.0.schema_location = Some((file, line));
        self
    }

    pub(crate) fn caused_by(mut self, causes: Vec<Error>) -> Self {
        self.0.causes = causes;
        self
    }

    pub(crate) fn also_caused_by(mut self, cause: Error) -> Self {
        self.0.causes.push(cause);
        self
    }

    pub(crate) fn noting(mut self, note: &str) -> Self {
        self.0.message += note;
        self
    }

    pub(crate) fn sought_at_bits(mut self, attempt_bits: u64) -> Self {
        self.0.attempt_bits = Some(attempt_bits);
        self
    }

    /// Moves the error from a piece of the output to the whole of it.
    #[cfg(feature = "std")]
    pub(crate) fn shift_bits(mut self, from_bits: u64, to_bits: u64) -> Self {
        self.0.position_bits =
            self.0.position_bits.map(|it| it.saturating_sub(from_bits) + to_bits);
        self
    }

    /// Drops the causes of causes if there are many. Each level of nested choices would otherwise
    /// multiply their number.
    pub(crate) fn prune(causes: &mut [Error]) {
        const MAX_NESTED_CAUSES: usize = 64;
        fn count(error: &Error) -> usize {
            error.0.causes.iter().map(|cause| 1 + count(cause)).sum()
        }
        // The first is the one that got furthest, and is always told in full.
        let mut total = 0;
        for (index, cause) in causes.iter_mut().enumerate() {
            total += count(cause);
            if index > 0 && total > MAX_NESTED_CAUSES {
                cause.0.causes = Vec::new();
            }
        }
    }

    /// How far parsing got before this error, or any of its causes.
    pub(crate) fn furthest_bits(&self) -> u64 {
        let own = self.0.position_bits.unwrap_or(0) + self.0.length_bits;
        self.0.causes.iter().map(Self::furthest_bits).fold(own, u64::max)
    }

    /// The class of the error.
    pub fn kind(&self) -> ErrorKind {
        self.0.kind
    }

    /// What is wrong, without its place.
    pub fn message(&self) -> &str {
        &self.0.message
    }

    /// The element at fault, such as `/file/record[2]/name`. Empty if there is none.
    pub fn path(&self) -> &str {
        &self.0.path
    }

    /// Where in the data the part at fault starts, in bits from 0.
    pub fn position_bits(&self) -> Option<u64> {
        self.0.position_bits
    }

    /// How much of the part at fault had been read or written.
    pub fn length_bits(&self) -> u64 {
        self.0.length_bits
    }

    /// For one of the [causes](Self::causes), where the rejected branch or occurrence was sought.
    pub fn attempt_bits(&self) -> Option<u64> {
        self.0.attempt_bits
    }

    /// What the reader or the writer of a stream reported, if the error is theirs.
    #[cfg(feature = "std")]
    pub fn io_kind(&self) -> Option<std::io::ErrorKind> {
        self.0.io_kind
    }

    /// The schema file and line of the component at fault.
    pub fn schema_location(&self) -> Option<(&str, u32)> {
        self.0.schema_location
    }

    /// Why each branch of a choice failed, the one that got furthest first. Also why an optional
    /// element or array item was rejected, if it could have taken the data at fault.
    pub fn causes(&self) -> &[Error] {
        &self.0.causes
    }

    fn write(&self, depth: usize, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Parts { kind, message, path, position_bits, schema_location, causes, .. } = &*self.0;
        f.write_str(if depth == 0 { kind.label() } else { "rejected" })?;
        if !path.is_empty() {
            write!(f, "{} {path}", if depth == 0 { " in" } else { "" })?;
        }
        let attempt_bits = self.0.attempt_bits.filter(|&bits| Some(bits) != *position_bits);
        for (words, bits) in [(" at", *position_bits), (", in an attempt from", attempt_bits)] {
            match bits.map(|bits| (bits / 8, bits % 8)) {
                Some((byte, 0)) => write!(f, "{words} byte {byte}")?,
                Some((byte, bit)) => write!(f, "{words} byte {byte}, bit {bit}")?,
                None => {}
            }
        }
        write!(f, ": {message}")?;
        if let Some((file, line)) = schema_location {
            write!(f, " ({file}:{line})")?;
        }
        causes.iter().try_for_each(|cause| {
            write!(f, "\n{:indent$}", "", indent = 2 * depth + 2)?;
            cause.write(depth + 1, f)
        })
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.write(0, f)
    }
}

/// The same as `Display`, so that `unwrap` and an error from `main` can be read.
impl fmt::Debug for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.write(0, f)
    }
}

impl core::error::Error for Error {}

#[cfg(feature = "std")]
impl From<std::io::Error> for Error {
    fn from(error: std::io::Error) -> Self {
        let mut own = Self::new(ErrorKind::Io, alloc::string::ToString::to_string(&error));
        own.0.io_kind = Some(error.kind());
        own
    }
}

#[cfg(test)]
mod tests {
    use alloc::string::ToString;
    use alloc::vec;

    use super::*;

    #[test]
    fn tells_the_whole_story() {
        let cause = Error::new(ErrorKind::Processing, "no".into()).at_path("/a/b[2]".into());
        let error = Error::new(ErrorKind::LeftOverData, "3 bits remain".into())
            .at_bits(21)
            .caused_by(vec![cause.at_bits(24).sought_at_bits(21).in_schema("a.xsd", 7)]);
        assert_eq!(
            error.to_string(),
            "left-over data at byte 2, bit 5: 3 bits remain\n  \
             rejected /a/b[2] at byte 3, in an attempt from byte 2, bit 5: no (a.xsd:7)"
        );
    }

    #[test]
    fn is_one_pointer_wide() {
        assert_eq!(size_of::<Result<(), Error>>(), size_of::<usize>());
    }
}
