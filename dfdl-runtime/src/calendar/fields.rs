//! Turns the fields found in the data into a value, choosing among them as ICU does.

use super::civil::{self, SECONDS_PER_DAY};
use super::format::{CalendarFormat, CalendarSymbol as Symbol, DefaultZone};
#[cfg(feature = "time-zones")]
use super::zone::{NamedZone, Season};
use super::{Date, DateTime, Time};

const FIELDS: usize = Symbol::Fraction as usize + 1;

/// A time zone found in the data.
pub enum Zone {
    Offset(i16),
    #[cfg(feature = "time-zones")]
    Named(NamedZone),
}

/// Values by symbol. Weekdays are all kept under `Weekday`, and hours under the symbols that count
/// from 0. Each value is within the range of `i32`, so the arithmetic here cannot overflow.
#[derive(Default)]
pub struct Fields {
    values: [i32; FIELDS],
    /// The order in which the fields were set, from 1. Where two disagree, the later one counts.
    stamps: [u8; FIELDS],
    last_stamp: u8,
    pub zone: Option<Zone>,
}

impl Fields {
    #[inline]
    pub fn set(&mut self, symbol: Symbol, value: i32) {
        self.last_stamp = self.last_stamp.saturating_add(1);
        self.values[symbol as usize] = value;
        self.stamps[symbol as usize] = self.last_stamp;
    }

    #[inline]
    fn stamp(&self, symbol: Symbol) -> u8 {
        self.stamps[symbol as usize]
    }

    #[inline]
    fn get(&self, symbol: Symbol) -> Option<i64> {
        (self.stamp(symbol) > 0).then_some(self.values[symbol as usize].into())
    }

    /// `None` if a field is out of range.
    pub fn resolve(&self, format: &CalendarFormat) -> Option<DateTime> {
        let local = self.local(format)?;
        let offset_minutes = match (&self.zone, format.zone) {
            (None, DefaultZone::None) => return Some(local),
            (&Some(Zone::Offset(offset)), _) | (None, DefaultZone::Offset(offset)) => offset,
            #[cfg(feature = "time-zones")]
            (Some(Zone::Named(zone)), _) => zone.offset_minutes(local, format.lax)?,
            #[cfg(feature = "time-zones")]
            (None, DefaultZone::Named { id, observe_dst }) => {
                let season = if observe_dst { Season::Generic } else { Season::Standard };
                NamedZone::new(id, season)?.offset_minutes(local, format.lax)?
            }
        };
        local.with_offset_minutes(Some(offset_minutes))
    }

    fn local(&self, format: &CalendarFormat) -> Option<DateTime> {
        let by = self.day_symbol();
        let year = self.year(by);
        let month = self.get(Symbol::Month).unwrap_or(1);
        let day = self.get(Symbol::Day).unwrap_or(1);
        let hour = self.hour();
        let [minute, second, nanosecond] =
            [Symbol::Minute, Symbol::Second, Symbol::Fraction].map(|s| self.get(s).unwrap_or(0));

        // Nearly all data states its date directly and within range, and needs no day arithmetic.
        let direct = || {
            let [month, day, hour, minute, second] =
                [month, day, hour, minute, second].map(|n| u8::try_from(n).unwrap_or(u8::MAX));
            let time = Time::new(hour, minute, second, nanosecond as u32)?;
            Date::new(year.try_into().ok()?, month, day)?.at(time)
        };
        match direct() {
            None if !format.lax => return None,
            Some(value) if by == Symbol::Day => return Some(value),
            _ => {}
        }

        let year_start = civil::first_day(year, 1);
        let start_of_month = |month: i64| {
            civil::first_day(
                year + (month - 1).div_euclid(12),
                (month - 1).rem_euclid(12) as u8 + 1,
            )
        };
        let month_start = start_of_month(month);
        let weekday_from =
            |day: i64, weekday: i64| day + (weekday - civil::weekday(day)).rem_euclid(7);
        let weeks = format.weeks;
        let weekday = self.get(Symbol::Weekday).unwrap_or(weeks.first_day.into());
        let into_week = (weekday - i64::from(weeks.first_day)).rem_euclid(7);
        let n = self.get(by).unwrap_or(1);
        let days = match by {
            Symbol::Day => month_start + n - 1,
            Symbol::DayOfYear if !format.lax && n == 366 && !civil::is_leap_year(year) => {
                return None;
            }
            Symbol::DayOfYear => year_start + n - 1,
            Symbol::WeekOfYear => weeks.first_week(year_start) + (n - 1) * 7 + into_week,
            Symbol::WeekOfMonth => weeks.first_week(month_start) + (n - 1) * 7 + into_week,
            // A negative count goes back from the end of the month: -1 is its last such weekday.
            _ if n < 0 => weekday_from(start_of_month(month + 1), weekday) + n * 7,
            _ => weekday_from(month_start, weekday) + (n - 1) * 7,
        };
        let seconds = days * SECONDS_PER_DAY + hour * 3600 + minute * 60 + second;
        DateTime::from_local_seconds(seconds, nanosecond as u32)
    }

    /// The field that decides the day: the last one that does so without a default.
    fn day_symbol(&self) -> Symbol {
        const WEEKS: [Symbol; 3] =
            [Symbol::WeekOfYear, Symbol::WeekOfMonth, Symbol::WeekdayInMonth];
        let last = |symbols: &[Symbol]| {
            symbols.iter().copied().filter(|&s| self.stamp(s) > 0).max_by_key(|&s| self.stamp(s))
        };
        let weekday = self.stamp(Symbol::Weekday);
        match (last(&[Symbol::Day, Symbol::DayOfYear]), last(&WEEKS)) {
            (Some(day), Some(week))
                if weekday > 0 && weekday.max(self.stamp(week)) > self.stamp(day) =>
            {
                week
            }
            (Some(symbol), _) | (None, Some(symbol)) => symbol,
            (None, None) if weekday > 0 => Symbol::WeekdayInMonth,
            (None, None) => Symbol::Day,
        }
    }

    fn year(&self, day_symbol: Symbol) -> i64 {
        let year = if self.stamp(Symbol::YearOfEra) > self.stamp(Symbol::Year) {
            let before_christ = self.get(Symbol::Era) == Some(0);
            self.get(Symbol::YearOfEra).map(|year| if before_christ { 1 - year } else { year })
        } else {
            self.get(Symbol::Year)
        };
        let week_year = self.get(Symbol::WeekYear);
        if day_symbol == Symbol::WeekOfYear { week_year.or(year) } else { year.or(week_year) }
            .unwrap_or(1970)
    }

    fn hour(&self) -> i64 {
        if self.stamp(Symbol::Hour0To23) > self.stamp(Symbol::Hour0To11) {
            return self.get(Symbol::Hour0To23).unwrap_or(0);
        }
        self.get(Symbol::Hour0To11).unwrap_or(0) + 12 * self.get(Symbol::AmPm).unwrap_or(0)
    }
}
