//! Fills the tapes of a stream from its reader, and those of its layers from their parents.

use alloc::vec::Vec;
use std::io::{self, Read};

use super::tape::{Source, Tape, TapeId};
use crate::layer::{LayerError, Progress};
use crate::{Error, Options};

/// How much is read, or given to a decoder, at once.
const STEP_BYTES: usize = 64 << 10;

/// A read of less than this shows that the reader has no more at hand.
const TRICKLE_BYTES: usize = 4096;

/// The tapes of one document. The first is that of the stream, and each comes after its parent.
pub(super) struct Feed {
    pub tapes: Vec<Tape>,
    last_id: TapeId,
    /// What all layers have decoded.
    decoded_bytes: u64,
    /// Whether the last read came short.
    pub is_drained: bool,
    scratch: Vec<u8>,
}

impl Feed {
    pub fn new() -> Self {
        let (tapes, scratch) = (alloc::vec![Tape::default()], alloc::vec![0; STEP_BYTES]);
        Self { tapes, last_id: TapeId::default(), decoded_bytes: 0, is_drained: false, scratch }
    }

    pub fn index(&self, id: TapeId) -> usize {
        self.tapes.iter().position(|tape| tape.id == id).unwrap_or(0)
    }

    pub fn tape(&self, id: TapeId) -> &Tape {
        &self.tapes[self.index(id)]
    }

    pub fn open(&mut self, source: Source) -> TapeId {
        self.last_id.0 += 1;
        self.tapes.push(Tape { id: self.last_id, source: Some(source), ..Tape::default() });
        self.last_id
    }

    /// Makes a tape reach `wanted_bytes`, or just `needed_bytes` if that is all there is for now.
    pub fn fill(
        &mut self,
        reader: &mut dyn Read,
        id: TapeId,
        [needed_bytes, wanted_bytes]: [u64; 2],
        options: &Options,
    ) -> Result<(), Error> {
        let index = self.index(id);
        self.is_drained = false;
        loop {
            let (tape, end_bytes) = (&self.tapes[index], self.tapes[index].end_bytes());
            let has_failed = tape.source.as_ref().is_some_and(|it| it.failure.is_some());
            if tape.has_ended || has_failed || end_bytes >= wanted_bytes.max(needed_bytes) {
                self.is_drained = false;
                return Ok(());
            }
            if self.is_drained && end_bytes >= needed_bytes {
                return Ok(());
            }
            self.step(reader, index, options)?;
        }
    }

    /// Adds something to the tape at `index`, or to one that it is decoded from.
    fn step(
        &mut self,
        reader: &mut dyn Read,
        index: usize,
        options: &Options,
    ) -> Result<(), Error> {
        let Some(parent) = self.tapes[index].source.as_ref().map(|it| self.index(it.parent)) else {
            return self.read(reader);
        };
        let limit_bytes = options.decoded_bytes_limit(self.tapes[0].end_bytes() as usize);
        let (before, after) = self.tapes.split_at_mut(index);
        let (Tape { bytes, cuts, has_ended, source: Some(source), .. }, outer) =
            (&mut after[0], &before[parent])
        else {
            return Ok(());
        };
        if let Some(failure) = outer.source.as_ref().and_then(|it| it.failure) {
            source.failure = Some(failure);
            return Ok(());
        }
        let start = outer.index_of(source.input_bytes.start + source.consumed_bytes);
        let available = &outer.bytes[start..outer.index_of(source.input_bytes.end).max(start)];
        let input = &available[..available.len().min(STEP_BYTES)];
        let is_last = input.len() == available.len()
            && (outer.has_ended || outer.end_bytes() >= source.input_bytes.end);
        let length_bytes = bytes.len();
        let outcome = source.decoder.decode(input, is_last, bytes);
        self.decoded_bytes += (bytes.len() - length_bytes) as u64;
        let progress = match outcome {
            _ if self.decoded_bytes > limit_bytes => {
                Err(LayerError::too_large(limit_bytes as usize))
            }
            Ok(Progress::Took(0)) if bytes.len() > length_bytes => return Ok(()),
            Ok(Progress::Took(0)) if is_last || input.len() == STEP_BYTES => {
                Err(LayerError::truncated())
            }
            Ok(Progress::Took(0)) => return self.step(reader, parent, options),
            outcome => outcome,
        };
        match progress {
            Ok(Progress::Took(taken_bytes)) => source.consumed_bytes += taken_bytes as u64,
            Ok(end @ (Progress::CanEnd(taken_bytes) | Progress::Ended(taken_bytes))) => {
                source.consumed_bytes += taken_bytes as u64;
                source.ends.push((cuts.in_stream(bytes.len() * 8) / 8, source.consumed_bytes));
                *has_ended = matches!(end, Progress::Ended(_));
            }
            Err(failure) => source.failure = Some(failure),
        }
        Ok(())
    }

    fn read(&mut self, reader: &mut dyn Read) -> Result<(), Error> {
        let tape = &mut self.tapes[0];
        match reader.read(&mut self.scratch) {
            Ok(length_bytes) => {
                tape.bytes.extend_from_slice(&self.scratch[..length_bytes]);
                (tape.has_ended, self.is_drained) =
                    (length_bytes == 0, length_bytes < TRICKLE_BYTES);
                Ok(())
            }
            Err(error) if error.kind() == io::ErrorKind::Interrupted => Ok(()),
            Err(error) => Err(error.into()),
        }
    }
}
