//! Parsing rows in a layer, whose content is decoded onto a tape of its own as it is needed.

use alloc::vec::Vec;

use super::Parser;
use super::rows::{PAUSE, Window};
use crate::bits::Reader;
use crate::error::fault::Fault;
use crate::layer::{Decoded, Layer, LayerError};
use crate::stream::part::{Stop, is_same_array};
use crate::stream::tape::{Cuts, Source, Tape};

/// What a layer's content is parsed from.
enum Content<'a> {
    Whole(Decoded<'a>),
    Tape(usize),
}

/// The state outside a tape.
struct Outside<'a> {
    reader: Reader<'a>,
    window: Window,
    cuts: Cuts,
    is_partial: bool,
    unreached_bits: core::ops::Range<usize>,
}

impl<'a> Parser<'a> {
    /// [`Self::layer`], for one that has rows in it.
    #[inline]
    pub fn long_layer(
        &mut self,
        site: u32,
        layer: &mut impl Layer,
        parse: impl FnOnce(&mut Parser<'_>) -> Result<(), Fault>,
    ) -> Result<(), Fault> {
        match self.find_content(site, layer)? {
            Content::Whole(decoded) => self.parse_decoded(site, layer, decoded, parse),
            Content::Tape(index) => {
                let outside = self.enter_tape(index);
                let outcome = parse(self);
                self.leave_tape(site, outside, outcome)
            }
        }
    }

    /// Pauses to ask for a tape if the content is long.
    fn find_content(&mut self, site: u32, layer: &mut dyn Layer) -> Result<Content<'a>, Fault> {
        self.align(8)?;
        let path = self.tape().map(|_| self.state.locator.stops(site)).unwrap_or_default();
        let run = self.state.rows.as_ref().filter(|run| !path.is_empty() && run.is_open(&path));
        let (Some(run), Some(parent)) = (run, self.tape()) else {
            return self.decode(layer).map(Content::Whole);
        };
        if self.is_starved() {
            return Err(PAUSE);
        }
        let start_bytes = self.stream_bits(self.position_bits) / 8;
        let is_own = |it: &Source| {
            (it.parent, it.input_bytes.start) == (parent.id, start_bytes)
                && is_same_array(&it.path, &path)
        };
        if let Some(index) = self.tapes.iter().position(|it| it.source.as_ref().is_some_and(is_own))
        {
            let failure = self.tapes[index].source.as_ref().and_then(|it| it.failure);
            return failure.map_or(Ok(Content::Tape(index)), |error| Err(error.into()));
        }
        let in_box = |stop: &Stop| {
            run.box_ends
                .iter()
                .find(|end| (end.0, end.1) == (stop.site, parent.id))
                .map(|end| end.2)
        };
        let end_bits = match self.is_limit_open() {
            true => path.iter().filter_map(in_box).min().unwrap_or(u64::MAX),
            false => self.stream_bits(self.limit_bits),
        };
        // What is small enough to be held needs no tape.
        let hold_bytes = (run.hold_bits / 8) as u64;
        let has_cut = self.stream_distance(self.position_bits, self.limit_bits)
            > self.remaining_bits() as u64;
        let left_bytes = self.state.decoded_bytes_left;
        self.state.decoded_bytes_left = left_bytes.min(hold_bytes);
        let outcome = self.decode(layer);
        let spent_bytes = left_bytes.min(hold_bytes) - self.state.decoded_bytes_left;
        self.state.decoded_bytes_left = left_bytes - spent_bytes;
        let too_large = Fault::from(LayerError::too_large(hold_bytes as usize));
        let is_long = match &outcome {
            Err(fault) if *fault == too_large => true,
            Ok(decoded) if decoded.may_go_on() && self.can_input_grow() => {
                decoded.content.len() as u64 >= hold_bytes
            }
            _ => self.is_starved() && self.remaining_bits() as u64 / 8 >= hold_bytes,
        };
        // What was held when it was first reached must be held in every batch.
        let decoder = layer.decoder(self.takes_one_member()).filter(|_| is_long && !has_cut);
        let (Some(decoder), Some(run)) = (decoder, &mut self.state.rows) else {
            let is_limited = outcome.as_ref().is_err_and(|fault| *fault == too_large);
            return if is_limited { self.decode(layer) } else { outcome }.map(Content::Whole);
        };
        run.opened = Some(Source {
            path,
            parent: parent.id,
            input_bytes: start_bytes..end_bits / 8,
            // A cut at its very start would move the layer.
            pinned_bytes: parent.end_bytes().max(start_bytes + 1),
            decoder,
            consumed_bytes: 0,
            ends: Vec::new(),
            failure: None,
        });
        Err(PAUSE)
    }

    fn enter_tape(&mut self, index: usize) -> Outside<'a> {
        let tape = &self.tapes[index];
        let mut reader = Reader::new(&tape.bytes, usize::MAX);
        (reader.bit_order, reader.is_open) = (self.bit_order, !tape.has_ended);
        reader.set_work_limit(self.work_left());
        let due_bits = self.state.rows.as_ref().map_or(usize::MAX, |run| run.due_bits(0));
        let window = Window { tape: Some(index), due_bits, floor_bits: 0 };
        Outside {
            reader: core::mem::replace(&mut self.reader, reader),
            window: core::mem::replace(&mut self.state.window, window),
            cuts: self.state.locator.enter_layer(&tape.cuts),
            is_partial: core::mem::replace(&mut self.state.is_partial, !tape.has_ended),
            unreached_bits: core::mem::take(&mut self.state.unreached_bits),
        }
    }

    fn leave_tape(
        &mut self,
        site: u32,
        outside: Outside<'a>,
        outcome: Result<(), Fault>,
    ) -> Result<(), Fault> {
        let Some(tape) = self.tape() else { return outcome };
        if self.is_starved() {
            self.ask_for_more(tape, self.stream_bits(self.needed_bits()).div_ceil(8));
        }
        let parsed_bytes = self.stream_bits(self.position_bits).div_ceil(8);
        let inner = core::mem::replace(&mut self.reader, outside.reader);
        self.reader.set_work_limit(inner.work_left());
        let has_delivered = self.state.window.floor_bits > 0;
        (self.state.window, self.state.is_partial) = (outside.window, outside.is_partial);
        self.state.unreached_bits = outside.unreached_bits;
        if has_delivered {
            self.state.window.floor_bits = self.position_bits + 1;
        }
        self.state.locator.leave_layer(outside.cuts, self.reader.position_bits);
        outcome?;
        self.at(site);
        let (Some(source), Some(parent)) = (&tape.source, self.tape()) else { return Ok(()) };
        let Some(taken_bytes) = tape.taken_bytes(parsed_bytes) else {
            self.ask_for_more(tape, 0);
            return Err(PAUSE);
        };
        source
            .decoder
            .check_end(parsed_bytes, tape.has_ended && parsed_bytes == tape.end_bytes())?;
        let at = |bytes| parent.index_of(source.input_bytes.start + bytes) * 8;
        self.reader.position_bits = at(taken_bytes);
        if !source.decoder.keeps_positions() {
            self.state.unreached_bits = at(taken_bytes)..at(source.consumed_bytes);
        }
        if let Some(run) = &self.state.rows {
            self.state.window.due_bits = run.due_bits(self.reader.position_bits);
        }
        Ok(())
    }

    fn ask_for_more(&mut self, tape: &Tape, needed_bytes: u64) {
        if let Some(run) = &mut self.state.rows {
            run.hungry.get_or_insert((tape.id, needed_bytes));
        }
    }
}
