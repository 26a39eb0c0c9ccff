//! Dates and times as simple values of an infoset.

use core::fmt;

use super::{Date, DateTime, Time};
use crate::fault::{Fault, fault};
use crate::lexical::Lexical;

macro_rules! lexical {
    ($($type:ty => $message:literal),*) => {$(
        impl Lexical for $type {
            fn from_lexical(text: &str) -> Result<Self, Fault> {
                text.parse().map_err(|_| fault!(Processing, $message, text))
            }

            fn write_lexical(&self, out: &mut dyn fmt::Write) -> fmt::Result {
                write!(out, "{self}")
            }
        }
    )*};
}

lexical!(
    Date => "'{}' is not a valid xs:date",
    Time => "'{}' is not a valid xs:time",
    DateTime => "'{}' is not a valid xs:dateTime"
);
