//! The syntax of XML output.

use alloc::string::String;
use alloc::vec::Vec;

use super::embedded_xml::{WRAPPER, embed};
use super::format::{Format, Leaf, Plain};
use super::output::{MAX_LINE_DEPTH, Output};
use super::xml_reader::LITERAL;
use super::{Element, InfosetOptions, Namespace};
use crate::value::xml_char::{from_xml, to_xml};

/// What was last written.
#[derive(Clone, Copy, PartialEq)]
enum Last {
    /// A start tag, less its `>`.
    Start,
    Value,
    End,
}

pub(super) struct XmlWriter {
    declared: &'static [&'static Namespace],
    /// The default namespace inside each open element.
    defaults: Vec<&'static str>,
    last: Last,
    /// Whether every element has an end tag, quotes are escaped and prefixes are declared in order.
    has_daffodil_forms: bool,
}

impl XmlWriter {
    pub(super) fn new(declared: &'static [&'static Namespace], options: &InfosetOptions) -> Self {
        let has_daffodil_forms = options.daffodil_forms;
        Self { declared, defaults: Vec::with_capacity(8), last: Last::End, has_daffodil_forms }
    }

    fn declare_prefixes(&self, out: &mut Output) {
        if !self.has_daffodil_forms {
            return self.declared.iter().for_each(|namespace| declare(out, namespace));
        }
        let mut sorted = self.declared.to_vec();
        sorted.sort_unstable_by_key(|namespace| namespace.prefix);
        sorted.into_iter().for_each(|namespace| declare(out, namespace));
    }
}

#[inline(always)]
fn push_name(out: &mut Output, element: &Element) {
    if !out.push_block(&element.tag) {
        let prefix = element.namespace.prefix;
        out.extend([prefix, if prefix.is_empty() { "" } else { ":" }, element.name]);
    }
}

/// Most elements have no namespace, or the very string that their parent has.
#[inline(always)]
fn is_same(uri: &str, other: &str) -> bool {
    uri.len() == other.len() && (uri.is_empty() || core::ptr::eq(uri, other) || uri == other)
}

fn declare(out: &mut Output, Namespace { prefix, uri }: &Namespace) {
    out.extend([" xmlns", if prefix.is_empty() { "" } else { ":" }, prefix, "=\""]);
    out.push_str(&quick_xml::escape::escape(*uri));
    out.push('"');
}

impl Format for XmlWriter {
    fn start(&mut self, out: &mut Output) {
        out.push_str(r#"<?xml version="1.0" encoding="UTF-8"?>"#);
    }

    #[inline(always)]
    fn open(&mut self, out: &mut Output, element: &'static Element, _: bool) {
        if self.last == Last::Start {
            out.push('>');
        }
        out.new_line(self.defaults.len());
        out.push('<');
        push_name(out, element);
        let mut default = self.defaults.last().copied().unwrap_or_default();
        if element.namespace.prefix.is_empty() && !is_same(element.namespace.uri, default) {
            default = element.namespace.uri;
            declare(out, element.namespace);
        }
        if self.defaults.is_empty() {
            self.declare_prefixes(out);
        }
        self.defaults.push(default);
        self.last = Last::Start;
    }

    #[inline(always)]
    fn plain(&mut self, out: &mut Output, _: Plain, write: &dyn Fn(&mut Output)) {
        out.push('>');
        write(out);
        self.last = Last::Value;
    }

    #[inline(always)]
    fn text(&mut self, out: &mut Output, text: &str) {
        match self.has_daffodil_forms {
            true => self.plain(out, Plain::String, &|out| escape_with_quotes(out, text)),
            false => self.plain(out, Plain::String, &|out| escape(out, text)),
        }
    }

    fn xml(&mut self, out: &mut Output, document: &str) -> Result<(), String> {
        let content = embed(document)?;
        out.push('>');
        out.new_line(self.defaults.len());
        // Space inside the wrapper would become part of the string that is read back.
        out.extend(["<", WRAPPER, r#" xmlns="">"#, &content, "</", WRAPPER, ">"]);
        self.last = Last::End;
        Ok(())
    }

    fn nil(&mut self, out: &mut Output) {
        out.push_str(r#" xsi:nil="true""#);
    }

    #[inline(always)]
    fn close(&mut self, out: &mut Output, element: &'static Element) {
        self.defaults.pop();
        match core::mem::replace(&mut self.last, Last::End) {
            Last::Start if self.has_daffodil_forms => out.push('>'),
            Last::Start => return out.push_str("/>"),
            Last::Value => {}
            Last::End => out.new_line(self.defaults.len()),
        }
        out.push_str("</");
        push_name(out, element);
        out.push('>');
    }

    fn line(
        &mut self,
        out: &mut Output,
        element: &'static Element,
        _: bool,
        value: Leaf<'_>,
    ) -> bool {
        let (Some(default), depth @ ..=MAX_LINE_DEPTH) =
            (self.defaults.last(), self.defaults.len())
        else {
            return false;
        };
        let Namespace { prefix, uri } = element.namespace;
        if !element.tag.is_short() || prefix.is_empty() && !is_same(uri, default) {
            return false;
        }
        let mut line = out.line();
        line.put_if(self.last == Last::Start, b'>');
        line.indent(depth);
        line.put(b"<");
        line.name(&element.tag);
        line.put(b">");
        match value {
            Leaf::Integer(is_negative, magnitude) => line.integer(is_negative, magnitude),
            Leaf::Boolean(value) => line.boolean(value),
            Leaf::Text(text) if self.has_daffodil_forms && text.contains('"') => return false,
            Leaf::Text(text) if line.plain_text(text, *b"<>&") => {}
            Leaf::Text(_) => return false,
        }
        line.put(b"</");
        line.name(&element.tag);
        line.put(b">");
        line.finish();
        self.last = Last::End;
        true
    }

    fn end(&mut self, out: &mut Output) {
        out.push('\n');
    }
}

fn escape_with_quotes(out: &mut Output, text: &str) {
    for (index, part) in text.split('"').enumerate() {
        out.push_str(if index > 0 { "&quot;" } else { "" });
        escape(out, part);
    }
}

fn escape(out: &mut Output, mut text: &str) {
    // Each stand-in, and each character from U+FFFE on that needs one, starts with 0xEE or 0xEF.
    let is_special = |byte| matches!(byte, 0..0x20 | b'<' | b'>' | b'&' | 0xEE | 0xEF);
    while let Some(offset) = text.bytes().position(is_special) {
        out.push_str(&text[..offset]);
        let mut rest = text[offset..].chars();
        match rest.next().unwrap_or_default() {
            '<' => out.push_str("&lt;"),
            '>' => out.push_str("&gt;"),
            '&' => out.push_str("&amp;"),
            '\r' => out.push_str("&#xD;"),
            c if from_xml(c) != c => {
                out.extend(["<?", LITERAL, "?>"]);
                out.push(c);
            }
            c => out.push(to_xml(c)),
        }
        text = rest.as_str();
    }
    out.push_str(text);
}
