//! From text to a tree of elements, with namespaces resolved.

use std::ops::Range;
use std::sync::Arc;

use quick_xml::Reader;
use quick_xml::escape::unescape;
use quick_xml::events::attributes::AttrError;
use quick_xml::events::{BytesStart, Event};

use super::fault::Fault;
use super::node::{Attribute, Node, Text};
use crate::diagnostic::{self, Code, Diagnostic, FileId, Span};
use crate::front::schema::{Declaration, Namespaces, QName, is_ncname};

/// How deep the elements of a schema may nest. The tree is walked, and dropped, by recursion.
const MAX_DEPTH: usize = 400;

/// A test must be able to hold a schema that is too deep.
const MAX_LENIENT_DEPTH: usize = 1000;

type Result<'a, T> = std::result::Result<T, Fault<'a>>;

/// Parses a document whose lines end in LF, and gives its root element.
pub fn parse(text: &str, file: FileId) -> diagnostic::Result<Node> {
    Parser::new(text, file, true).run().map_err(Fault::into_diagnostic)
}

/// Parses a TDML file or an infoset, and gives its root element.
///
/// Tests hold faulty schemas on purpose, and often leave prefixes undeclared. So names and
/// characters are not checked, an undeclared prefix means no namespace, attribute values keep their
/// tabs and line ends, and whatever is outside the root is ignored.
///
/// # Errors
///
/// If tags, attributes or references are malformed. The message starts with the line.
pub fn parse_leniently(text: &str) -> std::result::Result<Node, String> {
    let mut parser = Parser::new(text, FileId::NONE, false);
    parser.run().map_err(|fault| {
        let read = text.bytes().take(parser.reader.buffer_position() as usize);
        let line = 1 + read.filter(|&byte| byte == b'\n').count();
        format!("line {line}: {}", fault.into_message())
    })
}

struct Parser<'a> {
    text: &'a str,
    file: FileId,
    is_strict: bool,
    reader: Reader<&'a [u8]>,
    /// The elements that have begun and not ended, each with its name as written.
    open: Vec<(Node, &'a str)>,
    root: Option<Node>,
}

impl<'a> Parser<'a> {
    fn new(text: &'a str, file: FileId, is_strict: bool) -> Self {
        let mut reader = Reader::from_str(text);
        // For a schema `end` makes these checks, so that it can point at both tags.
        reader.config_mut().check_end_names = !is_strict;
        reader.config_mut().allow_unmatched_ends = is_strict;
        Self { text, file, is_strict, reader, open: Vec::new(), root: None }
    }

    fn run(&mut self) -> Result<'a, Node> {
        if self.is_strict {
            self.check_characters()?;
        }
        while self.is_strict || self.root.is_none() {
            let start = self.reader.buffer_position() as usize;
            let event = self.reader.read_event().map_err(|error| {
                let at = self.reader.error_position() as usize;
                Fault::Syntax(self.span(at..at + 1), error)
            })?;
            let range = start..self.reader.buffer_position() as usize;
            match event {
                Event::Start(tag) => self.start(&tag, range)?,
                Event::Empty(tag) => {
                    self.start(&tag, range.clone())?;
                    self.close(range);
                }
                Event::Eof => break,
                _ if !self.is_strict && self.open.is_empty() => {}
                Event::End(tag) => self.end(self.slice(tag.name().as_ref()), range)?,
                Event::Text(text) => self.plain_text(self.slice(&text))?,
                Event::CData(text) => self.kept_text(self.slice(&text), range)?,
                Event::GeneralRef(name) => {
                    let character = self.reference(self.slice(&name), range.clone())?;
                    self.kept_text(character.encode_utf8(&mut [0; 4]), range)?;
                }
                Event::DocType(_) if self.is_strict => {
                    let help =
                        "its entities could read other files or expand without bound; remove it";
                    return Err(self.error(range, "a DOCTYPE is not allowed").help(help).into());
                }
                Event::Comment(_) | Event::Decl(_) | Event::DocType(_) | Event::PI(_) => {}
            }
        }
        if let Some((node, name)) = self.open.last() {
            return Err(Fault::Unclosed(node.span, name));
        }
        self.root.take().ok_or(Fault::NoElement(self.span(0..0)))
    }

    fn check_characters(&self) -> diagnostic::Result<()> {
        let is_control = |byte| byte < b' ' && byte != b'\n' && byte != b'\t';
        if let Some(at) = self.text.bytes().position(is_control) {
            let code = self.text.as_bytes()[at];
            return Err(
                self.error(at..at + 1, format!("XML cannot hold the character U+{code:04X}"))
            );
        }
        // The reader passes over a byte-order mark without counting it.
        if self.text.starts_with('\u{FEFF}') {
            return Err(self.error(0..3, "the file has two byte-order marks"));
        }
        Ok(())
    }

    fn start(&mut self, tag: &BytesStart, range: Range<usize>) -> Result<'a, ()> {
        let span = self.span(range.clone());
        if self.root.is_some() {
            return Err(self.error(range, "an XML document has only one root element").into());
        }
        let max_depth = if self.is_strict { MAX_DEPTH } else { MAX_LENIENT_DEPTH };
        if self.open.len() == max_depth {
            return Err(Fault::TooDeep(span, max_depth));
        }
        let mut written = Vec::new();
        for attribute in tag.attributes().with_checks(!self.is_strict) {
            let attribute = attribute.map_err(|error| self.bad_attribute(error, range.start))?;
            written.push((self.slice(attribute.key.as_ref()), self.slice(&attribute.value)));
        }
        self.check_distinct(written.iter().map(|(name, _)| *name).collect())?;

        let mut declarations: Vec<Declaration> = Vec::new();
        for &(name, value) in &written {
            if let Some(prefix) = declared_prefix(name) {
                let uri = self.attribute_value(value)?;
                declarations.push((prefix.into(), Some(uri).filter(|uri| !uri.is_empty())));
            }
        }
        let parent = self.open.last().map(|(parent, _)| parent);
        let outer = parent.map(|parent| parent.namespaces.clone()).unwrap_or_default();
        let declared_prefixes = declarations.iter().map(|(prefix, _)| prefix.clone()).collect();
        let namespaces = outer.with(declarations);

        let mut attributes = Vec::with_capacity(written.len());
        for (name, value) in written {
            if declared_prefix(name).is_none() {
                attributes.push(Attribute {
                    name: self.name(name, &namespaces, false)?,
                    written_name: name.into(),
                    value: self.attribute_value(value)?,
                    name_span: self.span_of(name),
                    value_span: self.span_of(value),
                });
            }
        }
        let name = self.slice(tag.name().as_ref());
        if self.is_strict && name.is_empty() {
            return Err(self.error(range, "`<` starts no tag").help("write it as `&lt;`").into());
        }
        let node = Node {
            name: self.name(name, &namespaces, true)?,
            written_name: name.into(),
            attributes,
            children: Vec::new(),
            namespaces,
            span,
            extent: span,
            declared_prefixes,
            text: Text::default(),
            offset_in_parent: parent.map_or(0, |parent| parent.text.len()),
        };
        self.open.push((node, name));
        Ok(())
    }

    fn end(&mut self, name: &str, range: Range<usize>) -> diagnostic::Result<()> {
        match self.open.last() {
            Some((_, open)) if *open == name => {
                self.close(range);
                Ok(())
            }
            Some((node, open)) => Err(self
                .error(range, format!("expected `</{open}>`, found `</{name}>`"))
                .note(node.span, "this is the element that is still open")),
            None => Err(self.error(range, format!("`</{name}>` closes nothing"))),
        }
    }

    fn close(&mut self, end_tag: Range<usize>) {
        let Some((mut node, _)) = self.open.pop() else { return };
        node.extent = node.span.to(self.span(end_tag));
        match self.open.last_mut() {
            Some((parent, _)) => parent.children.push(node),
            None => self.root = Some(node),
        }
    }

    fn plain_text(&mut self, text: &str) -> diagnostic::Result<()> {
        let rest = text.trim_ascii_start();
        let meant = rest.trim_ascii_end();
        self.layout(&text[..text.len() - rest.len()]);
        if !meant.is_empty() {
            self.kept_text(meant, self.range_of(meant.as_bytes()))?;
            self.layout(&rest[meant.len()..]);
        }
        Ok(())
    }

    fn layout(&mut self, text: &str) {
        if let Some((node, _)) = self.open.last_mut() {
            node.text.push_layout(text);
        }
    }

    fn kept_text(&mut self, text: &str, range: Range<usize>) -> diagnostic::Result<()> {
        let Some((node, _)) = self.open.last_mut() else {
            return Err(self.error(range, "this is not XML: there is text outside any element"));
        };
        node.text.push(text, Span::new(self.file, range));
        Ok(())
    }

    fn name(
        &self,
        written: &str,
        namespaces: &Namespaces,
        is_element: bool,
    ) -> diagnostic::Result<QName> {
        let error = |message| Diagnostic::error(Code::Xml, self.span_of(written), message);
        let (namespace, local) = match written.split_once(':') {
            Some((prefix, local)) => match namespaces.uri(prefix).filter(|_| !prefix.is_empty()) {
                None if self.is_strict => {
                    let message = format!("the prefix `{prefix}` of `{written}` is not declared");
                    let help = format!("declare it with an `xmlns:{prefix}` attribute");
                    return Err(error(message).help(help));
                }
                namespace => (namespace, local),
            },
            None if is_element => (namespaces.uri(""), written),
            None => (None, written),
        };
        if self.is_strict && !is_ncname(local) {
            return Err(error(format!("`{written}` is not an XML name")));
        }
        Ok(QName { namespace, local: local.into() })
    }

    fn check_distinct(&self, mut names: Vec<&str>) -> diagnostic::Result<()> {
        names.sort();
        match names.windows(2).find(|pair| pair[0] == pair[1]) {
            Some(pair) => {
                let message = format!("the attribute `{}` is given twice", pair[1]);
                Err(Diagnostic::error(Code::Xml, self.span_of(pair[1]), message))
            }
            None => Ok(()),
        }
    }

    /// Expands references, and in a schema turns tabs and line ends into spaces.
    fn attribute_value(&self, written: &'a str) -> Result<'a, Arc<str>> {
        if !self.is_strict {
            let value = unescape(written).map(Arc::from);
            return value.map_err(|error| Fault::Syntax(self.span_of(written), error.into()));
        }
        let is_special = |byte| matches!(byte, b'&' | b'<' | b'\n' | b'\t');
        let mut value = String::new();
        let mut rest = written;
        while let Some(index) = rest.bytes().position(is_special) {
            value.push_str(&rest[..index]);
            let at = self.range_of(rest.as_bytes()).start + index;
            let special = rest.as_bytes()[index];
            rest = &rest[index + 1..];
            match (special, (special == b'&').then(|| rest.split_once(';')).flatten()) {
                (_, Some((name, after))) => {
                    value.push(self.reference(name, at..at + name.len() + 2)?);
                    rest = after;
                }
                (b'&', _) => return Err(self.unescaped(at, "&", "&amp;").into()),
                (b'<', _) => return Err(self.unescaped(at, "<", "&lt;").into()),
                _ => value.push(' '),
            }
        }
        Ok(if value.is_empty() { rest.into() } else { (value + rest).into() })
    }

    fn reference(&self, name: &'a str, range: Range<usize>) -> Result<'a, char> {
        let numbered = |digits, radix| u32::from_str_radix(digits, radix).ok();
        let character = match name {
            "lt" => Some('<'),
            "gt" => Some('>'),
            "amp" => Some('&'),
            "apos" => Some('\''),
            "quot" => Some('"'),
            _ => match name.strip_prefix("#x") {
                Some(digits) => numbered(digits, 16),
                None => name.strip_prefix('#').and_then(|digits| numbered(digits, 10)),
            }
            .filter(|&code| code != 0)
            .and_then(char::from_u32),
        };
        character.ok_or(Fault::Reference(self.span(range), name))
    }

    fn unescaped(&self, at: usize, character: &str, escape: &str) -> Diagnostic {
        self.error(at..at + 1, format!("`{character}` is not allowed in an attribute value"))
            .help(format!("write it as `{escape}`"))
    }

    fn bad_attribute(&self, error: AttrError, tag_start: usize) -> Fault<'a> {
        let (AttrError::ExpectedEq(offset)
        | AttrError::ExpectedValue(offset)
        | AttrError::UnquotedValue(offset)
        | AttrError::ExpectedQuote(offset, _)
        | AttrError::Duplicated(offset, _)) = error;
        Fault::Attribute(self.span(tag_start + 1 + offset..tag_start + 2 + offset), error)
    }

    /// The place of bytes that the reader has borrowed from the text.
    fn range_of(&self, part: &[u8]) -> Range<usize> {
        let start = part.as_ptr().addr().saturating_sub(self.text.as_ptr().addr());
        start..start + part.len()
    }

    fn slice(&self, part: &[u8]) -> &'a str {
        self.text.get(self.range_of(part)).unwrap_or_default()
    }

    fn span(&self, range: Range<usize>) -> Span {
        Span::new(self.file, range)
    }

    fn span_of(&self, part: &str) -> Span {
        self.span(self.range_of(part.as_bytes()))
    }

    fn error(&self, range: Range<usize>, message: impl Into<String>) -> Diagnostic {
        Diagnostic::error(Code::Xml, self.span(range), message)
    }
}

/// The prefix that an `xmlns` attribute declares; empty for the default namespace.
fn declared_prefix(attribute: &str) -> Option<&str> {
    let rest = attribute.strip_prefix("xmlns")?;
    if rest.is_empty() { Some(rest) } else { rest.strip_prefix(':') }
}
