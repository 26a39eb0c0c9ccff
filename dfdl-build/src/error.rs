//! Why a schema was not compiled.

use std::fmt;

use dfdl_codegen::Report;

/// Why a schema was not compiled.
///
/// `Debug` prints the same as `Display` on a new line, so a build script can return it from `main`.
pub struct Error(Kind);

enum Kind {
    Schema(dfdl_codegen::Error),
    Copybook(dfdl_copybook::Error),
    Output(String),
}

impl Error {
    pub(crate) fn output(message: String) -> Self {
        Self(Kind::Output(message))
    }

    /// The errors and warnings about the schema. There are none if a copybook was wrong, or
    /// writing the code failed.
    pub fn reports(&self) -> &[Report] {
        match &self.0 {
            Kind::Schema(error) => error.reports(),
            Kind::Copybook(_) | Kind::Output(_) => &[],
        }
    }
}

impl From<dfdl_codegen::Error> for Error {
    fn from(error: dfdl_codegen::Error) -> Self {
        Self(Kind::Schema(error))
    }
}

impl From<dfdl_copybook::Error> for Error {
    fn from(error: dfdl_copybook::Error) -> Self {
        Self(Kind::Copybook(error))
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match &self.0 {
            Kind::Schema(error) => error.fmt(f),
            Kind::Copybook(error) => error.fmt(f),
            Kind::Output(message) => f.write_str(message),
        }
    }
}

impl fmt::Debug for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "cannot compile the DFDL schema\n\n{self}")
    }
}

impl std::error::Error for Error {}
