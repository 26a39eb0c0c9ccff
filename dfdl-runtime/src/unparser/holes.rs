//! The rows of earlier batches, which the output of a later one has holes for.

use alloc::boxed::Box;
use alloc::vec::Vec;
use core::fmt::Debug;
use core::ops::Range;

use super::Unparser;
use super::rows::Run;
use crate::Error;
use crate::error::fault::{Fault, fault};
use crate::layer::{Layer, LayerError};
use crate::stream::part::{Stop, is_same_array};

/// Takes the next piece of some bytes.
pub(crate) type Take<'t> = dyn FnMut(&[u8]) -> Result<(), Error> + 't;

/// Keeps output that cannot be written until what comes before it is known.
pub(crate) trait Spool: Debug + Send {
    fn append(&mut self, bytes: &[u8]) -> Result<(), Error>;
    fn read(&mut self, take: &mut Take<'_>) -> Result<(), Error>;
}

/// Bytes that are not in the buffer.
#[derive(Debug, Default)]
pub(crate) struct Stretch {
    pub length_bytes: u64,
    /// `None` if they have been written.
    pub spool: Option<Box<dyn Spool>>,
}

/// What a layer with rows in it has been encoded to.
#[derive(Debug)]
pub(crate) struct Encoded {
    pub path: Vec<Stop>,
    pub stretch: Stretch,
}

/// Whose stretch a hole is for.
#[derive(Debug, Clone, Copy)]
pub(super) enum Owner {
    Level(usize),
    Layer(usize),
}

/// Filler in the buffer. It is not empty, and leaves what follows aligned as the stretch would.
#[derive(Debug, Clone)]
pub(crate) struct Hole {
    pub(super) filler: Range<usize>,
    length_bytes: u64,
    owner: Owner,
}

impl Run {
    fn stretch(&mut self, owner: Owner) -> &mut Stretch {
        match owner {
            Owner::Level(index) => &mut self.levels[index].rows,
            Owner::Layer(index) => &mut self.layers[index].stretch,
        }
    }

    /// How much longer a range of the buffer is than its filler makes it.
    pub fn missing_bytes(&self, range: Range<usize>) -> u64 {
        let inside = self.holes.iter().filter(|hole| range.contains(&hole.filler.start));
        inside.map(|hole| hole.length_bytes - hole.filler.len() as u64).sum()
    }

    /// Gives `take` what a range of `buffer` stands for, less its first `skipped_bytes`. They end
    /// outside any hole, and after each that has no spool.
    pub fn copy(
        &mut self,
        buffer: &[u8],
        range: Range<usize>,
        mut skipped_bytes: u64,
        take: &mut Take<'_>,
    ) -> Result<(), Error> {
        let holes = self.holes.iter().filter(|hole| range.contains(&hole.filler.start));
        let (holes, mut start) = (holes.cloned().collect::<Vec<_>>(), range.start);
        for hole in holes.iter().map(Some).chain([None]) {
            let bytes = &buffer[start..hole.map_or(range.end, |hole| hole.filler.start)];
            take(&bytes[skipped_bytes.min(bytes.len() as u64) as usize..])?;
            skipped_bytes = skipped_bytes.saturating_sub(bytes.len() as u64);
            let Some(hole) = hole else { break };
            if let Some(spool) =
                self.stretch(hole.owner).spool.as_mut().filter(|_| skipped_bytes == 0)
            {
                spool.read(take)?;
            }
            (start, skipped_bytes) =
                (hole.filler.end, skipped_bytes.saturating_sub(hole.length_bytes));
        }
        Ok(())
    }
}

impl Unparser<'_> {
    /// Writes the filler for a stretch, from a byte boundary.
    pub(super) fn leave_hole(&mut self, owner: Owner) {
        let start = self.buffer_bits() / 8;
        let Some(run) = &mut self.state.rows else { return };
        let (length_bytes @ 1.., alignment_bytes) =
            (run.stretch(owner).length_bytes, run.sites.alignment_bytes)
        else {
            return;
        };
        let filler_bytes = 1 + ((length_bytes - 1) % alignment_bytes as u64) as usize;
        run.holes.push(Hole { filler: start..start + filler_bytes, length_bytes, owner });
        self.writer.append(filler_bytes, 0);
    }

    /// Drops the holes in output that has just been discarded.
    #[inline]
    pub(super) fn forget_holes(&mut self) {
        if let Some(run) = &mut self.state.rows {
            let end = self.writer.buffer_bits() / 8;
            run.holes.retain(|hole| hole.filler.start < end);
        }
    }

    /// What the holes add to the length of the output since `start_bits`.
    #[inline]
    pub(super) fn missing_bits(&self, start_bits: usize) -> u64 {
        let Some(run) = &self.state.rows else { return 0 };
        let end_bits = self.buffer_bits();
        8 * run.missing_bytes((end_bits - (self.position_bits() - start_bits)) / 8..end_bits / 8)
    }

    /// Encodes the content of a layer if it has holes, and tells whether it has.
    #[cold]
    pub(super) fn encode_long(
        &mut self,
        site: u32,
        layer: &dyn Layer,
        start_bits: usize,
    ) -> Result<bool, Fault> {
        let (path, end) = (self.state.locator.stops(site), self.buffer_bits() / 8);
        let start = end - (self.position_bits() - start_bits) / 8;
        let Some(run) = self
            .state
            .rows
            .as_mut()
            .filter(|run| run.holes.last().is_some_and(|it| it.filler.start >= start))
        else {
            return Ok(false);
        };
        let known = run.layers.iter().position(|it| is_same_array(&it.path, &path));
        if known.is_none() {
            let stretch = encode(run, self.writer.buffer(), start..end, layer)?;
            run.layers.push(Encoded { path, stretch });
        }
        let owner = Owner::Layer(known.unwrap_or(run.layers.len() - 1));
        self.rewind(start_bits);
        self.forget_holes();
        self.leave_hole(owner);
        Ok(true)
    }
}

fn encode(
    run: &mut Run,
    buffer: &[u8],
    range: Range<usize>,
    layer: &dyn Layer,
) -> Result<Stretch, Fault> {
    let mut encoder = layer.encoder().ok_or(LayerError::new("it cannot be encoded in pieces"))?;
    let (mut spool, mut length_bytes) = ((run.new_spool)(), 0);
    let (mut pending, mut encoded, mut refusal) = (Vec::new(), Vec::new(), None);
    let mut take = |bytes: &[u8], is_last| {
        pending.extend_from_slice(bytes);
        encoded.clear();
        if refusal.is_none() {
            match encoder.encode(&pending, is_last, &mut encoded) {
                Ok(taken_bytes) => drop(pending.drain(..taken_bytes)),
                Err(error) => refusal = Some(error),
            }
        }
        length_bytes += encoded.len() as u64;
        spool.append(&encoded)
    };
    let outcome = run.copy(buffer, range, 0, &mut |bytes| take(bytes, false));
    if let Err(error) = outcome.and_then(|()| take(&[], true)) {
        run.failure = Some(error);
        return Err(fault!(Limit, "the temporary file cannot be used"));
    }
    refusal.map_or(Ok(Stretch { length_bytes, spool: Some(spool) }), |error| Err(error.into()))
}
