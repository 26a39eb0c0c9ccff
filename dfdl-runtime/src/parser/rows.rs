//! Parses the row arrays of a document a batch at a time.
//!
//! Each batch is an ordinary parse from the root. At an array that earlier batches have been in, it
//! jumps to where they stopped. Once it has gone far enough it pauses between two rows, with a fault
//! that nothing suppresses, and the value is kept as it stands.

use alloc::vec::Vec;
use core::any::Any;

use super::content::Outer;
pub(crate) use super::level::Level;
use super::{Occurs, Parser, Separators};
use crate::delimited::separator::Position;
use crate::error::fault::{Class, Detail, Fault, Reason, fault};
use crate::stream::part::{Stop, is_same_array, passes_through};
use crate::stream::sites::{Baggage, RowSites};
use crate::stream::tape::{Source, Tape, TapeId};

static PAUSED: Reason = Reason { class: Class::Limit, template: "the batch ends here" };

/// Ends a batch.
pub static PAUSE: Fault = Fault { reason: &PAUSED, detail: Detail::None };

static CROSSED: Reason = Reason {
    class: Class::Limit,
    template: "parsing would have to take back rows that were delivered because they exceeded max_held_bytes",
};

/// Going back over rows that have been delivered.
pub(crate) static CROSSING: Fault = Fault { reason: &CROSSED, detail: Detail::None };

pub(crate) fn is_pause(fault: &Fault) -> bool {
    core::ptr::eq(fault.reason, &PAUSED)
}

/// When a batch is to pause.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) enum Pace {
    /// At the first chance after so many bits.
    After(usize),
    /// At the chance of this number, from 1. The chances are counted even if it does not come.
    AtChance(u64),
    /// Before the row at a site and a position, whether or not that could be taken back.
    Before(u32, TapeId, u64),
    Never,
}

/// One batch.
#[derive(Debug)]
pub(crate) struct Run {
    pub sites: &'static RowSites,
    /// The sites on the way to the one array whose rows are wanted, or none for every array.
    pub only: Vec<u32>,
    /// In the order of the data.
    pub levels: Vec<Level>,
    /// How many of them have been reached.
    pub resumed: usize,
    pub pace: Pace,
    pub hold_bits: usize,
    /// Where in the first tape the batch is due to pause at the latest, and holds nothing more.
    pub stop_bits: usize,
    /// The array whose bad rows are set aside.
    pub rejecting: Option<u32>,
    pub chances: u64,
    pub paused: Option<Level>,
    /// The tape that has run out, and how far it must go.
    pub hungry: Option<(TapeId, u64)>,
    /// A layer that needs a tape.
    pub opened: Option<Source>,
    /// For the site of each box around rows, its tape and where it last ended.
    pub box_ends: Vec<(u32, TapeId, u64)>,
}

/// What the steps of a parser look at in every batch.
#[derive(Debug, Clone, Copy)]
pub(super) struct Window {
    /// Which of the parser's tapes it reads. `None` outside a stream, and in a layer with no tape.
    pub tape: Option<usize>,
    /// Where arrays should next try to pause. Zero makes each ask as it starts.
    pub due_bits: usize,
    /// Where the rows end that have been delivered.
    pub floor_bits: usize,
}

impl Default for Window {
    #[inline(always)]
    fn default() -> Self {
        Self { tape: None, due_bits: usize::MAX, floor_bits: 0 }
    }
}

/// One visit to a row array.
#[derive(Debug, Clone, Copy)]
pub struct Rows {
    site: u32,
    start_bits: usize,
    due_bits: usize,
    /// The index of the first item in the value.
    pub first: usize,
    /// The occurrences that earlier batches went by.
    pub passed: usize,
    /// Whether there are any.
    pub resumes: bool,
}

impl Rows {
    /// Whether the batch ends here, after `passed` occurrences of which the value has `count`.
    #[inline(always)]
    pub fn pauses(
        &mut self,
        p: &mut Parser<'_>,
        separators: Option<&Separators<'_>>,
        passed: usize,
        count: usize,
    ) -> bool {
        if p.position_bits < self.due_bits {
            return false;
        }
        let mut copy = *self;
        let pauses = p.try_pause(&mut copy, separators.cloned(), passed as u64, count);
        self.due_bits = copy.due_bits;
        pauses
    }
}

impl Occurs {
    /// Goes on after the occurrences of earlier batches. The value has `count` of them.
    #[inline(always)]
    pub fn resume_rows(&mut self, rows: &Rows, count: usize) {
        (self.passed, self.kept) = (rows.passed as u64, rows.first + count);
    }

    /// [`Rows::pauses`], unless the search has ended.
    #[inline(always)]
    pub fn pauses(
        &self,
        rows: &mut Rows,
        p: &mut Parser<'_>,
        separators: Option<&Separators<'_>>,
        count: usize,
    ) -> bool {
        !self.is_done && rows.pauses(p, separators, self.passed as usize, count)
    }
}

impl Run {
    pub fn is_replaying(&self) -> bool {
        self.resumed < self.levels.len()
    }

    /// Whether a batch can end at the last of `path`, or in it.
    pub(super) fn is_open(&self, path: &[Stop]) -> bool {
        let above = &path[..path.len() - 1];
        above.iter().all(|stop| self.sites.has(stop.site, RowSites::OPEN))
    }

    /// Whether the array at `path` is on the way to the wanted rows, or beside them.
    fn is_wanted(&self, path: &[Stop]) -> bool {
        let is_in_row = path.len() > self.only.len()
            && self.only.iter().zip(path).all(|(&site, stop)| site == stop.site);
        self.only.is_empty() || !is_in_row
    }

    /// Whether the array at `path` is around the one that the batch before paused in.
    fn encloses_last(&self, path: &[Stop]) -> bool {
        let last = self.levels.last().map_or(&[][..], |level| &level.path);
        last.len() > path.len() && passes_through(last, path)
    }

    fn at_latest(&self, position_bits: usize, length_bits: usize) -> usize {
        let end_bits = position_bits.saturating_add(length_bits);
        if position_bits < self.stop_bits { end_bits.min(self.stop_bits) } else { end_bits }
    }

    pub(super) fn due_bits(&self, position_bits: usize) -> usize {
        match self.pace {
            Pace::After(bits) if !self.is_replaying() => self.at_latest(position_bits, bits),
            _ => 0,
        }
    }
}

impl<'a> Parser<'a> {
    pub(super) fn tape(&self) -> Option<&'a Tape> {
        self.tapes.get(self.state.window.tape?)
    }

    /// A position as the whole data would have it.
    #[inline]
    pub fn stream_bits(&self, position_bits: usize) -> u64 {
        self.tape().map_or(position_bits as u64, |tape| tape.cuts.in_stream(position_bits))
    }

    /// The distance between two positions, with the rows that have been cut out.
    #[inline]
    pub fn stream_distance(&self, start_bits: usize, end_bits: usize) -> u64 {
        self.stream_bits(end_bits).saturating_sub(self.stream_bits(start_bits))
    }

    /// Whether more data could change what has been parsed.
    pub(super) fn is_starved(&self) -> bool {
        self.reached_end() && self.tape().is_some_and(|tape| !tape.has_ended)
    }

    /// Starts the array at `site`, where the last batch that was in it stopped.
    #[inline(always)]
    pub fn begin_rows(
        &mut self,
        site: u32,
        separators: Option<&Separators<'_>>,
    ) -> Result<Rows, Fault> {
        let (start_bits, due_bits) = (self.position_bits, self.state.window.due_bits);
        let rows = Rows { site, start_bits, due_bits, first: 0, passed: 0, resumes: false };
        if due_bits > 0 {
            return Ok(rows);
        }
        let copy = separators.cloned();
        let rows = self.resume_rows(rows, copy.as_ref());
        if let (Some(separators), Some(copy)) = (separators, copy) {
            separators.progress.set(copy.progress.get());
        }
        rows
    }

    #[cold]
    fn resume_rows(
        &mut self,
        mut rows: Rows,
        separators: Option<&Separators<'_>>,
    ) -> Result<Rows, Fault> {
        let (Some(tape), Some(run)) = (self.tape(), &mut self.state.rows) else { return Ok(rows) };
        let start_bits = tape.cuts.in_stream(rows.start_bits);
        let is_candidate = |level: &Level| level.path.iter().any(|stop| stop.site == rows.site);
        let is_known = run.levels.iter().any(is_candidate);
        let path = if is_known { self.state.locator.stops(rows.site) } else { Vec::new() };
        if let Some(level) = run.levels.get(run.resumed).filter(|level| {
            (level.tape, level.start_bits) == (tape.id, start_bits)
                && is_same_array(&level.path, &path)
        }) {
            let position_bits = tape.cuts.in_buffer(level.position_bits);
            (self.reader.position_bits, self.reader.bit_order) = (position_bits, level.bit_order);
            self.reader.resume_run(level.is_in_run);
            self.state.reads.set(level.reads);
            (self.state.unresolved, self.state.window.floor_bits) =
                (level.unresolved, position_bits);
            separators.inspect(|it| it.progress.set(level.progress));
            let first = level.path.last().map_or(0, |stop| stop.first);
            rows = Rows { first, passed: level.passed as usize, resumes: true, ..rows };
            run.resumed += 1;
            self.state.window.due_bits = run.due_bits(position_bits);
            // Earlier batches have told all about what is before.
            self.state.recoverable_errors = 0;
            self.state.locator.forget_earlier_rows();
        }
        let is_watched = self.state.locator.watches(rows.site);
        rows.due_bits = match run.pace {
            _ if is_watched => 0,
            Pace::Never => usize::MAX,
            Pace::Before(site, ..) if site != rows.site => usize::MAX,
            Pace::After(_) | Pace::AtChance(_) if is_known && run.encloses_last(&path) => 0,
            Pace::After(_) if run.is_replaying() => usize::MAX,
            _ => self.state.window.due_bits,
        };
        // A row that is set aside can be the first.
        let is_sought =
            is_watched || matches!(run.pace, Pace::Before(site, ..) if site == rows.site);
        if is_sought && !rows.resumes && self.try_pause(&mut rows, separators.cloned(), 0, 0) {
            return Err(PAUSE);
        }
        if is_watched && rows.resumes {
            self.note_boundary(rows.passed as u64);
        }
        Ok(rows)
    }

    #[cold]
    #[inline(never)]
    fn try_pause(
        &mut self,
        rows: &mut Rows,
        separators: Option<Separators<'_>>,
        passed: u64,
        count: usize,
    ) -> bool {
        if self.state.locator.watches(rows.site) {
            self.note_boundary(passed);
        }
        let Some(mut run) = self.state.rows.take() else { return false };
        let path = self.pausing_path(&mut run, rows, separators.as_ref());
        if let (Some(mut path), Some(tape)) = (path, self.tape()) {
            let reached =
                |path: &[Stop]| run.levels.iter().find(|it| is_same_array(&it.path, path));
            for end in 1..path.len() {
                path[end - 1].first = reached(&path[..end]).map_or(0, |it| it.path[end - 1].first);
            }
            let pinned_bytes = reached(&path).map_or(tape.end_bytes(), |it| it.pinned_bytes);
            let keeps_last = count > 0 && run.sites.has(rows.site, RowSites::KEEPS_LAST);
            let (index, last) = (rows.first + count, path.len() - 1);
            path[last] = Stop { site: rows.site, index, first: index - usize::from(keeps_last) };
            run.paused = Some(Level {
                path,
                tape: tape.id,
                start_bits: tape.cuts.in_stream(rows.start_bits),
                pinned_bytes,
                position_bits: tape.cuts.in_stream(self.position_bits),
                passed,
                progress: separators.map(|it| it.progress.get()).unwrap_or_default(),
                bit_order: self.bit_order,
                is_in_run: self.look_back_for_run(self.position_bits).0,
                reads: self.state.reads.get(),
                unresolved: self.state.unresolved,
                baggage: Baggage::default(),
            });
        }
        self.state.rows.insert(run).paused.is_some()
    }

    /// The path of the array, if the batch is to end here.
    fn pausing_path(
        &self,
        run: &mut Run,
        rows: &mut Rows,
        separators: Option<&Separators<'_>>,
    ) -> Option<Vec<Stop>> {
        let tape = self.tape().filter(|_| !run.is_replaying() && run.hungry.is_none())?;
        let floor_bits = self.state.window.floor_bits.max(rows.start_bits);
        let is_forced = match run.pace {
            Pace::Before(site, id, bits) => {
                let is_here =
                    (site, id, bits) == (rows.site, tape.id, self.stream_bits(self.position_bits));
                is_here.then_some(true)?
            }
            Pace::Never => return None,
            _ => (self.position_bits > floor_bits).then_some(false)?,
        };
        let held_until_bits = run.at_latest(self.state.window.floor_bits, run.hold_bits);
        // Past the amount, or around rows that are delivered, it no longer matters what is certain.
        let is_released = is_forced || self.position_bits >= held_until_bits;
        let has_delivered = rows.start_bits < self.state.window.floor_bits;
        let is_early = matches!(run.pace, Pace::After(_)) && rows.due_bits > 0;
        if self.state.unresolved > 0 && !is_released && (is_early || !has_delivered) {
            rows.due_bits = if is_early { held_until_bits } else { rows.due_bits };
            return None;
        }
        let path = self.state.locator.stops(rows.site);
        if !run.is_open(&path) || !run.is_wanted(&path) {
            rows.due_bits = usize::MAX;
            return None;
        }
        let above = &path[..path.len() - 1];
        let is_doubtful = above.iter().any(|stop| run.sites.has(stop.site, RowSites::DOUBTFUL));
        if is_doubtful && !is_released && !has_delivered {
            rows.due_bits = if is_early { held_until_bits } else { rows.due_bits };
            return None;
        }
        let is_settled = |it: &Separators<'_>| {
            // A row that ends short of its separator may yet be set aside.
            let may_be_bad = run.rejecting == Some(rows.site) && it.position != Position::Postfix;
            let is_whole =
                || it.separator.match_bits(self, self.position_bits).is_ok_and(|it| it.is_some());
            // Spare separators may yet be given back, so their data must stay.
            is_forced || it.progress.get().spare_bits.is_none() && (!may_be_bad || is_whole())
        };
        if !separators.is_none_or(is_settled) || self.is_starved() {
            return None;
        }
        run.chances += 1;
        (!matches!(run.pace, Pace::AtChance(number) if number != run.chances)).then_some(path)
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
        run.levels[..run.resumed].last()?.baggage.get(turn)
    }

    /// How many items are missing from the start of the array that `sites` lead to. The first of
    /// them is in a type that is being parsed.
    #[inline]
    pub fn rows_before(&self, sites: &[u32]) -> usize {
        let Some(run) = &self.state.rows else { return 0 };
        let paths = run.levels[..run.resumed].iter().map(|level| &level.path[..]);
        self.state.locator.rows_before(paths, sites)
    }

    /// Ends the root, which keeps its value if the batch has only paused.
    #[inline]
    pub fn unless_paused(&self, outcome: Result<(), Fault>) -> Result<(), Fault> {
        match outcome {
            Err(fault) if is_pause(&fault) => Ok(()),
            outcome => outcome,
        }
    }

    /// [`Self::open_box`] for the element at `site`, whose rows need not all be at hand.
    pub fn open_long_box(&mut self, site: u32, length_bits: usize) -> Result<Outer, Fault> {
        let Some(tape) = self.tape() else { return self.open_box(length_bits) };
        let end_bits = tape.cuts.in_stream(self.position_bits).saturating_add(length_bits as u64);
        let mut is_long = false;
        if let Some(run) = &mut self.state.rows {
            is_long = length_bits > run.hold_bits;
            run.box_ends.retain(|entry| entry.0 != site);
            run.box_ends.push((site, tape.id, end_bits));
        }
        let found_bits = self.stream_distance(self.position_bits, self.limit_bits);
        if length_bits as u64 <= found_bits {
            return self.open_box(tape.cuts.in_buffer(end_bits) - self.position_bits);
        }
        if self.is_limit_open() && !tape.has_ended {
            // A box that can be held is first seen to be all there, as in a whole parse.
            return if is_long { Ok(self.outer_limit()) } else { self.open_box(length_bits) };
        }
        let lengths = Detail::Pair(length_bits as u64, found_bits);
        Err(fault!(Processing, "not enough data: needed {} bits but found {}", lengths))
    }

    /// Ends that box, or the content of an element that ends where its parent does.
    pub fn close_long_box(&mut self, outer: Outer) -> Result<(), Fault> {
        self.touch_limit();
        if self.is_limit_open() && self.is_starved() {
            return Err(PAUSE);
        }
        self.close_box(outer);
        Ok(())
    }
}
