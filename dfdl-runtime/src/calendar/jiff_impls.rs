//! Conversions to and from the types of the `jiff` crate. Its civil types have no time zone, so
//! converting to them drops ours.

use jiff::tz::{Offset, TimeZone};
use jiff::{Timestamp, Zoned, civil};

use super::{CalendarError, Date, DateTime, Time};

// Every value of a civil type is within our range, so the defaults below are never taken.

impl From<civil::Date> for Date {
    fn from(date: civil::Date) -> Self {
        Self::new(date.year().into(), date.month() as u8, date.day() as u8).unwrap_or_default()
    }
}

impl From<civil::Time> for Time {
    fn from(time: civil::Time) -> Self {
        let [hour, minute, second] = [time.hour(), time.minute(), time.second()].map(|n| n as u8);
        Self::new(hour, minute, second, time.subsec_nanosecond() as u32).unwrap_or_default()
    }
}

impl From<civil::DateTime> for DateTime {
    fn from(value: civil::DateTime) -> Self {
        Date::from(value.date()).at(value.time().into()).unwrap_or_default()
    }
}

/// The instant in UTC.
impl From<Timestamp> for DateTime {
    fn from(instant: Timestamp) -> Self {
        Self::from(Offset::UTC.to_datetime(instant))
            .with_offset_minutes(Some(0))
            .unwrap_or_default()
    }
}

/// The same instant: in UTC if the offset is one that XML Schema cannot express.
impl From<&Zoned> for DateTime {
    fn from(value: &Zoned) -> Self {
        let seconds = value.offset().seconds();
        Self::from(value.datetime())
            .with_offset_minutes(Some((seconds / 60) as i16))
            .filter(|_| seconds % 60 == 0)
            .unwrap_or_else(|| value.timestamp().into())
    }
}

impl From<Time> for civil::Time {
    fn from(time: Time) -> Self {
        let [hour, minute, second] = [time.hour(), time.minute(), time.second()].map(|n| n as i8);
        civil::time(hour, minute, second, time.nanosecond() as i32)
    }
}

/// Fails if the year has more than four digits.
impl TryFrom<Date> for civil::Date {
    type Error = CalendarError;

    fn try_from(date: Date) -> Result<Self, CalendarError> {
        let year = date.year().try_into().map_err(|_| CalendarError::Range)?;
        Self::new(year, date.month() as i8, date.day() as i8).map_err(|_| CalendarError::Range)
    }
}

/// Fails if the year has more than four digits.
impl TryFrom<DateTime> for civil::DateTime {
    type Error = CalendarError;

    fn try_from(value: DateTime) -> Result<Self, CalendarError> {
        Ok(Self::from_parts(value.date().try_into()?, value.time().into()))
    }
}

/// Fails if the value has no time zone or is out of range.
impl TryFrom<DateTime> for Zoned {
    type Error = CalendarError;

    fn try_from(value: DateTime) -> Result<Self, CalendarError> {
        let minutes = value.offset_minutes().ok_or(CalendarError::NoTimeZone)?;
        let local = civil::DateTime::try_from(value)?;
        Offset::from_seconds(i32::from(minutes) * 60)
            .and_then(|offset| local.to_zoned(TimeZone::fixed(offset)))
            .map_err(|_| CalendarError::Range)
    }
}

/// Fails if the value has no time zone or is out of range.
impl TryFrom<DateTime> for Timestamp {
    type Error = CalendarError;

    fn try_from(value: DateTime) -> Result<Self, CalendarError> {
        Ok(Zoned::try_from(value)?.timestamp())
    }
}

#[cfg(test)]
mod tests {
    use alloc::string::ToString;

    use super::*;

    #[test]
    fn keeps_the_instant_and_the_offset() {
        let value: DateTime = "1999-12-31T21:00:00.5-03:00".parse().unwrap();
        let zoned = Zoned::try_from(value).unwrap();
        assert_eq!(zoned.timestamp().as_millisecond(), 946_684_800_500);
        assert_eq!(DateTime::from(&zoned).to_string(), value.to_string());
        assert_eq!(Timestamp::try_from(DateTime::default()), Err(CalendarError::NoTimeZone));
    }
}
