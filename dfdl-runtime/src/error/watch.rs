//! What the run that explains an error notes of the last row, so that it can be set aside.

use alloc::vec::Vec;

use crate::stream::part::Stop;
use crate::stream::sites::RowSites;
use crate::stream::tape::TapeId;
use crate::{Error, ErrorKind};

/// Positions count from the start of the stream, or of the layer that the rows are in.
#[derive(Debug)]
pub(crate) struct Watch {
    pub site: u32,
    pub sites: &'static RowSites,
    /// Where the latest row would start, with its separator.
    pub boundary_bits: u64,
    passed: u64,
    pub row: Option<RowAttempt>,
}

#[derive(Debug, Clone, Copy)]
pub(crate) struct Extent {
    /// Where parsing goes on.
    pub end_bits: u64,
    /// Where the bytes of the reject end.
    pub shown_end_bits: u64,
}

#[derive(Debug)]
pub(crate) struct RowAttempt {
    pub path: Vec<Stop>,
    pub tape: Option<TapeId>,
    pub boundary_bits: u64,
    /// Where the bytes of the reject start.
    pub shown_bits: u64,
    pub start_bits: u64,
    pub extent: Option<Extent>,
    /// Where it ended, if it was parsed.
    parsed_bits: Option<u64>,
    /// The latest error inside it.
    error: Option<Error>,
    /// How far whatever was tried in its place got.
    rival_bits: u64,
}

/// A row that is to blame for an error.
pub(crate) struct Blame {
    pub error: Error,
    pub extent: Extent,
    /// Whether it may as well be a trailer that is bad.
    pub is_doubtful: bool,
}

impl RowAttempt {
    pub fn new(
        path: Vec<Stop>,
        tape: Option<TapeId>,
        shown_bits: u64,
        start_bits: u64,
        extent: Option<Extent>,
    ) -> Self {
        let (boundary_bits, parsed_bits, error, rival_bits) = (start_bits, None, None, 0);
        Self {
            path,
            tape,
            boundary_bits,
            shown_bits,
            start_bits,
            extent,
            parsed_bits,
            error,
            rival_bits,
        }
    }

    /// Whether this row is what makes the document fail with `failure`. It is not if something else,
    /// such as a trailer, fits the data there better than a row does.
    pub fn blame(&self, failure: &Error, is_nested: bool) -> Option<Blame> {
        let extent = self.extent.filter(|it| it.end_bits > self.boundary_bits)?;
        if let Some(parsed_bits) = self.parsed_bits {
            let is_short = parsed_bits < extent.end_bits && self.rival_bits < extent.end_bits;
            let inner = self.error.as_ref().filter(|it| it.furthest_bits() > parsed_bits);
            let error = inner.unwrap_or(failure).clone();
            return is_short.then_some(Blame { error, extent, is_doubtful: false });
        }
        let error = self.error.clone()?;
        let own_bits = error.furthest_bits();
        let is_left_over = failure.kind() == ErrorKind::LeftOverData;
        let is_trailer = is_left_over && failure.position_bits() >= Some(extent.end_bits);
        let is_better =
            self.rival_bits > own_bits || is_trailer && (is_nested || own_bits <= self.start_bits);
        let is_doubtful = is_trailer || self.rival_bits > self.start_bits;
        (!is_better).then_some(Blame { error, extent, is_doubtful })
    }
}

impl Watch {
    pub fn new(site: u32, sites: &'static RowSites) -> Self {
        Self { site, sites, boundary_bits: 0, passed: 0, row: None }
    }

    /// Notes the place after `passed` rows. A row that has been taken back leaves it where it was.
    pub fn pass(&mut self, passed: u64, position_bits: u64) {
        let row = self.row.as_mut().filter(|_| passed == self.passed + 1);
        if let Some(row) = row.filter(|row| row.boundary_bits == self.boundary_bits) {
            row.parsed_bits = Some(position_bits);
        }
        (self.passed, self.boundary_bits) = (passed, position_bits);
    }

    pub fn begin(&mut self, row: RowAttempt) {
        self.row = Some(RowAttempt { boundary_bits: self.boundary_bits, ..row });
    }

    /// Notes an error, which is in a row or is not.
    pub fn note(&mut self, error: &Error, is_in_row: bool) {
        match &mut self.row {
            Some(row) if is_in_row && row.parsed_bits.is_none() => row.error = Some(error.clone()),
            Some(row) if !is_in_row => {
                let end_bits = error.position_bits().unwrap_or(0) + error.length_bits();
                row.rival_bits = row.rival_bits.max(end_bits);
            }
            _ => {}
        }
    }
}
