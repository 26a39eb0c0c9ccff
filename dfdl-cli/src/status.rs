//! How the command ends when it does not succeed.

use std::fmt::Display;
use std::process::ExitCode;

use dfdl_driver::{Direction, Manner, Report};
use serde_json::json;

pub const HELP: &str = "\
Exit codes:
  0  success
  1  a test failed, or `gen --check` found a difference
  2  the command line is wrong
  3  the schema is wrong, or needs a feature that is not supported
  4  the data or the infoset does not fit the schema
  5  the data fits but is not valid; the output is written all the same
  6  a file cannot be read or written, or cargo or rustc is missing or fails
  7  rows were set aside with --rejects; the output has all the others
With --like-daffodil they are Daffodil's.";

#[derive(Clone, Copy, Debug)]
pub enum Status {
    Differs,
    TestFailed,
    Usage,
    Schema,
    /// A schema error that only the data shows.
    LateSchema,
    Variable,
    Data,
    LeftOverData,
    /// An input of `performance` does not fit the schema.
    Performance,
    Invalid,
    Rejected,
    NotFound,
    SavedParser,
    System,
}

impl Status {
    fn code(self) -> u8 {
        match self {
            Self::Differs | Self::TestFailed => 1,
            Self::Usage => 2,
            Self::Schema | Self::LateSchema | Self::Variable => 3,
            Self::Data | Self::LeftOverData | Self::Performance => 4,
            Self::Invalid => 5,
            Self::NotFound | Self::SavedParser | Self::System => 6,
            Self::Rejected => 7,
        }
    }

    fn daffodil_code(self, direction: Direction) -> u8 {
        match self {
            Self::Differs | Self::System => 1,
            Self::NotFound => 2,
            Self::Rejected => 7,
            Self::Data | Self::Invalid | Self::LateSchema => match direction {
                Direction::Parse => 20,
                Direction::Unparse => 21,
            },
            Self::TestFailed => 24,
            Self::Performance => 25,
            Self::LeftOverData => 31,
            Self::SavedParser => 32,
            Self::Variable => 33,
            Self::Schema => 35,
            Self::Usage => 64,
        }
    }

    pub fn because(self, reason: impl Display) -> Stop {
        self.saying(format!("error: {reason}"))
    }

    /// Stops with text that is ready to print, which may be empty.
    pub fn saying(self, text: String) -> Stop {
        Stop { status: self, text, report: None }
    }
}

#[derive(Debug)]
pub struct Stop {
    status: Status,
    text: String,
    report: Option<Box<Report>>,
}

/// How errors are printed.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ErrorFormat {
    Text,
    /// A line for each.
    Json,
}

pub type Result<T = ()> = std::result::Result<T, Stop>;

impl Stop {
    pub fn reworded(self, reword: impl FnOnce(String) -> String) -> Self {
        Self { text: reword(self.text), ..self }
    }

    pub fn about(self, report: &Report) -> Self {
        Self { report: Some(report.clone().into()), ..self }
    }

    pub fn print(&self, format: ErrorFormat) {
        match format {
            _ if self.text.is_empty() => {}
            ErrorFormat::Text => crate::io::tell(self.text.trim_end()),
            ErrorFormat::Json => crate::io::tell(self.to_json()),
        }
    }

    fn to_json(&self) -> serde_json::Value {
        let text = self.text.trim_end();
        let (message, (path, position_bits)) = match &self.report {
            Some(report) => (report.problem.story.trim_end(), report.place.clone()),
            None => (text.strip_prefix("error: ").unwrap_or(text), Default::default()),
        };
        let advice = crate::limits::advice(message);
        let kind = match self.status.code() {
            _ if advice.is_some() => "limit",
            2 => "usage",
            3 => "schema",
            4 => "data",
            5 => "validation",
            _ => "io",
        };
        let message = advice.map_or(message.into(), |it| format!("{message}\n{}", it.trim_end()));
        let (path, offset) = ((!path.is_empty()).then_some(path), position_bits.map(|it| it / 8));
        json!({ "level": "error", "kind": kind, "message": message, "path": path, "offset": offset })
    }

    pub fn report(self, manner: Manner, direction: Direction, format: ErrorFormat) -> ExitCode {
        self.print(format);
        ExitCode::from(match manner {
            Manner::Native => self.status.code(),
            Manner::Daffodil => self.status.daffodil_code(direction),
        })
    }
}

impl From<dfdl_codegen::Error> for Stop {
    fn from(error: dfdl_codegen::Error) -> Self {
        let is_io = error.reports().iter().any(dfdl_codegen::Report::is_io);
        (if is_io { Status::NotFound } else { Status::Schema }).saying(error.to_string())
    }
}

impl From<dfdl_driver::Error> for Stop {
    fn from(error: dfdl_driver::Error) -> Self {
        Status::System.because(error)
    }
}
