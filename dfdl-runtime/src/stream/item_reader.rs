//! Reads a header, and then the items of the array after it.

use alloc::boxed::Box;
use alloc::vec;
use core::fmt;
use core::mem::take;
use std::io::Read;

use super::input::Input;
use super::{Items, ReadItems};
use crate::parser::Checkpoint;
use crate::parser::piece::Outcome;
use crate::{Error, ErrorKind, Options};

/// The header and the items of a document, from [`ReadItems::items`]. As an iterator it gives owned
/// items.
///
/// The items are those that parsing the whole document would give, and bad or left-over data is an
/// error after the items before it. After an error of the reader's, such as a timeout, it can go
/// on; after any other it has no more items.
pub struct ItemReader<T: Items, R> {
    batches: Batches<R>,
    header: Option<T>,
    ready: vec::IntoIter<T::Item>,
}

struct Batches<R> {
    reader: R,
    input: Input,
    checkpoint: Option<Checkpoint>,
    /// The bytes that settled the header. It may have looked past its own end, so they all stay.
    header_bytes: usize,
    end: Option<Result<(), Error>>,
}

impl<R: Read> Batches<R> {
    /// Calls `visit` with the header and the next items. The first batch has no items.
    fn next<T: ReadItems, V>(
        &mut self,
        visit: impl FnOnce(T::Borrowed<'_>) -> V,
    ) -> Result<V, Error> {
        self.read::<T, V>(visit).inspect_err(|error| {
            self.end = (error.kind() != ErrorKind::Io).then(|| Err(error.clone()));
        })
    }

    fn read<T: ReadItems, V>(
        &mut self,
        visit: impl FnOnce(T::Borrowed<'_>) -> V,
    ) -> Result<V, Error> {
        let (result, checkpoint, recoverable_errors) = loop {
            let needed_bytes = match self.input.piece(0).batch(T::ARRAY.site, self.checkpoint)? {
                Outcome::Short { needed_bytes } => needed_bytes.saturating_sub(self.input.start()),
                Outcome::Rejected { error, .. } => return Err(error),
                Outcome::Parsed { value, end, recoverable_errors } => {
                    break (visit(value), end, recoverable_errors);
                }
            };
            self.compact(T::ARRAY.alignment_bytes);
            self.input.extend(&mut self.reader, needed_bytes)?;
        };
        if self.checkpoint.is_none() {
            self.header_bytes = self.input.end();
        }
        let start = checkpoint.map_or(self.input.end(), |it| it.position_bits / 8);
        self.input.advance(start, recoverable_errors);
        (self.checkpoint, self.end) = (checkpoint, checkpoint.is_none().then_some(Ok(())));
        Ok(result)
    }

    /// Discards the items that have been delivered, in steps that leave the rest aligned as it was.
    fn compact(&mut self, alignment_bytes: usize) {
        let Some(checkpoint) = &mut self.checkpoint else { return };
        let spent_bytes = self.input.start().saturating_sub(self.header_bytes);
        let length_bytes = spent_bytes - spent_bytes % alignment_bytes;
        self.input.discard(self.header_bytes..self.header_bytes + length_bytes);
        checkpoint.position_bits -= length_bytes * 8;
    }
}

impl<T: ReadItems, R: Read> ItemReader<T, R> {
    pub(super) fn new(reader: R, options: &Options) -> Self {
        let mut input = Input::new(options);
        input.options.trace = None;
        let batches = Batches { reader, input, checkpoint: None, header_bytes: 0, end: None };
        Self { batches, header: None, ready: vec::IntoIter::default() }
    }

    /// Gives `listener` each assert with `failureType="recoverableError"` that fails.
    #[must_use]
    pub fn on_recoverable_error(mut self, listener: impl FnMut(Error) + Send + 'static) -> Self {
        self.batches.input.listener = Some(Box::new(listener));
        self
    }

    /// The root, with its array empty. It is read if it has not been.
    ///
    /// # Errors
    ///
    /// If reading fails, or the header does not fit the schema or exceeds a limit.
    pub fn header(&mut self) -> Result<&T, Error> {
        let header = match (self.header.take(), &self.batches.end) {
            (Some(header), _) => header,
            (None, Some(Err(error))) => return Err(error.clone()),
            (None, _) => self.batches.next::<T, _>(T::own)?,
        };
        Ok(self.header.insert(header))
    }

    /// Calls `visit` with each remaining item, which borrows the buffer. If `visit` fails, the
    /// rest of its batch of items is lost.
    ///
    /// # Errors
    ///
    /// That of `visit`; or if reading fails, or the data does not fit the schema, exceeds a limit
    /// or goes on after the array.
    pub fn for_each_borrowed<E: From<Error>>(
        &mut self,
        mut visit: impl FnMut(<T::Borrowed<'_> as Items>::Item) -> Result<(), E>,
    ) -> Result<(), E> {
        self.header()?;
        self.ready.try_for_each(|item| visit(T::lend(item)))?;
        let mut visit_all =
            |mut root: T::Borrowed<'_>| take(root.items_mut()).into_iter().try_for_each(&mut visit);
        while self.batches.end.is_none() {
            self.batches.next::<T, _>(&mut visit_all)??;
        }
        self.batches.end.clone().unwrap_or(Ok(())).map_err(E::from)
    }

    /// How much of the stream has been parsed.
    pub fn position_bytes(&self) -> u64 {
        self.batches.input.position_bytes()
    }

    /// What has been read after that. After an error it starts with the item at fault.
    pub fn buffer(&self) -> &[u8] {
        self.batches.input.pending()
    }

    fn next_item(&mut self) -> Result<Option<T::Item>, Error> {
        loop {
            if let Some(item) = self.ready.next() {
                return Ok(Some(item));
            }
            if self.batches.end.is_some() {
                return Ok(None);
            }
            self.header()?;
            let own = |root: T::Borrowed<'_>| take(T::own(root).items_mut());
            self.ready = self.batches.next::<T, _>(own)?.into_iter();
        }
    }
}

impl<T: ReadItems, R: Read> Iterator for ItemReader<T, R> {
    type Item = Result<T::Item, Error>;

    fn next(&mut self) -> Option<Self::Item> {
        self.next_item().transpose()
    }
}

impl<T: Items, R> fmt::Debug for ItemReader<T, R> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let position_bytes = self.batches.input.position_bytes();
        f.debug_struct("ItemReader")
            .field("position_bytes", &position_bytes)
            .finish_non_exhaustive()
    }
}
