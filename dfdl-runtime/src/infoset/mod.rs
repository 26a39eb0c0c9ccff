//! Infosets (section 4) as XML and JSON.
//!
//! Generated types implement [`Content`] against a [`Sink`] and a [`Source`], which know the
//! format. Both keep their first error and then do nothing, so generated code handles none.

mod blob;
mod content;
mod daffodil_forms;
mod decode;
mod document;
mod element;
#[cfg(feature = "xml")]
mod embedded_xml;
mod format;
mod items;
#[cfg(feature = "json")]
mod json_reader;
#[cfg(feature = "json")]
mod json_writer;
mod output;
mod parts;
mod pauses;
mod sink;
mod source;
mod window;
#[cfg(feature = "xml")]
mod xml_reader;
#[cfg(feature = "xml")]
mod xml_writer;

use alloc::string::String;
use alloc::vec::Vec;
use std::io;
use std::path::PathBuf;

pub use self::content::Content;
use self::document::{Document, Origin};
pub use self::element::{Element, Namespace};
use self::format::Format;
pub use self::parts::{PartReader, PartWriter, Syntax};
pub use self::sink::Sink;
pub use self::source::Source;
use crate::Error;

/// How to read and write an infoset.
///
/// ```
/// let options = dfdl_runtime::InfosetOptions::new().blob_folder("blobs");
/// ```
#[derive(Debug, Clone, Default)]
pub struct InfosetOptions {
    blob_folder: Option<PathBuf>,
    json_numbers: bool,
    daffodil_forms: bool,
}

impl InfosetOptions {
    /// The defaults, under which no file is read or written.
    pub fn new() -> Self {
        Self::default()
    }

    /// Keeps the bytes of `xs:anyURI` elements in files.
    ///
    /// Writing puts each in a new file in `folder`, and gives its absolute `file:` URI. Reading
    /// takes a relative URI from `folder`, and an absolute one from wherever it points, so set
    /// this only for infosets that may name any file. Without it the bytes go in a `data:` URI.
    #[must_use]
    pub fn blob_folder(mut self, folder: impl Into<PathBuf>) -> Self {
        self.blob_folder = Some(folder.into());
        self
    }

    /// Sets whether JSON is written with numbers and booleans bare, and not as strings.
    ///
    /// `INF`, `-INF` and `NaN` stay strings. Every digit is written, though a reader that keeps
    /// numbers as doubles will round long ones. Reading takes either form, whatever this says.
    #[must_use]
    pub fn json_numbers(mut self, enabled: bool) -> Self {
        self.json_numbers = enabled;
        self
    }

    /// For the `dfdl` command: spells times, quotes and empty elements as Apache Daffodil does.
    #[doc(hidden)]
    #[must_use]
    pub fn daffodil_forms(mut self, enabled: bool) -> Self {
        self.daffodil_forms = enabled;
        self
    }
}

/// Converts a value to and from its infoset, as XML (feature `xml`) or JSON (feature `json`).
///
/// It is implemented for root types that were generated with infoset support. A value that is read
/// borrows nothing. Calculated elements may be left out of what is read, as may required elements
/// that have a default value. Facets are not checked: that is [`Validate`](crate::Validate)'s job.
///
/// In JSON the root is an object with one member, an array is a JSON array, a nil is `null`, and
/// every simple value is written as a string, unless [`InfosetOptions::json_numbers`] is set.
/// Members may come in any order.
///
/// ```
/// use dfdl_runtime::{Error, Infoset};
///
/// # #[cfg(all(feature = "xml", feature = "json"))]
/// fn xml_to_json<Root: Infoset>(xml: &[u8]) -> Result<String, Error> {
///     Root::from_xml(xml)?.to_json()
/// }
/// ```
pub trait Infoset: Sized {
    /// The root element, alone.
    #[doc(hidden)]
    const ROOT: &'static [Element];

    /// The namespaces that the root declares in XML.
    #[doc(hidden)]
    const NAMESPACES: &'static [&'static Namespace];

    #[doc(hidden)]
    fn write_root(&self, w: &mut Sink<'_>);

    #[doc(hidden)]
    fn read_root(r: &mut Source<'_>) -> Self;

    /// The infoset as an XML document.
    ///
    /// # Errors
    ///
    /// As [`Self::write_xml`].
    #[cfg(feature = "xml")]
    fn to_xml(&self) -> Result<String, Error> {
        to_string(&|out| self.write_xml(out, &InfosetOptions::new()))
    }

    /// Writes the infoset as an indented XML document in UTF-8. `out` needs no buffer.
    ///
    /// # Errors
    ///
    /// If `out` or a blob's file cannot be written, or a string that has `stringAsXml` is not a
    /// well-formed XML document.
    #[cfg(feature = "xml")]
    fn write_xml(&self, out: &mut dyn io::Write, options: &InfosetOptions) -> Result<(), Error> {
        write(self, &mut xml_writer::XmlWriter::new(Self::NAMESPACES, options), out, options)
    }

    /// Reads an XML document, in the encoding that it declares or its byte-order mark shows.
    ///
    /// # Errors
    ///
    /// If it is not well formed, has a DOCTYPE, nests over 1,024 deep, or does not have the
    /// schema's elements and types. The error gives the line and the path.
    #[cfg(feature = "xml")]
    fn from_xml(xml: &[u8]) -> Result<Self, Error> {
        Self::from_xml_with(xml, &InfosetOptions::new())
    }

    /// [`Self::from_xml`] with options.
    ///
    /// # Errors
    ///
    /// As [`Self::from_xml`], and if a blob's file cannot be read.
    #[cfg(feature = "xml")]
    fn from_xml_with(xml: &[u8], options: &InfosetOptions) -> Result<Self, Error> {
        read(xml_reader::read(Origin::of(&decode::xml(xml)?))?, options)
    }

    /// The infoset as JSON.
    ///
    /// # Errors
    ///
    /// As [`Self::write_json`].
    #[cfg(feature = "json")]
    fn to_json(&self) -> Result<String, Error> {
        to_string(&|out| self.write_json(out, &InfosetOptions::new()))
    }

    /// Writes the infoset as indented JSON in UTF-8. `out` needs no buffer.
    ///
    /// # Errors
    ///
    /// If `out` or a blob's file cannot be written.
    #[cfg(feature = "json")]
    fn write_json(&self, out: &mut dyn io::Write, options: &InfosetOptions) -> Result<(), Error> {
        write(self, &mut json_writer::JsonWriter::new(options), out, options)
    }

    /// Reads JSON in UTF-8, UTF-16 or UTF-32.
    ///
    /// # Errors
    ///
    /// If it is not well formed, nests over 1,024 deep, or does not have the schema's elements and
    /// types. The error gives the line and the path.
    #[cfg(feature = "json")]
    fn from_json(json: &[u8]) -> Result<Self, Error> {
        Self::from_json_with(json, &InfosetOptions::new())
    }

    /// [`Self::from_json`] with options.
    ///
    /// # Errors
    ///
    /// As [`Self::from_json`], and if a blob's file cannot be read.
    #[cfg(feature = "json")]
    fn from_json_with(json: &[u8], options: &InfosetOptions) -> Result<Self, Error> {
        read(json_reader::read(Origin::of(&decode::json(json)?))?, options)
    }
}

fn write<T: Infoset>(
    value: &T,
    format: &mut dyn Format,
    out: &mut dyn io::Write,
    options: &InfosetOptions,
) -> Result<(), Error> {
    let buffer = &mut output::Output::new();
    let mut sink = Sink::new(T::ROOT, format, buffer, out, options);
    value.write_root(&mut sink);
    sink.finish()
}

fn read<T: Infoset>(document: Document<'_>, options: &InfosetOptions) -> Result<T, Error> {
    let mut source = Source::new(T::ROOT, document, options, None);
    let value = T::read_root(&mut source);
    source.finish()?;
    Ok(value)
}

fn to_string(write: &dyn Fn(&mut dyn io::Write) -> Result<(), Error>) -> Result<String, Error> {
    let mut bytes = Vec::new();
    write(&mut bytes)?;
    // A sink writes only whole strings.
    Ok(String::from_utf8(bytes).unwrap_or_default())
}
