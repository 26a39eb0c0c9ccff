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
    /// Where its end tag, or its last character, is.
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

    /// Whether it has text other than the space between elements.
    pub(super) fn has_text(&self) -> bool {
        self.kind == Kind::Simple || !self.text.trim_ascii().is_empty()
    }
}

/// A tree in one vector, so that neither building nor dropping it recurses.
pub(super) struct Document<'d> {
    pub text: &'d str,
    /// Siblings are adjacent. The last node stands for the document itself.
    pub nodes: Vec<Node<'d>>,
    /// What is wrong with the element at each offset, unless it is part of a string's XML.
    pub objections: BTreeMap<usize, String>,
}

/// An error about the place `offset_bytes` into `text`.
#[cold]
pub(super) fn error_at(text: &str, offset_bytes: usize, message: &str) -> Error {
    Error::new(ErrorKind::Infoset, with_line(text, offset_bytes, message))
}

pub(super) fn with_line(text: &str, offset_bytes: usize, message: &str) -> String {
    let before = &text[..text.floor_char_boundary(offset_bytes)];
    let breaks = before.matches(['\n', '\r']).count() - before.matches("\r\n").count();
    format!("line {}: {message}", breaks + 1)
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
    pub(super) fn new(text: &'d str) -> Self {
        let document = Document { text, nodes: Vec::new(), objections: BTreeMap::new() };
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
            let message = with_line(self.document.text, node.offset_bytes, &message);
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
        error_at(self.document.text, offset_bytes, message)
            .at_path(crate::error::element_path::join(steps))
    }

    /// The document, once every element is closed.
    pub(super) fn finish(mut self) -> Document<'d> {
        self.close(0);
        self.document.nodes.append(&mut self.pending);
        self.document
    }
}
