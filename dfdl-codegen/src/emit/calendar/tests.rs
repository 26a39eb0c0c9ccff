use dfdl_runtime::__private as rt;
use quote::format_ident;

use super::*;
use crate::diagnostic::Result;
use crate::front::expression::mock::{Mock, assert_source, rendered};
use crate::front::lower::calendar::{binary, text};
use crate::front::property::{Properties, Property, Property as P};
use crate::front::schema::Element;
use crate::front::shape::primitive_type;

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

struct Inputs {
    string: rt::Text<'static>,
}

type Outcome<T> = std::result::Result<T, rt::Fault>;

include!("snapshots/calendars.snap.rs");

/// Each emitted function parses a value, unparses it, and gives it as XML text.
#[test]
fn the_snapshot_is_what_is_emitted() {
    use Primitive::{Date, DateTime, Time};
    let mut cx = Mock::default();
    let mut items = TokenStream::new();
    for (name, ty, changes) in [
        ("implicit_time", Time, &[(P::CalendarPatternKind, "implicit")][..]),
        ("short_date", Date, &[(P::CalendarTimeZone, "UTC-3:30"), (P::CalendarCheckPolicy, "lax")]),
        ("week_date", Date, &[(P::CalendarPattern, "Y'W'ww-e")]),
        ("german", Date, &[(P::CalendarPattern, "d. MMMM y"), (P::CalendarLanguage, "de")]),
        (
            "any_language",
            Date,
            &[(P::CalendarPattern, "MMMM"), (P::CalendarLanguage, "{ $string }")],
        ),
        ("iso", DateTime, &[(P::CalendarPattern, "I"), (P::CalendarTimeZone, "UTC")]),
    ] {
        let calendar = as_text(ty, changes, &mut cx).unwrap();
        let data = if name == "any_language" { quote!("mars") } else { quote!(&v.string) };
        let parse = parse_text(&calendar, &data, &mut cx);
        let unparse = unparse_text(&calendar, &quote!(value), &mut cx);
        let (name, ty) = (format_ident!("{name}"), primitive_type(ty, &quote!()));
        items.extend(quote! {
            fn #name(v: &Inputs) -> Outcome<[String; 2]> {
                let value: #ty = #parse;
                Ok([value.to_string(), #unparse.into()])
            }
        });
    }
    cx.options.tunables.max_valid_year = 2020;
    for (name, ty, rep, order) in [
        ("packed", Date, "packed", quote!(BigEndian)),
        ("bcd", Date, "bcd", quote!(LittleEndian)),
        ("seconds", DateTime, "binarySeconds", quote!(LittleEndian)),
    ] {
        let calendar = as_binary(ty, &[(P::BinaryCalendarRep, rep)], &mut cx).unwrap();
        let order = quote!(rt::ByteOrder::#order);
        let parse = parse_binary(&calendar, &quote!(p.remaining_bits() as u64), &order, &mut cx);
        let length_bits = minimal_length_bits(&calendar, &quote!(value), &mut cx);
        let unparse = unparse_binary(&calendar, &quote!(value), &length_bits, &order, &mut cx);
        let (name, ty) = (format_ident!("{name}"), primitive_type(ty, &quote!()));
        items.extend(quote! {
            fn #name(p: &mut rt::Reader<'_>, u: &mut rt::Writer<'_>) -> Outcome<String> {
                let value: #ty = #parse;
                #unparse
                Ok(value.to_string())
            }
        });
    }
    assert_source!("calendars", cx.source(items));
}

#[test]
fn emitted_text_is_parsed_and_unparsed() {
    let input = |text: &'static str| Inputs { string: text.into() };
    assert_eq!(
        implicit_time(&input("07:08:09+0100")).unwrap(),
        ["07:08:09+01:00", "07:08:09+0100"]
    );
    assert_eq!(short_date(&input("290230")).unwrap(), ["2029-03-02-03:30", "290302"]);
    assert_eq!(short_date(&input("300101")).unwrap(), ["1930-01-01-03:30", "300101"]);
    assert_eq!(week_date(&input("2022W01-1")).unwrap(), ["2021-12-26", "2022W01-1"]);
    assert_eq!(german(&input("3. märz 1990")).unwrap(), ["1990-03-03", "3. März 1990"]);
    assert_eq!(any_language(&input("fr_FR")).unwrap(), ["1970-03-01", "mars"]);
    assert_eq!(any_language(&input("f!")).unwrap_err().class(), rt::Class::Schema);
    assert_eq!(iso(&input("2011-06")).unwrap()[1], "2011-06-01T00:00:00.000+00:00");
}

#[test]
fn emitted_binary_is_parsed_and_unparsed() {
    type Function = fn(&mut rt::Reader<'_>, &mut rt::Writer<'_>) -> Outcome<String>;
    let run = |function: Function, data: &[u8]| {
        let mut out = Vec::new();
        let value =
            function(&mut rt::Reader::new(data, data.len() * 8), &mut rt::Writer::new(&mut out));
        value.inspect(|_| assert_eq!(out, data)).map_err(|fault| fault.class())
    };
    assert_eq!(run(packed, &[0x09, 0x91, 0x23, 0x1C]).unwrap(), "1999-12-31");
    assert_eq!(run(packed, &[0x09, 0x91, 0x23, 0x1A]), Err(rt::Class::Processing));
    assert_eq!(run(bcd, &[0x31, 0x12, 0x05]).unwrap(), "2005-12-31");
    assert_eq!(run(bcd, &[0x31, 0x12, 0x21]), Err(rt::Class::Limit));
    assert_eq!(run(seconds, &[0xFE, 0xFF, 0xFF, 0xFF]).unwrap(), "1999-12-31T23:59:58-01:00");
    assert_eq!(run(seconds, &[0; 5]), Err(rt::Class::Schema));
}

#[test]
fn tables_are_required_only_when_the_data_needs_them() {
    let features = |pattern, zone, language| {
        let mut cx = Mock::default();
        let changes = [
            (P::CalendarPattern, pattern),
            (P::CalendarTimeZone, zone),
            (P::CalendarLanguage, language),
        ];
        parse_text(&as_text(Primitive::DateTime, &changes, &mut cx).unwrap(), &quote!(""), &mut cx);
        cx.features
    };
    assert_eq!(features("MMM HHZ", "Asia/Tokyo", "ja"), [""; 0]);
    assert_eq!(features("MM", "UTC+9", "{ $string }"), [""; 0]);
    assert_eq!(features("MMM", "", "{ $string }"), ["locales"]);
    assert_eq!(features("HH", "Asia/Tokyo", "en"), ["time-zones"]);
    assert_eq!(features("HH z", "", "en"), ["time-zones"]);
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
