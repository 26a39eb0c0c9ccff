//! The error of the enums that stand for `dfdlx:repType` enumerations.

use core::fmt;

use crate::error::fault::{Fault, fault};

/// Text that is not among the values of an enumeration.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct NotEnumerated(Fault);

/// The error for `text`.
#[cold]
pub fn not_enumerated(text: &str) -> NotEnumerated {
    NotEnumerated(fault!(Processing, "'{}' is not a value of the enumeration", text))
}

impl fmt::Display for NotEnumerated {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.fmt(f)
    }
}

impl core::error::Error for NotEnumerated {}

impl From<NotEnumerated> for Fault {
    fn from(error: NotEnumerated) -> Self {
        error.0
    }
}
