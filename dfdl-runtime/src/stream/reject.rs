//! Rows that cannot be parsed, and are set aside so that parsing can go on.

use alloc::format;
use alloc::vec::Vec;

use super::batches::Batches;
use super::part::is_same_array;
use super::sites::RowSites;
use crate::error::watch::{Blame, RowAttempt};
use crate::parser::batch_run::{Attempt, Ending};
use crate::parser::rows::Pace;
use crate::{Error, ErrorKind, Options};

/// A reject that is joined from pieces grows to this at most.
const MAX_JOINED_BYTES: usize = 1 << 20;

/// A row, or a message, that does not fit the schema.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct Reject {
    /// Its position among the rows of its array, from 1. Earlier rejects count.
    pub number: u64,
    /// Where it starts in the data, or in the content of the layer that it is in.
    pub offset_bytes: u64,
    /// Why it could not be parsed.
    pub error: Error,
    /// All of it, with the delimiters that go with it.
    pub bytes: Vec<u8>,
}

/// Counts rejects against [`Options::max_rejects`].
pub(super) fn count(counted: &mut u64, reject: Reject, options: &Options) -> Result<Reject, Error> {
    *counted += 1;
    match options.max_rejects {
        Some(max) if *counted > max => {
            let error =
                Error::new(ErrorKind::Limit, format!("the bad rows exceed max_rejects, {max}"));
            Err(error.at_bits(reject.offset_bytes * 8).caused_by(alloc::vec![reject.error]))
        }
        _ => Ok(reject),
    }
}

/// The error for an element whose bad occurrences cannot be told from what follows them.
pub(super) fn endless(name: &str) -> Error {
    let message = format!(
        "a bad `{name}` cannot be set aside, as the schema does not show where it ends: \
         it needs a length, a length prefix, a terminator or a separator"
    );
    Error::new(ErrorKind::Schema, message)
}

/// The rejects of one document.
pub(super) struct Rejects {
    pub site: u32,
    /// How long the next batch is to be. One that ends in a bad row is parsed three times.
    pub stride_bytes: u64,
    count: u64,
    /// The latest, which the next piece of bad data may yet be a part of.
    open: Option<Reject>,
    ready: Option<Result<Reject, Error>>,
    /// The error of the document, if the rejects since the last good row may be a bad trailer.
    doubted: Option<Error>,
}

impl Rejects {
    pub fn take_ready(&mut self) -> Option<Result<Reject, Error>> {
        self.ready.take()
    }

    pub fn take_doubted(&mut self) -> Option<Error> {
        self.doubted.take()
    }

    /// Notes that good data has been delivered.
    pub fn note_batch(&mut self) {
        (self.doubted, self.stride_bytes) = (None, self.stride_bytes.saturating_mul(2));
    }

    pub fn has_open(&self) -> bool {
        self.open.is_some()
    }

    /// Whether what follows can change nothing about the rejects so far.
    pub fn is_settled(&self) -> bool {
        self.open.is_none() && self.doubted.is_none()
    }

    /// Makes the latest reject ready.
    pub fn close(&mut self, options: &Options) {
        if let Some(reject) = self.open.take() {
            self.ready = Some(count(&mut self.count, reject, options));
        }
    }
}

impl Batches {
    /// Sets aside the bad rows of the array that `sites` lead to.
    ///
    /// # Errors
    ///
    /// If the schema does not show where such a row ends.
    pub fn set_aside_rows(&mut self, sites: &[u32]) -> Result<(), Error> {
        let site = sites.last().copied().unwrap_or_default();
        let is_open = |&site: &u32| self.sites.has(site, RowSites::OPEN | RowSites::ARRAY);
        let name = self.schema.sites.get(site as usize).map_or("", |it| it.0);
        if !self.sites.has(site, RowSites::ARRAY) || !sites.iter().all(is_open) {
            let message = format!(
                "a bad `{name}` cannot be set aside, as that is no long array that is read in \
                 batches; `dfdl check --streaming` lists those that are held whole"
            );
            return Err(Error::new(ErrorKind::Schema, message));
        }
        if !self.sites.has(site, RowSites::ENDS) {
            return Err(endless(name));
        }
        self.keep_rows_whole(sites);
        let (open, ready, doubted) = (None, None, None);
        self.rejects =
            Some(Rejects { site, stride_bytes: u64::MAX, count: 0, open, ready, doubted });
        Ok(())
    }

    /// Sets `row` aside if it is to blame for `failure`, or delivers the rows before it first.
    pub(super) fn set_aside(
        &mut self,
        attempt: &mut Attempt<'_>,
        row: &RowAttempt,
        failure: &Error,
    ) -> Option<Ending> {
        let (last, above) = row.path.split_last()?;
        let is_nested = above.iter().any(|stop| self.sites.has(stop.site, RowSites::ARRAY));
        let Blame { error, extent, is_doubtful } = row.blame(failure, is_nested)?;
        let tape = row.tape?;
        let is_paused_there = self.levels.last().is_some_and(|level| {
            (level.tape, level.position_bits) == (tape, row.boundary_bits)
                && is_same_array(&level.path, &row.path)
        });
        if !is_paused_there {
            return self.deliver_before(attempt, Pace::Before(last.site, tape, row.boundary_bits));
        }
        let (tape, rejects) = (self.feed.tape(tape), self.rejects.as_mut()?);
        let range =
            tape.index_of(row.shown_bits / 8)..tape.index_of(extent.shown_end_bits.div_ceil(8));
        let (offset_bytes, bytes) = (row.shown_bits / 8, &tape.bytes[range]);
        // With a delimiter that is used inside a row too, what does not even start like a row is
        // more of the one before.
        let is_piece = self.sites.has(last.site, RowSites::SHARES_END)
            && error.furthest_bits() <= row.start_bits + 8;
        let open = rejects.open.as_mut().filter(|it| is_piece && it.bytes.len() < MAX_JOINED_BYTES);
        let is_new = open.map(|open| open.bytes.extend(bytes)).is_none();
        if is_new {
            let number = self.levels.last()?.path.last()?.index as u64 + 1;
            rejects.close(&self.options);
            rejects.open = Some(Reject { number, offset_bytes, error, bytes: bytes.into() });
        }
        if is_doubtful {
            rejects.doubted.get_or_insert_with(|| failure.clone());
        }
        rejects.stride_bytes = 1024;
        self.skip_row(extent.end_bits, is_new);
        Some(Ending::SetAside)
    }

    fn deliver_before(&mut self, attempt: &mut Attempt<'_>, pace: Pace) -> Option<Ending> {
        match self.deliver(attempt, pace) {
            Ending::Failed(_) => None,
            ending => Some(ending),
        }
    }
}
