//! Writes an infoset as it is walked.

use alloc::format;
use alloc::string::String;
use alloc::vec::Vec;
use std::io;

use super::element::Form;
use super::format::{Format, Leaf, Plain};
use super::output::Output;
use super::{Content, Element, InfosetOptions, blob};
use crate::stream::part::Edges;
use crate::value::lexical::Lexical;
use crate::{Bytes, Error, ErrorKind};

/// How much text is gathered before it is written.
const BUFFER_BYTES: usize = 32 * 1024;

struct Frame<'p> {
    element: &'static Element,
    index: Option<usize>,
    siblings: &'static [Element],
    /// Whether it holds an array whose items are still to come.
    stays_open: bool,
    /// Those of its parent.
    outer: Edges<'p>,
}

/// Where an infoset is written.
pub struct Sink<'s> {
    format: &'s mut dyn Format,
    out: &'s mut dyn io::Write,
    options: &'s InfosetOptions,
    buffer: &'s mut Output,
    frames: Vec<Frame<'s>>,
    /// The elements that the open one can hold.
    children: &'static [Element],
    /// What is new of the open element.
    edges: Edges<'s>,
    error: Option<Error>,
    /// How many elements, each the last of its parent, stay open for the items of an array.
    open_depth: usize,
}

impl<'s> Sink<'s> {
    pub(super) fn new(
        root: &'static [Element],
        format: &'s mut dyn Format,
        buffer: &'s mut Output,
        out: &'s mut dyn io::Write,
        options: &'s InfosetOptions,
    ) -> Self {
        Self::for_part(root, format, buffer, out, options, Edges::default())
    }

    /// Starts on what is within `edges`, in the state that the part before left `format` in.
    pub(super) fn for_part(
        root: &'static [Element],
        format: &'s mut dyn Format,
        buffer: &'s mut Output,
        out: &'s mut dyn io::Write,
        options: &'s InfosetOptions,
        edges: Edges<'s>,
    ) -> Self {
        if edges.starts() {
            format.start(buffer);
        }
        let frames = Vec::with_capacity(8);
        Self {
            format,
            out,
            options,
            buffer,
            frames,
            children: root,
            edges,
            error: None,
            open_depth: 0,
        }
    }

    /// Leaves the root open, and so many of its last descendants as make `depth` elements.
    pub(super) fn keep_open(&mut self, depth: usize) {
        self.open_depth = depth;
    }

    /// Writes an occurrence of the last child of the elements that were kept open.
    pub(super) fn item<T: Content>(&mut self, index: usize, value: &T) -> Result<(), Error> {
        self.occurrence(self.children.len().saturating_sub(1), Some(index), value);
        self.error.clone().map_or(Ok(()), Err)
    }

    pub(super) fn finish(mut self) -> Result<(), Error> {
        while let Some(frame) = self.frames.pop() {
            self.format.close(self.buffer, frame.element);
        }
        if self.edges.ends() {
            self.format.end(self.buffer);
        }
        self.flush();
        self.error.map_or(Ok(()), Err)
    }

    /// Writes an element that occurs once.
    pub fn one<T: Content>(&mut self, element: usize, value: &T) {
        self.occurrence(element, None, value);
    }

    /// Writes an optional element.
    pub fn optional<T: Content>(&mut self, element: usize, value: &Option<T>) {
        if let Some(value) = value {
            self.occurrence(element, None, value);
        }
    }

    /// Writes every occurrence of an array.
    pub fn many<T: Content>(&mut self, element: usize, items: &[T]) {
        let mut index = 0;
        while index < items.len() {
            self.occurrence(element, Some(index + 1), &items[index]);
            index += 1;
        }
    }

    /// Writes one occurrence. Those of an array are counted from 1, and need nothing around them.
    pub fn occurrence<T: Content>(&mut self, element: usize, index: Option<usize>, value: &T) {
        if let Some(leaf) = value.as_leaf()
            && self.leaf(element, index, leaf)
        {
            return;
        }
        if self.open(element, index, T::ELEMENTS) {
            value.write(self);
            self.close();
        }
    }

    /// Writes a simple occurrence in one step, and tells whether it could.
    fn leaf(&mut self, element: usize, index: Option<usize>, value: Leaf<'_>) -> bool {
        let element = &self.children[element];
        if self.edges.child(element.site, index.map_or(0, |index| index - 1)).is_none() {
            return true;
        }
        if self.buffer.length_bytes() >= BUFFER_BYTES {
            self.flush();
        }
        let (format, out) = (&mut *self.format, &mut *self.buffer);
        let is_plain = element.form == Form::Plain;
        if is_plain && !format.line(out, element, index.is_some(), value) {
            format.open(out, element, index.is_some());
            match value {
                Leaf::Integer(is_negative, magnitude) => {
                    format.plain(out, Plain::Literal, &|out| {
                        out.push_integer(is_negative, magnitude)
                    });
                }
                Leaf::Boolean(value) => {
                    format.plain(out, Plain::Literal, &|out| {
                        out.push_str(if value { "true" } else { "false" })
                    });
                }
                Leaf::Text(text) => format.text(out, text),
            }
            format.close(out, element);
        }
        is_plain
    }

    /// Writes an element whose type is that of its one child. `write` writes the child.
    pub fn wrapper(
        &mut self,
        element: usize,
        children: &'static [Element],
        write: impl FnOnce(&mut Self),
    ) {
        if self.open(element, None, children) {
            write(self);
            self.close();
        }
    }

    /// Starts an occurrence of a child of the open element, if any of it is to be written.
    /// `children` are those of its type.
    fn open(&mut self, element: usize, index: Option<usize>, children: &'static [Element]) -> bool {
        let stays_open = self.frames.len() < self.open_depth
            && element + 1 == self.children.len()
            && self.frames.last().is_none_or(|parent| parent.stays_open);
        let (element, outer) = (&self.children[element], self.edges);
        let edges = outer.child(element.site, index.map_or(0, |index| index - 1));
        let Some(edges) = edges.filter(|_| self.error.is_none()) else { return false };
        if edges.starts() {
            self.format.open(self.buffer, element, index.is_some());
        }
        let index = index.map(|index| outer.first(element.site) + index);
        self.frames.push(Frame { element, index, siblings: self.children, stays_open, outer });
        (self.children, self.edges) = (children, edges);
        true
    }

    /// Ends the open element.
    fn close(&mut self) {
        if let Some(frame) = self.frames.pop_if(|frame| !frame.stays_open) {
            if self.edges.ends() {
                self.format.close(self.buffer, frame.element);
            }
            (self.children, self.edges) = (frame.siblings, frame.outer);
        }
        if self.buffer.length_bytes() >= BUFFER_BYTES {
            self.flush();
        }
    }

    /// Gives the open element a string value.
    pub fn text(&mut self, text: &str) {
        if self.frames.last().is_none_or(|frame| frame.element.form != Form::Xml) {
            return self.format.text(self.buffer, text);
        }
        if let Err(problem) = self.format.xml(self.buffer, text) {
            let message = format!("the string has stringAsXml, but is not XML at its {problem}");
            self.fail(ErrorKind::Infoset, message);
        }
    }

    pub(super) fn options(&self) -> &InfosetOptions {
        self.options
    }

    pub(super) fn plain(&mut self, kind: Plain, write: &dyn Fn(&mut Output)) {
        self.format.plain(self.buffer, kind, write);
    }

    pub(super) fn lexical(&mut self, kind: Plain, value: &impl Lexical) {
        // Writing to memory cannot fail.
        self.format.plain(self.buffer, kind, &|out| _ = value.write_lexical(out));
    }

    pub(super) fn bytes(&mut self, bytes: &Bytes<'_>) {
        if self.frames.last().is_none_or(|frame| frame.element.form != Form::Blob) {
            return self.lexical(Plain::String, bytes);
        }
        match blob::write(bytes, self.options.blob_folder.as_deref()) {
            Ok(uri) => self.text(&uri),
            Err(message) => self.fail(ErrorKind::Io, message),
        }
    }

    pub(super) fn nil(&mut self) {
        self.format.nil(self.buffer);
    }

    fn flush(&mut self) {
        if self.error.is_none()
            && let Err(error) = self.out.write_all(self.buffer.as_bytes())
        {
            self.fail(ErrorKind::Io, format!("cannot write the infoset: {error}"));
        }
        self.buffer.clear();
    }

    #[cold]
    fn fail(&mut self, kind: ErrorKind, message: String) {
        let steps = self.frames.iter().map(|frame| (frame.element.name, frame.index));
        let error = Error::new(kind, message).at_path(crate::error::element_path::join(steps));
        self.error.get_or_insert(error);
    }
}
