//! The words of `dfdl:calendarLanguage`.

#[cfg(feature = "locales")]
use crate::error::fault::{Fault, fault};

/// The names that one language gives to the parts of a date. Each string is a list joined by `|`.
/// The widths run abbreviated, wide, narrow and, for weekdays, short.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct CalendarNames {
    /// From January.
    pub months: [&'static str; 3],
    /// From Sunday.
    pub weekdays: [&'static str; 4],
    /// BC, then AD.
    pub eras: [&'static str; 3],
    /// Before noon, then after. The widths are abbreviated and narrow.
    pub am_pm: [&'static str; 2],
}

#[cfg(feature = "locales")]
static LANGUAGES: &str = include_str!("../../data/languages.tsv");

impl CalendarNames {
    /// The names of the language `en`.
    pub const ENGLISH: Self = Self {
        months: [
            "Jan|Feb|Mar|Apr|May|Jun|Jul|Aug|Sep|Oct|Nov|Dec",
            "January|February|March|April|May|June|July|August|September|October|November|December",
            "J|F|M|A|M|J|J|A|S|O|N|D",
        ],
        weekdays: [
            "Sun|Mon|Tue|Wed|Thu|Fri|Sat",
            "Sunday|Monday|Tuesday|Wednesday|Thursday|Friday|Saturday",
            "S|M|T|W|T|F|S",
            "Su|Mo|Tu|We|Th|Fr|Sa",
        ],
        eras: ["BC|AD", "Before Christ|Anno Domini", "B|A"],
        am_pm: ["AM|PM", "a|p"],
    };

    /// Checks the form of a value of `dfdl:calendarLanguage`.
    #[cfg(feature = "locales")]
    pub fn check_syntax(language: &str) -> Result<(), Fault> {
        let is_valid = |(index, part): (usize, &str)| {
            let allowed =
                if index == 0 { u8::is_ascii_alphabetic } else { u8::is_ascii_alphanumeric };
            (1..=8).contains(&part.len()) && part.as_bytes().iter().all(allowed)
        };
        if language.split(['-', '_']).enumerate().all(is_valid) {
            return Ok(());
        }
        Err(fault!(Schema, "dfdl:calendarLanguage '{}' is not a language identifier", language))
    }

    /// The names that the CLDR has for a language, or for the nearest more general one.
    #[cfg(feature = "locales")]
    pub fn find(language: &str) -> Result<Self, Fault> {
        Self::check_syntax(language)?;
        let fold = |byte: u8| if byte == b'_' { b'-' } else { byte.to_ascii_lowercase() };
        let row =
            core::iter::successors(Some(language), |tag| Some(tag.rsplit_once(['-', '_'])?.0))
                .find_map(|tag| super::table::find(LANGUAGES, tag.bytes().map(fold)))
                .ok_or_else(|| {
                    fault!(Schema, "dfdl:calendarLanguage '{}' is not known", language)
                })?;
        let mut columns = row.split('\t');
        let mut next = |_| columns.next().unwrap_or_default();
        Ok(Self {
            months: core::array::from_fn(&mut next),
            weekdays: core::array::from_fn(&mut next),
            eras: core::array::from_fn(&mut next),
            am_pm: core::array::from_fn(&mut next),
        })
    }
}

/// The name at `index`, in the width that `count` pattern letters select.
pub(super) fn select(widths: &[&'static str], count: u8, index: i64) -> &'static str {
    let list = widths.get(usize::from(count.saturating_sub(3))).unwrap_or(&widths[0]);
    list.split('|').nth(index as usize).unwrap_or_default()
}

/// The index of the longest name that starts `text`, and the text after it. Case does not matter,
/// nor does the dot that ends an abbreviation.
pub(super) fn strip_name<'t>(widths: &[&str], text: &'t str) -> Option<(i64, &'t str)> {
    let names = widths.iter().flat_map(|list| (0..).zip(list.split('|')));
    let matches = names.filter_map(|(index, name)| {
        let rest = strip_word(name, text).or_else(|| strip_word(name.strip_suffix('.')?, text))?;
        Some((index, rest))
    });
    matches.min_by_key(|(_, rest)| rest.len())
}

fn strip_word<'t>(word: &str, text: &'t str) -> Option<&'t str> {
    let same = |a: char, b: char| match a.is_ascii() && b.is_ascii() {
        true => a.eq_ignore_ascii_case(&b),
        false => a.to_uppercase().eq(b.to_uppercase()) || (a.is_whitespace() && b.is_whitespace()),
    };
    let mut rest = text.chars();
    word.chars().all(|a| rest.next().is_some_and(|b| same(a, b))).then_some(rest.as_str())
}

#[cfg(all(test, feature = "locales"))]
mod tests {
    use super::*;

    #[test]
    fn falls_back_to_a_more_general_language() {
        assert_eq!(CalendarNames::find("EN_us"), Ok(CalendarNames::ENGLISH));
        assert_eq!(select(&CalendarNames::find("de-AT-1901").unwrap().months, 4, 0), "Jänner");
        assert_eq!(select(&CalendarNames::find("de-DE").unwrap().months, 4, 0), "Januar");
        for language in ["", "qqq", "e1", "en-", "en-abcdefghi"] {
            assert!(CalendarNames::find(language).is_err(), "{language}");
        }
    }

    #[test]
    fn every_language_is_found_and_complete() {
        for row in LANGUAGES.lines() {
            let names = CalendarNames::find(row.split('\t').next().unwrap()).unwrap();
            assert!(row.contains(names.months[1]) && row.ends_with(names.am_pm[1]));
            assert!(names.months.iter().all(|list| list.split('|').count() == 12));
            assert!(names.weekdays.iter().all(|list| list.split('|').count() == 7));
        }
    }
}
