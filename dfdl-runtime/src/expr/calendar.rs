//! Date and time functions (section 18.5.2.4). An `xs:dateTime` is first cast to one of its halves.

use core::cmp::Ordering;

use super::cast::formatted;
use crate::calendar::{Date, DateTime, Time};
use crate::error::fault::{Fault, fault};
use crate::number::Decimal;
use crate::value::Text;

/// An `xs:date` constant, which the generator has checked.
#[inline]
pub fn date(year: i32, month: u8, day: u8, offset_minutes: Option<i16>) -> Date {
    Date::new(year, month, day)
        .and_then(|date| date.with_offset_minutes(offset_minutes))
        .unwrap_or_default()
}

/// An `xs:time` constant, which the generator has checked.
#[inline]
pub fn time(
    hour: u8,
    minute: u8,
    second: u8,
    nanosecond: u32,
    offset_minutes: Option<i16>,
) -> Time {
    Time::new(hour, minute, second, nanosecond)
        .and_then(|time| time.with_offset_minutes(offset_minutes))
        .unwrap_or_default()
}

/// An `xs:dateTime` constant, which the generator has checked.
#[inline]
pub fn date_at(date: Date, time: Time) -> DateTime {
    date.at(time).unwrap_or_default()
}

/// `fn:dateTime`.
pub fn date_time(date: Date, time: Time) -> Result<DateTime, Fault> {
    date.at(time).ok_or_else(|| {
        let both = formatted(format_args!("{date} and {time}"));
        fault!(Schema, "fn:dateTime cannot join different time zones: {}", both.as_str())
    })
}

/// Casts `xs:date` to `xs:dateTime`.
#[inline]
pub fn midnight(date: Date) -> DateTime {
    date.into()
}

/// `fn:seconds-from-time`, with the fraction.
#[inline]
pub fn seconds(time: Time) -> Decimal {
    if time.nanosecond() == 0 {
        return Decimal::new(time.second(), 0);
    }
    let nanoseconds = u64::from(time.second()) * 1_000_000_000 + u64::from(time.nanosecond());
    Decimal::new(nanoseconds, 9).normalized()
}

/// `dfdl:timeZoneFromDate`.
pub fn date_zone(date: Date) -> Text<'static> {
    zone(date.offset_minutes())
}

/// `dfdl:timeZoneFromTime`.
pub fn time_zone(time: Time) -> Text<'static> {
    zone(time.offset_minutes())
}

/// `dfdl:timeZoneFromDateTime`.
pub fn date_time_zone(value: DateTime) -> Text<'static> {
    zone(value.offset_minutes())
}

/// Orders two dates or times for a comparison. A value with no zone takes XPath's implicit one,
/// which is UTC here so that a result does not depend on the machine.
#[inline]
pub fn chronology<T: Into<DateTime>>(left: T, right: T) -> Ordering {
    let (left, right): (DateTime, DateTime) = (left.into(), right.into());
    // The partial order agrees where it has an answer, and is faster within one zone.
    left.partial_cmp(&right).unwrap_or_else(|| left.total_cmp(&right))
}

/// Daffodil's order, as -1, 0 or 1. When only one value has a zone and they are within 14 hours,
/// XML Schema gives no order, and the left one counts as the earlier.
#[inline]
pub fn partial_chronology<T: PartialOrd>(left: T, right: T) -> i32 {
    left.partial_cmp(&right).unwrap_or(Ordering::Less) as i32
}

fn zone(offset_minutes: Option<i16>) -> Text<'static> {
    let Some(offset) = offset_minutes else { return Text::borrowed("") };
    let sign = if offset < 0 { '-' } else { '+' };
    formatted(format_args!("{sign}{:02}:{:02}", offset.abs() / 60, offset.abs() % 60))
}
