//! Streams in which one root follows another.

use alloc::boxed::Box;
use alloc::vec::Vec;
use core::fmt;
use core::marker::PhantomData;
use std::io::{Read, Write};

use super::ReadMessages;
use super::input::Input;
use super::reject::{self, Reject};
use super::sites::{InParts, RowSites};
use crate::parser::piece::{Outcome, Piece};
use crate::{Error, ErrorKind, Options, Parse, Unparse};

/// The messages of a stream, from [`ReadMessages::messages`]. As an iterator it gives owned values.
///
/// Each message starts a byte: one that ends inside a byte takes the rest of it. Positions in errors
/// count from the start of the stream. After an error of the reader's, such as a timeout, it can go
/// on; after any other it has no more messages.
pub struct MessageReader<T, R> {
    reader: R,
    input: Input,
    has_failed: bool,
    rejects: Option<Rejects>,
    root: PhantomData<fn() -> T>,
}

/// What takes the bad messages.
struct Rejects {
    root: (u32, &'static RowSites),
    listener: Box<dyn FnMut(Reject) + Send>,
    /// How many messages there have been, and how many of them were bad.
    messages: u64,
    count: u64,
}

impl<T: ReadMessages + InParts, R: Read> MessageReader<T, R> {
    /// Gives `listener` each message that does not fit the schema, and goes on after it. The root
    /// must have been generated with `dfdl_build::Config::rejects`.
    ///
    /// # Errors
    ///
    /// If the schema does not show where such a message ends.
    pub fn on_reject(
        mut self,
        listener: impl FnMut(Reject) + Send + 'static,
    ) -> Result<Self, Error> {
        if !T::PARSED.has(T::SITE, RowSites::ENDS) {
            let sites = <T::Borrowed<'_> as Parse<'_>>::SCHEMA.sites;
            return Err(reject::endless(sites.get(T::SITE as usize).map_or("", |site| site.0)));
        }
        let (root, listener) = ((T::SITE, T::PARSED), Box::new(listener));
        self.rejects = Some(Rejects { root, listener, messages: 0, count: 0 });
        Ok(self)
    }
}

impl<T: ReadMessages, R: Read> MessageReader<T, R> {
    pub(super) fn new(reader: R, options: &Options) -> Self {
        Self {
            reader,
            input: Input::new(options),
            has_failed: false,
            rejects: None,
            root: PhantomData,
        }
    }

    /// Gives `listener` each assert with `failureType="recoverableError"` that fails.
    #[must_use]
    pub fn on_recoverable_error(mut self, listener: impl FnMut(Error) + Send + 'static) -> Self {
        self.input.listener = Some(Box::new(listener));
        self
    }

    /// Calls `visit` with the next message, which borrows the buffer, and gives the result.
    /// `None` is the end of the stream.
    ///
    /// # Errors
    ///
    /// If reading fails, or the message does not fit the schema, is cut short by the end of the
    /// stream, has zero length or exceeds a limit.
    pub fn next_with<V>(
        &mut self,
        visit: impl FnOnce(T::Borrowed<'_>) -> V,
    ) -> Result<Option<V>, Error> {
        if self.has_failed {
            return Ok(None);
        }
        self.read(visit).inspect_err(|error| self.has_failed = error.kind() != ErrorKind::Io)
    }

    fn read<V>(&mut self, visit: impl FnOnce(T::Borrowed<'_>) -> V) -> Result<Option<V>, Error> {
        let (input, rejecting) = (&mut self.input, self.rejects.as_ref().map(|it| it.root));
        let (result, length_bytes, recoverable_errors) = loop {
            let mut rejected = None;
            let needed_bytes = match input.pending() {
                [] if input.has_ended() => return Ok(None),
                [] => 1,
                _ => match (Piece { rejecting, ..input.piece(input.start()) }).message()? {
                    Outcome::Rejected { error, length_bytes } => {
                        rejected = Some((error, length_bytes));
                        0
                    }
                    Outcome::Short { needed_bytes } => needed_bytes,
                    Outcome::Parsed { end: 0, .. } => {
                        let message = "the message has zero length, so the stream would never end";
                        let error = Error::new(ErrorKind::Processing, message.into());
                        return Err(error.at_bits(input.position_bytes() * 8));
                    }
                    Outcome::Parsed { value, end, recoverable_errors } => {
                        break (visit(value), end, recoverable_errors);
                    }
                },
            };
            if let Some(((error, length_bytes), rejects)) = rejected.zip(self.rejects.as_mut()) {
                let (offset_bytes, bytes) =
                    (input.position_bytes(), input.pending()[..length_bytes].into());
                rejects.messages += 1;
                let reject = Reject { number: rejects.messages, offset_bytes, error, bytes };
                (rejects.listener)(reject::count(&mut rejects.count, reject, &input.options)?);
                input.advance(input.start() + length_bytes, Vec::new());
                continue;
            }
            input.discard(0..input.start());
            input.extend(&mut self.reader, needed_bytes)?;
        };
        input.advance(input.start() + length_bytes, recoverable_errors);
        self.rejects.iter_mut().for_each(|rejects| rejects.messages += 1);
        Ok(Some(result))
    }

    /// How much of the stream the messages so far have taken.
    pub fn position_bytes(&self) -> u64 {
        self.input.position_bytes()
    }

    /// What has been read after that. After an error it starts with the message at fault.
    pub fn buffer(&self) -> &[u8] {
        self.input.pending()
    }

    /// The reader, so that a reply can be written to a socket. Reading from it loses data.
    pub fn get_mut(&mut self) -> &mut R {
        &mut self.reader
    }

    /// The reader. What is in the [`buffer`](Self::buffer) is lost.
    pub fn into_inner(self) -> R {
        self.reader
    }
}

impl<T: ReadMessages, R: Read> Iterator for MessageReader<T, R> {
    type Item = Result<T, Error>;

    fn next(&mut self) -> Option<Self::Item> {
        self.next_with(T::own).transpose()
    }
}

impl<T, R> fmt::Debug for MessageReader<T, R> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let position_bytes = self.input.position_bytes();
        f.debug_struct("MessageReader")
            .field("position_bytes", &position_bytes)
            .finish_non_exhaustive()
    }
}

/// Writes messages one after another, each from the start of a byte and with one `write_all`.
///
/// ```
/// fn send(messages: &[impl dfdl_runtime::Unparse]) -> Result<(), dfdl_runtime::Error> {
///     let mut writer = dfdl_runtime::MessageWriter::new(std::io::stdout());
///     messages.iter().try_for_each(|message| writer.write(message))?;
///     writer.flush()
/// }
/// ```
#[derive(Debug)]
pub struct MessageWriter<W> {
    writer: W,
    options: Options,
    scratch: Vec<u8>,
    position_bytes: u64,
}

impl<W: Write> MessageWriter<W> {
    /// Starts a stream.
    pub fn new(writer: W) -> Self {
        Self::with_options(writer, &Options::new())
    }

    /// Likewise, with options for every message.
    pub fn with_options(writer: W, options: &Options) -> Self {
        Self { writer, options: options.clone(), scratch: Vec::new(), position_bytes: 0 }
    }

    /// Writes a message.
    ///
    /// # Errors
    ///
    /// If writing fails. Also if the message cannot be unparsed or has zero length; none of it is
    /// then written, and the stream can go on.
    pub fn write(&mut self, message: &(impl Unparse + ?Sized)) -> Result<(), Error> {
        let position_bits = self.position_bytes * 8;
        self.scratch.clear();
        let outcome = message.unparse_with(&mut self.scratch, &self.options);
        if outcome.map_err(|error| error.shift_bits(0, position_bits))? == 0 {
            let message = "the message has zero length, so it could not be read from a stream";
            return Err(Error::new(ErrorKind::Processing, message.into()).at_bits(position_bits));
        }
        self.writer.write_all(&self.scratch)?;
        self.position_bytes += self.scratch.len() as u64;
        Ok(())
    }

    /// Flushes the writer.
    ///
    /// # Errors
    ///
    /// If the writer fails.
    pub fn flush(&mut self) -> Result<(), Error> {
        Ok(self.writer.flush()?)
    }

    /// The writer.
    pub fn into_inner(self) -> W {
        self.writer
    }
}
