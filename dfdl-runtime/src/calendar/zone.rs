//! Time zones that have names, and so an offset that depends on the date.

use jiff::tz::{AmbiguousOffset, TimeZone, TimeZoneDatabase};

use super::{DateTime, table};

static NAMES: &str = include_str!("../../data/zones.tsv");
/// No name or identifier is longer.
const MAX_NAME_BYTES: usize = 48;

/// Which of a zone's offsets is meant.
#[derive(Clone, Copy, PartialEq)]
pub enum Season {
    Standard,
    Daylight,
    /// The one in force on the date.
    Generic,
}

pub struct NamedZone {
    zone: TimeZone,
    season: Season,
}

impl NamedZone {
    pub fn new(id: &str, season: Season) -> Option<Self> {
        Some(Self { zone: TimeZoneDatabase::bundled().get(id).ok()?, season })
    }

    /// The zone whose English name, city or identifier starts `text`, and the text after that.
    pub fn strip(text: &str) -> Option<(Self, &str)> {
        let ends_word = |end: &usize| {
            text.get(*end..).is_some_and(|rest| !rest.starts_with(char::is_alphabetic))
        };
        (2..=text.len().min(MAX_NAME_BYTES)).rev().filter(ends_word).find_map(|end| {
            let (name, rest) = text.split_at(end);
            let zone = Self::from_name(name)
                .or_else(|| Self::from_name(name.strip_suffix(" Time")?))
                .or_else(|| name.contains('/').then(|| Self::new(name, Season::Generic))?)?;
            Some((zone, rest))
        })
    }

    fn from_name(name: &str) -> Option<Self> {
        let row = table::find(NAMES, name.to_lowercase().bytes())?;
        match row.split_once('\t')? {
            ("s", id) => Self::new(id, Season::Standard),
            ("d", id) => Self::new(id, Season::Daylight),
            (_, id) => Self::new(id, Season::Generic),
        }
    }

    /// The offset of a local time. As in ICU, a repeated time is the later one, and a skipped time
    /// has the offset that was in force before, or none unless `lax`.
    pub fn offset_minutes(&self, local: DateTime, lax: bool) -> Option<i16> {
        let civil = jiff::civil::DateTime::try_from(local).ok()?;
        let offset = match self.zone.to_ambiguous_timestamp(civil).offset() {
            AmbiguousOffset::Gap { .. } if !lax && self.season == Season::Generic => return None,
            AmbiguousOffset::Gap { before: offset, .. }
            | AmbiguousOffset::Fold { after: offset, .. }
            | AmbiguousOffset::Unambiguous { offset } => offset,
        };
        let instant = offset.to_timestamp(civil).ok()?;
        let now = self.zone.to_offset_info(instant);
        let seconds = match (self.season, now.dst().is_dst()) {
            (Season::Generic, _) => offset.seconds(),
            (Season::Standard, true) => {
                let standard = self.zone.preceding(instant).find(|change| change.dst().is_std());
                standard.map_or(now.offset().seconds() - 3600, |change| change.offset().seconds())
            }
            (Season::Daylight, false) => now.offset().seconds() + 3600,
            _ => now.offset().seconds(),
        };
        Some((seconds / 60) as i16)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_name_leads_to_a_zone() {
        for row in NAMES.lines() {
            let name = row.split('\t').next().unwrap();
            assert_eq!(NamedZone::strip(name).map(|(_, rest)| rest), Some(""), "{row}");
        }
    }
}
