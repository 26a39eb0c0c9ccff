//! Diagnostics as callers get them.

use std::fmt;
use std::path::{Path, PathBuf};

use super::render::render;
use super::{Code, Diagnostic, Kind, Sources};

/// An error or a warning about a schema, with its place.
///
/// `Display` gives the message, the source line, the property and the section of the specification.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Report {
    kind: Kind,
    code: String,
    message: String,
    place: Option<(PathBuf, usize, usize)>,
    rendered: String,
}

impl Report {
    /// How the message starts when the generator's output cannot be parsed.
    pub(crate) const NOT_RUST: &str = "the generated code is not Rust";

    pub(crate) fn new(diagnostic: &Diagnostic, sources: &Sources) -> Self {
        let parts = &*diagnostic.0;
        let code = match parts.kind {
            Kind::Error(code) => code.to_string(),
            Kind::Warning(kind) | Kind::Escalated(kind) => kind.id().to_owned(),
        };
        let at = sources.location(parts.span);
        Self {
            kind: parts.kind,
            rendered: render(diagnostic, &code, sources),
            code,
            message: parts.message.clone(),
            place: (at.line > 0).then(|| (at.path.to_owned(), at.line, at.column)),
        }
    }

    /// An error's stable number, such as `D010`, or the id that suppresses a warning.
    pub fn code(&self) -> &str {
        &self.code
    }

    /// Whether the fault is in the generated code, and not in the schema.
    pub fn is_not_rust(&self) -> bool {
        self.message.starts_with(Self::NOT_RUST)
    }

    /// What is wrong, without the place.
    pub fn message(&self) -> &str {
        &self.message
    }

    /// The schema document at fault, if one is.
    pub fn file(&self) -> Option<&Path> {
        self.place.as_ref().map(|(path, _, _)| path.as_path())
    }

    /// The line in [`file`](Self::file), from 1.
    pub fn line(&self) -> Option<usize> {
        self.place.as_ref().map(|&(_, line, _)| line)
    }

    /// The column in [`line`](Self::line), in characters from 1.
    pub fn column(&self) -> Option<usize> {
        self.place.as_ref().map(|&(_, _, column)| column)
    }

    /// Whether code can be generated in spite of this.
    pub fn is_warning(&self) -> bool {
        matches!(self.kind, Kind::Warning(_))
    }

    /// Whether this reports a file that could not be read.
    pub fn is_io(&self) -> bool {
        self.kind == Kind::Error(Code::Io)
    }
}

impl fmt::Display for Report {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.rendered)
    }
}

/// Why no code was generated: one or more [`Report`]s.
///
/// `Debug` prints the same as `Display`, so that a build script can return this from `main`.
#[derive(Clone)]
pub struct Error {
    reports: Vec<Report>,
    files: Vec<PathBuf>,
}

impl Error {
    pub(crate) fn new(reports: Vec<Report>, files: Vec<PathBuf>) -> Self {
        Self { reports, files }
    }

    /// Every error found, and any warnings that came with them.
    pub fn reports(&self) -> &[Report] {
        &self.reports
    }

    /// The files that were read, so that a build can be run again when one changes.
    pub fn files(&self) -> &[PathBuf] {
        &self.files
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        for (index, report) in self.reports.iter().enumerate() {
            write!(f, "{}{report}", if index > 0 { "\n\n" } else { "" })?;
        }
        Ok(())
    }
}

impl fmt::Debug for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}

impl std::error::Error for Error {}
