//! The values of `xs:date`, `xs:time` and `xs:dateTime`.

use core::cmp::Ordering;
use core::fmt;
use core::hash::{Hash, Hasher};

use super::civil::{self, SECONDS_PER_DAY};

/// XML Schema stops at 14 hours, but `dfdl:calendarTimeZone` and other libraries go further.
const MAX_OFFSET_MINUTES: u16 = 24 * 60 - 1;

/// Why some text or some other library's value is not a date or a time.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum CalendarError {
    /// The text does not have the form that XML Schema prescribes.
    Syntax,
    /// A field is out of range.
    Range,
    /// The conversion needs a time zone, and the value has none.
    NoTimeZone,
}

impl fmt::Display for CalendarError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Syntax => "not the XML Schema form of a date or time",
            Self::Range => "a field of the date or time is out of range",
            Self::NoTimeZone => "the date or time has no time zone",
        })
    }
}

impl core::error::Error for CalendarError {}

/// An `xs:date`: a day of the proleptic Gregorian calendar, with an optional time zone.
///
/// Year 0 is 1 BC. Dates compare as the instants at which they start: see [`DateTime`].
///
/// ```
/// use dfdl_runtime::Date;
///
/// let date = Date::new(2024, 2, 29).unwrap().with_offset_minutes(Some(-300)).unwrap();
/// assert_eq!(date.to_string(), "2024-02-29-05:00");
/// assert!(Date::new(2023, 2, 29).is_none());
/// ```
#[derive(Clone, Copy)]
pub struct Date {
    year: i32,
    month: u8,
    day: u8,
    offset_minutes: Option<i16>,
}

/// An `xs:time`: a time of day to the nanosecond, with an optional time zone.
///
/// Times compare as instants of one and the same day: see [`DateTime`].
#[derive(Clone, Copy, Default)]
pub struct Time {
    nanosecond: u32,
    hour: u8,
    minute: u8,
    second: u8,
    offset_minutes: Option<i16>,
}

/// An `xs:dateTime`: a date and a time of day, with an optional time zone.
///
/// Values compare as in XML Schema. Two that have zones compare as instants. One with a zone and
/// one without are never equal, and are ordered only if they are more than 14 hours apart.
///
/// ```
/// use dfdl_runtime::DateTime;
///
/// let paris: DateTime = "2024-06-01T14:00:00+02:00".parse()?;
/// assert_eq!(paris, "2024-06-01T12:00:00Z".parse()?);
/// assert_eq!(paris.hour(), 14);
/// # Ok::<(), dfdl_runtime::CalendarError>(())
/// ```
#[derive(Clone, Copy)]
pub struct DateTime {
    year: i32,
    nanosecond: u32,
    month: u8,
    day: u8,
    hour: u8,
    minute: u8,
    second: u8,
    offset_minutes: Option<i16>,
}

impl Date {
    /// A date with no time zone, or `None` if there is no such day.
    #[inline]
    pub const fn new(year: i32, month: u8, day: u8) -> Option<Self> {
        if month < 1 || month > 12 || day < 1 || day > civil::days_in_month(year as i64, month) {
            return None;
        }
        Some(Self { year, month, day, offset_minutes: None })
    }

    /// This date at a time of day, in the zone of whichever has one. `None` if their zones differ.
    #[inline]
    pub const fn at(self, time: Time) -> Option<DateTime> {
        match (self.offset_minutes, time.offset_minutes) {
            (Some(ours), Some(theirs)) if ours != theirs => None,
            (None, offset) | (offset, _) => Some(DateTime::join(self, time, offset)),
        }
    }

    pub(crate) const fn from_days(days: i64) -> Option<Self> {
        let (year, month, day) = civil::from_days(days);
        if year as i32 as i64 != year {
            return None;
        }
        Some(Self { year: year as i32, month, day, offset_minutes: None })
    }

    #[inline]
    pub(crate) const fn days(self) -> i64 {
        civil::first_day(self.year as i64, self.month) + self.day as i64 - 1
    }
}

impl Time {
    /// A time with no time zone, or `None` if a field is out of range. There are no leap seconds.
    #[inline]
    pub const fn new(hour: u8, minute: u8, second: u8, nanosecond: u32) -> Option<Self> {
        if hour > 23 || minute > 59 || second > 59 || nanosecond > 999_999_999 {
            return None;
        }
        Some(Self { nanosecond, hour, minute, second, offset_minutes: None })
    }
}

impl DateTime {
    /// A value with no time zone, or `None` if a field is out of range.
    #[inline]
    pub const fn new(
        year: i32,
        month: u8,
        day: u8,
        hour: u8,
        minute: u8,
        second: u8,
        nanosecond: u32,
    ) -> Option<Self> {
        match (Date::new(year, month, day), Time::new(hour, minute, second, nanosecond)) {
            (Some(date), Some(time)) => Some(Self::join(date, time, None)),
            _ => None,
        }
    }

    /// The date, in the same time zone.
    #[inline]
    pub const fn date(self) -> Date {
        let Self { year, month, day, offset_minutes, .. } = self;
        Date { year, month, day, offset_minutes }
    }

    /// The time of day, in the same time zone.
    #[inline]
    pub const fn time(self) -> Time {
        let Self { nanosecond, hour, minute, second, offset_minutes, .. } = self;
        Time { nanosecond, hour, minute, second, offset_minutes }
    }

    /// Whole seconds since 1970-01-01T00:00:00Z. A value with no time zone counts as UTC.
    pub const fn unix_seconds(self) -> i64 {
        match self.offset_minutes {
            Some(offset) => self.local_seconds() - offset as i64 * 60,
            None => self.local_seconds(),
        }
    }

    /// Seconds since 1970-01-01T00:00:00 on the value's own clock.
    pub(crate) const fn local_seconds(self) -> i64 {
        let seconds = self.hour as i64 * 3600 + self.minute as i64 * 60 + self.second as i64;
        self.date().days() * SECONDS_PER_DAY + seconds
    }

    pub(crate) fn from_local_seconds(seconds: i64, nanosecond: u32) -> Option<Self> {
        let date = Date::from_days(seconds.div_euclid(SECONDS_PER_DAY))?;
        let seconds = seconds.rem_euclid(SECONDS_PER_DAY) as u32;
        let (hour, minute, second) = (seconds / 3600, seconds / 60 % 60, seconds % 60);
        date.at(Time::new(hour as u8, minute as u8, second as u8, nanosecond)?)
    }

    #[inline]
    const fn join(date: Date, time: Time, offset_minutes: Option<i16>) -> Self {
        let Date { year, month, day, .. } = date;
        let Time { nanosecond, hour, minute, second, .. } = time;
        Self { year, nanosecond, month, day, hour, minute, second, offset_minutes }
    }
}

/// 1970-01-01.
impl Default for Date {
    #[inline]
    fn default() -> Self {
        Self { year: 1970, month: 1, day: 1, offset_minutes: None }
    }
}

/// 1970-01-01T00:00:00.
impl Default for DateTime {
    #[inline]
    fn default() -> Self {
        Date::default().into()
    }
}

/// The start of the day.
impl From<Date> for DateTime {
    #[inline]
    fn from(date: Date) -> Self {
        Self::join(date, Time::default(), date.offset_minutes)
    }
}

/// That time on 1970-01-01.
impl From<Time> for DateTime {
    #[inline]
    fn from(time: Time) -> Self {
        Self::join(Date::default(), time, time.offset_minutes)
    }
}

impl From<DateTime> for Date {
    #[inline]
    fn from(value: DateTime) -> Self {
        value.date()
    }
}

impl From<DateTime> for Time {
    #[inline]
    fn from(value: DateTime) -> Self {
        value.time()
    }
}

#[inline]
fn compare(left: DateTime, right: DateTime) -> Option<Ordering> {
    if left.offset_minutes != right.offset_minutes {
        return compare_across_zones(left, right);
    }
    let key = |it: DateTime| {
        (
            it.year,
            u64::from_be_bytes([0, 0, 0, it.month, it.day, it.hour, it.minute, it.second]),
            it.nanosecond,
        )
    };
    Some(key(left).cmp(&key(right)))
}

fn compare_across_zones(left: DateTime, right: DateTime) -> Option<Ordering> {
    let instant = |value: DateTime, shift: i64| (value.unix_seconds() + shift, value.nanosecond);
    if left.offset_minutes.is_some() == right.offset_minutes.is_some() {
        return Some(instant(left, 0).cmp(&instant(right, 0)));
    }
    // The order must hold in whichever zone the value that has none might be.
    let [west, east] = [-14, 14].map(|hours| instant(left, hours * 3600).cmp(&instant(right, 0)));
    (west == east).then_some(west)
}

macro_rules! accessors {
    ($($type:ty),* => $fields:tt) => { $(accessors!(@one $type $fields);)* };
    (@one $type:ty { $($(#[$doc:meta])* $name:ident: $value:ty,)* }) => {
        impl $type {$(
            $(#[$doc])*
            #[inline]
            pub const fn $name(self) -> $value {
                self.$name
            }
        )*}
    };
}

accessors!(Date, DateTime => {
    /// The year. Year 0 is 1 BC.
    year: i32,
    /// The month, from 1 to 12.
    month: u8,
    /// The day of the month, from 1 to 31.
    day: u8,
});

accessors!(Time, DateTime => {
    /// The hour, from 0 to 23.
    hour: u8,
    /// The minute, from 0 to 59.
    minute: u8,
    /// The second, from 0 to 59.
    second: u8,
    /// The fraction of the second, from 0 to 999,999,999.
    nanosecond: u32,
});

accessors!(Date, Time, DateTime => {
    /// The time zone, in minutes east of UTC.
    offset_minutes: Option<i16>,
});

macro_rules! shared {
    ($($type:ty),*) => {$(
        impl $type {
            /// The same fields in another time zone, or in none. `None` if the offset is a day or more.
            #[inline]
            pub const fn with_offset_minutes(self, offset_minutes: Option<i16>) -> Option<Self> {
                match offset_minutes {
                    Some(offset) if offset.unsigned_abs() > MAX_OFFSET_MINUTES => None,
                    _ => Some(Self { offset_minutes, ..self }),
                }
            }

            /// Compares as XPath does, in a total order: a value with no time zone counts as UTC.
            pub fn total_cmp(&self, other: &Self) -> Ordering {
                let instant = |value: DateTime| (value.unix_seconds(), value.nanosecond);
                instant((*self).into()).cmp(&instant((*other).into()))
            }
        }

        impl PartialEq for $type {
            fn eq(&self, other: &Self) -> bool {
                self.partial_cmp(other) == Some(Ordering::Equal)
            }
        }

        impl Eq for $type {}

        impl Hash for $type {
            fn hash<H: Hasher>(&self, state: &mut H) {
                // Values in different zones are equal if they are the same instant.
                let value = DateTime::from(*self);
                (value.unix_seconds(), value.nanosecond).hash(state);
            }
        }

        impl PartialOrd for $type {
            #[inline]
            fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
                compare((*self).into(), (*other).into())
            }
        }

        impl fmt::Debug for $type {
            fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
                fmt::Display::fmt(self, f)
            }
        }
    )*};
}

shared!(Date, Time, DateTime);

#[cfg(test)]
mod tests {
    use super::*;

    fn order(left: &str, right: &str) -> Option<Ordering> {
        left.parse::<DateTime>().unwrap().partial_cmp(&right.parse().unwrap())
    }

    #[test]
    fn orders_as_xml_schema_does() {
        let noon = "2001-05-05T12:00:00";
        assert_eq!(
            order("2001-05-05T23:30:00-01:00", "2001-05-06T00:30:00Z"),
            Some(Ordering::Equal)
        );
        assert_eq!(order(noon, "2001-05-05T12:00:00.001"), Some(Ordering::Less));
        assert_eq!(order(noon, "2001-05-05T12:00:00Z"), None);
        assert_eq!(order(noon, "2001-05-06T02:00:00Z"), None);
        assert_eq!(order(noon, "2001-05-06T02:00:01Z"), Some(Ordering::Less));
    }

    #[test]
    fn joins_a_date_and_a_time_in_one_zone() {
        let at = |date: &str, time: &str| date.parse::<Date>().unwrap().at(time.parse().unwrap());
        assert_eq!(at("2001-05-05", "01:00:00+02:00").unwrap().offset_minutes(), Some(120));
        assert_eq!(at("2001-05-05Z", "01:00:00").unwrap().offset_minutes(), Some(0));
        assert_eq!(at("2001-05-05Z", "01:00:00+02:00"), None);
    }
}
