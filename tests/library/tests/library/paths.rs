//! Renames and attributes by schema path, in a crate with two versions of one schema.

use std::collections::BTreeSet;
use std::path::Path;

use dfdl_codegen::Options;
use dfdl_runtime::{Infoset, Parse, Unparse};
use library_tests::route_v1::{Cell, Journey, Stage};
use library_tests::route_v2;
use serde_json::json;

const DATA: &[u8] = b"\x01\x02\x03\x04W\x05R\x06\x07";

fn journey() -> Journey {
    Journey {
        from: Cell { column: 1, y: 2 },
        r#where: Cell { column: 3, y: 4 },
        stages: vec![Stage::Walk(5), Stage::Line { line: 6, stop_count: 7 }],
    }
}

#[test]
fn renamed_code_parses_and_unparses() {
    assert_eq!(Journey::parse(DATA).unwrap(), journey());
    assert_eq!(journey().to_bytes().unwrap(), DATA);
}

#[test]
fn infosets_and_errors_keep_the_names_of_the_schema() {
    let json = journey().to_json().unwrap();
    let expected = json!({ "route": {
        "from": { "x": "1", "y": "2" },
        "to": { "x": "3", "y": "4" },
        "leg": [{ "w": "5" }, { "line": "6", "stops": "7" }],
    }});
    assert_eq!(serde_json::from_str::<serde_json::Value>(&json).unwrap(), expected);
    assert_eq!(Journey::from_json(json.as_bytes()).unwrap(), journey());
    assert_eq!(Journey::parse(&DATA[..2]).unwrap_err().path().to_string(), "/route/to/x");
}

#[test]
fn attributes_reach_types_fields_and_variants() {
    let expected = json!({
        "FROM": { "column": 1, "row": 2 },
        "WHERE": { "column": 3, "row": 4 },
        "STAGES": [{ "on foot": 5 }, { "Line": { "line": 6, "halts": 7 } }],
    });
    assert_eq!(serde_json::to_value(journey()).unwrap(), expected);
    assert_eq!(serde_json::from_value::<Journey>(expected).unwrap(), journey());
    let cell = serde_json::from_value::<Cell>(json!({ "column": 1, "row": 2, "z": 3 }));
    assert!(cell.unwrap_err().to_string().contains("unknown field `z`"));
}

#[test]
fn every_type_can_derive_more() {
    let direct = Journey { stages: Vec::new(), ..journey() };
    assert!(BTreeSet::from([journey(), direct.clone()]).into_iter().eq([direct, journey()]));
}

#[test]
fn the_other_version_has_its_own_types_names_and_derives() {
    let point = |cell: Cell| route_v2::Point { x: cell.column.into(), y: cell.y.into() };
    let Journey { from, r#where, .. } = journey();
    let route = route_v2::Route { from: point(from), to: point(r#where), leg: Vec::new() };
    assert_eq!(route.to_bytes().unwrap(), [1u32, 2, 3, 4].map(u32::to_be_bytes).concat());
    assert_eq!(serde_json::to_value(&route.to).unwrap(), json!({ "x": 3, "y": 4 }));
}

#[test]
fn a_wrong_path_name_or_attribute_is_an_error() {
    let schema = Path::new("schemas/v1/route.dfdl.xsd");
    let options = || Options::new().search_path("schemas");
    for (options, words) in [
        (options().rename("/route/via", "a"), "`/route/via` matches nothing"),
        (options().rename("/route/to", "b").rename("/route/b/x", "c"), "`/route/b/x` matches"),
        (options().attribute("type:/route/to/x", "#[a]"), "`type:/route/to/x` matches nothing"),
        (options().rename("/route/to", "1st"), "`1st`, the new name of `/route/to`, is not"),
        (options().rename("/route", "A").rename("type:point", "A"), "two types are renamed"),
        (options().attribute("/route", "derive(Eq)"), "is not a Rust attribute"),
    ] {
        let error = dfdl_codegen::generate(schema, &options).expect_err(words);
        assert!(error.to_string().contains(words), "{words}: {error}");
    }
}
