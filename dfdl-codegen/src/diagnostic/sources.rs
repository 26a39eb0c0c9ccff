//! The text of every schema document, and positions in it.

use std::ops::Range;
use std::path::{Path, PathBuf};
use std::rc::Rc;

use super::Warning;

/// A document in [`Sources`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct FileId(u32);

impl FileId {
    /// For a text that is not in [`Sources`].
    pub const NONE: FileId = FileId(u32::MAX);
}

/// A range of bytes in a document. The default is [`Span::NONE`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Span {
    file: FileId,
    start: u32,
    end: u32,
}

impl Span {
    /// The place of what is written in no schema, such as an option.
    pub const NONE: Span = Span { file: FileId::NONE, start: 0, end: 0 };

    pub fn new(file: FileId, bytes: Range<usize>) -> Self {
        let narrow = |offset| u32::try_from(offset).unwrap_or(u32::MAX);
        Self { file, start: narrow(bytes.start), end: narrow(bytes.end) }
    }

    /// This span, or `other` if this is [`Span::NONE`].
    pub fn or(self, other: Span) -> Span {
        if self == Self::NONE { other } else { self }
    }

    /// From the start of this span to the end of a later one in the same document.
    pub fn to(self, last: Span) -> Span {
        Self { end: last.end, ..self }
    }

    pub fn bytes(self) -> Range<usize> {
        self.start as usize..self.end as usize
    }

    fn contains(self, inner: Span) -> bool {
        self.file == inner.file && self.start <= inner.start && inner.end <= self.end
    }
}

impl Default for Span {
    fn default() -> Self {
        Self::NONE
    }
}

/// Where a span starts. Lines and columns count from 1, and are 0 for [`Span::NONE`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Location<'a> {
    pub path: &'a Path,
    pub line: usize,
    pub column: usize,
}

/// The first line of a span, cut where the span starts and ends.
pub(super) struct Excerpt<'a> {
    pub before: &'a str,
    pub marked: &'a str,
    pub after: &'a str,
}

#[derive(Debug)]
struct File {
    path: PathBuf,
    text: Rc<str>,
    line_starts: Vec<usize>,
}

/// Every document of one compilation.
#[derive(Debug, Default)]
pub struct Sources {
    documents: Vec<File>,
    read_from_disk: Vec<PathBuf>,
    /// The files that were looked for before one was found.
    pub missing: Vec<PathBuf>,
    suppressions: Vec<(Span, String)>,
}

impl Sources {
    pub fn new() -> Self {
        Self::default()
    }

    /// Registers a document whose lines end in LF.
    pub fn add(&mut self, path: &Path, text: Rc<str>) -> FileId {
        let breaks = text.match_indices('\n').map(|(offset, _)| offset + 1);
        let line_starts = std::iter::once(0).chain(breaks).collect();
        self.documents.push(File { path: path.to_owned(), text, line_starts });
        FileId(u32::try_from(self.documents.len() - 1).unwrap_or(u32::MAX))
    }

    /// The whole document that a span is in.
    pub fn document_text(&self, span: Span) -> &str {
        self.documents.get(span.file.0 as usize).map_or("", |file| &file.text)
    }

    /// Notes that the outcome depends on a file.
    pub fn depend_on(&mut self, path: &Path) {
        self.read_from_disk.push(path.to_owned());
    }

    /// The files read from disk, in the order of reading.
    pub fn files(&self) -> Vec<PathBuf> {
        self.read_from_disk.clone()
    }

    /// Silences the warnings of a space-separated list of ids inside `range`.
    pub fn suppress(&mut self, range: Span, ids: &str) {
        self.suppressions.push((range, ids.to_owned()));
    }

    pub(super) fn suppresses(&self, kind: Warning, span: Span) -> bool {
        self.suppressions.iter().any(|(range, ids)| {
            range.contains(span) && ids.split_whitespace().any(|id| kind.is_named_by(id))
        })
    }

    pub fn location(&self, span: Span) -> Location<'_> {
        match self.line(span) {
            Some((file, line, excerpt)) => {
                Location { path: &file.path, line, column: excerpt.before.chars().count() + 1 }
            }
            None => Location { path: Path::new(""), line: 0, column: 0 },
        }
    }

    pub(super) fn excerpt(&self, span: Span) -> Option<Excerpt<'_>> {
        self.line(span).map(|(_, _, excerpt)| excerpt)
    }

    fn line(&self, span: Span) -> Option<(&File, usize, Excerpt<'_>)> {
        let file = self.documents.get(span.file.0 as usize)?;
        let text = &*file.text;
        let start = text.floor_char_boundary(span.start as usize);
        let line = file.line_starts.partition_point(|&offset| offset <= start);
        let line_end = file.line_starts.get(line).map_or(text.len(), |next| next - 1);
        let end = text.floor_char_boundary(span.end as usize).clamp(start, line_end);
        let before = &text[file.line_starts[line - 1]..start];
        Some((
            file,
            line,
            Excerpt { before, marked: &text[start..end], after: &text[end..line_end] },
        ))
    }
}
