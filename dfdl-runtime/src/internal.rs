//! What only generated code and the generator call. Generated code knows this module as `rt`.

pub use alloc::boxed::Box;
pub use alloc::vec::Vec;

#[cfg(feature = "serde")]
pub use serde;

pub use crate::bits::field::*;
pub use crate::bits::{BitOrder, ByteOrder, Reader, Writer};
pub use crate::calendar::{CalendarFormat, CalendarItem, CalendarNames, CalendarSymbol};
pub use crate::calendar::{Date, DateTime, Time};
pub use crate::calendar::{DefaultZone, EpochFormat, EpochUnit, WeekRule, YearLimits};
pub use crate::delimited::separator::{Position, Suppression};
pub use crate::delimited::{
    Delimiter, EscapeCharacterPolicy, EscapeKind, EscapeScheme, GenerateEscapeBlock, Padding,
    Scope, Starts, escape, scan_bytes_bits, scan_text, write_escaped,
};
pub use crate::encoding::{Alphabet, Charset, Encoding, file, pages};
pub use crate::error::Error;
pub use crate::error::fault::{Class, Detail, Fault, Reason};
pub use crate::error::site::{Parent, SchemaInfo, Site};
pub use crate::expr::computed_property::*;
pub use crate::expr::navigation::*;
pub use crate::expr::resolved::Resolved;
pub use crate::expr::variable::{Definition, Reads, Variable, external};
#[cfg(any(feature = "xml", feature = "json"))]
pub use crate::infoset::{
    Content, Element, Infoset, Namespace, PartReader, PartWriter, Sink, Source, Syntax,
};
#[cfg(feature = "gzip")]
pub use crate::layer::Gzip;
pub use crate::layer::{Base64Mime, BoundaryMark, ByteSwap, FixedLength, Ipv4Checksum, LineFolded};
pub use crate::layer::{Consumed, Decoded, FoldedLine, Layer, LayerError, finish_layer};
pub use crate::literal::Atom;
pub use crate::literal::Literals;
pub use crate::number::packed::{PackedFormat, PackedKind, SignCodes};
pub use crate::number::{BinaryFormat, Decimal, Integer, RoundingMode, ibm390, packed};
pub use crate::outlined::{call_scan_text, call_write_escaped};
pub use crate::parser::inspect;
pub use crate::parser::{
    ABSENT, Branches, BytePadding, DaffodilRules, EmptyRetry, Member, Members, OMITTED, Occurs,
    OccursRules, PAUSE, Parser, RowEnd, Separators, Start,
};
pub use crate::regex::Regex;
#[cfg(feature = "std")]
pub use crate::stream::marks::{Mark, Seekable};
pub use crate::stream::part::{Edges, Part};
pub use crate::stream::sites::{InParts, RowSites};
pub use crate::stream::{Items, LastArray, ReadItems, ReadMessages, WriteItems};
#[cfg(feature = "std")]
pub use crate::stream::{Reject, Rows, batches::Batches, batches::Next, rows::AnyItems};
pub use crate::unparser::{
    Length, Memo, Memos, Pad, Passes, SeparatorWriter, TextLayout, Truncation, Unparser,
};
pub use crate::validate::{Validate, Validator};
pub use crate::value::blank::*;
pub use crate::value::boolean::{BooleanFormat, ComputedBoolean};
pub use crate::value::enumeration::{NotEnumerated, not_enumerated};
pub use crate::value::lexical::Lexical;
pub use crate::value::nillable::Nillable;
pub use crate::value::owned::IntoOwned;
pub use crate::value::{ByteBuf, Bytes, Text, TextBuf};
pub use crate::{Options, Parse, Unparse};

/// The first value of an array that must have `count` items.
pub fn filled<T: Clone>(item: T, count: usize) -> Vec<T> {
    alloc::vec![item; count]
}

/// Runs `build` in a stack frame of its own. Unoptimised code otherwise keeps room for the values
/// of all the branches of a choice at once.
#[inline(never)]
pub fn in_own_frame<T>(build: impl FnOnce() -> T) -> T {
    build()
}

/// The outcome of some steps whose fault is not to end the function that they are in.
#[inline(always)]
pub fn attempt<T>(steps: impl FnOnce() -> Result<T, Fault>) -> Result<T, Fault> {
    steps()
}

/// Whether a condition could be evaluated, and holds.
#[inline(always)]
pub fn is_true(outcome: Result<bool, Fault>) -> bool {
    matches!(outcome, Ok(true))
}

/// The primitives of compiled expressions.
pub mod expr {
    pub use crate::expr::*;
}

/// Checks that a feature is on.
pub mod feature {
    pub use crate::api::feature::*;
}

/// The syntax of DFDL string literals.
pub mod literal {
    pub use crate::literal::{parse, parse_char, parse_list, parse_new_line, parse_text};
}

/// The representations of numbers.
pub mod number {
    pub use crate::number::field::*;
    pub use crate::number::text::*;
}

/// The parts of a compiled regular expression.
pub mod regex {
    pub use crate::regex::{Anchor, Greed, Marker, Op, Regex, Scan, Set, Stop, UNBOUNDED};
}

/// The tests of facets.
pub mod facet {
    pub use crate::validate::facet::*;
}

/// The stand-ins for characters that XML cannot hold.
pub mod xml_char {
    pub use crate::value::xml_char::*;
}

/// Tables, whose names are common ones.
#[cfg(feature = "std")]
pub mod table {
    pub use crate::table::*;
}
