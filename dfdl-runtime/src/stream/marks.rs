//! Places between two rows, at which a file can be split so that its parts are read at once.

use alloc::vec::Vec;
use std::io::{Read, Seek, SeekFrom};

use super::batches::Batches;
use super::sites::RowSites;
use super::tape::{Tape, TapeId};
use crate::Error;
use crate::parser::batch_run::{Attempt, Ending};
use crate::parser::rows::{Level, Pace};

/// How far before a position rows are tried from. A wrong start seldom parses for so long.
const RUN_UP_BYTES: u64 = 4 << 10;

/// How much data the tries have. A row that needs more is taken for a wrong one.
const TRIAL_BYTES: u64 = 64 << 10;

/// All that parsing needs in order to go on from between two rows.
#[derive(Debug, Clone)]
pub struct Mark {
    levels: Vec<Level>,
    /// Whether it is known how many rows come before it.
    is_counted: bool,
}

impl Mark {
    fn last(&self) -> &Level {
        &self.levels[self.levels.len() - 1]
    }

    /// Where it is in the file.
    pub fn position_bits(&self) -> u64 {
        self.last().position_bits
    }

    /// Whether the rows after it are numbered as they are after `other`.
    pub fn has_count_of(&self, other: &Self) -> bool {
        self.is_counted && self.last().count() == other.last().count()
    }

    /// Whether it is the same as `other`, but perhaps for the count.
    pub fn meets(&self, other: &Self) -> bool {
        self.is_beside(other) && self.last().has_state_of(other.last())
    }

    /// This mark, which was reached from `guessed`, as it would have been from `actual`.
    pub fn recounted(mut self, guessed: &Self, actual: &Self) -> Self {
        let (from, to, last) = (guessed.last(), actual.last(), self.levels.len() - 1);
        self.levels[last].recount(from, to);
        Self { is_counted: true, ..self }
    }

    /// Whether it is in the same occurrence of the array as `other`.
    pub fn is_beside(&self, other: &Self) -> bool {
        super::part::is_same_array(&self.last().path, &other.last().path)
    }

    /// The mark as numbers, unless the rows have left values behind for the next.
    pub fn to_numbers(&self) -> Option<Vec<u64>> {
        let mut numbers = Vec::new();
        self.levels.iter().try_for_each(|level| level.put(&mut numbers))?;
        Some(numbers)
    }

    /// The reverse.
    pub fn from_numbers(mut numbers: &[u64]) -> Option<Self> {
        let mut levels = alloc::vec![Level::take(&mut numbers)?];
        while !numbers.is_empty() {
            levels.push(Level::take(&mut numbers)?);
        }
        Some(Self { levels, is_counted: true })
    }
}

/// A file that can be read from any position.
pub trait Seekable: Read + Seek {}

impl<T: Read + Seek> Seekable for T {}

impl Batches {
    /// Makes the batches end after the first of the wanted rows that reaches a position.
    pub fn stop_at(&mut self, position_bits: u64) {
        self.stop_bits = position_bits;
    }

    /// The place after the last batch, if that is between two of the wanted rows and in no layer.
    pub fn mark(&self) -> Option<Mark> {
        let site = self.levels.last().filter(|it| it.passed > 0)?.path.last()?.site;
        let is_plain = self.levels.iter().all(|it| it.tape == TapeId::default());
        let is_mark = !self.has_ended && self.only.last() == Some(&site) && is_plain;
        (is_mark && self.feed.tapes.len() == 1)
            .then(|| Mark { levels: self.levels.clone(), is_counted: true })
    }

    pub(super) fn has_stopped(&self) -> bool {
        let is_past = self.levels.last().is_some_and(|it| it.position_bits >= self.stop_bits);
        is_past && self.rejects.as_ref().is_none_or(|it| it.is_settled()) && self.mark().is_some()
    }

    /// Goes on from a mark in `file`, and reads only what is around the rows before it.
    ///
    /// # Errors
    ///
    /// If reading fails.
    pub fn resume(&mut self, mark: &Mark, file: &mut dyn Seekable) -> Result<(), Error> {
        (self.feed.tapes, self.has_ended) = (alloc::vec![Tape::default()], false);
        file.rewind()?;
        for level in &mark.levels {
            self.feed.fill(file, TapeId::default(), [level.pinned_bytes; 2], &self.options)?;
            let tape = &mut self.feed.tapes[0];
            tape.skip_to(level.position_bits / 8, self.sites.alignment_bytes);
            file.seek(SeekFrom::Start(tape.end_bytes()))?;
        }
        self.levels.clone_from(&mark.levels);
        self.earlier.clone_from(&mark.levels);
        Ok(())
    }

    /// Whether the wanted rows are parsed alike whatever their number.
    pub fn takes_any_index(&self) -> bool {
        self.only.last().is_some_and(|&site| self.sites.has(site, RowSites::ANY_INDEX))
    }

    /// Whether all the rows after a mark are in its array, and depend on nothing else that is.
    fn can_skip(&self, known: &Mark) -> bool {
        let mut above = known.last().path.iter().rev().skip(1);
        above.all(|stop| !self.sites.has(stop.site, RowSites::ARRAY))
            && known.to_numbers().is_some()
    }

    /// The mark that [`stop_at`](Self::stop_at) will give if all rows have the size of those
    /// before `known`. It is right only if the part before turns out to end there.
    pub fn reckon(&self, known: &Mark, position_bytes: u64) -> Option<Mark> {
        let (mut mark, level) = (known.clone(), known.last());
        // The first row may lack a separator, and so be shorter.
        let row_bits = (level.position_bits - level.start_bits).div_ceil(level.passed).max(1);
        let rows = (position_bytes * 8).checked_sub(level.position_bits)?.div_ceil(row_bits);
        mark.levels.last_mut()?.pass(rows, row_bits);
        self.can_skip(known).then_some(mark)
    }

    /// Likewise, by trying to parse rows from each byte shortly before the position.
    pub fn probe(
        &mut self,
        known: &Mark,
        position_bytes: u64,
        file: &mut dyn Seekable,
    ) -> Option<Mark> {
        let start_bytes = position_bytes.checked_sub(RUN_UP_BYTES)?;
        if !self.can_skip(known)
            || !self.takes_any_index()
            || start_bytes * 8 < known.position_bits()
        {
            return None;
        }
        let (mut mark, last) = (known.clone(), known.levels.len() - 1);
        mark.levels[last].position_bits = start_bytes * 8;
        self.resume(&mark, file).ok()?;
        let end_bytes = start_bytes + TRIAL_BYTES;
        self.feed.fill(file, TapeId::default(), [end_bytes; 2], &self.options).ok()?;
        self.stop_at(position_bytes * 8);
        (start_bytes..position_bytes).find_map(|start_bytes| {
            mark.levels[last].position_bits = start_bytes * 8;
            let setup = self.setup(&mark.levels, Pace::After(TRIAL_BYTES as usize * 8));
            let attempt: &mut Attempt<'_> = &mut |p, judge| {
                let fault = (self.try_root)(p, &self.options);
                judge(p, fault);
            };
            let Ending::Delivered { paused: Some(level), .. } = setup.run(attempt, false, None).0?
            else {
                return None;
            };
            let levels = [&mark.levels[..last], &[*level]].concat();
            Some(Mark { levels, is_counted: false }).filter(|it| it.is_beside(&mark))
        })
    }
}
