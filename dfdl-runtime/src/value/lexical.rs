//! The XML Schema text of simple values.

use core::fmt;

use crate::error::fault::Fault;

/// Converts a value to and from its XML Schema lexical representation.
pub trait Lexical: Sized {
    /// Reads a value. Text outside the type's lexical space is a Processing Error.
    fn from_lexical(text: &str) -> Result<Self, Fault>;

    /// Writes the canonical representation.
    fn write_lexical(&self, out: &mut dyn fmt::Write) -> fmt::Result;
}
