//! Dates and times: the values, and their text and binary representations (sections 13.11 to 13.13).

mod civil;
mod digits;
mod epoch;
mod fields;
mod format;
#[cfg(feature = "jiff")]
mod jiff_impls;
mod lexical;
mod names;
mod packed;
mod parse;
#[cfg(feature = "serde")]
mod serde_impls;
#[cfg(any(feature = "locales", feature = "time-zones"))]
mod table;
#[cfg(test)]
mod tests;
mod unparse;
mod value;
mod xml;
#[cfg(feature = "time-zones")]
mod zone;

pub use epoch::{EpochFormat, EpochUnit};
pub use format::{CalendarFormat, CalendarItem, CalendarSymbol, DefaultZone, WeekRule, YearLimits};
pub use names::CalendarNames;
pub use value::{CalendarError, Date, DateTime, Time};
