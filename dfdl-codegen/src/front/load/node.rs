//! An XML element with its position.

use std::ops::Range;
use std::rc::Rc;

use crate::diagnostic::Span;
use crate::front::schema::{Namespaces, QName};

#[derive(Debug)]
pub struct Node {
    pub name: QName,
    /// Without the namespace declarations.
    pub attributes: Vec<Attribute>,
    pub children: Vec<Node>,
    pub namespaces: Namespaces,
    /// The start tag.
    pub span: Span,
    /// From the start tag to the end tag.
    pub extent: Span,
    pub(super) text: Text,
    /// How much of the parent's text comes before this element.
    pub(super) offset_in_parent: usize,
}

#[derive(Debug)]
pub struct Attribute {
    pub name: QName,
    pub value: Rc<str>,
    pub name_span: Span,
    pub value_span: Span,
}

/// The character data directly inside an element.
#[derive(Debug, Default)]
pub(super) struct Text {
    characters: String,
    /// What is left without the layout at both ends, and where that is written.
    meant: Option<(Range<usize>, Span)>,
}

impl Text {
    pub fn len(&self) -> usize {
        self.characters.len()
    }

    /// Adds white space that counts only between other text.
    pub fn push_layout(&mut self, text: &str) {
        self.characters.push_str(text);
    }

    /// Adds text that is never trimmed.
    pub fn push(&mut self, text: &str, span: Span) {
        let start = self.len();
        self.characters.push_str(text);
        self.meant = Some(match &self.meant {
            Some((range, first)) => (range.start..self.len(), first.to(span)),
            None => (start..self.len(), span),
        });
    }
}

impl Node {
    /// Whether the element has this name.
    pub fn is(&self, namespace: &str, local: &str) -> bool {
        *self.name.local == *local && self.name.is_in(namespace)
    }

    /// The attribute of this name in no namespace.
    pub fn attribute(&self, local: &str) -> Option<&Attribute> {
        let mut attributes = self.attributes.iter();
        attributes.find(|found| found.name.namespace.is_none() && *found.name.local == *local)
    }

    /// The attribute of this name in a namespace.
    pub fn attribute_in(&self, namespace: &str, local: &str) -> Option<&Attribute> {
        let mut attributes = self.attributes.iter();
        attributes.find(|found| *found.name.local == *local && found.name.is_in(namespace))
    }

    /// The text, if there is any but layout. White space at either end is kept only if it is in a
    /// CDATA section or a character reference.
    pub fn text(&self) -> Option<(&str, Span)> {
        let (range, span) = self.text.meant.clone()?;
        Some((&self.text.characters[range], span))
    }

    /// All the text inside, with the markup left out.
    pub fn text_of_descendants(&self) -> String {
        let mut all = String::new();
        let mut done = 0;
        for child in &self.children {
            all += &self.text.characters[done..child.offset_in_parent];
            all += &child.text_of_descendants();
            done = child.offset_in_parent;
        }
        all + &self.text.characters[done..]
    }
}

impl Attribute {
    /// The value without white space at either end.
    pub fn token(&self) -> &str {
        self.value.trim_ascii()
    }
}
