//! What code generated from a DFDL schema calls, and the value types it is made of.

#![no_std]
#![warn(missing_docs)]

extern crate alloc;
#[cfg(any(feature = "std", test))]
extern crate std;

mod bits;
mod boolean;
mod calendar;
mod delimited;
mod element_path;
mod encoding;
mod enumeration;
mod error;
mod expr;
mod facet;
mod fault;
mod feature;
mod field;
#[cfg(any(feature = "xml", feature = "json"))]
mod infoset;
mod layer;
mod lexical;
mod literal;
mod literals;
mod nillable;
mod number;
mod options;
mod outlined;
mod owned;
mod parser;
mod path;
mod property;
mod regex;
mod separator;
mod site;
mod stream;
mod traits;
mod unparser;
mod validate;
mod value;
mod variable;
mod xml_char;

#[doc(hidden)]
#[path = "private.rs"]
pub mod __private;

pub use calendar::{CalendarError, Date, DateTime, Time};
pub use enumeration::NotEnumerated;
pub use error::{Error, ErrorKind};
#[cfg(any(feature = "xml", feature = "json"))]
pub use infoset::{Infoset, InfosetOptions};
pub use layer::{Consumed, Decoded, Layer, LayerError};
pub use nillable::Nillable;
pub use number::{Decimal, Integer, InvalidNumber};
pub use options::Options;
pub use site::TraceEvent;
#[cfg(feature = "std")]
pub use stream::{ItemReader, ItemWriter, MessageReader, MessageWriter};
pub use stream::{Items, ReadItems, ReadMessages, WriteItems};
pub use traits::{Parse, Parsed, Unparse};
pub use validate::Validate;
pub use value::{Bytes, Text};
