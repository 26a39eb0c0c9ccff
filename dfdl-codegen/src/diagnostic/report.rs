//! Diagnostics rendered for people, in the manner of rustc.

use std::fmt;
use std::path::{Path, PathBuf};

use super::{Code, Diagnostic, Kind, Sources, Span, Warning};
use crate::Dialect;

/// How many characters of a long line are shown before the caret, under it and after it.
const CONTEXT_CHARACTERS: usize = 80;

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
        let (severity, code) = match parts.kind {
            Kind::Error(code) => ("error", code.to_string()),
            Kind::Warning(kind) => ("warning", kind.id().to_owned()),
            Kind::Escalated(kind) => ("error", kind.id().to_owned()),
        };
        let spans = parts.notes.iter().map(|(span, _)| *span).chain([parts.span]);
        let last_line = spans.map(|span| sources.location(span).line).max().unwrap_or(0);
        let margin = " ".repeat(last_line.to_string().len());

        let mut lines = vec![format!("{severity}[{code}]: {}", parts.message)];
        lines.extend(snippet(parts.span, sources, &margin));
        let section = parts.section.or(parts.property.and_then(|property| property.section()));
        let citations: Vec<String> = (parts.property.iter())
            .map(|property| format!("property {property}"))
            .chain(section.map(|section| format!("DFDL 1.0 section {section}")))
            .collect();
        if !citations.is_empty() {
            lines.push(format!("{margin} = note: {}", citations.join(", ")));
        }
        if let Kind::Escalated(_) = parts.kind {
            lines.push(format!("{margin} = note: escalateWarningsToErrors makes this an error"));
        }
        match (parts.kind, parts.breach) {
            (Kind::Warning(Warning::NonStandard), _) => {
                lines.push(format!(
                    "{margin} = note: the standard forbids this, but the dialect accepts it"
                ));
            }
            (Kind::Error(_), Some((switch, _))) if Dialect::Lenient.has(switch) => {
                lines.push(format!("{margin} = note: the dialect `lenient` accepts this"));
            }
            _ => {}
        }
        lines.extend(
            repeats(&parts.repeats, sources).map(|note| format!("{margin} = note: {note}")),
        );
        lines.extend(parts.help.iter().map(|help| format!("{margin} = help: {help}")));
        for (span, text) in &parts.notes {
            lines.push(format!("note: {text}"));
            lines.extend(snippet(*span, sources, &margin));
        }

        let at = sources.location(parts.span);
        Self {
            kind: parts.kind,
            code,
            message: parts.message.clone(),
            place: (at.line > 0).then(|| (at.path.to_owned(), at.line, at.column)),
            rendered: lines.join("\n"),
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

/// How many places have the message, and where the next few are.
fn repeats(others: &[Span], sources: &Sources) -> Option<String> {
    const MAX_LISTED: usize = 3;
    let place = |span: &Span| {
        let at = sources.location(*span);
        format!("{}:{}", at.path.file_name().unwrap_or_default().display(), at.line)
    };
    let listed: Vec<_> = others.iter().take(MAX_LISTED).map(place).collect();
    let rest = if others.len() > MAX_LISTED { ", …" } else { "" };
    let count = others.len() + 1;
    (count > 1).then(|| format!("{count} places have this; next are {}{rest}", listed.join(", ")))
}

/// The place of a span and its first line, with carets under the span.
fn snippet(span: Span, sources: &Sources, margin: &str) -> Vec<String> {
    let Some(excerpt) = sources.excerpt(span) else { return Vec::new() };
    let at = sources.location(span);
    let hidden = (at.column - 1).saturating_sub(CONTEXT_CHARACTERS);
    let before = printable(excerpt.before.chars().skip(hidden));
    let before = format!("{}{}", if hidden > 0 { "..." } else { "" }, before.trim_start());
    let marked_length = excerpt.marked.chars().count().min(CONTEXT_CHARACTERS);
    let mut rest = excerpt.marked.chars().chain(excerpt.after.chars());
    let shown = printable(rest.by_ref().take(marked_length + CONTEXT_CHARACTERS));
    let ellipsis = if rest.next().is_some() { "..." } else { "" };
    let indent = " ".repeat(before.chars().count());
    vec![
        format!("{margin}--> {}:{}:{}", at.path.display(), at.line, at.column),
        format!("{margin} |"),
        format!("{:>1$} | {before}{2}{ellipsis}", at.line, margin.len(), shown.trim_end()),
        format!("{margin} | {indent}{}", "^".repeat(marked_length.max(1))),
    ]
}

/// Blanks tabs, which would displace the carets, and whatever a terminal would obey.
fn printable(characters: impl Iterator<Item = char>) -> String {
    characters.map(|c| if c.is_control() { ' ' } else { c }).collect()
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
