//! How the command ends when it does not succeed.

use std::fmt::Display;
use std::process::ExitCode;

use dfdl_driver::{Direction, Manner};

pub const HELP: &str = "\
Exit codes:
  0  success
  1  a test failed, or `gen --check` found a difference
  2  the command line is wrong
  3  the schema is wrong, or needs a feature that is not supported
  4  the data or the infoset does not fit the schema
  5  the data fits but is not valid; the output is written all the same
  6  a file cannot be read or written, or cargo or rustc is missing or fails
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
        }
    }

    fn daffodil_code(self, direction: Direction) -> u8 {
        match self {
            Self::Differs | Self::System => 1,
            Self::NotFound => 2,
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
        Stop { status: self, text }
    }
}

#[derive(Debug)]
pub struct Stop {
    status: Status,
    text: String,
}

pub type Result<T = ()> = std::result::Result<T, Stop>;

impl Stop {
    pub fn reworded(self, reword: impl FnOnce(String) -> String) -> Self {
        Self { text: reword(self.text), ..self }
    }

    pub fn report(self, manner: Manner, direction: Direction) -> ExitCode {
        if !self.text.is_empty() {
            crate::io::tell(self.text.trim_end());
        }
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
