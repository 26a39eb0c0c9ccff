//! The derives of serde, in a format meant for people and in one that does not describe itself.

use dfdl_runtime::{Nillable, Parse, Unparse};
use library_tests::values::{Depth, Sample};
use serde_json::{Value, json};

const DATA: &str =
    "1,core,123456789012345678901234567890,0.125,AZ,20240229,0630,202403011200+0530,0";

fn expected() -> Value {
    json!({
        "type": "core",
        "count": "123456789012345678901234567890",
        "mass": "0.125",
        "raw": "415A",
        "day": "2024-02-29",
        "hour": "06:30:00",
        "sealed": "2024-03-01T12:00:00+05:30",
        "state": "dry ice",
        "depth": null,
    })
}

#[test]
fn each_type_has_its_form_and_hidden_elements_have_none() {
    let sample = Sample::parse(DATA.as_bytes()).unwrap();
    assert_eq!(serde_json::to_value(sample).unwrap(), expected());
    let sample: Sample<'static> = serde_json::from_value(expected()).unwrap();
    assert_eq!(sample.to_bytes().unwrap(), DATA.as_bytes());
}

#[test]
fn nil_is_not_absence() {
    for (end, depth) in [("", json!(null)), (",-", json!("Nil")), (",7", json!({ "Value": 7 }))] {
        let data = format!("{DATA}{end}");
        let sample = Sample::parse(data.as_bytes()).unwrap();
        let value = serde_json::to_value(&sample).unwrap();
        assert_eq!(value["depth"], depth);
        assert_eq!(serde_json::from_value::<Sample<'_>>(value).unwrap(), sample);
    }
}

#[test]
fn a_simple_root_is_its_value() {
    assert_eq!(serde_json::to_value(Depth::parse(b"7").unwrap()).unwrap(), json!({ "Value": 7 }));
    assert_eq!(serde_json::from_value::<Depth>(json!("Nil")).unwrap(), Depth(Nillable::Nil));
}

#[test]
fn a_compact_format_keeps_bytes_as_they_are() {
    let data = format!("{DATA},-");
    let packed = postcard::to_allocvec(&Sample::parse(data.as_bytes()).unwrap()).unwrap();
    assert!(packed.windows(3).any(|bytes| bytes == b"\x02AZ"), "{packed:?}");
    let sample: Sample<'static> = postcard::from_bytes(&packed).unwrap();
    drop(packed);
    assert_eq!(sample.to_bytes().unwrap(), data.as_bytes());
}

#[test]
fn a_value_outside_its_type_is_refused() {
    for (field, wrong) in [
        ("count", "1.5"),
        ("mass", "heavy"),
        ("raw", "41Z"),
        ("day", "2023-02-29"),
        ("hour", "25:00:00"),
        ("sealed", "2024-03-01"),
        ("state", "DryIce"),
    ] {
        let mut value = expected();
        value[field] = wrong.into();
        let error = serde_json::from_value::<Sample<'_>>(value).expect_err(field);
        assert!(error.to_string().contains(wrong), "{field}: {error}");
    }
}
