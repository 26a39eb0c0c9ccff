use serde_json::{Value, json};

use crate::assert_refused;

/// The name, bytes and value of each field of a parcel.
const PARCEL: [(&str, &[u8], &str); 17] = [
    ("LABEL-TEXT", b"\x40\xC1\xC2\x40", " AB"),
    ("BAY", b"\x40\xC3\x40", "C "),
    ("PIECES", b"\xF0\xF4\xF2", "42"),
    ("CHILL", b"\xF1\xD5", "-1.5"),
    ("TILT", b"\xD0\xF7", "-0.07"),
    ("FEE", b"\x01\x23\x4D", "-12.34"),
    ("INSURED", b"\x01\x2F", "12000"),
    ("ROUTE", b"\xFF\xFE", "-2"),
    ("GRAMS", b"\xFF\xFF\xFF\xFF", "42949672.95"),
    ("VOLUME", b"\xC1\x18\x00\x00", "-1.5"),
    ("TOWN", b"\x03\xA9\x00\x20", "Ω"),
    ("FLOOR", b"\x00\x2D\x00\x33", "-3"),
    ("DUE", b"\x40\x40\x40\x5B\xF1\xF2\x4B\xF5\xF1\xC3\xD9", "-12.51"),
    ("REBATE", b"\x40\x40", "0"),
    ("DENSITY", b"\x4E\xF2\x4B\xF5\xC5\x60\xF0\xF3", "0.0025"),
    ("DRIFT", b"\xF1\x4B\xF2\xD0", "-1.20"),
    ("FILLER", b"\xAB", "AB"),
];

fn data_with(name: &str, bytes: &[u8]) -> Vec<u8> {
    PARCEL.iter().flat_map(|field| if field.0 == name { bytes } else { field.1 }).copied().collect()
}

fn content_with(name: &str, value: Value) -> Value {
    let mut parcel: Value = PARCEL.iter().map(|field| (field.0, field.2)).collect();
    parcel[name] = value;
    json!({ "PARCEL": [parcel] })
}

#[test]
fn every_usage_is_read_and_written() {
    assert_both_ways!(parcel, data_with("", b""), content_with("PIECES", json!("42")));
}

#[test]
fn spaces_and_low_values_are_nil() {
    for (name, bytes) in [("PIECES", 3), ("CHILL", 2), ("FEE", 3), ("DUE", 11)] {
        let content = || content_with(name, Value::Null);
        assert_both_ways!(parcel, data_with(name, &vec![0x40; bytes]), content());
        assert_eq!(read!(parcel, data_with(name, &vec![0; bytes])), Ok(content()));
    }
    assert_both_ways!(parcel, data_with("ROUTE", &[0, 0]), content_with("ROUTE", json!("0")));
}

#[test]
fn other_positive_signs_are_read() {
    let cases = [
        ("PIECES", &b"\xF0\xF0\xC7"[..], "7"),
        ("CHILL", b"\xF1\xF5", "1.5"),
        ("FEE", b"\x01\x23\x4F", "12.34"),
    ];
    for (name, bytes, value) in cases {
        assert_eq!(read!(parcel, data_with(name, bytes)), Ok(content_with(name, json!(value))));
    }
}

#[test]
fn a_bad_number_is_an_error() {
    let cases = [
        ("PIECES", &b"\xF0\x40\xF1"[..]),
        ("PIECES", b"\xF0\xF0\xD1"),
        ("FEE", b"\x0A\x23\x4C"),
        ("DRIFT", b"\xF1\x4B\xF2\x5C"),
    ];
    for (name, bytes) in cases {
        assert_refused(read!(parcel, data_with(name, bytes)), &format!("/file/PARCEL[1]/{name}"));
    }
}

#[test]
fn a_value_that_does_not_fit_is_not_cut() {
    let cases = [
        ("LABEL-TEXT", "ABCDE"),
        ("PIECES", "1000"),
        ("CHILL", "1.55"),
        ("TILT", "0.075"),
        ("TILT", "1.00"),
        ("FEE", "1.001"),
        ("INSURED", "12001"),
        ("DUE", "1.001"),
        ("DRIFT", "1.201"),
        ("DRIFT", "10"),
    ];
    for (name, value) in cases {
        assert_refused(
            write!(parcel, content_with(name, json!(value))),
            &format!("/file/PARCEL[1]/{name}"),
        );
    }
}

#[test]
fn slack_bytes_follow_ibm() {
    let slot = |word| [&b"\xE3\0\0\0\0\0\0"[..], &[word], b"\xC6\0\0\0"].concat();
    let data = [&b"\xD4\0\0\x01\0\0\0\0\0\0\0\x02"[..], &slot(3), &slot(4), b"\xD3"].concat();
    let slot = |word| json!({ "TAG": "T", "WORD": word, "FLAG": "F" });
    let record = json!({
        "MARK": "M", "HEAD": { "SMALL": "1" }, "LARGE": "2",
        "SLOT": [slot("3"), slot("4")], "LAST-MARK": "L",
    });
    assert_both_ways!(aligned, data, json!({ "ALIGNED": [record] }));
}

#[test]
fn double_byte_text_has_shift_bytes_only_among_single_bytes() {
    let record = json!({ "MIXED": "A一", "STEP": "-10", "WIDE": "一" });
    let data = b"\xC1\x0E\x45\x41\x0F\x40\xF1\xD0\x45\x41\x40\x40";
    assert_both_ways!(japanese, data, json!({ "SIGNBOARD": [record] }));
}
