//! Where a batch has paused in one array.

use alloc::vec::Vec;

use super::delimiters::Progress;
use crate::bits::BitOrder;
use crate::stream::part::Stop;
use crate::stream::sites::Baggage;
use crate::stream::tape::TapeId;

/// No file is so long that a position in it exceeds this, so sums of such cannot overflow.
const MAX_NUMBER: u64 = 1 << 60;

/// The state between two rows. Positions count from the start of the tape's stream.
#[derive(Debug, Clone)]
pub(crate) struct Level {
    pub path: Vec<Stop>,
    pub tape: TapeId,
    /// Where the array starts.
    pub start_bits: u64,
    /// How far the tape had got when the array was reached. What came before may have looked that far.
    pub pinned_bytes: u64,
    pub position_bits: u64,
    /// The occurrences gone by, absent ones included.
    pub passed: u64,
    pub(super) progress: Progress,
    pub(super) bit_order: BitOrder,
    pub(super) is_in_run: bool,
    pub(super) reads: u64,
    pub(super) unresolved: u32,
    pub(super) baggage: Baggage,
}

impl Level {
    /// Goes on to `end_bits`, past one more row if `is_new`.
    pub fn skip_row(&mut self, end_bits: u64, is_new: bool) {
        self.pass(is_new.into(), 0);
        (self.position_bits, self.progress) = (end_bits, Progress::STARTED);
    }

    /// Goes past some rows of one size.
    pub fn pass(&mut self, rows: u64, row_bits: u64) {
        self.position_bits += rows * row_bits;
        self.add(rows, rows as usize);
    }

    /// The occurrences gone by, and those of them that were present.
    pub fn count(&self) -> (u64, usize) {
        (self.passed, self.path.last().map_or(0, |stop| stop.index))
    }

    /// Corrects the counts, which were taken up from `guessed` and not from `actual`.
    pub fn recount(&mut self, guessed: &Self, actual: &Self) {
        let (guessed, actual) = (guessed.count(), actual.count());
        self.add(actual.0.wrapping_sub(guessed.0), actual.1.wrapping_sub(guessed.1));
    }

    fn add(&mut self, passed: u64, present: usize) {
        self.passed = self.passed.wrapping_add(passed);
        if let Some(stop) = self.path.last_mut() {
            stop.index = stop.index.wrapping_add(present);
            stop.first = stop.first.wrapping_add(present);
        }
    }

    /// Whether the next row would be parsed as it is after `other`, but for its index.
    pub fn has_state_of(&self, other: &Self) -> bool {
        self.position_bits == other.position_bits && self.state() == other.state()
    }

    fn state(&self) -> [u64; 3] {
        let Progress { started, ends_empty, spare_bits } = self.progress;
        let is_lsbf = self.bit_order == BitOrder::LeastSignificantBitFirst;
        let flags = [started, ends_empty, is_lsbf, self.is_in_run, spare_bits.is_some()];
        let flags = flags.into_iter().rev().fold(0, |flags, flag| flags << 1 | u64::from(flag));
        [flags, self.reads, self.unresolved.into()]
    }

    /// Appends it as numbers, if they can hold all of it.
    pub fn put(&self, out: &mut Vec<u64>) -> Option<()> {
        let Self { start_bits, pinned_bytes, position_bits, passed, ref path, .. } = *self;
        out.extend(self.state());
        out.extend([start_bits, pinned_bytes, position_bits, passed, path.len() as u64]);
        out.extend(path.iter().flat_map(|it| [it.site.into(), it.index as u64, it.first as u64]));
        (self.baggage.is_empty() && self.progress.spare_bits.is_none()).then_some(())
    }

    /// Takes one from the front of `numbers`.
    pub fn take(numbers: &mut &[u64]) -> Option<Self> {
        let (&[flags, reads, unresolved, ref own @ ..], rest) = numbers.split_first_chunk::<8>()?;
        let [start_bits, pinned_bytes, position_bits, passed, depth] = *own;
        let (path, rest) = rest.split_at_checked(usize::try_from(depth).ok()?.checked_mul(3)?)?;
        if depth == 0 || own.iter().chain(path).any(|&number| number > MAX_NUMBER) {
            return None;
        }
        *numbers = rest;
        let stop = |&[site, index, first]: &[u64; 3]| {
            let (index, first) = (index.try_into().ok()?, first.try_into().ok()?);
            Some(Stop { site: site.try_into().ok()?, index, first })
        };
        let [started, ends_empty, is_lsbf, is_in_run] = [1, 2, 4, 8].map(|bit| flags & bit != 0);
        Some(Self {
            path: path.as_chunks().0.iter().map(stop).collect::<Option<_>>()?,
            tape: TapeId::default(),
            start_bits,
            pinned_bytes,
            position_bits,
            passed,
            progress: Progress { started, ends_empty, spare_bits: None },
            bit_order: if is_lsbf {
                BitOrder::LeastSignificantBitFirst
            } else {
                BitOrder::default()
            },
            is_in_run,
            reads,
            unresolved: unresolved.try_into().ok()?,
            baggage: Baggage::default(),
        })
    }
}
