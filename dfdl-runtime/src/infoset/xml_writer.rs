//! The syntax of XML output.

use alloc::string::String;
use alloc::vec::Vec;

use super::embedded_xml::{WRAPPER, embed};
use super::sink::{Format, new_line};
use super::xml_reader::LITERAL;
use super::{Element, Namespace};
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
}

impl XmlWriter {
    pub(super) fn new(declared: &'static [&'static Namespace]) -> Self {
        Self { declared, defaults: Vec::new(), last: Last::End }
    }
}

fn push_name(out: &mut String, element: &Element) {
    if !element.namespace.prefix.is_empty() {
        out.push_str(element.namespace.prefix);
        out.push(':');
    }
    out.push_str(element.name);
}

fn declare(out: &mut String, Namespace { prefix, uri }: &Namespace) {
    out.extend([" xmlns", if prefix.is_empty() { "" } else { ":" }, prefix, "=\""]);
    out.push_str(&quick_xml::escape::escape(*uri));
    out.push('"');
}

impl Format for XmlWriter {
    fn start(&mut self, out: &mut String) {
        out.push_str(r#"<?xml version="1.0" encoding="UTF-8"?>"#);
    }

    fn open(&mut self, out: &mut String, element: &'static Element, _: Option<usize>) {
        if self.last == Last::Start {
            out.push('>');
        }
        new_line(out, self.defaults.len());
        out.push('<');
        push_name(out, element);
        let mut default = self.defaults.last().copied().unwrap_or_default();
        if element.namespace.prefix.is_empty() && element.namespace.uri != default {
            default = element.namespace.uri;
            declare(out, element.namespace);
        }
        if self.defaults.is_empty() {
            self.declared.iter().for_each(|namespace| declare(out, namespace));
        }
        self.defaults.push(default);
        self.last = Last::Start;
    }

    fn plain(&mut self, out: &mut String, write: &dyn Fn(&mut String)) {
        out.push('>');
        write(out);
        self.last = Last::Value;
    }

    fn text(&mut self, out: &mut String, text: &str) {
        self.plain(out, &|out| escape(out, text));
    }

    fn xml(&mut self, out: &mut String, document: &str) -> Result<(), String> {
        let content = embed(document)?;
        out.push('>');
        new_line(out, self.defaults.len());
        // Space inside the wrapper would become part of the string that is read back.
        out.extend(["<", WRAPPER, r#" xmlns="">"#, &content, "</", WRAPPER, ">"]);
        self.last = Last::End;
        Ok(())
    }

    fn nil(&mut self, out: &mut String) {
        out.push_str(r#" xsi:nil="true""#);
    }

    fn close(&mut self, out: &mut String, element: &'static Element) {
        self.defaults.pop();
        match core::mem::replace(&mut self.last, Last::End) {
            Last::Start => return out.push_str("/>"),
            Last::Value => {}
            Last::End => new_line(out, self.defaults.len()),
        }
        out.push_str("</");
        push_name(out, element);
        out.push('>');
    }

    fn end(&mut self, out: &mut String) {
        out.push('\n');
    }
}

fn escape(out: &mut String, mut text: &str) {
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
