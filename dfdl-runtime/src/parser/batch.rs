//! Parses a document's last array a batch at a time.
//!
//! Each batch is an ordinary parse, of the header and some later part of the data. On reaching the
//! array it jumps to where the batch before stopped, and it stops after the last occurrence that
//! more input could not change. Whatever ends the array is left for a batch that has no items, so
//! the items before an error are delivered.

use alloc::vec::Vec;

use super::delimiters::Progress;
use super::{Occurs, Parser, Separators};
use crate::bits::BitOrder;
use crate::error::fault::{Class, Fault};

/// The state between two occurrences.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Checkpoint {
    pub position_bits: usize,
    bit_order: BitOrder,
    /// Whether it lies between a shift-out and its shift-in.
    is_in_run: bool,
    progress: Progress,
    passed: u64,
    kept: usize,
}

/// One batch. It is the first, and takes only the header, if it starts with no checkpoint.
#[derive(Debug, Default)]
pub(super) struct Batch {
    pub site: u32,
    pub is_partial: bool,
    pub checkpoint: Option<Checkpoint>,
    /// Whether the checkpoint is a later one than it started with.
    pub has_advanced: bool,
    pub has_entered: bool,
    /// How many items and recoverable errors it had at the checkpoint.
    pub items: usize,
    pub recoverable_errors: u32,
}

impl Occurs {
    /// Whether a run of occurrences is to be sought. An ordinary parse has just one run; in a
    /// batch, each occurrence is a run.
    #[inline]
    pub fn has_run<T>(
        &mut self,
        p: &mut Parser<'_>,
        separators: Option<&Separators<'_>>,
        items: &mut Vec<T>,
    ) -> bool {
        let Some(mut batch) = p.state.batch.take_if(|batch| batch.site == self.site) else {
            return self.has_next();
        };
        let count = items.len();
        let goes_on =
            self.aside(separators, |this, separators| this.step(&mut batch, p, separators, count));
        items.truncate(batch.items);
        p.state.batch = Some(batch);
        goes_on
    }

    #[inline(never)]
    fn step(
        &mut self,
        batch: &mut Batch,
        p: &mut Parser<'_>,
        separators: Option<&Separators<'_>>,
        items: usize,
    ) -> bool {
        let is_entry = !core::mem::replace(&mut batch.has_entered, true);
        let is_settled = !(self.is_done || batch.is_partial && p.reached_end());
        let progress = separators.map(|it| it.progress.get()).unwrap_or_default();
        match batch.checkpoint {
            Some(checkpoint) if is_entry => self.resume(&checkpoint, p, separators),
            // Spare separators may yet be given back, so their data must stay.
            _ if is_settled && (is_entry || progress.spare_bits.is_none()) => {
                let (position_bits, bit_order) = (p.position_bits, p.bit_order);
                let (passed, kept) = (self.passed, self.kept);
                let (is_in_run, _) = p.look_back_for_run(position_bits);
                batch.checkpoint = Some(Checkpoint {
                    position_bits,
                    bit_order,
                    is_in_run,
                    progress,
                    passed,
                    kept,
                });
                (batch.items, batch.recoverable_errors) = (items, p.state.recoverable_errors);
                batch.has_advanced = true;
            }
            _ => {}
        }
        let is_header = is_entry && batch.has_advanced;
        if is_settled && !is_header && self.rules.max_occurs.is_none_or(|max| self.passed < max) {
            self.run_end = self.passed + 1;
            return true;
        }
        if batch.has_advanced {
            // The sequence has not ended, so it has no trailing separators to judge.
            separators.inspect(|it| it.progress.set(Progress::default()));
            p.keep_recoverable_errors(batch.recoverable_errors);
        }
        false
    }

    fn resume(
        &mut self,
        checkpoint: &Checkpoint,
        p: &mut Parser<'_>,
        separators: Option<&Separators<'_>>,
    ) {
        (self.passed, self.kept) = (checkpoint.passed, checkpoint.kept);
        (p.position_bits, p.bit_order) = (checkpoint.position_bits, checkpoint.bit_order);
        separators.inspect(|it| it.progress.set(checkpoint.progress));
        p.resume_run(checkpoint.is_in_run);
        // The first batch has told all about the header.
        p.keep_recoverable_errors(0);
        if let Some(explanation) = p.state.locator.explanation.as_mut().filter(|_| self.passed > 0)
        {
            explanation.rejected = None;
        }
    }

    /// Leaves a fault for the next batch, if this one has something to deliver.
    #[cold]
    pub(super) fn postpone(&mut self, p: &Parser<'_>, fault: Fault) -> Result<(), Fault> {
        let has_advanced = |batch: &Batch| batch.site == self.site && batch.has_advanced;
        if fault.class() == Class::Limit || !p.state.batch.as_deref().is_some_and(has_advanced) {
            return Err(fault);
        }
        self.is_done = true;
        Ok(())
    }
}

impl Parser<'_> {
    fn keep_recoverable_errors(&mut self, count: u32) {
        self.state.recoverable_errors = count;
        if let Some(explanation) = &mut self.state.locator.explanation {
            explanation.recoverable_errors.truncate(count as usize);
        }
    }
}
