//! The elements of an XML or JSON document, before the schema gives them a meaning.

use alloc::borrow::Cow;
use alloc::collections::BTreeMap;
use alloc::format;
use alloc::rc::Rc;
use alloc::string::String;
use alloc::vec::Vec;
use core::ops::Range;

use super::Element;
use crate::{Error, ErrorKind};

/// How deep the elements of a document may nest.
const MAX_DEPTH: usize = 1024;

#[derive(Default)]
pub(super) struct Node<'d> {
    pub name: Cow<'d, str>,
    /// Empty for no namespace. JSON has `None`, which matches any.
    pub namespace: Option<Rc<str>>,
    /// All the character data of an XML element, or the text of a simple JSON value.
    pub text: Cow<'d, str>,
    pub kind: Kind,
    /// The value of `xsi:nil`, or true for `null`.
    pub nil: Option<bool>,
    /// A range of [`Document::nodes`].
    pub children: Range<usize>,
    pub offset_bytes: usize,
    /// Where its start tag or its value starts.
    pub start_bytes: usize,
    /// Where the JSON array that it is in starts, if it is in one.
    pub list_bytes: usize,
    /// Where its end tag, or its last character, is. `usize::MAX` if the text ends before that.
    pub end_bytes: usize,
}

/// What the syntax tells of an element's type.
#[derive(Clone, Copy, PartialEq, Default)]
pub(super) enum Kind {
    #[default]
    Unknown,
    Simple,
    Complex,
}

impl Node<'_> {
    pub(super) fn is(&self, element: &Element) -> bool {
        self.name == element.name
            && self.namespace.as_deref().is_none_or(|uri| uri == element.namespace.uri)
    }

    pub(super) fn is_open(&self) -> bool {
        self.end_bytes == usize::MAX
    }

    /// Whether it has text other than the space between elements.
    pub(super) fn has_text(&self) -> bool {
        self.kind == Kind::Simple || !self.text.trim_ascii().is_empty()
    }
}

/// A tree in one vector, so that neither building nor dropping it recurses.
pub(super) struct Document<'d> {
    pub origin: Origin<'d>,
    /// Siblings are adjacent. The last node stands for the document itself.
    pub nodes: Vec<Node<'d>>,
    /// What is wrong with the element at each offset, unless it is part of a string's XML.
    pub objections: BTreeMap<usize, String>,
}

/// The text of an infoset, or what is at hand of it.
#[derive(Clone, Copy)]
pub(super) struct Origin<'d> {
    pub text: &'d str,
    /// Where text has been cut out, and how many lines ended in it.
    pub cuts: &'d [(usize, u64)],
    /// Whether more follows.
    pub is_partial: bool,
}

impl<'d> Origin<'d> {
    pub fn of(text: &'d str) -> Self {
        Self { text, cuts: &[], is_partial: false }
    }

    /// An error about the place `offset_bytes` into the text.
    #[cold]
    pub fn error_at(self, offset_bytes: usize, message: &str) -> Error {
        Error::new(ErrorKind::Infoset, self.with_line(offset_bytes, message))
    }

    pub fn with_line(self, offset_bytes: usize, message: &str) -> String {
        let before = &self.text[..self.text.floor_char_boundary(offset_bytes)];
        let cut: u64 = self.cuts.iter().filter(|cut| cut.0 <= offset_bytes).map(|cut| cut.1).sum();
        format!("line {}: {message}", count_lines(before) + cut + 1)
    }
}

/// How many lines end in `text`.
pub(super) fn count_lines(text: &str) -> u64 {
    let bytes = text.as_bytes();
    let lone = memchr::memchr_iter(b'\r', bytes).filter(|&at| bytes.get(at + 1) != Some(&b'\n'));
    (memchr::memchr_iter(b'\n', bytes).count() + lone.count()) as u64
}

/// Builds a document in the order of its text.
pub(super) struct Builder<'d> {
    document: Document<'d>,
    /// Each open node, followed by its finished children.
    pending: Vec<Node<'d>>,
    /// The positions of the open nodes in `pending`, less the document's own.
    open: Vec<usize>,
}

impl<'d> Builder<'d> {
    pub(super) fn new(origin: Origin<'d>) -> Self {
        let document = Document { origin, nodes: Vec::new(), objections: BTreeMap::new() };
        Self { document, pending: alloc::vec![Node::default()], open: Vec::new() }
    }

    pub(super) fn depth(&self) -> usize {
        self.open.len()
    }

    /// The innermost open node.
    #[cfg(feature = "xml")]
    pub(super) fn current(&mut self) -> &mut Node<'d> {
        &mut self.pending[self.open.last().copied().unwrap_or(0)]
    }

    /// Notes an error that counts only if the schema has the element at `offset_bytes`.
    #[cfg(feature = "xml")]
    pub(super) fn object_to(&mut self, offset_bytes: usize, message: String) {
        self.document.objections.entry(offset_bytes).or_insert(message);
    }

    pub(super) fn open(&mut self, node: Node<'d>) -> Result<(), Error> {
        if self.depth() == MAX_DEPTH {
            let message = format!("the infoset exceeds the limit of {MAX_DEPTH} nested elements");
            let message = self.document.origin.with_line(node.offset_bytes, &message);
            return Err(Error::new(ErrorKind::Limit, message));
        }
        self.open.push(self.pending.len());
        self.pending.push(node);
        Ok(())
    }

    pub(super) fn close(&mut self, end_bytes: usize) {
        let (position, nodes) = (self.open.pop().unwrap_or(0), &mut self.document.nodes);
        let start = nodes.len();
        nodes.extend(self.pending.drain(position + 1..));
        self.pending[position].children = start..nodes.len();
        self.pending[position].end_bytes = end_bytes;
    }

    /// An error in the syntax, with the path of the open elements.
    #[cold]
    pub(super) fn error(&self, offset_bytes: usize, message: &str) -> Error {
        let steps = self.open.iter().map(|&position| (&*self.pending[position].name, None));
        self.document
            .origin
            .error_at(offset_bytes, message)
            .at_path(crate::error::element_path::join(steps))
    }

    /// The document, once every element is closed or the text at hand has ended.
    pub(super) fn finish(mut self) -> Document<'d> {
        while self.depth() > 0 {
            self.close(usize::MAX);
        }
        self.close(if self.document.origin.is_partial { usize::MAX } else { 0 });
        self.document.nodes.append(&mut self.pending);
        self.document
    }
}
