//! The XML Schema text of dates and times.

use core::fmt;
use core::str::FromStr;

use super::{CalendarError, Date, DateTime, Time};

type Result<T> = core::result::Result<T, CalendarError>;

struct Cursor<'t>(&'t [u8]);

impl<'t> Cursor<'t> {
    fn new(text: &'t str) -> Self {
        Self(text.as_bytes().trim_ascii())
    }

    fn eat(&mut self, byte: u8) -> bool {
        self.0.strip_prefix(&[byte]).map(|rest| self.0 = rest).is_some()
    }

    fn expect(&mut self, byte: u8) -> Result<()> {
        if self.eat(byte) { Ok(()) } else { Err(CalendarError::Syntax) }
    }

    fn digits(&mut self) -> &'t [u8] {
        let count = self.0.iter().take_while(|byte| byte.is_ascii_digit()).count();
        let digits;
        (digits, self.0) = self.0.split_at(count);
        digits
    }

    fn two_digits(&mut self) -> Result<u8> {
        match self.digits() {
            [tens, units] => Ok((tens - b'0') * 10 + (units - b'0')),
            _ => Err(CalendarError::Syntax),
        }
    }

    fn two_digits_after(&mut self, separator: u8) -> Result<u8> {
        self.expect(separator)?;
        self.two_digits()
    }

    fn date(&mut self) -> Result<Date> {
        let sign = if self.eat(b'-') { -1 } else { 1 };
        let digits = self.digits();
        if digits.len() < 4 || (digits.len() > 4 && digits[0] == b'0') {
            return Err(CalendarError::Syntax);
        }
        let year = digits.iter().try_fold(0_i32, |year, digit| {
            year.checked_mul(10)?.checked_add(sign * i32::from(digit - b'0'))
        });
        let (month, day) = (self.two_digits_after(b'-')?, self.two_digits_after(b'-')?);
        year.and_then(|year| Date::new(year, month, day)).ok_or(CalendarError::Range)
    }

    /// The time, and whether it was written as 24:00:00, the start of the next day.
    fn time(&mut self) -> Result<(Time, bool)> {
        let hour = self.two_digits()?;
        let (minute, second) = (self.two_digits_after(b':')?, self.two_digits_after(b':')?);
        let mut nanosecond = 0;
        if self.eat(b'.') {
            let digits = self.digits();
            if digits.is_empty() {
                return Err(CalendarError::Syntax);
            }
            nanosecond = fraction_nanoseconds(digits);
        }
        if (hour, minute, second, nanosecond) == (24, 0, 0, 0) {
            return Ok((Time::default(), true));
        }
        Ok((Time::new(hour, minute, second, nanosecond).ok_or(CalendarError::Range)?, false))
    }

    /// The time zone, which must end the text.
    fn offset_minutes(mut self) -> Result<Option<i16>> {
        let sign = match self.0 {
            [] => return Ok(None),
            [b'Z'] => return Ok(Some(0)),
            [b'+', ..] => 1,
            [b'-', ..] => -1,
            _ => return Err(CalendarError::Syntax),
        };
        self.0 = &self.0[1..];
        let (hours, minutes) = (self.two_digits()?, self.two_digits_after(b':')?);
        let offset_minutes = sign * (i16::from(hours) * 60 + i16::from(minutes));
        match self.0 {
            [] if minutes < 60 && is_xsd_zone(offset_minutes) => Ok(Some(offset_minutes)),
            [] => Err(CalendarError::Range),
            _ => Err(CalendarError::Syntax),
        }
    }
}

/// XML Schema allows a zone within 14 hours of UTC.
pub(super) fn is_xsd_zone(offset_minutes: i16) -> bool {
    offset_minutes.unsigned_abs() <= 14 * 60
}

/// The value of the ASCII digits after a decimal point. Those beyond the ninth are dropped.
pub(super) fn fraction_nanoseconds(digits: &[u8]) -> u32 {
    let digit = |place| digits.get(place).map_or(0, |digit| u32::from(digit - b'0'));
    (0..9).fold(0, |value, place| value * 10 + digit(place))
}

impl FromStr for Date {
    type Err = CalendarError;

    fn from_str(text: &str) -> Result<Self> {
        let mut cursor = Cursor::new(text);
        cursor.date()?.with_offset_minutes(cursor.offset_minutes()?).ok_or(CalendarError::Range)
    }
}

impl FromStr for Time {
    type Err = CalendarError;

    fn from_str(text: &str) -> Result<Self> {
        let mut cursor = Cursor::new(text);
        let (time, _) = cursor.time()?;
        time.with_offset_minutes(cursor.offset_minutes()?).ok_or(CalendarError::Range)
    }
}

impl FromStr for DateTime {
    type Err = CalendarError;

    fn from_str(text: &str) -> Result<Self> {
        if let Some(value) = super::digits::DigitLayout::XML.parse(text) {
            return Ok(value);
        }
        let mut cursor = Cursor::new(text);
        let date = cursor.date()?;
        cursor.expect(b'T')?;
        let (time, next_day) = cursor.time()?;
        let offset_minutes = cursor.offset_minutes()?;
        let date = if next_day { Date::from_days(date.days() + 1) } else { Some(date) };
        date.and_then(|date| date.at(time)?.with_offset_minutes(offset_minutes))
            .ok_or(CalendarError::Range)
    }
}

fn write_date(date: Date, f: &mut fmt::Formatter<'_>) -> fmt::Result {
    let sign = if date.year() < 0 { "-" } else { "" };
    write!(f, "{sign}{:04}-{:02}-{:02}", date.year().unsigned_abs(), date.month(), date.day())
}

fn write_time(time: Time, f: &mut fmt::Formatter<'_>) -> fmt::Result {
    write!(f, "{:02}:{:02}:{:02}", time.hour(), time.minute(), time.second())?;
    let (mut fraction, mut width) = (time.nanosecond(), 9);
    if fraction == 0 {
        return Ok(());
    }
    while fraction % 10 == 0 {
        (fraction, width) = (fraction / 10, width - 1);
    }
    write!(f, ".{fraction:0width$}")
}

fn write_offset(offset_minutes: Option<i16>, f: &mut fmt::Formatter<'_>) -> fmt::Result {
    match offset_minutes {
        None => Ok(()),
        Some(0) => f.write_str("Z"),
        Some(offset) => {
            let sign = if offset < 0 { '-' } else { '+' };
            write!(f, "{sign}{:02}:{:02}", offset.abs() / 60, offset.abs() % 60)
        }
    }
}

impl fmt::Display for Date {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write_date(*self, f)?;
        write_offset(self.offset_minutes(), f)
    }
}

impl fmt::Display for Time {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write_time(*self, f)?;
        write_offset(self.offset_minutes(), f)
    }
}

impl fmt::Display for DateTime {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write_date(self.date(), f)?;
        write!(f, "T{}", self.time())
    }
}

#[cfg(test)]
mod tests {
    use alloc::string::ToString;

    use super::*;

    #[test]
    fn writes_the_canonical_form() {
        for (text, canonical) in [
            ("-0044-03-15T09:05:07.250+00:00", "-0044-03-15T09:05:07.25Z"),
            (" 12345-12-31T24:00:00-03:30\n", "12346-01-01T00:00:00-03:30"),
            ("2000-01-01T00:00:00-14:00", "2000-01-01T00:00:00-14:00"),
            ("2000-02-29T00:00:00.0000000019", "2000-02-29T00:00:00.000000001"),
        ] {
            assert_eq!(text.parse::<DateTime>().unwrap().to_string(), canonical);
        }
    }

    #[test]
    fn refuses_what_is_not_a_date() {
        for text in ["", "99-01-01", "02000-01-01", "2000-1-01", "2000-01-01z", "2000-01-01+01"] {
            assert_eq!(text.parse::<Date>(), Err(CalendarError::Syntax), "{text}");
        }
        for text in ["1900-02-29", "2000-13-01", "2000-01-01-14:01", "99999999999-01-01"] {
            assert_eq!(text.parse::<Date>(), Err(CalendarError::Range), "{text}");
        }
    }
}
