//! Writes a header, and then the items of the array after it.

use alloc::vec::Vec;
use core::fmt;
use std::io::Write;

use super::WriteItems;
use crate::unparser::{Carry, run_batch};
use crate::{Error, Options};

/// About how much output a batch is to have.
const BATCH_BYTES: usize = 64 << 10;
const MAX_BATCH_ITEMS: usize = 256;

/// A document being written, from [`WriteItems::write_items`].
///
/// The data is what unparsing the whole document would give. Items are unparsed in batches, so the
/// error about one may come from a later call; its path tells which it was. After an error, every
/// call gives it again.
#[must_use = "the document is incomplete until `finish` is called"]
pub struct ItemWriter<T, W> {
    /// The header, and the items not yet written.
    root: T,
    writer: W,
    options: Options,
    scratch: Vec<u8>,
    carry: Option<Carry>,
    batch_items: usize,
    failure: Option<Error>,
}

impl<T: WriteItems, W: Write> ItemWriter<T, W> {
    pub(super) fn new(root: T, writer: W, options: &Options) -> Self {
        let (options, scratch) = (options.clone(), Vec::new());
        Self { root, writer, options, scratch, carry: None, batch_items: 1, failure: None }
    }

    /// Adds an item.
    ///
    /// # Errors
    ///
    /// If writing fails, the header or an item cannot be unparsed, or there are too many items.
    pub fn write(&mut self, item: T::Item) -> Result<(), Error> {
        self.failure.clone().map_or(Ok(()), Err)?;
        let items = self.root.items_mut();
        items.push(item);
        if items.len() < self.batch_items { Ok(()) } else { self.write_batch(false) }
    }

    /// Writes the items so far, apart from an unfinished last byte, and flushes the writer.
    ///
    /// # Errors
    ///
    /// As [`write`](Self::write).
    pub fn flush(&mut self) -> Result<(), Error> {
        self.write_batch(false)?;
        Ok(self.writer.flush()?)
    }

    /// Ends the document, flushes the writer and gives it back.
    ///
    /// # Errors
    ///
    /// As [`write`](Self::write), and if there are too few items.
    pub fn finish(mut self) -> Result<W, Error> {
        self.write_batch(true)?;
        self.writer.flush()?;
        Ok(self.writer)
    }

    fn write_batch(&mut self, is_last: bool) -> Result<(), Error> {
        self.failure.clone().map_or(Ok(()), Err)?;
        let Self { root, writer, options, scratch, carry, .. } = self;
        let outcome = run_batch(root, scratch, options, carry, is_last)
            .and_then(|bytes| Ok(writer.write_all(bytes).map(|()| bytes.len())?));
        let length_bytes = outcome.inspect_err(|error| self.failure = Some(error.clone()))?;
        let items = self.root.items_mut();
        let fitting = items.len().saturating_mul(BATCH_BYTES) / length_bytes.max(1);
        self.batch_items = fitting.clamp(1, MAX_BATCH_ITEMS.min(2 * self.batch_items));
        items.clear();
        Ok(())
    }
}

impl<T, W> fmt::Debug for ItemWriter<T, W> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let position_bits = self.carry.map_or(0, |carry| carry.position_bits);
        f.debug_struct("ItemWriter").field("position_bits", &position_bits).finish_non_exhaustive()
    }
}
