//! Why a case failed.

use std::fmt;

/// The most characters in a reason.
const REASON_CHARACTERS: usize = 240;

/// The broad reason for a failure.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub enum Cause {
    /// The case is malformed, or a file that it needs is missing.
    Test,
    /// The generator panicked, hung or ran out of stack or memory.
    GeneratorCrash,
    /// The generated code is not Rust, or rustc rejected it or warned about it.
    Rustc,
    /// The generated code panicked, hung or ran out of stack or memory.
    Crash,
    /// There was a schema error, and none was expected.
    SchemaError,
    /// There was a processing error or left-over data, and neither was expected.
    DataError,
    /// An error was expected, and there was none.
    NoError,
    /// A message lacks the expected words.
    Wording,
    /// The infoset is not as expected.
    Infoset,
    /// The unparsed data is not as expected.
    Output,
    /// A validation error is missing or unexpected.
    Validation,
    /// The generated code could not read or write a file.
    Io,
    /// An error says that a feature is not supported, which is no verdict on the case.
    Unsupported,
}

impl Cause {
    pub(crate) fn because(self) -> impl Fn(String) -> Failure {
        move |reason| Failure::new(self, reason)
    }
}

impl fmt::Display for Cause {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::Test => "unusable case",
            Self::GeneratorCrash => "generator crash",
            Self::Rustc => "rustc",
            Self::Crash => "crash",
            Self::SchemaError => "unexpected schema error",
            Self::DataError => "unexpected data error",
            Self::NoError => "missing error",
            Self::Wording => "wrong wording",
            Self::Infoset => "wrong infoset",
            Self::Output => "wrong output",
            Self::Validation => "wrong validity",
            Self::Io => "I/O error",
            Self::Unsupported => "unsupported",
        })
    }
}

/// Why a case failed. `Display` gives the cause and the reason on one line.
#[derive(Clone, Debug)]
pub struct Failure {
    cause: Cause,
    reason: String,
    details: Vec<(&'static str, String)>,
}

impl Failure {
    pub(crate) fn new(cause: Cause, reason: impl AsRef<str>) -> Self {
        let mut characters = reason.as_ref().trim().chars();
        let printable = |c: char| if c.is_control() { ' ' } else { c };
        let mut reason: String =
            characters.by_ref().take(REASON_CHARACTERS).map(printable).collect();
        if characters.next().is_some() {
            reason += "...";
        }
        Self { cause, reason, details: Vec::new() }
    }

    pub(crate) fn with(mut self, title: &'static str, text: impl Into<String>) -> Self {
        self.details.push((title, text.into()));
        self
    }

    /// Says in which step of a round trip this happened.
    pub(crate) fn during(mut self, step: &str) -> Self {
        self.reason = format!("{step}, {}", self.reason);
        self
    }

    /// The broad reason.
    pub fn cause(&self) -> Cause {
        self.cause
    }

    /// What went wrong, on one line without tabs.
    pub fn reason(&self) -> &str {
        &self.reason
    }

    /// Titled texts: whole errors and actual results, then the case's inputs and expectations.
    pub fn details(&self) -> impl Iterator<Item = (&str, &str)> {
        self.details.iter().map(|(title, text)| (*title, text.trim_end()))
    }
}

impl fmt::Display for Failure {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}: {}", self.cause, self.reason)
    }
}

impl std::error::Error for Failure {}
