//! The data that is at hand of a stream, or of a layer's content.
//!
//! The rows that have been delivered are cut out of the middle. What is before them stays, since
//! each batch parses it again.

use alloc::boxed::Box;
use alloc::vec::Vec;
use core::ops::Range;

use super::part::Stop;
use crate::layer::{Decoder, LayerError};

/// The stretches that have been cut out of some data, in order.
#[derive(Debug, Clone, Default)]
pub(crate) struct Cuts(Vec<Cut>);

#[derive(Debug, Clone, Copy)]
struct Cut {
    /// Where it was in what remains.
    at_bytes: usize,
    length_bytes: u64,
}

impl Cuts {
    /// The position in the stream of one in what remains.
    pub fn in_stream(&self, position_bits: usize) -> u64 {
        let before = self.0.iter().take_while(|cut| cut.at_bytes <= position_bits / 8);
        position_bits as u64 + 8 * before.map(|cut| cut.length_bytes).sum::<u64>()
    }

    /// The reverse. A position that has been cut out becomes that of its cut.
    pub fn in_buffer(&self, mut position_bits: u64) -> usize {
        for cut in &self.0 {
            let at_bits = cut.at_bytes as u64 * 8;
            if position_bits > at_bits {
                position_bits = position_bits.saturating_sub(cut.length_bytes * 8).max(at_bits);
            }
        }
        usize::try_from(position_bits).unwrap_or(usize::MAX)
    }

    /// The bytes around `index`, of `length_bytes` in all, that have no cut among them.
    pub fn stretch_around(&self, index: usize, length_bytes: usize) -> Range<usize> {
        let (before, after) = self.0.split_at(self.0.partition_point(|cut| cut.at_bytes <= index));
        before.last().map_or(0, |cut| cut.at_bytes)
            ..after.first().map_or(length_bytes, |cut| cut.at_bytes)
    }

    fn add(&mut self, range: Range<usize>) {
        let is_inside = |cut: &mut Cut| (range.start..=range.end).contains(&cut.at_bytes);
        let joined: u64 = self.0.extract_if(.., is_inside).map(|cut| cut.length_bytes).sum();
        let index = self.0.partition_point(|cut| cut.at_bytes < range.start);
        self.0[index..].iter_mut().for_each(|cut| cut.at_bytes -= range.len());
        self.0.insert(
            index,
            Cut { at_bytes: range.start, length_bytes: joined + range.len() as u64 },
        );
    }
}

/// Tells tapes apart. That of the stream itself is the default.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub(crate) struct TapeId(pub u64);

#[derive(Debug, Default)]
pub(crate) struct Tape {
    pub id: TapeId,
    pub bytes: Vec<u8>,
    pub cuts: Cuts,
    pub has_ended: bool,
    pub source: Option<Source>,
}

/// The layer whose content a tape is.
#[derive(Debug)]
pub(crate) struct Source {
    /// The elements around the layer, and then its sequence.
    pub path: Vec<Stop>,
    pub parent: TapeId,
    /// Where in the parent it starts, and where the box around it ends.
    pub input_bytes: Range<u64>,
    /// How far the parent had got when the layer was reached.
    pub pinned_bytes: u64,
    pub decoder: Box<dyn Decoder>,
    pub consumed_bytes: u64,
    /// The places at which the layer can end: the length of the content, and that of the input.
    pub ends: Vec<(u64, u64)>,
    pub failure: Option<LayerError>,
}

impl Tape {
    /// How much of the stream has come.
    pub fn end_bytes(&self) -> u64 {
        self.cuts.in_stream(self.bytes.len() * 8) / 8
    }

    pub fn index_of(&self, position_bytes: u64) -> usize {
        (self.cuts.in_buffer(position_bytes.saturating_mul(8)) / 8).min(self.bytes.len())
    }

    /// Cuts out as much of a stretch of the stream as leaves the rest aligned as it was.
    pub fn cut(&mut self, stretch: Range<u64>, alignment_bytes: usize) {
        let start = self.index_of(stretch.start);
        // The last byte stays, so that no position at which parsing goes on is that of a cut.
        let length_bytes = self.index_of(stretch.end.saturating_sub(1)).saturating_sub(start);
        let end = start + length_bytes - length_bytes % alignment_bytes;
        if end > start {
            self.bytes.drain(start..end);
            self.cuts.add(start..end);
        }
    }

    /// Goes on shortly before a position that has not come yet, as if the rest had been cut out.
    pub fn skip_to(&mut self, position_bytes: u64, alignment_bytes: usize) {
        let gap_bytes = position_bytes.saturating_sub(1).saturating_sub(self.end_bytes());
        let length_bytes = gap_bytes - gap_bytes % alignment_bytes as u64;
        if length_bytes > 0 {
            self.cuts.0.push(Cut { at_bytes: self.bytes.len(), length_bytes });
        }
    }

    /// How much input a layer has taken if `parsed_bytes` of its content were parsed. `None` if
    /// that is not known yet.
    pub fn taken_bytes(&self, parsed_bytes: u64) -> Option<u64> {
        let source = self.source.as_ref()?;
        if source.decoder.keeps_positions() {
            return Some(parsed_bytes);
        }
        let &(content_bytes, _) = source.ends.iter().find(|end| end.0 >= parsed_bytes)?;
        // Empty members go with the one before them.
        let is_settled = self.has_ended || self.end_bytes() > content_bytes;
        source
            .ends
            .iter()
            .rfind(|end| end.0 == content_bytes)
            .map(|end| end.1)
            .filter(|_| is_settled)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn positions_keep_their_meaning_through_cuts() {
        let mut tape = Tape { bytes: (0..100).collect(), ..Tape::default() };
        for (stretch, alignment_bytes) in [(10..21, 1), (60..72, 4), (10..41, 1), (5..81, 2)] {
            tape.cut(stretch.clone(), alignment_bytes);
            assert!(tape.bytes.contains(&(stretch.end as u8 - 1)) && tape.end_bytes() == 100);
            for (index, &byte) in tape.bytes.iter().enumerate() {
                assert_eq!(tape.cuts.in_stream(index * 8 + 3), u64::from(byte) * 8 + 3);
                assert_eq!(tape.index_of(byte.into()), index);
            }
        }
        assert_eq!(tape.bytes.len(), 26);
    }
}
