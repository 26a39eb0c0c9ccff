//! Data that is read or written a piece at a time: a message, or an item of a large array.

#[cfg(feature = "std")]
pub(crate) mod batches;
#[cfg(feature = "std")]
pub(crate) mod drain;
#[cfg(feature = "std")]
mod feed;
#[cfg(feature = "std")]
mod input;
#[cfg(feature = "std")]
mod item_reader;
#[cfg(feature = "std")]
mod item_writer;
#[cfg(feature = "std")]
pub(crate) mod marks;
#[cfg(feature = "std")]
mod messages;
pub(crate) mod part;
#[cfg(feature = "std")]
mod reject;
#[cfg(feature = "std")]
pub(crate) mod rows;
pub(crate) mod sites;
#[cfg(feature = "std")]
mod spool;
pub(crate) mod tape;

use alloc::vec::Vec;
#[cfg(feature = "std")]
use std::io::{Read, Write};

#[cfg(feature = "std")]
pub use self::{
    item_reader::ItemReader,
    item_writer::ItemWriter,
    messages::{MessageReader, MessageWriter},
    reject::Reject,
    rows::{RowReader, RowWriter, Rows},
};
#[cfg(feature = "std")]
use crate::Options;
use crate::{Parse, Unparse};

/// Reads a stream of messages. Every root type that can be parsed implements it, with the
/// `'static` lifetime if it has one.
///
/// ```
/// # #[cfg(feature = "std")]
/// fn read_all<Root: dfdl_runtime::ReadMessages>() -> Result<Vec<Root>, dfdl_runtime::Error> {
///     Root::messages(std::io::stdin()).collect()
/// }
/// ```
pub trait ReadMessages: Sized + 'static {
    /// The same type, borrowing its input.
    type Borrowed<'a>: Parse<'a>;

    #[doc(hidden)]
    fn own(value: Self::Borrowed<'_>) -> Self;

    /// The messages that follow one another in `reader`, which needs no buffer.
    #[cfg(feature = "std")]
    fn messages<R: Read>(reader: R) -> MessageReader<Self, R> {
        Self::messages_with(reader, &Options::new())
    }

    /// Like [`messages`](Self::messages), with options. The limits apply to each message.
    /// [`Options::length_bits`] and [`Options::partial_input`] are not used.
    #[cfg(feature = "std")]
    fn messages_with<R: Read>(reader: R, options: &Options) -> MessageReader<Self, R> {
        MessageReader::new(reader, options)
    }
}

/// The array that ends a document.
#[derive(Debug, Clone, Copy)]
pub struct LastArray {
    /// Its site.
    pub site: u32,
    /// How many elements enclose it.
    pub depth: usize,
    /// A multiple of every alignment in its items.
    pub alignment_bytes: usize,
}

/// A root type that is a header and then one array. See [`ReadItems`] and [`WriteItems`].
pub trait Items {
    /// An occurrence of the array.
    type Item;

    #[doc(hidden)]
    const ARRAY: LastArray;

    #[doc(hidden)]
    fn items_mut(&mut self) -> &mut Vec<Self::Item>;
}

/// Reads a document of any size an item at a time.
///
/// A root type implements it if it ends in an array whose `dfdl:occursCountKind` is `implicit` or
/// `parsed`, and nothing needs the array as a whole.
///
/// ```
/// # #[cfg(feature = "std")]
/// fn count<Root: dfdl_runtime::ReadItems>() -> Result<u64, dfdl_runtime::Error> {
///     Root::items(std::io::stdin()).try_fold(0, |count, item| item.map(|_| count + 1))
/// }
/// ```
#[diagnostic::on_unimplemented(
    message = "`{Self}` cannot be read an item at a time",
    note = "the root must end in an array that nothing needs as a whole; see docs/streaming.md"
)]
pub trait ReadItems: Items + for<'a> ReadMessages<Borrowed<'a>: Items> {
    #[doc(hidden)]
    fn lend(item: Self::Item) -> <Self::Borrowed<'static> as Items>::Item;

    /// The header and the items of the document in `reader`, which needs no buffer.
    #[cfg(feature = "std")]
    fn items<R: Read>(reader: R) -> ItemReader<Self, R> {
        Self::items_with(reader, &Options::new())
    }

    /// Like [`items`](Self::items), with options. The limits apply to each batch of items.
    /// [`Options::length_bits`], [`Options::partial_input`] and [`Options::trace`] are not used.
    #[cfg(feature = "std")]
    fn items_with<R: Read>(reader: R, options: &Options) -> ItemReader<Self, R> {
        ItemReader::new(reader, options)
    }
}

/// Writes a document of any size an item at a time. The conditions are those of [`ReadItems`].
///
/// ```
/// # #[cfg(feature = "std")]
/// fn copy<Root>() -> Result<(), dfdl_runtime::Error>
/// where
///     Root: dfdl_runtime::ReadItems + dfdl_runtime::WriteItems + Clone,
/// {
///     let mut reader = Root::items(std::io::stdin());
///     let mut writer = reader.header()?.clone().write_items(std::io::stdout());
///     reader.try_for_each(|item| writer.write(item?))?;
///     writer.finish().map(drop)
/// }
/// ```
#[diagnostic::on_unimplemented(
    message = "`{Self}` cannot be written an item at a time",
    note = "the root must end in an array that nothing needs as a whole; see docs/streaming.md"
)]
pub trait WriteItems: Items + Unparse + Sized {
    /// Starts a document that has this header, and any items that are in it already. `writer`
    /// needs no buffer.
    #[cfg(feature = "std")]
    fn write_items<W: Write>(self, writer: W) -> ItemWriter<Self, W> {
        self.write_items_with(writer, &Options::new())
    }

    /// Like [`write_items`](Self::write_items), with options.
    #[cfg(feature = "std")]
    fn write_items_with<W: Write>(self, writer: W, options: &Options) -> ItemWriter<Self, W> {
        ItemWriter::new(self, writer, options)
    }
}
