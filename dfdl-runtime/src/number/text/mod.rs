//! Numbers with a text representation (section 13.6).
//!
//! The generator turns `dfdl:textNumberPattern` and its companions into one of the constant
//! descriptions here. Each tries plain digits inline, and leaves the rest, and every error, to a
//! general path that is not generic.

mod format;
mod parse;
mod plain;
mod radix;
mod rounding;
mod symbols;
#[cfg(test)]
mod tests;
mod unparse;
mod zoned;

pub use format::{Affixes, Exponent, NumberPad, PadPosition, Precision, StandardFormat};
pub use radix::RadixFormat;
pub use rounding::Rounding;
pub use symbols::{ComputedSymbols, Symbols, parse_decimal_separators, parse_separator};
pub use zoned::{SignPosition, SignStyle, ZonedFormat, ZonedSigns};
