//! How the command ends when it does not succeed.

use std::fmt::Display;
use std::process::ExitCode;

pub const HELP: &str = "\
Exit codes:
  0  success
  1  a test failed, or `gen --check` found a difference
  2  the command line is wrong
  3  the schema is wrong, or needs a feature that is not supported
  4  the data or the infoset does not fit the schema
  5  the data fits but is not valid; the output is written all the same
  6  a file cannot be read or written, or cargo or rustc is missing or fails";

#[derive(Clone, Copy, Debug)]
pub enum Status {
    Differs = 1,
    Usage = 2,
    Schema = 3,
    Data = 4,
    Invalid = 5,
    System = 6,
}

impl Status {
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
    pub fn report(self) -> ExitCode {
        if !self.text.is_empty() {
            crate::io::tell(self.text.trim_end());
        }
        ExitCode::from(self.status as u8)
    }
}

impl From<dfdl_codegen::Error> for Stop {
    fn from(error: dfdl_codegen::Error) -> Self {
        let is_io = error.reports().iter().any(dfdl_codegen::Report::is_io);
        (if is_io { Status::System } else { Status::Schema }).saying(error.to_string())
    }
}

impl From<dfdl_driver::Error> for Stop {
    fn from(error: dfdl_driver::Error) -> Self {
        Status::System.because(error)
    }
}
