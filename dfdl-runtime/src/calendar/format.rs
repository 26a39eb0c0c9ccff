//! The constant description of a calendar's text, which the generator builds from its properties.

use super::DateTime;
use super::civil;
use crate::error::fault::{Fault, fault};

/// A letter of `dfdl:calendarPattern` (table 40).
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum CalendarSymbol {
    /// `G`
    Era,
    /// `y`
    YearOfEra,
    /// `u`
    Year,
    /// `Y`
    WeekYear,
    /// `M`
    Month,
    /// `d`
    Day,
    /// `D`
    DayOfYear,
    /// `E`
    Weekday,
    /// `e`
    LocalWeekday,
    /// `F`
    WeekdayInMonth,
    /// `w`
    WeekOfYear,
    /// `W`
    WeekOfMonth,
    /// `a`
    AmPm,
    /// `H`
    Hour0To23,
    /// `k`
    Hour1To24,
    /// `K`
    Hour0To11,
    /// `h`
    Hour1To12,
    /// `m`
    Minute,
    /// `s`
    Second,
    /// `S`
    Fraction,
    /// `z` and `v`, which differ only for values that have more than an offset.
    ZoneName,
    /// `V`
    ZoneId,
    /// `Z`
    ZoneBasic,
    /// `O`
    ZoneGmt,
    /// `x`
    ZoneIso,
    /// `X`
    ZoneIsoOrZ,
    /// `I` on an `xs:date`
    IsoDate,
    /// `I` on an `xs:time`
    IsoTime,
    /// `I` on an `xs:dateTime`
    IsoDateTime,
}

impl CalendarSymbol {
    /// The symbol that a pattern letter stands for. `I` is taken to be on an `xs:dateTime`.
    pub fn from_letter(letter: char) -> Option<Self> {
        Some(match letter {
            'G' => Self::Era,
            'y' => Self::YearOfEra,
            'u' => Self::Year,
            'Y' => Self::WeekYear,
            'M' => Self::Month,
            'd' => Self::Day,
            'D' => Self::DayOfYear,
            'E' => Self::Weekday,
            'e' => Self::LocalWeekday,
            'F' => Self::WeekdayInMonth,
            'w' => Self::WeekOfYear,
            'W' => Self::WeekOfMonth,
            'a' => Self::AmPm,
            'H' => Self::Hour0To23,
            'k' => Self::Hour1To24,
            'K' => Self::Hour0To11,
            'h' => Self::Hour1To12,
            'm' => Self::Minute,
            's' => Self::Second,
            'S' => Self::Fraction,
            'z' | 'v' => Self::ZoneName,
            'V' => Self::ZoneId,
            'Z' => Self::ZoneBasic,
            'O' => Self::ZoneGmt,
            'x' => Self::ZoneIso,
            'X' => Self::ZoneIsoOrZ,
            'I' => Self::IsoDateTime,
            _ => return None,
        })
    }

    /// Whether `count` of the letter stand for digits alone.
    #[inline]
    pub fn is_numeric(self, count: u8) -> bool {
        match self {
            Self::Month | Self::LocalWeekday => count <= 2,
            Self::Era | Self::Weekday | Self::AmPm => false,
            Self::IsoDate | Self::IsoTime | Self::IsoDateTime => false,
            _ => !self.is_zone(),
        }
    }

    /// Whether the symbol stands for part of a date.
    pub fn is_date(self) -> bool {
        self as u8 <= Self::WeekOfMonth as u8
    }

    /// Whether the symbol stands for part of a time of day.
    pub fn is_time(self) -> bool {
        (Self::AmPm as u8..=Self::Fraction as u8).contains(&(self as u8))
    }

    /// Whether the symbol stands for a time zone.
    #[inline]
    pub fn is_zone(self) -> bool {
        (Self::ZoneName as u8..=Self::ZoneIsoOrZ as u8).contains(&(self as u8))
    }
}

/// A piece of `dfdl:calendarPattern`.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum CalendarItem {
    /// Text with its quoting removed.
    Literal(&'static str),
    /// A letter, and how many times it is repeated.
    Field(CalendarSymbol, u8),
}

impl CalendarItem {
    /// The number of letters, if this is a field of digits.
    #[inline]
    pub(super) fn digit_count(&self) -> Option<usize> {
        match *self {
            Self::Field(symbol, count) if symbol.is_numeric(count) => Some(count.into()),
            _ => None,
        }
    }
}

/// The zone of data that does not state one: `dfdl:calendarTimeZone`.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum DefaultZone {
    /// The value gets no zone.
    None,
    /// Minutes east of UTC.
    Offset(i16),
    /// A zone of the IANA database.
    #[cfg(feature = "time-zones")]
    Named {
        /// Its identifier.
        id: &'static str,
        /// `dfdl:calendarObserveDST`
        observe_dst: bool,
    },
}

/// How weeks are numbered.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct WeekRule {
    /// `dfdl:calendarFirstDayOfWeek`, with Sunday as 0.
    pub first_day: u8,
    /// `dfdl:calendarDaysInFirstWeek`
    pub days_in_first_week: u8,
}

impl WeekRule {
    /// The weeks of ISO 8601.
    pub const ISO: Self = Self { first_day: 1, days_in_first_week: 4 };

    /// How many days of its week precede `day`.
    pub(super) fn days_into_week(self, day: i64) -> i64 {
        (civil::weekday(day) - i64::from(self.first_day)).rem_euclid(7)
    }

    /// The least and the greatest number that a week can have in any month.
    pub(super) fn weeks_of_month(self) -> (i32, i32) {
        // Week 0 holds the days that are too few to be week 1.
        let least = if self.days_in_first_week == 1 { 1 } else { 0 };
        let days_after_first_week = 31 - i32::from(self.days_in_first_week);
        (least, 1 + (days_after_first_week + 6) / 7)
    }

    /// The first day of week 1 of the month or year that starts on `start`.
    pub(super) fn first_week(self, start: i64) -> i64 {
        let before = self.days_into_week(start);
        start - before + if 7 - before < self.days_in_first_week.into() { 7 } else { 0 }
    }
}

/// The tunables `minValidYear` and `maxValidYear`. They bound the year of the era, so that their
/// defaults admit 9999 BC to AD 9999.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct YearLimits {
    /// The least year.
    pub min: i32,
    /// The greatest year.
    pub max: i32,
}

impl YearLimits {
    /// The defaults of the tunables.
    pub const DEFAULT: Self = Self { min: 0, max: 9999 };

    #[inline]
    pub(super) fn check(self, value: DateTime) -> Result<DateTime, Fault> {
        if (self.min.into()..=self.max.into()).contains(&civil::year_of_era(value.year().into())) {
            return Ok(value);
        }
        Err(fault!(Limit, "the year {} is not within minValidYear and maxValidYear", value.year()))
    }
}

/// The properties of section 13.11, apart from the language.
#[derive(Debug, Clone, Copy)]
pub struct CalendarFormat {
    /// `dfdl:calendarPattern`
    pub items: &'static [CalendarItem],
    /// Whether `dfdl:calendarCheckPolicy` is `lax`.
    pub lax: bool,
    /// Whether lax checking still refuses white space at the end.
    pub refuses_final_space: bool,
    /// `dfdl:calendarTimeZone`
    pub zone: DefaultZone,
    /// `dfdl:calendarCenturyStart`
    pub century_start: u8,
    /// How weeks are numbered.
    pub weeks: WeekRule,
    /// The years that parsing accepts.
    pub years: YearLimits,
    /// What [`Self::new`] found out about the pattern.
    pub digits: Option<super::digits::DigitLayout>,
}

impl CalendarFormat {
    /// A strict format that gives no time zone. Generated code overrides what differs.
    pub const fn new(items: &'static [CalendarItem]) -> Self {
        Self {
            items,
            lax: false,
            refuses_final_space: false,
            zone: DefaultZone::None,
            century_start: 0,
            weeks: WeekRule::ISO,
            years: YearLimits::DEFAULT,
            digits: super::digits::DigitLayout::of(items),
        }
    }
}
