//! Reads XML into a [`Document`].

use alloc::borrow::Cow;
use alloc::collections::BTreeMap;
use alloc::format;
use alloc::rc::Rc;
use alloc::string::{String, ToString};
use alloc::vec::Vec;

use quick_xml::Reader;
use quick_xml::escape::resolve_xml_entity;
use quick_xml::events::{BytesRef, BytesStart, Event};

use super::Namespace;
use super::document::{Builder, Document, Kind, Node, Origin};
use super::embedded_xml::WRAPPER;
use crate::Error;
use crate::encoding::file::normalize_lines;
use crate::value::lexical::Lexical;
use crate::value::xml_char::from_xml;

/// The processing instruction before a stand-in that means itself. Other readers skip it.
pub(super) const LITERAL: &str = "dfdl-literal";

pub(super) fn read(origin: Origin<'_>) -> Result<Document<'_>, Error> {
    let Origin { text, is_partial, .. } = origin;
    let mut reader = Reader::from_str(text);
    reader.config_mut().expand_empty_elements = true;
    let mut state = State {
        builder: Builder::new(origin),
        bindings: BTreeMap::new(),
        declared: Vec::new(),
        no_namespace: "".into(),
        is_literal: false,
        wrapper_depth: None,
    };
    let mut has_root = false;
    loop {
        let offset_bytes = reader.buffer_position() as usize;
        let event = reader.read_event();
        // What reaches the end of the text at hand may have been cut short.
        if is_partial && reader.buffer_position() as usize >= text.len() {
            return Ok(state.builder.finish());
        }
        let event = event.map_err(|error| {
            state.builder.error(reader.error_position() as usize, &format!("invalid XML: {error}"))
        })?;
        let raw = text.get(offset_bytes..reader.buffer_position() as usize).unwrap_or_default();
        let is_outside = state.builder.depth() == 0;
        let outcome = match event {
            Event::Start(tag) => match state.node(&tag, raw, offset_bytes) {
                Ok(node) => {
                    has_root = true;
                    state.builder.open(node)?;
                    Ok(())
                }
                Err(message) => Err(message),
            },
            Event::End(_) => {
                state.close(offset_bytes);
                Ok(())
            }
            Event::Text(_) if is_outside && raw.trim_ascii().is_empty() => Ok(()),
            Event::Text(_) | Event::CData(_) | Event::GeneralRef(_) if is_outside => {
                let message = "invalid XML: there is text outside the root element";
                let space_bytes = raw.len() - raw.trim_ascii_start().len();
                return Err(state.builder.error(offset_bytes + space_bytes, message));
            }
            Event::Text(_) => {
                state.append(normalize_lines(raw));
                Ok(())
            }
            Event::CData(_) => {
                let content = raw.strip_prefix("<![CDATA[").and_then(|it| it.strip_suffix("]]>"));
                state.append(normalize_lines(content.unwrap_or_default()));
                Ok(())
            }
            Event::GeneralRef(reference) => resolve(&reference, raw).map(|it| state.append(it)),
            Event::PI(instruction) => {
                state.is_literal = instruction.target() == LITERAL.as_bytes();
                Ok(())
            }
            Event::DocType(_) => Err("an infoset may not have a DOCTYPE".into()),
            Event::Eof if !is_outside => Err("invalid XML: it ends inside an element".into()),
            Event::Eof if !has_root => Err("invalid XML: there is no root element".into()),
            Event::Eof => return Ok(state.builder.finish()),
            Event::Comment(_) | Event::Decl(_) | Event::Empty(_) => Ok(()),
        };
        outcome.map_err(|message| state.builder.error(offset_bytes, &message))?;
    }
}

struct State<'d> {
    builder: Builder<'d>,
    /// The namespaces of each prefix, the innermost last. The default's prefix is empty.
    bindings: BTreeMap<String, Vec<Rc<str>>>,
    /// Each prefix in scope, with the depth of the element that declares it.
    declared: Vec<(String, usize)>,
    no_namespace: Rc<str>,
    /// Whether the next character is not a stand-in, even if it looks like one.
    is_literal: bool,
    /// The depth of the outermost open element that is named like the wrapper of a string's XML.
    wrapper_depth: Option<usize>,
}

impl<'d> State<'d> {
    /// The element that `tag` starts. `raw` is the text of the tag.
    fn node(
        &mut self,
        tag: &BytesStart<'_>,
        raw: &'d str,
        offset_bytes: usize,
    ) -> Result<Node<'d>, String> {
        let invalid = |error: &dyn core::fmt::Display| format!("invalid XML: {error}");
        if tag.local_name().as_ref() == WRAPPER.as_bytes() {
            self.wrapper_depth.get_or_insert(self.builder.depth());
        }
        let mut nils = Vec::new();
        // The check for duplicates takes quadratic time, and the few that matter are found below.
        for attribute in tag.attributes().with_checks(false) {
            let attribute = attribute.map_err(|error| invalid(&error))?;
            let key = str::from_utf8(attribute.key.0).unwrap_or_default();
            let value = attribute.unescape_value().map_err(|error| invalid(&error))?;
            match key.split_once(':') {
                Some(("xmlns", prefix)) => self.declare(prefix, &value),
                Some((prefix, "nil")) => nils.push((prefix, value)),
                Some(_) => {}
                None if key == "xmlns" => self.declare("", &value),
                None => {
                    let message = format!("an infoset cannot have the attribute `{key}`");
                    self.refuse_attribute(offset_bytes, message)?;
                }
            }
        }
        let nil = self
            .read_nil(nils)
            .or_else(|message| self.refuse_attribute(offset_bytes, message).map(|()| None))?;
        let qualified = raw.get(1..=tag.name().0.len()).unwrap_or_default();
        let (prefix, name) = qualified.split_once(':').unwrap_or(("", qualified));
        let namespace = Some(self.namespace(prefix)?);
        self.is_literal = false;
        Ok(Node {
            name: name.into(),
            namespace,
            nil,
            offset_bytes,
            start_bytes: offset_bytes,
            ..Node::default()
        })
    }

    /// The value of `xsi:nil`, from the prefixes and values of the attributes named `nil`.
    fn read_nil(&self, attributes: Vec<(&str, Cow<'_, str>)>) -> Result<Option<bool>, String> {
        let mut nil = None;
        for (prefix, value) in attributes {
            if *self.namespace(prefix)? != *Namespace::XSI.uri {
                return Err(format!(
                    "`{prefix}:nil` is not in the namespace {}",
                    Namespace::XSI.uri
                ));
            }
            let value = bool::from_lexical(&value).map_err(|fault| format!("xsi:nil: {fault}"))?;
            if nil.replace(value).is_some() {
                return Err("invalid XML: xsi:nil is given twice".into());
            }
        }
        Ok(nil)
    }

    /// A string's XML may have any attribute. Only the schema tells whether an element that is
    /// named like a wrapper is one, so inside it the verdict waits.
    fn refuse_attribute(&mut self, offset_bytes: usize, message: String) -> Result<(), String> {
        if self.wrapper_depth.is_none() {
            return Err(message);
        }
        self.builder.object_to(offset_bytes, message);
        Ok(())
    }

    fn declare(&mut self, prefix: &str, uri: &str) {
        self.bindings.entry(prefix.into()).or_default().push(uri.into());
        self.declared.push((prefix.into(), self.builder.depth()));
    }

    fn namespace(&self, prefix: &str) -> Result<Rc<str>, String> {
        match self.bindings.get(prefix).and_then(|uris| uris.last()) {
            Some(uri) => Ok(uri.clone()),
            None if prefix.is_empty() => Ok(self.no_namespace.clone()),
            None if prefix == "xml" => Ok("http://www.w3.org/XML/1998/namespace".into()),
            None => Err(format!("invalid XML: the prefix `{prefix}` is not declared")),
        }
    }

    fn close(&mut self, offset_bytes: usize) {
        self.builder.close(offset_bytes);
        let depth = self.builder.depth();
        self.wrapper_depth.take_if(|wrapper_depth| *wrapper_depth == depth);
        while let Some((prefix, _)) = self.declared.pop_if(|(_, at)| *at >= depth) {
            self.bindings.get_mut(&prefix).and_then(Vec::pop);
        }
        // Space between elements would otherwise pile up, at an allocation for each parent.
        let parent = self.builder.current();
        if parent.has_text() {
            parent.kind = Kind::Simple;
        } else {
            parent.text = "".into();
        }
    }

    fn append(&mut self, mut text: Cow<'d, str>) {
        let literal = usize::from(core::mem::take(&mut self.is_literal));
        if !text.is_ascii() {
            let characters = text.chars().enumerate();
            text = characters.map(|(at, c)| if at < literal { c } else { from_xml(c) }).collect();
        }
        let whole = &mut self.builder.current().text;
        if whole.is_empty() { *whole = text } else { whole.to_mut().push_str(&text) }
    }
}

fn resolve(reference: &BytesRef<'_>, raw: &str) -> Result<Cow<'static, str>, String> {
    match reference.resolve_char_ref() {
        Ok(Some(c)) => Ok(c.to_string().into()),
        Ok(None) => resolve_xml_entity(raw.trim_start_matches('&').trim_end_matches(';'))
            .map(Cow::from)
            .ok_or_else(|| format!("invalid XML: the entity `{raw}` is not defined")),
        Err(error) => Err(format!("invalid XML: {error}")),
    }
}
