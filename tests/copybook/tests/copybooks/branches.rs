use serde_json::json;

use crate::assert_refused;

#[test]
fn earlier_fields_pick_a_branch() {
    let trips = json!({ "TRIP": [
        { "KIND": "A", "GRADE": "1", "FLIGHT": { "GATE": "B12" }, "PERKS": "x" },
        { "KIND": "J2", "GRADE": "7", "FLIGHT": { "GATE": "C" }, "POINTS": "4" },
        { "KIND": "F", "GRADE": null, "FERRY": "3", "PERKS": "y" },
        { "KIND": "J4", "GRADE": "9", "OTHER-WAY": "bus", "POINTS": "0" },
    ] });
    assert_both_ways!(trip, b"A 1B12xJ27C  4F  3  yJ49bus0", trips.clone());
}

#[test]
fn low_values_may_pad_a_key() {
    assert_eq!(read!(trip, b"F\x0013  y").unwrap()["TRIP"][0]["FERRY"], "3");
}

#[test]
fn a_bad_branch_is_not_read_as_another() {
    assert_refused(read!(trip, b"F 1?  y"), "/file/TRIP[1]/FERRY");
    assert_refused(read!(rdw, b"\0\x09\0\0Cabcd"), "/CLOSING/TOTAL");
}

#[test]
fn a_record_that_no_rule_picks_is_an_error() {
    assert_refused(read!(trip, b"F 23  y"), "no rule holds");
    assert_refused(read!(rdw, b"\0\x09\0\0Xabcd"), "KIND is 'O'");
}

#[test]
fn without_a_rule_only_a_short_record_gets_a_later_branch() {
    let content = read!(other_word, b"\0\0\x05\0Cabcd\0\0\x03\0O\x01\x2D").unwrap();
    assert_eq!(content["record"][0]["data"]["OPENING"]["DEPOT"], "abcd");
    assert_eq!(content["record"][1]["data"]["CLOSING"]["TOTAL"], "-12");
}
