//! Writes a value as a calendar pattern directs.

use super::format::{CalendarFormat, CalendarItem as Item, CalendarSymbol as Symbol};
use super::names::{CalendarNames, select};
use super::{DateTime, civil};
use crate::error::fault::{Detail, Fault, fault};
use crate::value::{Text, TextBuf};

impl CalendarFormat {
    /// The text of a date, a time or both.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn text(
        &self,
        value: &(impl Copy + Into<DateTime>),
        names: &CalendarNames,
    ) -> Result<Text<'static>, Fault> {
        let value = (*value).into();
        if let Some(digits) = &self.digits
            && let Some(text) = digits.text(value)
        {
            return Ok(text);
        }
        self.any_text(value, names)
    }

    fn any_text(&self, value: DateTime, names: &CalendarNames) -> Result<Text<'static>, Fault> {
        let mut out = TextBuf::new();
        self.unparse(value, names, &mut out)?;
        Ok(out.into_text())
    }

    /// Appends the text of `value`, whose fields are written as they stand, whatever its zone.
    pub fn unparse(
        &self,
        value: DateTime,
        names: &CalendarNames,
        out: &mut TextBuf,
    ) -> Result<(), Fault> {
        for item in self.items {
            match *item {
                Item::Literal(text) => out.push_str(text),
                Item::Field(symbol, count) if symbol.is_zone() => {
                    let offset = value.offset_minutes().ok_or_else(|| {
                        let value = Detail::display(&value);
                        fault!(
                            Processing,
                            "dfdl:calendarPattern needs a time zone; {} has none",
                            value
                        )
                    })?;
                    zone(symbol, count, offset, out);
                }
                Item::Field(symbol, count) => self.field(symbol, count, value, names, out),
            }
        }
        Ok(())
    }

    fn field(
        &self,
        symbol: Symbol,
        count: u8,
        value: DateTime,
        names: &CalendarNames,
        out: &mut TextBuf,
    ) {
        let (year, month, day) = (i64::from(value.year()), value.month(), i64::from(value.day()));
        let hour = i64::from(value.hour());
        let days = || value.date().days();
        let week_since = |start| (days() - self.weeks.first_week(start)).div_euclid(7) + 1;
        let week_year = || {
            let has_begun = |year: &i64| week_since(civil::first_day(*year, 1)) > 0;
            [year + 1, year].into_iter().find(has_begun).unwrap_or(year - 1)
        };
        let shorten = |year: i64| if count == 2 { year % 100 } else { year };
        let n = match symbol {
            Symbol::Era => return out.push_str(select(&names.eras, count, (year > 0).into())),
            Symbol::YearOfEra => shorten(civil::year_of_era(year)),
            Symbol::Year => year,
            Symbol::WeekYear => shorten(week_year()),
            Symbol::Month if count <= 2 => month.into(),
            Symbol::Month => return out.push_str(select(&names.months, count, (month - 1).into())),
            Symbol::Day => day,
            Symbol::DayOfYear => days() - civil::first_day(year, 1) + 1,
            Symbol::LocalWeekday if count <= 2 => self.weeks.days_into_week(days()) + 1,
            Symbol::Weekday | Symbol::LocalWeekday => {
                return out.push_str(select(&names.weekdays, count, civil::weekday(days())));
            }
            Symbol::WeekdayInMonth => (day - 1) / 7 + 1,
            Symbol::WeekOfYear => week_since(civil::first_day(week_year(), 1)),
            Symbol::WeekOfMonth => week_since(civil::first_day(year, month)),
            Symbol::AmPm => {
                let [abbreviated, narrow] = names.am_pm;
                return out.push_str(select(&[abbreviated, abbreviated, narrow], count, hour / 12));
            }
            Symbol::Hour0To23 => hour,
            Symbol::Hour1To24 => (hour + 23) % 24 + 1,
            Symbol::Hour0To11 => hour % 12,
            Symbol::Hour1To12 => (hour + 11) % 12 + 1,
            Symbol::Minute => value.minute().into(),
            Symbol::Second => value.second().into(),
            Symbol::Fraction => return fraction(value.nanosecond(), count, out),
            _ => return iso(symbol, value, out),
        };
        number(n, count, out);
    }
}

fn number(value: i64, min_digits: u8, out: &mut TextBuf) {
    if value < 0 {
        out.push('-');
    }
    let magnitude = value.unsigned_abs();
    let digits = magnitude.checked_ilog10().unwrap_or(0) + 1;
    (digits..min_digits.into()).for_each(|_| out.push('0'));
    let mut buffer = [0; 20];
    let buffer = &mut buffer[..digits as usize];
    buffer.iter_mut().rfold(magnitude, |rest, digit| {
        *digit = b'0' + (rest % 10) as u8;
        rest / 10
    });
    buffer.iter().for_each(|&digit| out.push(digit.into()));
}

/// Truncated, or padded on the right.
fn fraction(nanosecond: u32, count: u8, out: &mut TextBuf) {
    let kept = count.min(9);
    number((nanosecond / 10_u32.pow((9 - kept).into())).into(), kept, out);
    (kept..count).for_each(|_| out.push('0'));
}

/// The fullest granularity of the W3C profile of ISO 8601.
fn iso(symbol: Symbol, value: DateTime, out: &mut TextBuf) {
    let part = |separator, n: u8, out: &mut TextBuf| {
        out.push_str(separator);
        number(n.into(), 2, out);
    };
    if symbol != Symbol::IsoTime {
        number(value.year().into(), 4, out);
        part("-", value.month(), out);
        part("-", value.day(), out);
    }
    if symbol != Symbol::IsoDate {
        part(if symbol == Symbol::IsoTime { "" } else { "T" }, value.hour(), out);
        part(":", value.minute(), out);
        part(":", value.second(), out);
        out.push('.');
        let nanosecond = value.nanosecond();
        let is_exact = |digits: &u8| nanosecond.is_multiple_of(10_u32.pow((9 - digits).into()));
        fraction(nanosecond, [3, 6].into_iter().find(is_exact).unwrap_or(9), out);
        if let Some(offset) = value.offset_minutes() {
            zone(Symbol::ZoneIso, 3, offset, out);
        }
    }
}

/// A value has only an offset, so the symbols that ask for a name take ICU's fallbacks.
fn zone(symbol: Symbol, count: u8, offset_minutes: i16, out: &mut TextBuf) {
    let is_utc = offset_minutes == 0;
    // The prefix, the least digits of hours, the separator, and whether zero minutes are written.
    let (prefix, hour_digits, separator, whole) = match (symbol, count) {
        (Symbol::ZoneId, 1) => return out.push_str(if is_utc { "gmt" } else { "unk" }),
        (Symbol::ZoneId, 3) => return out.push_str("Unknown City"),
        (Symbol::ZoneIsoOrZ, _) | (Symbol::ZoneBasic, 5) if is_utc => return out.push('Z'),
        (Symbol::ZoneName | Symbol::ZoneId | Symbol::ZoneGmt, _) if is_utc => {
            return out.push_str("GMT");
        }
        (Symbol::ZoneIso | Symbol::ZoneIsoOrZ, 1) => ("", 2, "", false),
        (Symbol::ZoneIso | Symbol::ZoneIsoOrZ, 2 | 4) | (Symbol::ZoneBasic, ..=3) => {
            ("", 2, "", true)
        }
        (Symbol::ZoneIso | Symbol::ZoneIsoOrZ, _) | (Symbol::ZoneBasic, 5) => ("", 2, ":", true),
        (Symbol::ZoneName | Symbol::ZoneGmt, ..=3) => ("GMT", 1, ":", false),
        _ => ("GMT", 2, ":", true),
    };
    out.push_str(prefix);
    out.push(if offset_minutes < 0 { '-' } else { '+' });
    let minutes = i64::from(offset_minutes).abs();
    number(minutes / 60, hour_digits, out);
    if whole || minutes % 60 != 0 {
        out.push_str(separator);
        number(minutes % 60, 2, out);
    }
}
