//! Converts between data and an infoset a batch at a time.

use alloc::boxed::Box;
use alloc::vec::Vec;
use std::io::{Read, Write};

use super::document::Document;
use super::format::Format;
use super::output::Output;
use super::pauses::{Level, Pauses};
use super::window::Window;
use super::{Infoset, InfosetOptions, Sink, Source};
use crate::stream::drain::Drain;
use crate::stream::part::{Part, passes_through};
use crate::stream::sites::InParts;
use crate::{Error, ErrorKind, Options, Unparse};

/// How much text a batch is to have.
const BATCH_BYTES: usize = 128 << 10;

/// How an infoset is written down.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Syntax {
    /// XML.
    #[cfg(feature = "xml")]
    Xml,
    /// JSON.
    #[cfg(feature = "json")]
    Json,
}

/// Writes the infoset of a document as its batches are parsed.
pub struct PartWriter {
    format: Box<dyn Format>,
    buffer: Output,
    options: InfosetOptions,
}

impl PartWriter {
    /// Starts the infoset of a `T`.
    pub fn new<T: Infoset>(syntax: Syntax, options: &InfosetOptions) -> Self {
        let format: Box<dyn Format> = match syntax {
            #[cfg(feature = "xml")]
            Syntax::Xml => Box::new(super::xml_writer::XmlWriter::new(T::NAMESPACES, options)),
            #[cfg(feature = "json")]
            Syntax::Json => Box::new(super::json_writer::JsonWriter::new(options)),
        };
        Self { format, buffer: Output::new(), options: options.clone() }
    }

    /// Writes what is new in a batch.
    ///
    /// # Errors
    ///
    /// As [`Infoset::write_xml`].
    pub fn write<T: Infoset>(
        &mut self,
        value: &T,
        part: &Part,
        out: &mut dyn Write,
    ) -> Result<(), Error> {
        let Self { format, buffer, options } = self;
        let mut sink = Sink::for_part(T::ROOT, &mut **format, buffer, out, options, part.edges());
        value.write_root(&mut sink);
        sink.finish()
    }
}

/// Unparses an infoset as it is read.
pub struct PartReader {
    syntax: Syntax,
    options: InfosetOptions,
    window: Window,
    levels: Vec<Level>,
    drain: Drain,
    batch_bytes: usize,
}

impl PartReader {
    /// Starts on the infoset of a `T`.
    pub fn new<T: InParts>(
        syntax: Syntax,
        infoset_options: &InfosetOptions,
        options: &Options,
    ) -> Self {
        #[cfg(feature = "json")]
        let is_json = syntax == Syntax::Json;
        #[cfg(not(feature = "json"))]
        let is_json = false;
        let (window, drain) = (Window::new(is_json), Drain::new(T::UNPARSED, options));
        let batch_bytes = options
            .max_held_bytes
            .map_or(BATCH_BYTES, |it| it.max(1).try_into().unwrap_or(usize::MAX));
        Self {
            syntax,
            options: infoset_options.clone(),
            window,
            levels: Vec::new(),
            drain,
            batch_bytes,
        }
    }

    /// How much of the infoset has been read.
    pub fn read_bytes(&self) -> u64 {
        self.window.read_bytes
    }

    /// Unparses the next batch, shows it to `visit`, and tells whether more follow.
    ///
    /// # Errors
    ///
    /// As [`Infoset::from_xml_with`] and [`Unparse::unparse_with`], and if reading or writing fails.
    pub fn next<T: Infoset + Unparse + InParts>(
        &mut self,
        reader: &mut dyn Read,
        out: &mut dyn Write,
        visit: &mut dyn FnMut(&T, &Part),
    ) -> Result<bool, Error> {
        // What stays in the text is read in each batch, so longer ones make up for it.
        let kept_bytes = self.window.text.len().min(BATCH_BYTES * 8)
            * usize::from(self.batch_bytes >= BATCH_BYTES);
        let mut length_bytes = self.batch_bytes.max(4 * kept_bytes);
        loop {
            self.window.extend(reader, length_bytes)?;
            let pauses = Pauses { sites: T::UNPARSED, levels: &self.levels, paused: None };
            let mut source =
                Source::new(T::ROOT, read(self.syntax, &self.window)?, &self.options, Some(pauses));
            let value = T::read_root(&mut source);
            let paused = source.pauses.as_mut().and_then(|it| it.paused.take());
            let (to, needless) = match (source.finish(), paused) {
                (Ok(()), _) => (Vec::new(), 0..0),
                (Err(error), _) if error.kind() != ErrorKind::NeedMoreInput => return Err(error),
                (_, Some(paused)) => paused,
                (_, None) => {
                    length_bytes = self.window.text.len().max(1);
                    continue;
                }
            };
            if !self.drain.write(&value, &to, out)? {
                length_bytes = self.window.text.len().max(1);
                continue;
            }
            let from = self.levels.last().map(|it| it.path.clone()).unwrap_or_default();
            let part = Part { from, to };
            visit(&value, &part);
            if part.to.is_empty() {
                return Ok(false);
            }
            self.levels.retain(|level| !passes_through(&level.path, &part.to));
            self.levels.push(Level { path: part.to, last_item_bytes: needless.start });
            self.window.cut(needless);
            return Ok(true);
        }
    }
}

fn read(syntax: Syntax, window: &Window) -> Result<Document<'_>, Error> {
    match syntax {
        #[cfg(feature = "xml")]
        Syntax::Xml => super::xml_reader::read(window.origin()),
        #[cfg(feature = "json")]
        Syntax::Json => super::json_reader::read(window.origin()),
    }
}
