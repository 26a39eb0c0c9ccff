//! Errors and warnings, with their places in the source.

use std::fmt;
use std::path::{Path, PathBuf};

use codespan_reporting::diagnostic::{self as codespan, Label, Severity};
use codespan_reporting::files::{Files, SimpleFiles};
use codespan_reporting::term;

/// How many errors are shown, and how many warnings. The rest are counted.
const MAX_REPORTS: usize = 50;

/// A range of bytes in one of the files of a [`Log`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Span {
    pub file: usize,
    pub start: usize,
    pub end: usize,
}

impl Span {
    /// Extends this to the end of `last`, unless `COPY` or `REPLACING` brought that from elsewhere.
    pub fn through(self, last: Self) -> Self {
        let follows = last.file == self.file && last.start >= self.end;
        if follows { Self { end: last.end, ..self } } else { self }
    }
}

/// What has to be changed to get past an error.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum ErrorKind {
    /// The copybook is wrong, or needs a feature that is not supported.
    Copybook,
    /// An option is wrong, or does not suit the copybook.
    Options,
    /// A file cannot be read.
    Io,
}

#[derive(Debug)]
pub(crate) struct Diagnostic {
    /// A warning has none.
    kind: Option<ErrorKind>,
    span: Option<Span>,
    message: String,
    help: Option<String>,
}

impl Diagnostic {
    pub fn error(span: Span, message: impl Into<String>) -> Self {
        Self { span: Some(span), ..Self::unplaced(ErrorKind::Copybook, message) }
    }

    pub fn warning(span: Span, message: impl Into<String>) -> Self {
        Self { kind: None, ..Self::error(span, message) }
    }

    pub fn bad_option(message: impl Into<String>) -> Self {
        Self::unplaced(ErrorKind::Options, message)
    }

    pub fn unplaced(kind: ErrorKind, message: impl Into<String>) -> Self {
        Self { kind: Some(kind), span: None, message: message.into(), help: None }
    }

    pub fn at(self, span: Span) -> Self {
        Self { span: Some(span), ..self }
    }

    pub fn help(self, text: impl Into<String>) -> Self {
        Self { help: Some(text.into()), ..self }
    }
}

/// A stage has logged an error, so the later stages do not run.
pub(crate) struct Stopped;

/// The files that have been read, and what has been said about them.
pub(crate) struct Log {
    sources: SimpleFiles<String, String>,
    paths: Vec<PathBuf>,
    reports: Vec<Report>,
    errors: usize,
    warnings: usize,
}

impl Default for Log {
    fn default() -> Self {
        let sources = SimpleFiles::new();
        Self { sources, paths: Vec::new(), reports: Vec::new(), errors: 0, warnings: 0 }
    }
}

impl Log {
    pub fn add_file(&mut self, path: &Path, text: String) -> usize {
        self.paths.push(path.to_owned());
        self.sources.add(path.display().to_string(), text)
    }

    pub fn push(&mut self, diagnostic: Diagnostic) {
        let count = if diagnostic.kind.is_some() { &mut self.errors } else { &mut self.warnings };
        *count += 1;
        if *count <= MAX_REPORTS {
            self.reports.push(self.render(diagnostic));
        }
    }

    /// Gives the value, or logs the error.
    pub fn accept<T>(&mut self, outcome: Result<T, Diagnostic>) -> Option<T> {
        outcome.map_err(|error| self.push(error)).ok()
    }

    pub fn stop(&mut self, error: Diagnostic) -> Stopped {
        self.push(error);
        Stopped
    }

    pub fn stop_if_failed(&self) -> Result<(), Stopped> {
        if self.errors == 0 { Ok(()) } else { Err(Stopped) }
    }

    pub fn finish(mut self) -> (Vec<Report>, Vec<PathBuf>) {
        let unshown =
            self.errors.saturating_sub(MAX_REPORTS) + self.warnings.saturating_sub(MAX_REPORTS);
        if unshown > 0 {
            let message = format!("{unshown} more errors or warnings are not shown");
            self.reports.push(self.render(Diagnostic {
                kind: None,
                span: None,
                message,
                help: None,
            }));
        }
        (self.reports, self.paths)
    }

    fn render(&self, diagnostic: Diagnostic) -> Report {
        let Diagnostic { kind, span, message, help } = diagnostic;
        let severity = if kind.is_some() { Severity::Error } else { Severity::Warning };
        let shown = codespan::Diagnostic::new(severity)
            .with_message(&message)
            .with_labels_iter(span.map(|span| Label::primary(span.file, span.start..span.end)))
            .with_notes_iter(help.map(|help| format!("help: {help}")));
        let config = term::Config { chars: term::Chars::ascii(), ..term::Config::default() };
        let rendered = term::emit_into_string(&config, &self.sources, &shown)
            .map_or_else(|_| message.clone(), |text| text.trim_end().to_owned());
        let place = span.and_then(|span| {
            let line = self.sources.line_index(span.file, span.start).ok()? + 1;
            Some((self.paths[span.file].clone(), line))
        });
        Report { kind, message, place, rendered }
    }
}

/// An error or a warning about a copybook. `Display` shows it with its line of source.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Report {
    kind: Option<ErrorKind>,
    message: String,
    place: Option<(PathBuf, usize)>,
    rendered: String,
}

impl Report {
    /// What is wrong, on one line.
    pub fn message(&self) -> &str {
        &self.message
    }

    /// The file that it is about, unless it is about an option.
    pub fn file(&self) -> Option<&Path> {
        self.place.as_ref().map(|(file, _)| file.as_path())
    }

    /// The line in that file, from 1.
    pub fn line(&self) -> Option<usize> {
        self.place.as_ref().map(|(_, line)| *line)
    }

    /// Whether a schema can be written all the same.
    pub fn is_warning(&self) -> bool {
        self.kind.is_none()
    }
}

impl fmt::Display for Report {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.rendered)
    }
}

/// Why a copybook was not translated. `Display` shows all of its reports.
#[derive(Clone, Debug)]
pub struct Error {
    reports: Vec<Report>,
    files: Vec<PathBuf>,
}

impl Error {
    pub(crate) fn new(reports: Vec<Report>, files: Vec<PathBuf>) -> Self {
        Self { reports, files }
    }

    /// The kind of the first error.
    pub fn kind(&self) -> ErrorKind {
        self.reports.iter().find_map(|report| report.kind).unwrap_or(ErrorKind::Copybook)
    }

    /// The errors and warnings, in the order in which they were found.
    pub fn reports(&self) -> &[Report] {
        &self.reports
    }

    /// The files that had been read.
    pub fn files(&self) -> &[PathBuf] {
        &self.files
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let reports: Vec<&str> = self.reports.iter().map(|report| &*report.rendered).collect();
        f.write_str(&reports.join("\n\n"))
    }
}

impl std::error::Error for Error {}
