use super::*;
use crate::front::expression::mock::{Mock, rendered};
use crate::front::property::Property as P;

type Pairs<'p> = &'p [(Property, &'p str)];

const DEFAULTS: Pairs<'static> = &[
    (P::CalendarPatternKind, "explicit"),
    (P::CalendarPattern, "yyMMdd"),
    (P::CalendarCheckPolicy, "strict"),
    (P::CalendarTimeZone, ""),
    (P::CalendarObserveDst, "no"),
    (P::CalendarFirstDayOfWeek, "Sunday"),
    (P::CalendarDaysInFirstWeek, "1"),
    (P::CalendarCenturyStart, "30"),
    (P::CalendarLanguage, "en-US"),
    (P::BinaryCalendarRep, "bcd"),
    (P::BinaryPackedSignCodes, "C D F C"),
    (P::BinaryNumberCheckPolicy, "strict"),
    (P::BinaryCalendarEpoch, "2000-01-01T00:00:00-01:00"),
];

fn as_text(ty: Primitive, changes: Pairs<'_>, cx: &mut Mock) -> Result<TextCalendar> {
    text(&Element::simple(ty, &[DEFAULTS, changes].concat()), ty, None, cx)
}

fn as_binary(ty: Primitive, changes: Pairs<'_>, cx: &mut Mock) -> Result<BinaryCalendar> {
    binary(&Element::simple(ty, &[DEFAULTS, changes].concat()), ty, cx)
}

#[test]
fn time_zones() {
    let zone = |text| {
        let calendar =
            as_text(Primitive::Date, &[(P::CalendarTimeZone, text)], &mut Mock::default());
        calendar.ok().and_then(|calendar| calendar.format.zone)
    };
    assert_eq!(zone("UTC+05:45:00"), Some(Zone::OffsetMinutes(345)));
    assert_eq!(zone("UTC-0:30"), Some(Zone::OffsetMinutes(-30)));
    assert_eq!(zone("europe/oslo"), Some(Zone::Named { id: "Europe/Oslo", observe_dst: false }));
    for text in ["UTC+", "UTC+20", "UTC++1", "UTC+1:5", "UTC+1:60", "UTC+1:00:00:00", "UTCé"] {
        assert_eq!(zone(text), None, "{text}");
    }
}

#[test]
fn a_property_without_effect_may_be_missing() {
    let lower = |pattern| {
        let pairs = [&DEFAULTS[..4], &[(P::CalendarPattern, pattern)]].concat();
        text(&Element::simple(Primitive::Date, &pairs), Primitive::Date, None, &mut Mock::default())
    };
    assert!(lower("yyyy-MM-dd").is_ok());
    for (pattern, property) in
        [("yy", "CenturyStart"), ("MMM", "Language"), ("w", "FirstDayOfWeek")]
    {
        assert!(lower(pattern).unwrap_err().message().contains(property), "{pattern}");
    }
}

#[test]
fn errors() {
    use Primitive::{Date, DateTime, Time};
    let cx = &mut Mock::default();
    let text = [
        (Date, &[(P::CalendarPattern, "'yyyy'")][..]),
        (Date, &[(P::CalendarPattern, "y 'AD")]),
        (Date, &[(P::CalendarPattern, "yT")]),
        (Date, &[(P::CalendarPattern, "y-mm")]),
        (Time, &[(P::CalendarPattern, "HH:MM")]),
        (Time, &[(P::CalendarPattern, "I z")]),
        (Date, &[(P::CalendarTimeZone, "Europe/Olso")]),
        (Date, &[(P::CalendarTimeZone, "UTC+01:00:30")]),
        (Date, &[(P::CalendarLanguage, "en US")]),
        (Date, &[(P::CalendarLanguage, "qqq"), (P::CalendarPattern, "E")]),
        (Date, &[(P::CalendarCenturyStart, "1950")]),
    ]
    .map(|(ty, changes)| as_text(ty, changes, cx).unwrap_err());
    let seconds = (P::BinaryCalendarRep, "binarySeconds");
    let binary = [
        (Date, &[(P::CalendarPatternKind, "implicit")][..]),
        (Date, &[(P::CalendarPattern, "yy-MM")]),
        (Date, &[(P::LengthKind, "implicit")]),
        (Date, &[(P::BinaryCalendarRep, "packed"), (P::BinaryPackedSignCodes, "C C F C")]),
        (Date, &[seconds]),
        (DateTime, &[seconds, (P::LengthKind, "delimited")]),
        (DateTime, &[seconds, (P::BinaryCalendarEpoch, "1970-01-01")]),
    ]
    .map(|(ty, changes)| as_binary(ty, changes, cx).unwrap_err());
    let lengths =
        [(seconds, 32, 64), ((P::BinaryCalendarRep, "bcd"), 28, 30)].map(|(rep, good, bad)| {
            let calendar = as_binary(DateTime, &[rep], cx).unwrap();
            let properties = Properties::from_pairs(&[rep]);
            assert!(calendar.check_length_bits(good, &properties).is_ok());
            calendar.check_length_bits(bad, &properties).unwrap_err()
        });
    let all: Vec<_> = text.iter().chain(&binary).chain(&lengths).map(rendered).collect();
    insta::assert_snapshot!(all.join("\n\n"));
}
