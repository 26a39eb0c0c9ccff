//! What code generated from a DFDL schema calls, and the value types it is made of.

#![no_std]
#![warn(missing_docs)]
// The parser and the unparser have steps for batches, which only a stream starts.
#![cfg_attr(not(feature = "std"), allow(dead_code))]

extern crate alloc;
#[cfg(any(feature = "std", test))]
extern crate std;

mod api;
mod bits;
mod calendar;
mod delimited;
mod encoding;
mod error;
mod expr;
#[cfg(any(feature = "xml", feature = "json"))]
mod infoset;
mod layer;
mod literal;
mod number;
mod outlined;
mod parser;
mod regex;
mod stream;
#[cfg(feature = "std")]
mod table;
mod unparser;
mod validate;
mod value;

#[doc(hidden)]
#[path = "internal.rs"]
pub mod __internal;

// Generated code imports this name, which changes whenever older code would no longer work.
#[doc(hidden)]
pub use __internal as __format_2;

// rustc shows this line to code of the first format, which has no such comment of its own.
#[cfg(false)]
pub mod __private {} // The generated code is out of date: run `dfdl gen` again.

#[cfg(feature = "bitvec")]
pub use api::bit_slices::{ParseBits, SliceOrder, UnparseBits};
pub use api::options::Options;
pub use api::traits::{Parse, Parsed, Unparse};
pub use calendar::{CalendarError, Date, DateTime, Time};
pub use error::site::TraceEvent;
pub use error::{Error, ErrorKind};
#[cfg(any(feature = "xml", feature = "json"))]
pub use infoset::{Infoset, InfosetOptions};
pub use layer::{Consumed, Decoded, Layer, LayerError};
pub use number::{Decimal, Integer, InvalidNumber};
#[cfg(feature = "std")]
pub use stream::{
    ItemReader, ItemWriter, MessageReader, MessageWriter, Reject, RowReader, RowWriter, Rows,
};
pub use stream::{Items, ReadItems, ReadMessages, WriteItems};
#[cfg(feature = "arrow")]
pub use table::{TableOptions, TableReader, Tabular};
pub use validate::Validate;
pub use value::enumeration::NotEnumerated;
pub use value::nillable::Nillable;
pub use value::{Bytes, Text};
