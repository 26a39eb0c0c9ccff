//! Unparses the row arrays of a document a batch at a time.
//!
//! Each batch is an ordinary unparse from the root, of a value that has only its own rows. At an
//! array that earlier batches have been in, it leaves a hole for their rows and takes up their state.
//! A count or a length of rows that are still to come waits, as any forward reference does.

use alloc::boxed::Box;
use alloc::vec::Vec;
use core::any::Any;

use super::batch::Batch;
use super::holes::{Encoded, Hole, Owner, Spool, Stretch};
use super::separators::Progress;
use super::{Passes, SeparatorWriter, Unparser};
use crate::Error;
use crate::bits::BitOrder;
use crate::error::fault::{Detail, Fault, fault};
use crate::parser::rows::is_pause;
use crate::stream::part::{Stop, is_same_array, passes_through};
use crate::stream::sites::{Baggage, RowSites};

/// Where a batch has paused in one array.
#[derive(Debug)]
pub(crate) struct Level {
    pub path: Vec<Stop>,
    /// Where the array starts in the buffer, and whether that is where it will start in the end.
    pub start_bits: usize,
    is_placed: bool,
    /// The byte in which the array starts, unless it is that in which the batch paused.
    pub first_byte: Option<u8>,
    /// The whole bytes between the two.
    pub rows: Stretch,
    pub last_byte: u8,
    pub end_bits: usize,
    /// Whether something before the rows is not known yet.
    pub is_provisional: bool,
    bit_order: BitOrder,
    progress: Progress,
    reads: u64,
    baggage: Baggage,
}

/// The state of a document between batches, and of the batch being unparsed.
#[derive(Debug)]
pub(crate) struct Run {
    pub sites: &'static RowSites,
    pub new_spool: fn() -> Box<dyn Spool>,
    pub levels: Vec<Level>,
    pub layers: Vec<Encoded>,
    /// Where this batch is to pause. It is empty for the last.
    pub to: Vec<Stop>,
    pub holes: Vec<Hole>,
    /// How many length prefixes and layers wait for their content.
    pub unfinished: usize,
    /// The level that has just been taken up.
    resumed: usize,
    /// Set once it has paused, unless something in its rows waits.
    pub paused: Option<Level>,
    /// Why a spool failed.
    pub failure: Option<Error>,
}

impl Run {
    pub fn new(sites: &'static RowSites, new_spool: fn() -> Box<dyn Spool>) -> Self {
        let (levels, layers, to, holes) = Default::default();
        Self {
            sites,
            new_spool,
            levels,
            layers,
            to,
            holes,
            unfinished: 0,
            resumed: 0,
            paused: None,
            failure: None,
        }
    }

    /// Forgets what a run has done.
    pub fn restart(&mut self) {
        self.holes.clear();
        (self.unfinished, self.paused) = (0, None);
    }

    fn knows(&self, site: u32) -> bool {
        let mut ends = self.levels.iter().filter_map(|level| level.path.last());
        self.to.iter().any(|stop| stop.site == site) || ends.any(|stop| stop.site == site)
    }
}

impl Unparser<'_> {
    /// Tells which occurrences of the array at `site` the value has.
    #[inline]
    pub fn begin_rows(&mut self, site: u32, separators: Option<&SeparatorWriter<'_>>) -> Batch {
        match &self.state.rows {
            Some(run) if run.knows(site) => self.find_rows(site),
            Some(_) => Batch::WHOLE,
            None => self.begin_batch(site, separators),
        }
    }

    #[cold]
    fn find_rows(&mut self, site: u32) -> Batch {
        let (path, mut batch) = (self.state.locator.stops(site), Batch::WHOLE);
        let Some(run) = &mut self.state.rows else { return batch };
        if let Some(index) = run.levels.iter().position(|it| is_same_array(&it.path, &path)) {
            let stop = run.levels[index].path[path.len() - 1];
            batch = Batch {
                first: stop.first,
                skipped: stop.index - stop.first,
                resumes: true,
                ..batch
            };
            run.resumed = index;
        }
        if passes_through(&run.to, &path) {
            batch = Batch {
                is_last: false,
                is_open: true,
                pauses: run.to.len() == path.len(),
                ..batch
            };
        }
        if batch.pauses {
            batch.end = run.to[path.len() - 1].index - batch.first;
            batch.start = (self.writer.buffer_bits(), self.state.unknowns);
        }
        batch
    }

    /// Stands in for the rows of earlier batches, and takes up their state.
    #[cold]
    pub fn resume_rows(&mut self, separators: Option<&SeparatorWriter<'_>>) -> Result<(), Fault> {
        let (start_bits, is_placed) = (self.buffer_bits(), self.state.unknowns.gaps == 0);
        let Some(run) = &self.state.rows else { return Ok(()) };
        let (owner, level) = (Owner::Level(run.resumed), &run.levels[run.resumed]);
        let period_bits =
            if is_placed && level.is_placed { 8 * run.sites.alignment_bytes } else { 8 };
        if start_bits % period_bits != level.start_bits % period_bits {
            return Err(fault!(
                Limit,
                "rows that were unparsed because they exceeded max_held_bytes have turned out to be aligned otherwise"
            ));
        }
        separators.inspect(|it| it.progress.set(level.progress));
        self.state.reads.set(level.reads);
        let Level { first_byte, last_byte, end_bits, bit_order, .. } = *level;
        if let Some(byte) = first_byte {
            self.writer.continue_byte(byte, 8);
            self.leave_hole(owner);
        }
        self.set_bit_order(bit_order)?;
        self.writer.continue_byte(last_byte, end_bits % 8);
        Ok(())
    }

    /// Notes the state after the rows of `batch`, unless something in them has had to wait.
    #[cold]
    pub fn pause_rows(&mut self, batch: &Batch, separators: Option<&SeparatorWriter<'_>>) {
        let ((start_bits, before), end_bits) = (batch.start, self.buffer_bits());
        let Some(run) = &mut self.state.rows else { return };
        if !self.state.unknowns.adds_nothing_to(before) {
            return;
        }
        run.paused = Some(Level {
            path: run.to.clone(),
            start_bits,
            is_placed: before.gaps == 0,
            first_byte: None,
            rows: Stretch::default(),
            last_byte: 0,
            end_bits,
            is_provisional: before.deferrals > 0 || before.gaps > 0 || run.unfinished > 0,
            bit_order: self.writer.bit_order,
            progress: separators.map(|it| it.progress.get()).unwrap_or_default(),
            reads: self.state.reads.get(),
            baggage: Baggage::default(),
        });
    }

    /// Keeps something for the batch after the one that is pausing.
    #[cold]
    pub fn carry<T: Any + Send + Clone>(&mut self, value: T) {
        if let Some(level) = self.state.rows.as_mut().and_then(|run| run.paused.as_mut()) {
            level.baggage.put(value);
        }
    }

    /// What was kept in this turn by the batch whose array has just been resumed.
    #[cold]
    pub fn carried<T: Any + Clone>(&self, turn: usize) -> Option<T> {
        let run = self.state.rows.as_ref()?;
        run.levels.get(run.resumed)?.baggage.get(turn)
    }

    /// How many items are missing from the start of the array that `sites` lead to. The first of
    /// them is in a type that is being unparsed.
    #[inline]
    pub fn rows_before(&self, sites: &[u32]) -> usize {
        let Some(run) = &self.state.rows else { return 0 };
        self.state.locator.rows_before(run.levels.iter().map(|level| &level.path[..]), sites)
    }

    /// Waits unless the value has the element that `path` leads to through `sites`. With
    /// `needs_all`, it must have the last of its occurrences too.
    #[inline]
    pub fn await_rows(
        &self,
        sites: &[u32],
        needs_all: bool,
        path: &'static str,
    ) -> Result<(), Fault> {
        match &self.state.rows {
            Some(run) if self.is_to_come(&run.to, sites, needs_all) => {
                Err(fault!(Pending, "'{}' is in a later batch", Detail::Static(path)))
            }
            _ => Ok(()),
        }
    }

    fn is_to_come(&self, to: &[Stop], sites: &[u32], needs_all: bool) -> bool {
        let locator = &self.state.locator;
        if !to.iter().any(|stop| locator.are_siblings(stop.site, sites[0])) {
            return false;
        }
        let path = locator.stops_along(sites);
        for (depth, (own, stop)) in path.iter().zip(to).enumerate() {
            match own.site.cmp(&stop.site) {
                core::cmp::Ordering::Equal if depth + 1 == path.len() => return needs_all,
                core::cmp::Ordering::Equal if own.index == stop.index => {}
                order => return order.is_gt(),
            }
        }
        false
    }

    /// Counts a length prefix or a layer that starts, or else one that ends.
    #[inline(always)]
    pub(super) fn note_unfinished(&mut self, starts: bool) {
        if let Some(run) = &mut self.state.rows {
            run.unfinished =
                if starts { run.unfinished + 1 } else { run.unfinished.saturating_sub(1) };
        }
    }
}

impl Passes {
    /// [`Self::again`], for a pass that may have paused. It needs another only if its rows do.
    #[inline]
    pub fn again_after(
        &mut self,
        u: &mut Unparser<'_>,
        outcome: Result<(), Fault>,
    ) -> Result<bool, Fault> {
        match outcome {
            Ok(()) => self.again(u),
            Err(fault)
                if is_pause(&fault)
                    && u.state.rows.as_ref().is_some_and(|it| it.paused.is_none()) =>
            {
                if self.again(u)? { Ok(true) } else { Err(fault) }
            }
            Err(fault) => Err(fault),
        }
    }
}
