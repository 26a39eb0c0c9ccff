//! The syntax of JSON output.

use alloc::vec::Vec;
use core::fmt::Write;

use super::format::{Format, Leaf, Plain};
use super::output::{MAX_LINE_DEPTH, Output};
use super::{Element, InfosetOptions};

/// How far the value of an open element has got.
#[derive(Clone, Copy, PartialEq)]
enum State {
    Unwritten,
    Simple,
    Object,
    /// An object whose last member is the array of this element, with no `]` yet.
    Array(*const Element),
}

pub(super) struct JsonWriter {
    /// The state of the document, then of each open element.
    states: Vec<State>,
    depth: usize,
    /// Whether numbers and booleans go without quotes.
    has_bare_literals: bool,
    /// Whether an empty object takes two lines, as in Daffodil.
    splits_empty_objects: bool,
}

impl JsonWriter {
    pub(super) fn new(options: &InfosetOptions) -> Self {
        Self {
            states: Vec::new(),
            depth: 0,
            has_bare_literals: options.json_numbers,
            splits_empty_objects: options.daffodil_forms,
        }
    }

    #[inline(always)]
    fn set(&mut self, state: State) -> State {
        self.states.last_mut().map_or(State::Unwritten, |last| core::mem::replace(last, state))
    }

    fn begin(&mut self, out: &mut Output, bracket: char) {
        out.push(bracket);
        self.depth += 1;
    }

    fn finish(&mut self, out: &mut Output, bracket: char) {
        self.depth -= 1;
        out.new_line(self.depth);
        out.push(bracket);
    }

    #[inline(always)]
    fn finish_value(&mut self, out: &mut Output) {
        match self.states.pop() {
            None | Some(State::Simple) => {}
            Some(State::Unwritten) if self.splits_empty_objects => {
                self.begin(out, '{');
                self.finish(out, '}');
            }
            Some(State::Unwritten) => out.push_str("{}"),
            Some(State::Object) => self.finish(out, '}'),
            Some(State::Array(_)) => {
                self.finish(out, ']');
                self.finish(out, '}');
            }
        }
    }
}

impl Format for JsonWriter {
    fn start(&mut self, _: &mut Output) {
        self.states.reserve(8);
        self.states.push(State::Unwritten);
    }

    #[inline(always)]
    fn open(&mut self, out: &mut Output, element: &'static Element, is_item: bool) {
        let before = self.set(if is_item { State::Array(element) } else { State::Object });
        let is_new_member = before != State::Array(element);
        match before {
            State::Unwritten => self.begin(out, '{'),
            State::Array(_) if is_new_member => {
                self.finish(out, ']');
                out.push(',');
            }
            _ => out.push(','),
        }
        out.new_line(self.depth);
        if is_new_member {
            out.push('"');
            if !out.push_block(&element.key) {
                out.extend([element.name]);
            }
            out.push_str("\": ");
        }
        if is_new_member && is_item {
            self.begin(out, '[');
            out.new_line(self.depth);
        }
        self.states.push(State::Unwritten);
    }

    fn line(
        &mut self,
        out: &mut Output,
        element: &'static Element,
        is_item: bool,
        value: Leaf<'_>,
    ) -> bool {
        let Some(state) = self.states.last_mut() else { return false };
        let is_first = *state == State::Unwritten;
        let goes_on = match is_item {
            true => *state == State::Array(element),
            false => (is_first || *state == State::Object) && element.key.is_short(),
        };
        let depth = self.depth + usize::from(is_first);
        if !goes_on || depth > MAX_LINE_DEPTH {
            return false;
        }
        let mut line = out.line();
        line.put(&[if is_first { b'{' } else { b',' }]);
        line.indent(depth);
        if !is_item {
            line.put(b"\"");
            line.name(&element.key);
            line.put(b"\": ");
        }
        let is_quoted = !self.has_bare_literals || matches!(value, Leaf::Text(_));
        line.put_if(is_quoted, b'"');
        match value {
            Leaf::Integer(is_negative, magnitude) => line.integer(is_negative, magnitude),
            Leaf::Boolean(value) => line.boolean(value),
            Leaf::Text(text) if line.plain_text(text, *b"\"\\") => {}
            Leaf::Text(_) => return false,
        }
        line.put_if(is_quoted, b'"');
        line.finish();
        if is_first {
            (*state, self.depth) = (State::Object, depth);
        }
        true
    }

    #[inline(always)]
    fn plain(&mut self, out: &mut Output, kind: Plain, write: &dyn Fn(&mut Output)) {
        let quote = if self.has_bare_literals && kind == Plain::Literal { "" } else { "\"" };
        out.push_str(quote);
        write(out);
        out.push_str(quote);
        self.set(State::Simple);
    }

    #[inline(always)]
    fn text(&mut self, out: &mut Output, text: &str) {
        self.plain(out, Plain::String, &|out| escape(out, text));
    }

    fn nil(&mut self, out: &mut Output) {
        out.push_str("null");
        self.set(State::Simple);
    }

    #[inline(always)]
    fn close(&mut self, out: &mut Output, _: &'static Element) {
        self.finish_value(out);
    }

    fn end(&mut self, out: &mut Output) {
        self.finish_value(out);
        out.push('\n');
    }
}

fn escape(out: &mut Output, mut text: &str) {
    while let Some(offset) = text.bytes().position(|byte| matches!(byte, 0..0x20 | b'"' | b'\\')) {
        out.push_str(&text[..offset]);
        match text.as_bytes()[offset] {
            b'"' => out.push_str("\\\""),
            b'\\' => out.push_str("\\\\"),
            b'\n' => out.push_str("\\n"),
            b'\r' => out.push_str("\\r"),
            b'\t' => out.push_str("\\t"),
            byte => _ = write!(out, "\\u{byte:04X}"),
        }
        text = &text[offset + 1..];
    }
    out.push_str(text);
}
