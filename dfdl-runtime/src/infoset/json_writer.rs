//! The syntax of JSON output.

use alloc::vec::Vec;
use core::fmt::Write;

use super::Element;
use super::output::Output;
use super::sink::Format;

/// How far the value of an open element has got.
#[derive(Clone, Copy, PartialEq)]
enum State {
    Unwritten,
    Simple,
    Object,
    /// An object whose last member is an array with no `]` yet.
    Array,
}

#[derive(Default)]
pub(super) struct JsonWriter {
    /// The state of the document, then of each open element.
    states: Vec<State>,
    depth: usize,
}

impl JsonWriter {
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
            Some(State::Unwritten) => out.push_str("{}"),
            Some(State::Object) => self.finish(out, '}'),
            Some(State::Array) => {
                self.finish(out, ']');
                self.finish(out, '}');
            }
        }
    }
}

impl Format for JsonWriter {
    fn start(&mut self, _: &mut Output) {
        self.states.push(State::Unwritten);
    }

    #[inline(always)]
    fn open(&mut self, out: &mut Output, element: &'static Element, index: Option<usize>) {
        let is_new_member = index.is_none_or(|index| index == 1);
        match self.set(if index.is_some() { State::Array } else { State::Object }) {
            State::Unwritten => self.begin(out, '{'),
            State::Array if is_new_member => {
                self.finish(out, ']');
                out.push(',');
            }
            _ => out.push(','),
        }
        out.new_line(self.depth);
        if is_new_member {
            out.push('"');
            out.push_block(element.name, &element.block);
            out.push_str("\": ");
        }
        if index == Some(1) {
            self.begin(out, '[');
            out.new_line(self.depth);
        }
        self.states.push(State::Unwritten);
    }

    #[inline(always)]
    fn plain(&mut self, out: &mut Output, write: &dyn Fn(&mut Output)) {
        out.push('"');
        write(out);
        out.push('"');
        self.set(State::Simple);
    }

    #[inline(always)]
    fn text(&mut self, out: &mut Output, text: &str) {
        self.plain(out, &|out| escape(out, text));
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
