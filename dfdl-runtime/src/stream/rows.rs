//! The rows of an array that a build script has named, one at a time.

use alloc::boxed::Box;
use alloc::vec::Vec;
use core::fmt;
use core::marker::PhantomData;
use std::io::{Read, Write};

use super::ReadMessages;
use super::batches::{Batches, Next};
use super::drain::Drain;
use super::input::Listener;
use super::part::{Edges, Stop, passes_through};
use super::reject::Reject;
use super::sites::{InParts, RowSites};
use crate::{Error, ErrorKind, Options, Unparse};

/// About how much output a batch is to have.
const BATCH_BYTES: u64 = 64 << 10;
const MAX_BATCH_ROWS: usize = 4096;

/// The occurrences of one array, whatever their type.
pub trait AnyItems {
    /// How many there are.
    fn count(&self) -> usize;
    /// Drops the first `count`.
    fn drop_first(&mut self, count: usize);
}

impl<T> AnyItems for Vec<T> {
    fn count(&self) -> usize {
        self.len()
    }

    fn drop_first(&mut self, count: usize) {
        self.drain(..count);
    }
}

/// A row array. `dfdl_build::Config::rows` generates a type that implements it.
pub trait Rows: Sized {
    /// The root, which may borrow data.
    type Root<'a>: InParts;

    /// One row.
    type Row<'a>;

    /// What reading gives: a row with what is around it, or the start or the end of one of those.
    type Event<'a>;

    /// The sites from the root down to the array.
    #[doc(hidden)]
    const PATH: &'static [u32];

    /// Gives `visit` the events of a batch, and leaves `root` with no rows.
    #[doc(hidden)]
    fn visit<E>(
        root: &mut Self::Root<'_>,
        edges: Edges<'_>,
        visit: &mut impl FnMut(Self::Event<'_>) -> Result<(), E>,
    ) -> Result<(), E>;

    #[doc(hidden)]
    fn reject<'a>(reject: Reject) -> Self::Event<'a>;

    /// The array around the rows at `depth`, through the last item of each one before it.
    #[doc(hidden)]
    fn outer<'r>(root: &'r mut Self::Root<'_>, depth: usize) -> Option<&'r mut dyn AnyItems>;

    /// Likewise for the rows.
    #[doc(hidden)]
    fn rows<'r, 'a>(root: &'r mut Self::Root<'a>) -> Option<&'r mut Vec<Self::Row<'a>>>;

    /// The rows of the document in `reader`, which needs no buffer.
    fn read<R: Read>(reader: R) -> RowReader<Self, R>
    where
        Self::Root<'static>: ReadMessages,
    {
        Self::read_with(reader, &Options::new())
    }

    /// Like [`read`](Self::read), with options. The limits apply to each batch of rows.
    /// [`Options::length_bits`], [`Options::partial_input`] and [`Options::trace`] are not used.
    fn read_with<R: Read>(reader: R, options: &Options) -> RowReader<Self, R>
    where
        Self::Root<'static>: ReadMessages,
    {
        let mut batches = Batches::new::<Self::Root<'static>>(options);
        batches.keep_rows_whole(Self::PATH);
        RowReader { batches, reader, listener: None, rows: PhantomData }
    }

    /// Starts a document that has the headers in `root`. `writer` needs no buffer.
    fn write<'a, W: Write>(root: Self::Root<'a>, writer: W) -> RowWriter<'a, Self, W>
    where
        Self::Root<'a>: Unparse,
    {
        Self::write_with(root, writer, &Options::new())
    }

    /// Like [`write`](Self::write), with options.
    fn write_with<'a, W: Write>(
        root: Self::Root<'a>,
        writer: W,
        options: &Options,
    ) -> RowWriter<'a, Self, W>
    where
        Self::Root<'a>: Unparse,
    {
        let drain = Drain::new(<Self::Root<'a>>::UNPARSED, options);
        RowWriter {
            root,
            writer,
            drain,
            levels: Vec::new(),
            batch_rows: 16,
            pending_rows: 0,
            failure: None,
        }
    }
}

/// The rows of a document, from [`Rows::read`].
pub struct RowReader<T, R> {
    batches: Batches,
    reader: R,
    listener: Option<Listener>,
    rows: PhantomData<fn() -> T>,
}

impl<T: Rows, R: Read> RowReader<T, R>
where
    T::Root<'static>: for<'a> ReadMessages<Borrowed<'a> = T::Root<'a>>,
{
    /// Gives `listener` each assert with `failureType="recoverableError"` that fails.
    #[must_use]
    pub fn on_recoverable_error(mut self, listener: impl FnMut(Error) + Send + 'static) -> Self {
        self.listener = Some(Box::new(listener));
        self
    }

    /// Makes a row that does not fit the schema an event, and goes on after it.
    ///
    /// # Errors
    ///
    /// If the schema does not show where such a row ends.
    pub fn with_rejects(mut self) -> Result<Self, Error> {
        self.batches.set_aside_rows(T::PATH).map(|()| self)
    }

    /// Calls `visit` with each event, which borrows the buffer. Gives the root with its headers and
    /// trailers, and with the outermost array around the rows empty.
    ///
    /// # Errors
    ///
    /// That of `visit`; or if reading fails, or the data does not fit the schema or exceeds a limit.
    pub fn for_each<E: From<Error>>(
        mut self,
        mut visit: impl FnMut(T::Event<'_>) -> Result<(), E>,
    ) -> Result<T::Root<'static>, E> {
        loop {
            let next =
                self.batches.next::<T::Root<'static>, _>(&mut self.reader, |mut root, part| {
                    T::visit(&mut root, part.edges(), &mut visit)?;
                    Ok::<_, E>(part.edges().ends().then(|| <T::Root<'static>>::own(root)))
                })?;
            match next {
                Next::Batch(outcome, errors) => {
                    self.listener
                        .iter_mut()
                        .for_each(|listener| errors.iter().cloned().for_each(listener));
                    if let Some(root) = outcome? {
                        return Ok(root);
                    }
                }
                Next::Reject(reject) => visit(T::reject(reject))?,
                Next::End => unreachable!("the last batch has returned"),
            }
        }
    }
}

impl<T, R> fmt::Debug for RowReader<T, R> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("RowReader")
            .field("read_bytes", &self.batches.read_bytes())
            .finish_non_exhaustive()
    }
}

/// A document being written, from [`Rows::write`].
///
/// The data is what unparsing the whole document would give. Rows are unparsed in batches, so the
/// error about one may come from a later call; its path tells which it was. After an error, every
/// call gives it again.
#[must_use = "the document is incomplete until `finish` is called"]
pub struct RowWriter<'a, T: Rows, W> {
    root: T::Root<'a>,
    writer: W,
    drain: Drain,
    /// Where the batches have paused in the arrays that are still open, the outermost first.
    levels: Vec<Vec<Stop>>,
    batch_rows: usize,
    pending_rows: usize,
    failure: Option<Error>,
}

impl<'a, T: Rows, W: Write> RowWriter<'a, T, W>
where
    T::Root<'a>: Unparse,
{
    /// The root, in order to add an item to an array around the rows, or to fill in a trailer.
    ///
    /// What comes before the rows so far must stay as it is, since it may have been written. Of
    /// each array around them, only the last item is sure to be there.
    pub fn root_mut(&mut self) -> &mut T::Root<'a> {
        &mut self.root
    }

    /// Adds a row, inside the last item of each array around it.
    ///
    /// # Errors
    ///
    /// If there is no such item, writing fails, or something so far cannot be unparsed.
    pub fn write(&mut self, row: T::Row<'a>) -> Result<(), Error> {
        self.failure.clone().map_or(Ok(()), Err)?;
        let message = "the root has no place for a row: an element around the rows is missing";
        let rows = T::rows(&mut self.root)
            .ok_or_else(|| Error::new(ErrorKind::Processing, message.into()))?;
        rows.push(row);
        self.pending_rows += 1;
        if self.pending_rows < self.batch_rows {
            return Ok(());
        }
        self.write_batches().inspect_err(|error| self.failure = Some(error.clone()))
    }

    /// Ends the document, flushes the writer and gives it back.
    ///
    /// # Errors
    ///
    /// As [`write`](Self::write), and if there are too few rows.
    pub fn finish(mut self) -> Result<W, Error> {
        self.failure.map_or(Ok(()), Err)?;
        self.drain.write(&self.root, &[], &mut self.writer)?;
        self.writer.flush()?;
        Ok(self.writer)
    }

    /// Unparses the finished items of each array, from the outermost in, and drops them.
    fn write_batches(&mut self) -> Result<(), Error> {
        let (sites, mut path) = (<T::Root<'a>>::UNPARSED, Vec::new());
        let (mut depth, mut added_bytes, mut has_dropped) = (0, 0, false);
        for (step, &site) in T::PATH.iter().enumerate() {
            if path.last().is_some_and(|outer: &Stop| !sites.has(outer.site, RowSites::OPEN)) {
                break;
            }
            path.push(Stop { site, index: 0, first: 0 });
            if !sites.has(site, RowSites::ARRAY) {
                continue;
            }
            let is_innermost = step + 1 == T::PATH.len();
            let own = self.levels.iter().find(|it| it.len() == path.len()).map(|it| it[step]);
            let Stop { index: passed, first, .. } = own.unwrap_or(path[step]);
            let Some(items) = Self::items(&mut self.root, is_innermost, depth) else { break };
            let index = (first + items.count()).saturating_sub(usize::from(!is_innermost));
            let kept = usize::from(sites.has(site, RowSites::KEEPS_LAST));
            path[step] = Stop { site, index, first: index.saturating_sub(kept) };
            if index > passed && self.drain.write(&self.root, &path, &mut self.writer)? {
                let items = Self::items(&mut self.root, is_innermost, depth);
                items.into_iter().for_each(|items| items.drop_first(path[step].first - first));
                self.levels.retain(|level| !passes_through(level, &path));
                self.levels.push(path.clone());
                (added_bytes, has_dropped) = (added_bytes + self.drain.added_bytes, true);
            } else if index > passed {
                break;
            }
            depth += 1;
        }
        // If the rows must wait for their end, asking ever more seldom keeps the time linear.
        let fitting = (self.pending_rows as u64 * BATCH_BYTES / added_bytes.max(1)) as usize;
        let most = if has_dropped { fitting.clamp(1, MAX_BATCH_ROWS) } else { usize::MAX };
        self.batch_rows = most.min(2 * self.batch_rows);
        self.pending_rows = 0;
        Ok(())
    }

    fn items<'r>(
        root: &'r mut T::Root<'a>,
        is_innermost: bool,
        depth: usize,
    ) -> Option<&'r mut dyn AnyItems>
    where
        'a: 'r,
        T::Row<'a>: 'r,
    {
        if is_innermost { Some(T::rows(root)?) } else { T::outer(root, depth) }
    }
}

impl<T: Rows, W> fmt::Debug for RowWriter<'_, T, W> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("RowWriter")
            .field("written_bytes", &self.drain.written_bytes)
            .finish_non_exhaustive()
    }
}
