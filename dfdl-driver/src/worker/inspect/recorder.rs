//! Turns the events of a parse into rows, and keeps only those in the window.

use std::mem;
use std::ops::Range;

use dfdl_runtime::__internal::inspect::{Happening, Role, Trim};
use dfdl_runtime::__internal::{BitOrder, Charset, Reader};
use dfdl_runtime::{Error, ErrorKind, TraceEvent};

use super::model::{Element, Kind, Model, Purpose, Row, Space, Span, State, causes};
use super::text;

/// The most that rows and the content of layers may take: about 750,000 rows.
const MAX_BYTES: usize = 96 << 20;

pub struct Recorder {
    model: Model,
    size_bytes: usize,
    window_bytes: Range<u64>,
    view: View,
    /// What is open, the outermost first.
    frames: Vec<Frame>,
    /// The depth of the next row.
    depth: u32,
    is_least_first: bool,
    /// The attempt that has just ended, and is yet to be decided on.
    ended: Option<Attempt>,
    /// The latest rejection, if it had no attempt.
    untried: Option<Kind>,
    /// The error of the parse and its causes.
    causes: Vec<Error>,
}

/// How the data that the parser is reading lies in a space.
#[derive(Clone)]
struct View {
    space: usize,
    /// The addresses of the space's bytes, which tell whether a layer's content is a part of them.
    addresses: Range<usize>,
    /// Where the parser's data starts in the space.
    offset_bits: u64,
    /// Where the space starts, as errors and the window count.
    origin_bytes: u64,
    /// The part of the space that is shown.
    window_bits: Range<u64>,
    /// How much of the space is accounted for.
    cursor_bits: u64,
}

enum Frame {
    /// With the number of its row.
    Element(usize),
    Attempt(Attempt),
    /// With the view around it, and the number of its row unless its content is plain data.
    Layer(View, Option<usize>),
}

struct Attempt {
    first_row: usize,
    start_bits: u64,
    has_failed: bool,
}

impl Recorder {
    pub fn new(input: &[u8], window_bytes: Range<u64>, error: Option<&Error>) -> Self {
        // An error in a layer may lie beyond the input, whose end is then the nearest part.
        let length_bytes = input.len() as u64;
        let shown = match window_bytes.start < length_bytes {
            true => window_bytes.clone(),
            false => length_bytes.saturating_sub(window_bytes.end - window_bytes.start)..u64::MAX,
        };
        let (space, view) = open_space(0, input, 0, &shown);
        Self {
            model: Model { rows: Vec::new(), spaces: vec![space], charset: None, is_cut: false },
            size_bytes: 0,
            window_bytes,
            view,
            frames: Vec::new(),
            depth: 0,
            is_least_first: false,
            ended: None,
            untried: None,
            causes: error.into_iter().flat_map(causes).map(|(_, it)| it.clone()).collect(),
        }
    }

    pub fn record(&mut self, event: &TraceEvent<'_>) {
        self.model.is_cut |= self.size_bytes > MAX_BYTES;
        match *event {
            _ if self.model.is_cut => {}
            TraceEvent::Inspect { happening, reader } => self.happened(happening, reader),
            TraceEvent::Backtrack { position_bits, reason, .. } => {
                self.backtrack(position_bits + self.view.offset_bits, reason);
            }
            _ => {}
        }
    }

    pub fn finish(mut self, error: Option<&Error>) -> Model {
        let is_in_layer = self.frames.iter().any(|frame| matches!(frame, Frame::Layer(..)));
        let (state, rest) = match error {
            _ if self.model.is_cut => (State::Parsed, Purpose::Unrecorded),
            None => (State::Parsed, Purpose::Parsed(Role::Unused)),
            Some(error) if error.kind() == ErrorKind::LeftOverData => {
                (State::Parsed, Purpose::LeftOver)
            }
            Some(error) => {
                let end_bits = error.position_bits().unwrap_or(0) + error.length_bits();
                if !is_in_layer && end_bits > self.view.cursor_bits {
                    self.claim(Purpose::Failed, end_bits, None);
                }
                (State::Failed, Purpose::Unparsed)
            }
        };
        while let Some(frame) = self.frames.pop() {
            self.abandon(frame, state, rest);
        }
        self.claim_rest(rest);
        self.model.rows.retain(|row| !(matches!(row.kind, Kind::Span(_)) && row.bits.is_empty()));
        self.model
    }

    fn happened(&mut self, happening: Happening<'_>, reader: &Reader<'_>) {
        let position_bits = self.view.offset_bits + reader.position_bits as u64;
        let (ended, untried) = (self.ended.take(), self.untried.take());
        self.is_least_first = reader.bit_order == BitOrder::LeastSignificantBitFirst;
        match happening {
            Happening::Begin { site, type_name, index, is_hidden, is_calculated } => {
                self.claim(Purpose::Other, position_bits, None);
                let (value, state) = (None, State::Parsed);
                let element =
                    Element { site, index, type_name, value, is_hidden, is_calculated, state };
                let row = self.open(Kind::Element(element));
                self.frames.push(Frame::Element(row));
            }
            Happening::Value(value) => self.set_value(value),
            Happening::Nil => self.element().into_iter().for_each(|it| it.state = State::Nil),
            Happening::End => {
                self.claim(Purpose::Other, position_bits, None);
                if let Some(Frame::Element(row)) = self.frames.pop() {
                    self.close(row);
                }
            }
            Happening::Took(Role::Layer, _) => self.end_layer(position_bits),
            Happening::Took(role, charset) => self.took(role, charset, reader),
            Happening::TookText(charset, trim) => self.took_text(charset, trim, reader),
            Happening::WasPrefix => self.mark_prefix(),
            Happening::Attempt => {
                self.claim(Purpose::Other, position_bits, None);
                let (first_row, start_bits) = (self.model.rows.len(), position_bits);
                let attempt = Attempt { first_row, start_bits, has_failed: false };
                self.frames.push(Frame::Attempt(attempt));
            }
            Happening::Outcome(is_ok) => self.end_attempt(is_ok, reader),
            Happening::Settled(is_kept) => {
                ended.filter(|_| !is_kept).into_iter().for_each(|it| self.omit(it, position_bits));
            }
            Happening::RuledOut => {
                untried
                    .into_iter()
                    .for_each(|it| self.add_rejection(it, Vec::new(), position_bits));
            }
            Happening::EnterLayer => self.enter_layer(reader.data),
            Happening::LeaveLayer => self.leave_layer(position_bits),
        }
    }

    fn is_shown(&self, bits: &Range<u64>) -> bool {
        let window = &self.view.window_bits;
        match bits.is_empty() {
            true => window.start <= bits.start && bits.start <= window.end,
            false => window.start.max(bits.start) < window.end.min(bits.end),
        }
    }

    fn push(&mut self, kind: Kind, bits: Range<u64>) {
        let row = Row { kind, depth: self.depth, space: self.view.space, bits };
        self.size_bytes += row.size_bytes();
        self.model.rows.push(row);
    }

    /// Removes the rows from `first` on.
    fn take_rows(&mut self, first: usize) -> Vec<Row> {
        let rows: Vec<_> = self.model.rows.drain(first..).collect();
        self.size_bytes -= rows.iter().map(Row::size_bytes).sum::<usize>();
        rows
    }

    /// Adds a row that the next are children of, and gives its number.
    fn open(&mut self, kind: Kind) -> usize {
        self.push(kind, self.view.cursor_bits..self.view.cursor_bits);
        self.depth += 1;
        self.model.rows.len() - 1
    }

    /// Ends a row at the cursor, and drops it if nothing of it is in the window.
    fn close(&mut self, row: usize) {
        self.depth -= 1;
        self.model.rows[row].bits.end = self.view.cursor_bits;
        if row + 1 == self.model.rows.len() && !self.is_shown(&self.model.rows[row].bits) {
            self.take_rows(row);
        }
    }

    fn element_row(&self) -> Option<usize> {
        self.frames.iter().rev().find_map(|frame| match frame {
            Frame::Element(row) => Some(*row),
            _ => None,
        })
    }

    fn element(&mut self) -> Option<&mut Element> {
        match &mut self.element_row().map(|row| &mut self.model.rows[row])?.kind {
            Kind::Element(element) => Some(element),
            _ => None,
        }
    }

    fn set_value(&mut self, value: &dyn std::fmt::Display) {
        let Some(row) = self.element_row() else { return };
        if self.is_shown(&(self.model.rows[row].bits.start..self.view.cursor_bits))
            && let Some(element) = self.element()
        {
            element.state = State::Parsed;
            self.size_bytes += element.value.insert(text::excerpt(value)).len();
        }
    }

    /// Accounts for the bits from the cursor to `end_bits`, or gives back those beyond it.
    fn claim(&mut self, purpose: Purpose, end_bits: u64, text: Option<(&Reader<'_>, Charset)>) {
        let bits = self.view.cursor_bits..end_bits;
        if bits.is_empty() {
            return self.rewind(end_bits);
        }
        self.view.cursor_bits = end_bits;
        if !self.is_shown(&bits) {
            return;
        }
        let text = text.map(|(reader, charset)| {
            let (bits, window) = (self.in_reader(&bits), self.in_reader(&self.view.window_bits));
            let mut text = text::decode(reader, bits, window, charset);
            text.start_bits += self.view.offset_bits;
            text
        });
        self.push(Kind::Span(Span { purpose, is_least_first: self.is_least_first, text }), bits);
    }

    fn claim_rest(&mut self, purpose: Purpose) {
        self.claim(purpose, self.model.spaces[self.view.space].length_bytes * 8, None);
    }

    fn in_reader(&self, bits: &Range<u64>) -> Range<usize> {
        let convert = |bits: u64| bits.saturating_sub(self.view.offset_bits) as usize;
        convert(bits.start)..convert(bits.end)
    }

    /// Cuts the rows that go beyond `position_bits`, such as a separator that nothing follows.
    fn rewind(&mut self, position_bits: u64) {
        if mem::replace(&mut self.view.cursor_bits, position_bits) <= position_bits {
            return;
        }
        let (space, depth) = (self.view.space, self.depth);
        let siblings = self.model.rows.iter_mut().rev().take_while(|row| row.depth >= depth);
        let mut children = Vec::new();
        for row in siblings.filter(|row| row.space == space) {
            if row.depth > depth {
                children.push(row);
            } else if matches!(row.kind, Kind::Rejected { .. }) {
                children.clear();
            } else if row.bits.end <= position_bits {
                break;
            } else {
                for Row { bits, .. } in children.drain(..).chain([row]) {
                    *bits = bits.start.min(position_bits)..bits.end.min(position_bits);
                }
            }
        }
    }

    fn took(&mut self, role: Role, charset: Option<Charset>, reader: &Reader<'_>) {
        let end_bits = self.view.offset_bits + reader.position_bits as u64;
        // A delimiter is aligned as its encoding demands, in the step that takes it.
        let alignment_bits = charset.map_or(1, |it| it.encoding.alignment_bits() as u64);
        let start_bits = self.view.cursor_bits.next_multiple_of(alignment_bits);
        self.claim(Purpose::Parsed(Role::Alignment), start_bits.min(end_bits), None);
        self.claim(Purpose::Parsed(role), end_bits, charset.map(|it| (reader, it)));
    }

    fn took_text(&mut self, charset: Charset, trim: Trim, reader: &Reader<'_>) {
        self.model.charset = Some(charset);
        let (offset_bits, text) = (self.view.offset_bits, Some((reader, charset)));
        let bits = self.view.cursor_bits..offset_bits + reader.position_bits as u64;
        if !bits.is_empty() && self.is_shown(&bits) {
            let value = text::unpadded(reader, self.in_reader(&bits), charset, trim);
            self.claim(Purpose::Padding, offset_bits + value.start as u64, text);
            self.claim(Purpose::Parsed(Role::Value), offset_bits + value.end as u64, text);
        }
        self.claim(Purpose::Padding, bits.end, text);
    }

    fn mark_prefix(&mut self) {
        let Some(first) = self.element_row() else { return };
        for row in &mut self.model.rows[first..] {
            if let Kind::Span(span) = &mut row.kind
                && matches!(span.purpose, Purpose::Parsed(Role::Value) | Purpose::Padding)
            {
                span.purpose = Purpose::Prefix;
            }
        }
    }

    /// A fault skips the events that would have closed what is open inside the attempt.
    fn end_attempt(&mut self, is_ok: bool, reader: &Reader<'_>) {
        let mut inside = self.frames.iter().rev().take_while(|it| !matches!(it, Frame::Attempt(_)));
        let position_bits = self.view.offset_bits + reader.position_bits as u64;
        if !inside.any(|it| matches!(it, Frame::Layer(..))) && position_bits > self.view.cursor_bits
        {
            self.claim(if is_ok { Purpose::Other } else { Purpose::Failed }, position_bits, None);
        }
        while let Some(frame) = self.frames.pop() {
            if let Frame::Attempt(attempt) = frame {
                self.ended = Some(Attempt { has_failed: !is_ok, ..attempt });
                return;
            }
            self.abandon(frame, State::Failed, Purpose::Unparsed);
        }
    }

    /// Closes what was not parsed to its end.
    fn abandon(&mut self, frame: Frame, state: State, rest: Purpose) {
        match frame {
            Frame::Element(row) => {
                if let Kind::Element(element) = &mut self.model.rows[row].kind {
                    element.state = state;
                }
                self.close(row);
            }
            Frame::Attempt(_) => {}
            Frame::Layer(outer, None) => self.view.offset_bits = outer.offset_bits,
            Frame::Layer(outer, Some(row)) => {
                // Having left the layer, the parser may yet fail to find its end.
                if self.view.space != outer.space {
                    self.claim_rest(rest);
                }
                self.view = outer;
                self.close_layer(row);
            }
        }
    }

    fn backtrack(&mut self, position_bits: u64, reason: &Error) {
        let is_same = |known: &Error| {
            (known.attempt_bits(), known.position_bits(), known.path(), known.message())
                == (reason.attempt_bits(), reason.position_bits(), reason.path(), reason.message())
        };
        let cause = self.causes.iter().position(is_same);
        let (path, message) = (reason.path().to_owned(), reason.message().to_owned());
        let rejection = Kind::Rejected { path, message, cause };
        // An attempt that nothing decides on, as at a terminator, may have come just before.
        match self.ended.take().filter(|attempt| position_bits <= attempt.start_bits) {
            Some(attempt) => {
                let mut rows = self.take_rows(attempt.first_row);
                if cause.is_none() && rows.iter().all(|row| row.bits.is_empty()) {
                    rows.clear();
                }
                self.add_rejection(rejection, rows, position_bits);
            }
            None if cause.is_some() => self.add_rejection(rejection, Vec::new(), position_bits),
            // Every optional element after the last separator is rejected so, which says nothing.
            None => self.untried = Some(rejection),
        }
    }

    fn add_rejection(&mut self, rejection: Kind, rows: Vec<Row>, position_bits: u64) {
        let bits = position_bits..self.view.cursor_bits.max(position_bits);
        self.rewind(position_bits);
        if !rows.is_empty() || self.is_shown(&bits) {
            self.push(rejection, bits);
            self.size_bytes += rows.iter().map(Row::size_bytes).sum::<usize>();
            self.model.rows.extend(rows.into_iter().map(|row| Row { depth: row.depth + 1, ..row }));
        }
    }

    /// Ends an attempt that adds nothing to the infoset, though nothing was wrong with it.
    fn omit(&mut self, attempt: Attempt, position_bits: u64) {
        let end_bits = self.view.cursor_bits;
        if end_bits == attempt.start_bits || position_bits < end_bits {
            self.take_rows(attempt.first_row);
            self.view.cursor_bits = attempt.start_bits;
            return self.rewind(position_bits.min(attempt.start_bits));
        }
        // It keeps its initiator and its terminator.
        for row in &mut self.model.rows[attempt.first_row..] {
            if let Kind::Element(element) = &mut row.kind
                && (element.state == State::Failed || !attempt.has_failed)
            {
                element.state = State::Omitted;
            }
        }
    }

    fn enter_layer(&mut self, content: &[u8]) {
        self.claim(
            Purpose::Parsed(Role::Alignment),
            self.view.cursor_bits.next_multiple_of(8),
            None,
        );
        let outer = self.view.clone();
        // Content that is the data itself, as under a checksum, is shown in its place.
        let offset_bytes = content.as_ptr().addr().wrapping_sub(outer.addresses.start);
        if offset_bytes as u64 == outer.cursor_bits / 8
            && offset_bytes + content.len() <= outer.addresses.len()
        {
            self.view.offset_bits = outer.cursor_bits;
            return self.frames.push(Frame::Layer(outer, None));
        }
        let number = self.model.spaces.len();
        let row = self.open(Kind::Layer(number));
        let origin_bytes = outer.origin_bytes + outer.cursor_bits / 8;
        let (space, view) = open_space(number, content, origin_bytes, &self.window_bytes);
        self.size_bytes += space.bytes.len();
        self.model.spaces.push(space);
        self.view = view;
        self.frames.push(Frame::Layer(outer, Some(row)));
    }

    /// The frame stays open, since only the next event tells where the layer ends.
    fn leave_layer(&mut self, position_bits: u64) {
        self.claim(Purpose::Other, position_bits, None);
        if let Some(Frame::Layer(outer, Some(_))) = self.frames.last() {
            let outer = outer.clone();
            self.claim_rest(Purpose::Parsed(Role::Unused));
            self.view = outer;
        } else if let Some(Frame::Layer(outer, None)) = self.frames.last() {
            self.view.offset_bits = outer.offset_bits;
        }
    }

    fn end_layer(&mut self, position_bits: u64) {
        if let Some(Frame::Layer(_, Some(row))) = self.frames.pop() {
            self.view.cursor_bits = position_bits;
            self.close_layer(row);
        }
        self.claim(Purpose::Parsed(Role::Layer), position_bits, None);
    }

    /// Drops a layer's content with its row.
    fn close_layer(&mut self, row: usize) {
        let Kind::Layer(space) = self.model.rows[row].kind else { return };
        self.close(row);
        if self.model.rows.len() == row {
            self.size_bytes -=
                self.model.spaces.drain(space..).map(|it| it.bytes.len()).sum::<usize>();
        }
    }
}

/// The space for some data that starts at `origin_bytes`, and the view of all of it.
fn open_space(number: usize, data: &[u8], origin_bytes: u64, window: &Range<u64>) -> (Space, View) {
    let length_bytes = data.len() as u64;
    let [start, end] =
        [window.start, window.end].map(|it| it.saturating_sub(origin_bytes).min(length_bytes));
    let is_outside = window.end <= origin_bytes || window.start > origin_bytes + length_bytes;
    let bytes = data[start as usize..end as usize].to_vec();
    let address = data.as_ptr().addr();
    let view = View {
        space: number,
        addresses: address..address + data.len(),
        offset_bits: 0,
        origin_bytes,
        window_bits: if is_outside { u64::MAX..u64::MAX } else { start * 8..end * 8 },
        cursor_bits: 0,
    };
    (Space { length_bytes, start_bytes: start, bytes }, view)
}
