//! Dates and times: the values, and their text and binary representations (sections 13.11 to 13.13).

mod civil;
#[cfg(feature = "jiff")]
mod jiff_impls;
mod lexical;
#[cfg(feature = "serde")]
mod serde_impls;
mod value;
mod xml;

pub use value::{CalendarError, Date, DateTime, Time};
