//! Unparses a document's last array a batch at a time.
//!
//! Each batch is an ordinary unparse, of the header and some items. On reaching the array it takes
//! up the state in which the batch before ended, and only what follows is kept.

use super::passes::Unknowns;
use super::separators::Progress;
use super::{SeparatorWriter, Unparser};
use crate::bits::BitOrder;

/// The state after a batch.
#[derive(Debug, Clone, Copy, Default)]
pub(crate) struct Carry {
    /// The length of all the output so far.
    pub position_bits: u64,
    /// The last byte, if the output ends inside it.
    begun_byte: u8,
    bit_order: BitOrder,
    progress: Progress,
    count: usize,
}

/// A batch being unparsed.
#[derive(Debug)]
pub(super) struct Resumption {
    site: u32,
    alignment_bytes: usize,
    is_last: bool,
    /// `None` for the first batch.
    before: Option<Carry>,
    /// Where the output to be kept starts.
    start_bytes: usize,
    after: Carry,
}

/// Which of an array's occurrences are in the value. In an ordinary unparse they all are.
#[derive(Debug, Clone, Copy)]
pub struct Batch {
    /// The index of the first.
    pub first: usize,
    /// Whether no more will follow.
    pub is_last: bool,
    /// Whether it is not known yet how many will.
    pub(super) is_open: bool,
    /// How many of them earlier batches have unparsed, and how many this one goes up to.
    pub skipped: usize,
    pub end: usize,
    /// Whether earlier batches have been in the array.
    pub resumes: bool,
    /// Whether this one ends in it.
    pub pauses: bool,
    /// If so, where it starts in the buffer, and what was unknown there.
    pub(super) start: (usize, Unknowns),
}

impl Batch {
    pub(super) const WHOLE: Self = Self {
        first: 0,
        is_last: true,
        is_open: false,
        skipped: 0,
        end: usize::MAX,
        resumes: false,
        pauses: false,
        start: (0, Unknowns::NONE),
    };

    /// How many occurrences there may be. Too many are refused once it is known how many.
    #[inline]
    pub fn allowed(self, max_occurs: u64) -> u64 {
        if self.is_open { u64::MAX } else { max_occurs }
    }

    /// How many occurrences there must be by the end of this batch.
    #[inline]
    pub fn required<T: Default>(self, min_occurs: T) -> T {
        if self.is_last { min_occurs } else { T::default() }
    }
}

impl Unparser<'_> {
    /// Starts the array at `site`, which is the last thing in a document.
    #[inline]
    pub fn begin_batch(&mut self, site: u32, separators: Option<&SeparatorWriter<'_>>) -> Batch {
        match self.state.batch {
            Some(_) => self.resume(site, separators),
            None => Batch::WHOLE,
        }
    }

    #[cold]
    fn resume(&mut self, site: u32, separators: Option<&SeparatorWriter<'_>>) -> Batch {
        let Some(batch) = self.state.batch.as_mut().filter(|batch| batch.site == site) else {
            return Batch::WHOLE;
        };
        let Some(before) = batch.before else {
            return Batch { is_last: batch.is_last, ..Batch::WHOLE };
        };
        // The position must be that in the whole output, modulo every alignment.
        let (w, alignment_bytes) = (&mut self.writer, batch.alignment_bytes);
        let phase_bytes = (before.position_bits / 8 % alignment_bytes as u64) as usize;
        w.align(alignment_bytes * 8, 0);
        w.fill(phase_bytes * 8, 0);
        batch.start_bytes = w.position_bits() / 8;
        w.array([before.begun_byte]);
        w.rewind_to_order(
            batch.start_bytes * 8 + (before.position_bits % 8) as usize,
            before.bit_order,
        );
        separators.inspect(|it| it.progress.set(before.progress));
        Batch { first: before.count, is_last: batch.is_last, ..Batch::WHOLE }
    }

    /// Ends what [`Self::begin_batch`] began, after `count` occurrences in all.
    #[inline]
    pub fn end_batch(&mut self, site: u32, separators: Option<&SeparatorWriter<'_>>, count: usize) {
        if let Some(batch) = self.state.batch.as_mut().filter(|batch| batch.site == site) {
            batch.after.count = count;
            batch.after.progress = separators.map(|it| it.progress.get()).unwrap_or_default();
        }
    }
}

/// Unparses the header and the items in `value` into `scratch`, and gives the bytes that are new
/// and complete.
#[cfg(feature = "std")]
pub(crate) fn run_batch<'s, T: crate::WriteItems>(
    value: &T,
    scratch: &'s mut alloc::vec::Vec<u8>,
    options: &crate::Options,
    carry: &mut Option<Carry>,
    is_last: bool,
) -> Result<&'s [u8], crate::Error> {
    crate::expr::variable::check_names(options, value.schema())?;
    let (crate::stream::LastArray { site, alignment_bytes, .. }, before) = (T::ARRAY, *carry);
    let (start_bytes, after) = (0, Carry::default());
    scratch.clear();
    let mut u = Unparser::new(scratch, options);
    let batch = Resumption { site, alignment_bytes, is_last, before, start_bytes, after };
    u.state.batch = Some(batch.into());
    let outcome = value.unparse_document(&mut u, options).or_else(|_| {
        u.explain(value.schema(), &mut |u| value.unparse_document(u, options)).map(drop)
    });
    let (start_bytes, after) =
        u.state.batch.take().map_or((0, after), |it| (it.start_bytes, it.after));
    let origin_bits = before.map_or(0, |it| it.position_bits & !7);
    outcome.map_err(|error| error.shift_bits(start_bytes as u64 * 8, origin_bits))?;
    let (end_bits, bit_order) = (u.position_bits(), u.bit_order);
    drop(u);
    let position_bits = origin_bits + (end_bits - start_bytes * 8) as u64;
    let begun_byte = scratch.get(end_bits / 8).copied().unwrap_or(0);
    *carry = Some(Carry { position_bits, begun_byte, bit_order, ..after });
    Ok(&scratch[start_bytes..if is_last { end_bits.div_ceil(8) } else { end_bits / 8 }])
}
