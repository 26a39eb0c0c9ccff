//! Patterns such as `yyyyMMdd` and `yyyy-MM-dd HH:mm:ss`, whose every digit has a fixed place.

use super::format::{CalendarItem as Item, CalendarSymbol as Symbol};
use super::{Date, DateTime, Time};
use crate::value::{Bytes, Text};

/// The year, month, day, hour, minute and second: how many digits each has, and its default.
const FIELDS: [(usize, u32); 6] = [(4, 1970), (2, 1), (2, 1), (2, 0), (2, 0), (2, 0)];

/// Where such a pattern has its fields.
#[derive(Debug, Clone, Copy)]
pub struct DigitLayout {
    /// The literals, with a zero byte for each digit.
    template: [u8; 32],
    length_bytes: usize,
    /// Parallel to [`FIELDS`].
    offsets: [Option<u8>; 6],
}

impl DigitLayout {
    /// The text of an `xs:dateTime` with no fraction and no zone.
    pub(super) const XML: Self = Self {
        template: *b"\0\0\0\0-\0\0-\0\0T\0\0:\0\0:\0\0\0\0\0\0\0\0\0\0\0\0\0\0\0",
        length_bytes: 19,
        offsets: [Some(0), Some(5), Some(8), Some(11), Some(14), Some(17)],
    };

    pub(super) const fn of(mut items: &[Item]) -> Option<Self> {
        let mut layout = Self { template: [0; 32], length_bytes: 0, offsets: [None; 6] };
        while let [item, rest @ ..] = items {
            items = rest;
            let field = match *item {
                Item::Field(Symbol::YearOfEra | Symbol::Year, 4) => 0,
                Item::Field(Symbol::Month, 2) => 1,
                Item::Field(Symbol::Day, 2) => 2,
                Item::Field(Symbol::Hour0To23, 2) => 3,
                Item::Field(Symbol::Minute, 2) => 4,
                Item::Field(Symbol::Second, 2) => 5,
                Item::Literal(text) => {
                    let [byte @ (b' '..=b'/' | b':'..=b'~')] = *text.as_bytes() else {
                        return None;
                    };
                    layout.template[layout.length_bytes % 32] = byte;
                    layout.length_bytes += 1;
                    continue;
                }
                Item::Field(..) => return None,
            };
            if layout.offsets[field].replace(layout.length_bytes as u8).is_some() {
                return None;
            }
            layout.length_bytes += FIELDS[field].0;
        }
        if layout.length_bytes <= Bytes::INLINE_BYTES { Some(layout) } else { None }
    }

    /// The value of `text`, unless it needs the general rules.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn parse(&self, text: &str) -> Option<DateTime> {
        let bytes = Some(text.as_bytes()).filter(|bytes| bytes.len() == self.length_bytes)?;
        let mut fits = true;
        for (&byte, &literal) in bytes.iter().zip(&self.template) {
            fits &= if literal == 0 { byte.is_ascii_digit() } else { byte == literal };
        }
        let mut values = [0; 6];
        for (field, value) in values.iter_mut().enumerate() {
            let (digits, default) = FIELDS[field];
            *value = self.offsets[field].map_or(default, |offset| {
                bytes[offset.into()..][..digits]
                    .iter()
                    .fold(0, |sum, byte| sum * 10 + u32::from(byte & 0xF))
            });
        }
        let [year, month, day, hour, minute, second] = values;
        if !fits || year == 0 {
            return None;
        }
        Date::new(year as i32, month as u8, day as u8)?.at(Time::new(
            hour as u8,
            minute as u8,
            second as u8,
            0,
        )?)
    }

    /// The text of `value`, unless it needs the general rules.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn text(&self, value: DateTime) -> Option<Text<'static>> {
        let year = u32::try_from(value.year()).ok().filter(|year| (1..=9999).contains(year))?;
        let values = [
            year,
            value.month().into(),
            value.day().into(),
            value.hour().into(),
            value.minute().into(),
            value.second().into(),
        ];
        let mut block = self.template;
        for (field, mut value) in values.into_iter().enumerate() {
            let Some(offset) = self.offsets[field] else { continue };
            for digit in block[offset.into()..][..FIELDS[field].0].iter_mut().rev() {
                *digit = b'0' + (value % 10) as u8;
                value /= 10;
            }
        }
        Text::from_ascii_block(&block, self.length_bytes)
    }
}

#[cfg(test)]
mod tests {
    use alloc::format;

    use proptest::prelude::*;
    use proptest::test_runner::RngSeed;

    use super::*;
    use crate::calendar::{CalendarFormat, CalendarNames};

    const COMPACT: &[Item] = &[
        Item::Field(Symbol::YearOfEra, 4),
        Item::Field(Symbol::Month, 2),
        Item::Field(Symbol::Day, 2),
    ];
    const SPACED: &[Item] = &[
        Item::Field(Symbol::Day, 2),
        Item::Literal("/"),
        Item::Field(Symbol::Year, 4),
        Item::Literal(" "),
        Item::Field(Symbol::Hour0To23, 2),
        Item::Field(Symbol::Minute, 2),
        Item::Literal(":"),
        Item::Field(Symbol::Second, 2),
    ];

    proptest! {
        #![proptest_config(ProptestConfig {
            cases: 3000, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Default::default()
        })]
        #[test]
        fn agrees_with_the_general_rules(
            year in prop_oneof![0..3, 0..10_000], month in 0..14, day in 0..33,
            hour in 0..26, minute in 0..62, second in 0..62, lax: bool, mark in "[/:0 x]"
        ) {
            let texts = [
                (COMPACT, format!("{year:04}{month:02}{day:02}")),
                (SPACED, format!("{day:02}/{year:04} {hour:02}{minute:02}{mark}{second:02}")),
            ];
            for (items, text) in texts {
                let quick = CalendarFormat { lax, ..CalendarFormat::new(items) };
                let (general, names) = (CalendarFormat { digits: None, ..quick }, &CalendarNames::ENGLISH);
                prop_assert!(quick.digits.is_some());
                let value = general.parse(&text, names);
                prop_assert_eq!(quick.parse(&text, names), value);
                if let Ok(value) = value {
                    prop_assert_eq!(quick.text(&value, names), general.text(&value, names));
                }
            }
            let xml = format!("{year:04}-{month:02}-{day:02}T{hour:02}:{minute:02}{mark}{second:02}");
            prop_assert_eq!(xml.parse::<DateTime>().ok(), format!(" {xml}").parse().ok());
        }
    }
}
