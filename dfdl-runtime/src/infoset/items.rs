//! Writes the infoset of a document as its items are read.

use std::io::{Read, Write};

use super::format::Format;
use super::output::Output;
use super::sink::Sink;
use super::{Content, Infoset, InfosetOptions};
use crate::{Error, ErrorKind, ItemReader, Items, ReadItems};

impl<T: ReadItems + Infoset, R: Read> ItemReader<T, R>
where
    for<'a> <T::Borrowed<'a> as Items>::Item: Content,
{
    /// Writes the header and the remaining items as [`Infoset::write_xml`] would.
    ///
    /// # Errors
    ///
    /// Those of reading, and of [`Infoset::write_xml`]. Part of the infoset may have been written.
    #[cfg(feature = "xml")]
    pub fn write_xml(
        &mut self,
        out: &mut dyn Write,
        options: &InfosetOptions,
    ) -> Result<(), Error> {
        self.write(&mut super::xml_writer::XmlWriter::new(T::NAMESPACES, options), out, options)
    }

    /// Writes the header and the remaining items as [`Infoset::write_json`] would.
    ///
    /// # Errors
    ///
    /// Those of reading, and of [`Infoset::write_json`]. Part of the infoset may have been written.
    #[cfg(feature = "json")]
    pub fn write_json(
        &mut self,
        out: &mut dyn Write,
        options: &InfosetOptions,
    ) -> Result<(), Error> {
        self.write(&mut super::json_writer::JsonWriter::new(options), out, options)
    }

    fn write(
        &mut self,
        format: &mut dyn Format,
        out: &mut dyn Write,
        options: &InfosetOptions,
    ) -> Result<(), Error> {
        let buffer = &mut Output::new();
        let mut sink = Sink::new(T::ROOT, format, buffer, out, options);
        sink.keep_open(T::ARRAY.depth);
        self.header()?.write_root(&mut sink);
        let mut index = 0;
        let outcome = self.for_each_borrowed(|item| {
            index += 1;
            sink.item(index, &item)
        });
        match outcome {
            Ok(_) => sink.finish(),
            // Daffodil writes the whole infoset before it reports what is left.
            Err(error) if options.daffodil_forms && error.kind() == ErrorKind::LeftOverData => {
                sink.finish().and(Err(error))
            }
            Err(error) => Err(error),
        }
    }
}
