use alloc::string::{String, ToString};
use alloc::vec::Vec;

use proptest::prelude::*;
use proptest::test_runner::RngSeed;

use super::*;
use crate::error::fault::Class;
use crate::number::packed::{PackedKind, SignCodes};
use crate::value::{ByteBuf, TextBuf};

/// Patterns here have no quoting: a letter that is not a symbol stands for itself.
fn strict(pattern: &'static str) -> CalendarFormat {
    let symbol = |byte: &u8| CalendarSymbol::from_letter((*byte).into());
    let runs = pattern.as_bytes().chunk_by(|a, b| symbol(a) == symbol(b));
    let items = runs.map(|run| match symbol(&run[0]) {
        Some(symbol) => CalendarItem::Field(symbol, run.len() as u8),
        None => CalendarItem::Literal(str::from_utf8(run).unwrap()),
    });
    CalendarFormat { century_start: 60, ..CalendarFormat::new(items.collect::<Vec<_>>().leak()) }
}

fn lax(pattern: &'static str) -> CalendarFormat {
    CalendarFormat { lax: true, ..strict(pattern) }
}

fn parse(format: &CalendarFormat, text: &str) -> Option<String> {
    format.parse(text, &CalendarNames::ENGLISH).ok().map(|value| value.to_string())
}

fn unparse(format: &CalendarFormat, value: DateTime) -> String {
    let mut out = TextBuf::new();
    format.unparse(value, &CalendarNames::ENGLISH, &mut out).unwrap();
    String::from(&*out)
}

#[test]
fn both_policies_take_these() {
    for (pattern, text, value) in [
        ("yyMMdd", "590704", "2059-07-04T00:00:00"),
        ("yyMMdd", "600704", "1960-07-04T00:00:00"),
        ("d/M/yy", "4/7/1859", "1859-07-04T00:00:00"),
        ("yyyyMMdd", "590704", "2059-07-04T00:00:00"),
        ("yyyyDDD", "60032", "1960-02-01T00:00:00"),
        ("yyyyMMdd", "1590704", "0159-07-04T00:00:00"),
        ("uuuuMMdd", "590704", "0059-07-04T00:00:00"),
        ("h:mma", "4:05P", "1970-01-01T16:05:00"),
        ("F E MMM y", "-1 Mon Dec 2025", "2025-12-29T00:00:00"),
        ("HHmmss", "70809", "1970-01-01T07:08:09"),
        ("yMMdd", "20210405", "2021-04-05T00:00:00"),
        ("MMM d", "SEPTEMBER   9", "1970-09-09T00:00:00"),
        ("h:mm a", "12:05 am", "1970-01-01T00:05:00"),
        ("kk", "24", "1970-01-01T00:00:00"),
        ("s.S", "1.0625", "1970-01-01T00:00:01.0625"),
        ("y G", "44 BC", "-0043-01-01T00:00:00"),
        ("yyyyDDD", "2024366", "2024-12-31T00:00:00"),
        ("YYYY-ww-e", "2020-53-5", "2021-01-01T00:00:00"),
        ("F E MMM y", "4 Thu Nov 2025", "2025-11-27T00:00:00"),
        ("E d MMM y", "Mon 4 Jul 2021", "2021-07-04T00:00:00"),
        ("HHZ", "09GMT+5:45", "1970-01-01T09:00:00+05:45"),
        ("HHX", "09-330", "1970-01-01T09:00:00-03:30"),
        ("I", "2011-06", "2011-06-01T00:00:00"),
        ("I", "2011-06-07T08:09Z", "2011-06-07T08:09:00Z"),
    ] {
        assert_eq!(parse(&strict(pattern), text).as_deref(), Some(value), "{pattern}");
        assert_eq!(parse(&lax(pattern), text).as_deref(), Some(value), "{pattern}");
    }
}

#[test]
fn only_lax_takes_these() {
    for (pattern, text, value) in [
        ("y-M-d", "2021-14-31", "2022-03-03T00:00:00"),
        ("yyyyDDD", "2023366", "2024-01-01T00:00:00"),
        ("y-M-W-E", "2021-3-6-Mon", "2021-04-05T00:00:00"),
        ("H h", "30 4", "1970-01-01T04:00:00"),
        ("H:m", "24:61", "1970-01-02T01:01:00"),
        ("K a", "12 AM", "1970-01-01T12:00:00"),
        ("MMM d", "Oct. 3 ", "1970-10-03T00:00:00"),
        ("MMM d", "Oct3", "1970-10-03T00:00:00"),
        ("MMM/d", "10/3", "1970-10-03T00:00:00"),
        ("y#!!", "1999#", "1999-01-01T00:00:00"),
        ("dTH", "2 3", "1970-01-02T03:00:00"),
    ] {
        assert_eq!(parse(&strict(pattern), text), None, "{pattern}");
        assert_eq!(parse(&lax(pattern), text).as_deref(), Some(value), "{pattern}");
    }
}

#[test]
fn neither_policy_takes_these() {
    for (pattern, text) in [
        ("HHmmss", "0809"),
        ("HHmm", "08091"),
        ("y-M", "2021/4"),
        ("d", "99999999999"),
        ("HHZ", "09"),
        ("HHZ", "09+01:00:30"),
        ("HHZ", "09+2400"),
        ("HHZ", "09+1401"),
        ("I", "2011-06-07T08:09-15:00"),
        ("I", "2011-06T08:09"),
    ] {
        assert_eq!(parse(&lax(pattern), text), None, "{pattern} {text}");
    }
}

#[test]
fn the_weeks_of_a_month_depend_on_the_first_one() {
    for (days_in_first_week, allowed) in [(1, 1..=6), (2, 0..=6), (3, 0..=5), (7, 0..=5)] {
        let weeks = WeekRule { first_day: 1, days_in_first_week };
        let format = CalendarFormat { weeks, ..strict("W") };
        for week in 0..8 {
            assert_eq!(parse(&format, &week.to_string()).is_some(), allowed.contains(&week));
        }
    }
}

#[test]
fn a_year_beyond_the_limits_is_fatal() {
    let fault = strict("u").parse("10000", &CalendarNames::ENGLISH).unwrap_err();
    assert_eq!(fault.class(), Class::Limit);
}

#[test]
fn writes_every_symbol() {
    let value = "2021-01-03T00:07:09.0456-03:30".parse().unwrap();
    for (pattern, text) in [
        ("G GGGG y yy uuuuu Y", "AD Anno Domini 2021 21 02021 2020"),
        ("M MM MMM MMMM MMMMM d DDD", "1 01 Jan January J 3 003"),
        ("E EEEE EEEEE EEEEEE ee eee F w W", "Sun Sunday S Su 07 Sun 1 53 0"),
        ("aaaa aaaaa", "AM a"),
        ("a h K H k m ss SS SSSSSSSSSS", "AM 12 0 0 24 7 09 04 0456000000"),
        ("z zzzz Z ZZZZ O V X xxx", "GMT-3:30 GMT-03:30 -0330 GMT-03:30 GMT-3:30 unk -0330 -03:30"),
        ("I", "2021-01-03T00:07:09.045600-03:30"),
    ] {
        assert_eq!(unparse(&strict(pattern), value), text);
    }
    let utc = value.with_offset_minutes(Some(0)).unwrap();
    assert_eq!(unparse(&strict("z Z x X"), utc), "GMT +0000 +00 Z");
    let mut out = TextBuf::new();
    assert!(strict("Z").unparse(DateTime::default(), &CalendarNames::ENGLISH, &mut out).is_err());
}

#[cfg(feature = "time-zones")]
#[test]
fn named_zones_follow_the_date() {
    let offset = |format: CalendarFormat, text| {
        format.parse(text, &CalendarNames::ENGLISH).ok().and_then(DateTime::offset_minutes)
    };
    let berlin = |observe_dst| CalendarFormat {
        zone: DefaultZone::Named { id: "Europe/Berlin", observe_dst },
        ..strict("y-M-d H")
    };
    assert_eq!(offset(berlin(true), "2021-7-1 2"), Some(120));
    assert_eq!(offset(berlin(false), "2021-7-1 2"), Some(60));
    assert_eq!(offset(berlin(true), "2021-10-31 2"), Some(60));
    assert_eq!(offset(berlin(true), "2021-3-28 2"), None);
    for (text, hours) in [
        ("CST 2021-7", -6),
        ("Mountain Daylight Time 2021-1", -6),
        ("PT 2021-7", -7),
        ("Asia/Tokyo 2021-7", 9),
        ("New York Time 2021-1", -5),
        ("frpar 2021-7", 2),
        ("UTC+3 2021-7", 3),
    ] {
        assert_eq!(offset(strict("z y-M"), text), Some(hours * 60), "{text}");
    }
}

#[test]
fn counts_from_the_epoch() {
    let epoch = "2001-01-01T00:00:00+01:00".parse().unwrap();
    let format = EpochFormat::new(EpochUnit::Seconds, epoch, YearLimits::DEFAULT);
    assert_eq!(format.parse(&[0xFF; 4], 32).unwrap().to_string(), "2000-12-31T23:59:59+01:00");
    assert_eq!(format.parse(&[0; 2], 16).unwrap_err().class(), Class::Schema);
    let mut out = ByteBuf::new();
    format.unparse("2001-01-01T00:00:00.9Z".parse().unwrap(), None, &mut out).unwrap();
    assert_eq!(*out, 3600_i32.to_be_bytes());
    assert!(format.unparse("2101-01-01T00:00:00".parse().unwrap(), None, &mut out).is_err());
}

#[test]
fn packed_digits_are_filled_or_shortened_with_zeros() {
    let signed = PackedKind::Packed(SignCodes::parse("C D F C", true).unwrap());
    let format = strict("HHmm");
    let value = "1970-01-01T09:30:00".parse().unwrap();
    for (kind, bytes, length_bits) in [
        (signed, &[0x00, 0x93, 0x0C][..], 24),
        (signed, &[0x93, 0x0C], 16),
        (PackedKind::Bcd, &[0x00, 0x09, 0x30], 24),
        (PackedKind::Ibm4690, &[0x0F, 0x09, 0x30], 20),
    ] {
        assert_eq!(format.parse_packed(kind, bytes, length_bits), Ok(value));
        let mut out = ByteBuf::new();
        format.unparse_packed(kind, value, Some(length_bits), &mut out).unwrap();
        assert_eq!(&*out, bytes);
    }
    assert!(format.parse_packed(signed, &[0x93, 0x0D], 16).is_err());
}

proptest! {
    #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(13), ..ProptestConfig::default() })]

    #[test]
    fn patterns_round_trip(
        seconds in -60_000_000_000_i64..250_000_000_000,
        nanosecond in 0..1_000_000_000_u32,
        offset in -840..=840_i16,
        first_day in 0..7_u8,
        days_in_first_week in 1..=7_u8,
    ) {
        let value = DateTime::from_local_seconds(seconds, nanosecond).unwrap();
        let value = value.with_offset_minutes(Some(offset)).unwrap();
        for pattern in [
            "I",
            "uuuuMMddHHmmssSSSSSSSSSX",
            "EEEE, MMMM d, y G h:m:s.SSSSSSSSS a O",
            "Y w e k m s SSSSSSSSS ZZZZ",
            "u D aK m s SSSSSSSSS xxx",
        ] {
            let weeks = WeekRule { first_day, days_in_first_week };
            let format = CalendarFormat { weeks, ..strict(pattern) };
            prop_assert_eq!(parse(&format, &unparse(&format, value)), Some(value.to_string()));
        }
        for pattern in ["u M W E", "u MMM F e"] {
            let weeks = WeekRule { first_day, days_in_first_week };
            let format = CalendarFormat { weeks, ..strict(pattern) };
            let day = DateTime::from(value.date().with_offset_minutes(None).unwrap());
            prop_assert_eq!(parse(&format, &unparse(&format, value)), Some(day.to_string()));
        }
    }

    #[test]
    fn milliseconds_round_trip(count in -60_000_000_000_000_i64..250_000_000_000_000) {
        let format = EpochFormat::new(EpochUnit::Milliseconds, DateTime::default(), YearLimits::DEFAULT);
        let mut out = ByteBuf::new();
        format.unparse(format.parse(&count.to_be_bytes(), 64).unwrap(), Some(64), &mut out).unwrap();
        prop_assert_eq!(&*out, &count.to_be_bytes());
    }

    #[test]
    fn extreme_fields_do_not_overflow(numbers in prop::array::uniform6(any::<i32>())) {
        let text = numbers.map(|n| n.to_string()).join(" ");
        for pattern in ["u M d H m s", "Y w e h m s", "y M W e k S", "y M F D K s"] {
            if let Ok(value) = lax(pattern).parse(&text, &CalendarNames::ENGLISH) {
                prop_assert!(value.year().abs() <= 9999);
            }
        }
    }
}
