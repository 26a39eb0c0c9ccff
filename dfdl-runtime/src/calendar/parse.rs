//! Matches text against a calendar pattern, with the leniencies of section 13.11.2.

use super::DateTime;
use super::fields::{Fields, Zone};
use super::format::{CalendarFormat, CalendarItem as Item, CalendarSymbol as Symbol, DefaultZone};
use super::names::{CalendarNames, strip_name};
use super::xml::{fraction_nanoseconds, is_xsd_zone};
use crate::error::fault::{Fault, fault};

impl CalendarFormat {
    /// Parses the whole of `text`. What the pattern lacks comes from 1970-01-01T00:00:00.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn parse(&self, text: &str, names: &CalendarNames) -> Result<DateTime, Fault> {
        let offset_minutes = match self.zone {
            DefaultZone::Offset(offset) => Some(offset),
            _ => None,
        };
        if let Some(digits) = &self.digits
            && (offset_minutes.is_some() || matches!(self.zone, DefaultZone::None))
            && let Some(local) = digits.parse(text)
            && let Some(value) = local.with_offset_minutes(offset_minutes)
        {
            return self.years.check(value);
        }
        self.parse_any(text, names)
    }

    fn parse_any(&self, text: &str, names: &CalendarNames) -> Result<DateTime, Fault> {
        let mut parser =
            Parser { format: self, names, rest: text, fields: Fields::default(), in_range: true };
        if parser.pattern().is_none() {
            return Err(fault!(Processing, "'{}' does not match dfdl:calendarPattern", text));
        }
        match parser.fields.resolve(self) {
            Some(value) if parser.in_range => self.years.check(value),
            _ => Err(fault!(Processing, "a field of the date or time '{}' is out of range", text)),
        }
    }
}

/// Each step gives `None` if the text does not match.
struct Parser<'p> {
    format: &'p CalendarFormat,
    names: &'p CalendarNames,
    rest: &'p str,
    fields: Fields,
    in_range: bool,
}

/// Unicode's Pattern_White_Space, and the no-break spaces that some languages put in times.
fn is_space(c: char) -> bool {
    matches!(c, '\t'..='\r' | ' ' | '\u{85}' | '\u{200E}' | '\u{200F}' | '\u{2028}' | '\u{2029}')
        || matches!(c, '\u{A0}' | '\u{202F}')
}

impl<'p> Parser<'p> {
    fn pattern(&mut self) -> Option<()> {
        let items = self.format.items;
        let mut index = 0;
        while let Some(item) = items.get(index) {
            let run = items[index..].iter().map_while(Item::digit_count).count();
            match *item {
                Item::Literal(literal) => self.literal(literal, index)?,
                Item::Field(..) if run > 1 => self.abutting(&items[index..][..run])?,
                Item::Field(symbol, count) => self.field(symbol, count)?,
            }
            index += run.max(1);
        }
        if self.format.lax {
            self.skip_dot_after_word(items.len());
            if !self.format.refuses_final_space {
                self.skip_spaces();
            }
        }
        self.rest.is_empty().then_some(())
    }

    #[inline]
    fn skip_spaces(&mut self) {
        if !self.rest.as_bytes().first().is_some_and(u8::is_ascii_graphic) {
            self.rest = self.rest.trim_start_matches(is_space);
        }
    }

    #[inline]
    fn eat(&mut self, c: char) -> bool {
        self.rest.strip_prefix(c).map(|rest| self.rest = rest).is_some()
    }

    #[inline]
    fn count_digits(&self) -> usize {
        self.rest.bytes().take_while(u8::is_ascii_digit).count()
    }

    /// Takes bytes that are known to be digits.
    #[inline]
    fn take(&mut self, count: usize) -> &'p [u8] {
        let digits;
        (digits, self.rest) = self.rest.split_at(count);
        digits.as_bytes()
    }

    fn skip_dot_after_word(&mut self, index: usize) {
        if let [.., Item::Field(symbol, count)] = self.format.items[..index]
            && !symbol.is_numeric(count)
        {
            self.eat('.');
        }
    }

    fn literal(&mut self, literal: &str, index: usize) -> Option<()> {
        if let Some(rest) = self.rest.strip_prefix(literal) {
            self.rest =
                if literal.ends_with(' ') { rest.trim_start_matches(is_space) } else { rest };
            return Some(());
        }
        let lax = self.format.lax;
        if lax && !literal.starts_with('.') {
            self.skip_dot_after_word(index);
        }
        let before = self.rest;
        if lax && !literal.starts_with(is_space) {
            self.skip_spaces();
        }
        let start_length = self.rest.len();
        let mut wanted = literal;
        while let Some(c) = wanted.chars().next() {
            wanted = &wanted[c.len_utf8()..];
            if is_space(c) && self.rest.starts_with(is_space) {
                wanted = wanted.trim_start_matches(is_space);
                self.skip_spaces();
            } else if !self.eat(c) {
                let optional = c == ' ' || c == '.' || self.rest.len() < start_length;
                if !(lax && optional) {
                    let spaced = lax && self.rest.len() < before.len();
                    return (spaced && self.divides_date_from_time(index)).then_some(());
                }
            }
        }
        Some(())
    }

    /// A lax parser takes spaces for whatever the pattern has between the date and the time.
    fn divides_date_from_time(&self, index: usize) -> bool {
        match self.format.items.split_at(index) {
            ([.., Item::Field(before, _)], [_, Item::Field(after, _), ..]) => {
                before.is_date() != after.is_date()
            }
            _ => false,
        }
    }

    /// Numbers with nothing between them have a digit for each letter. Only the first can have
    /// fewer, or more if it is a single letter.
    fn abutting(&mut self, run: &[Item]) -> Option<()> {
        self.skip_spaces();
        let later: usize = run[1..].iter().filter_map(Item::digit_count).sum();
        let available = self.count_digits().checked_sub(later).filter(|&count| count > 0)?;
        for (index, item) in run.iter().enumerate() {
            let Item::Field(symbol, count) = *item else { return None };
            let width = match (index, count) {
                (0, 1) => available,
                (0, _) => available.min(count.into()),
                _ => count.into(),
            };
            let digits = self.take(width);
            // As in ICU, a year that is cut to two digits is read as `yy` is.
            let count = if count > 2 && width == 2 { 2 } else { count };
            self.number(symbol, count, digits, false);
        }
        Some(())
    }

    fn field(&mut self, symbol: Symbol, count: u8) -> Option<()> {
        self.skip_spaces();
        let lax = self.format.lax;
        let has_number = matches!(symbol, Symbol::Month | Symbol::LocalWeekday);
        if symbol.is_numeric(count) || (lax && has_number && self.count_digits() > 0) {
            let negative = symbol != Symbol::Fraction && self.eat('-');
            let digits = self.take(self.count_digits());
            return (!digits.is_empty()).then(|| self.number(symbol, count, digits, negative));
        }
        let names = self.names;
        match symbol {
            Symbol::Era => self.name(Symbol::Era, &names.eras, 0),
            Symbol::Month => self.name(Symbol::Month, &names.months[..2], 1),
            Symbol::Weekday | Symbol::LocalWeekday => {
                self.name(Symbol::Weekday, &names.weekdays, 0)
            }
            Symbol::AmPm => self.name(Symbol::AmPm, &names.am_pm, 0),
            Symbol::IsoDate => self.iso_date().map(drop),
            Symbol::IsoTime => self.iso_time(),
            Symbol::IsoDateTime => {
                let is_whole = self.iso_date()?;
                if is_whole && self.eat('T') { self.iso_time() } else { Some(()) }
            }
            _ => self.zone(symbol),
        }
    }

    fn name(&mut self, symbol: Symbol, widths: &[&str], first: i32) -> Option<()> {
        let index;
        (index, self.rest) = strip_name(widths, self.rest)?;
        self.fields.set(symbol, first + index as i32);
        Some(())
    }

    fn number(&mut self, symbol: Symbol, count: u8, digits: &[u8], negative: bool) {
        if symbol == Symbol::Fraction {
            return self.fields.set(symbol, fraction_nanoseconds(digits) as i32);
        }
        let magnitude = decimal(digits);
        let mut value = magnitude.unwrap_or(0) * if negative { -1 } else { 1 };
        let is_short_year = matches!(symbol, Symbol::YearOfEra | Symbol::WeekYear) && count == 2;
        if is_short_year && digits.len() == 2 && !negative {
            value += if value < self.format.century_start.into() { 2000 } else { 1900 };
        }
        let (min, max) = match symbol {
            Symbol::YearOfEra => (1, i32::MAX),
            Symbol::DayOfYear => (1, 366),
            Symbol::LocalWeekday => (1, 7),
            Symbol::WeekdayInMonth if value == -1 => (-1, -1),
            Symbol::WeekdayInMonth => (1, 5),
            Symbol::WeekOfYear => (1, 53),
            Symbol::WeekOfMonth => self.format.weeks.weeks_of_month(),
            Symbol::Hour0To23 => (0, 23),
            Symbol::Hour1To24 => (0, 24),
            Symbol::Hour0To11 => (0, 11),
            Symbol::Hour1To12 => (0, 12),
            // The others are checked together, as a date and a time.
            _ => (i32::MIN, i32::MAX),
        };
        self.in_range &= magnitude.is_some() && (self.format.lax || (min..=max).contains(&value));
        let (symbol, value) = match symbol {
            Symbol::Hour1To12 => (Symbol::Hour0To11, if value == 12 { 0 } else { value }),
            Symbol::Hour1To24 => (Symbol::Hour0To23, if value == 24 { 0 } else { value }),
            Symbol::LocalWeekday => {
                (Symbol::Weekday, value % 7 - 1 + i32::from(self.format.weeks.first_day))
            }
            _ => (symbol, value),
        };
        self.fields.set(symbol, value);
    }

    /// Every zone symbol takes every form of offset. Only `z`, `v` and `V` take names.
    fn zone(&mut self, symbol: Symbol) -> Option<()> {
        let text = self.rest;
        let offset = self.offset().map(|offset| (Zone::Offset(offset), self.rest));
        let named = match symbol {
            #[cfg(feature = "time-zones")]
            Symbol::ZoneName | Symbol::ZoneId if offset.is_none() || !self.rest.is_empty() => {
                super::zone::NamedZone::strip(text).map(|(zone, rest)| (Zone::Named(zone), rest))
            }
            _ => None,
        };
        let longest =
            offset.into_iter().chain(named).max_by_key(|(_, rest)| text.len() - rest.len());
        let (zone, rest) = longest?;
        self.in_range &= !matches!(zone, Zone::Offset(offset) if !is_xsd_zone(offset));
        (self.fields.zone, self.rest) = (Some(zone), rest);
        Some(())
    }

    fn offset(&mut self) -> Option<i16> {
        if self.eat('Z') || self.eat('z') {
            return Some(0);
        }
        let prefix = strip_name(&["GMT|UTC|UT"], self.rest).map(|(_, rest)| self.rest = rest);
        let after_prefix = self.rest;
        self.signed_offset().or_else(|| {
            self.rest = after_prefix;
            prefix.map(|()| 0)
        })
    }

    /// A sign, then h, hh, hmm, hhmm, h:mm or hh:mm.
    fn signed_offset(&mut self) -> Option<i16> {
        let negative = self.eat('-') || self.eat('\u{2212}');
        if !negative && !self.eat('+') {
            return None;
        }
        let (hours, minutes) = match self.count_digits().min(4) {
            0 => return None,
            count @ 3.. => (self.take(count - 2), self.take(2)),
            count => match (self.take(count), self.rest.as_bytes()) {
                (hours, [b':', b'0'..=b'9', b'0'..=b'9', ..]) => (hours, &self.take(3)[1..]),
                (hours, _) => (hours, &[][..]),
            },
        };
        let (hours, minutes) = (decimal(hours)? as i16, decimal(minutes)? as i16);
        (hours < 24 && minutes < 60)
            .then_some((hours * 60 + minutes) * if negative { -1 } else { 1 })
    }

    /// A separator and two digits. Takes nothing unless they are all there.
    fn iso_part(&mut self, separator: u8, symbol: Symbol) -> bool {
        let found = matches!(self.rest.as_bytes(), [first, b'0'..=b'9', b'0'..=b'9', ..] if *first == separator);
        if found {
            let digits = &self.take(3)[1..];
            self.number(symbol, 2, digits, false);
        }
        found
    }

    /// Whether the date went as far as the day.
    fn iso_date(&mut self) -> Option<bool> {
        let negative = self.eat('-');
        let digits = self.take(self.count_digits());
        (digits.len() >= 4).then(|| self.number(Symbol::Year, 4, digits, negative))?;
        Some(self.iso_part(b'-', Symbol::Month) && self.iso_part(b'-', Symbol::Day))
    }

    fn iso_time(&mut self) -> Option<()> {
        let digits = self.take(self.count_digits());
        (digits.len() == 2).then(|| self.number(Symbol::Hour0To23, 2, digits, false))?;
        self.iso_part(b':', Symbol::Minute).then_some(())?;
        if self.iso_part(b':', Symbol::Second)
            && let [b'.', b'0'..=b'9', ..] = self.rest.as_bytes()
        {
            self.eat('.');
            self.field(Symbol::Fraction, 1)?;
        }
        if let [b'Z', ..] | [b'+' | b'-', _, _, b':', ..] = self.rest.as_bytes() {
            self.zone(Symbol::ZoneIsoOrZ)?;
        }
        Some(())
    }
}

#[inline]
fn decimal(digits: &[u8]) -> Option<i32> {
    digits.iter().try_fold(0_i32, |n, digit| n.checked_mul(10)?.checked_add((digit - b'0').into()))
}
