//! The XML tree of a schema, a configuration file or a TDML file, with positions.
//!
//! Its parts are shared by `Arc` because threads share a TDML suite.

use std::ops::Range;
use std::sync::Arc;

use crate::diagnostic::Span;
use crate::front::schema::{Namespaces, QName};

/// An element.
#[derive(Debug)]
pub struct Node {
    pub name: QName,
    /// The name with its prefix.
    pub written_name: Box<str>,
    /// Without the namespace declarations.
    pub attributes: Vec<Attribute>,
    pub children: Vec<Node>,
    pub namespaces: Namespaces,
    /// The start tag.
    pub span: Span,
    /// From the start tag to the end tag.
    pub extent: Span,
    /// The prefixes that the start tag declares.
    pub(super) declared_prefixes: Vec<Arc<str>>,
    pub(super) text: Text,
    /// How much of the parent's text comes before this element.
    pub(super) offset_in_parent: usize,
}

/// An attribute that is not a namespace declaration.
#[derive(Debug)]
pub struct Attribute {
    pub name: QName,
    /// The name with its prefix.
    pub written_name: Box<str>,
    pub value: Arc<str>,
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

    pub fn local_name(&self) -> &str {
        &self.name.local
    }

    pub fn namespace(&self) -> Option<&str> {
        self.name.namespace.as_deref()
    }

    /// Empty if the name has none.
    pub fn prefix(&self) -> &str {
        self.written_name.split_once(':').map_or("", |(prefix, _)| prefix)
    }

    /// Whether the start tag declares this prefix, which is empty for the default namespace.
    pub fn declares(&self, prefix: &str) -> bool {
        self.declared_prefixes.iter().any(|declared| **declared == *prefix)
    }

    /// The bytes from the start tag to the end tag.
    pub fn range(&self) -> Range<usize> {
        self.extent.bytes()
    }

    /// The first child with this local name, in any namespace.
    pub fn child(&self, local: &str) -> Option<&Self> {
        self.children.iter().find(|child| child.local_name() == local)
    }

    /// The children with this local name, in any namespace.
    pub fn children_named(&self, local: &str) -> impl Iterator<Item = &Self> {
        self.children.iter().filter(move |child| child.local_name() == local)
    }

    /// The trimmed value of [`attribute`](Self::attribute).
    pub fn token(&self, name: &str) -> Option<&str> {
        self.attribute(name).map(Attribute::token)
    }

    /// The attribute that is written with this name. One without a prefix is in no namespace.
    pub fn attribute(&self, name: &str) -> Option<&Attribute> {
        self.attributes.iter().find(|found| *found.written_name == *name)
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

    /// All the character data that is not inside a child, with its layout.
    pub fn characters(&self) -> &str {
        &self.text.characters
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
