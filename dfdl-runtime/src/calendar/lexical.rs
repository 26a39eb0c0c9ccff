//! Dates and times as simple values of an infoset.

use core::fmt;

use super::{Date, DateTime, Time};
use crate::error::fault::{Fault, fault};
use crate::value::lexical::Lexical;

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
    Date => "'{}' is not a valid xs:date, such as 2001-12-31",
    Time => "'{}' is not a valid xs:time, such as 23:59:00",
    DateTime => "'{}' is not a valid xs:dateTime, such as 2001-12-31T23:59:00"
);
