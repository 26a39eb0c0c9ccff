//! Derives, names and attributes chosen in the build script, and traces.

use std::cell::RefCell;
use std::collections::HashSet;

use dfdl_runtime::{Options, Parse, ReadMessages, Unparse};
use library_tests::options::{Place, Reading};

const DATA: &[u8] = b"1.25,2024-02-29,roof,AB,123456789012345678901234567890;";

#[test]
fn a_value_goes_through_serde_and_back() {
    for data in [DATA, b"0,-,12,\0\xFF;"] {
        let reading = Reading::parse(data).unwrap();
        let json = serde_json::to_vec(&reading).unwrap();
        let copy: Reading<'static> = serde_json::from_reader(&json[..]).unwrap();
        assert_eq!((&copy, &copy.to_bytes().unwrap()[..]), (&reading, data));
    }
}

#[test]
fn names_and_attributes_go_where_their_paths_say() {
    let reading = Reading::parse(DATA).unwrap();
    assert_eq!(reading.volts.to_string(), "1.25");
    assert_eq!(serde_json::to_value(&reading).unwrap()["U"], "1.25");
    assert!(HashSet::from([reading.place]).contains(&Place::Site("roof".into())));
}

#[test]
fn a_trace_has_each_field_and_backtrack_once() {
    thread_local!(static LINES: RefCell<Vec<String>> = const { RefCell::new(Vec::new()) });
    let options = Options::new().trace(|event| {
        let words: Vec<_> = event.to_string().split_whitespace().map(str::to_owned).collect();
        LINES.with_borrow_mut(|lines| lines.push(words[..words.len().min(5)].join(" ")));
    });
    let data = b"0,-,1,AB;2,-,x,CD;";
    assert_eq!(Reading::messages_with(crate::in_chunks(data, 1), &options).flatten().count(), 2);
    let expected = [
        "0 8 /frame/v = 0",
        "16 8 /frame/day = nil",
        "32 8 /frame/place/room = 1",
        "48 16 /frame/raw = 4142",
        "64 backtrack from /frame/serial[1]: the",
        "72 8 /frame/v = 2",
        "88 8 /frame/day = nil",
        "104 backtrack from /frame/place/room: 'x'",
        "104 8 /frame/place/site = x",
        "120 16 /frame/raw = 4344",
        "136 backtrack from /frame/serial[1]: the",
    ];
    assert_eq!(LINES.take(), expected);
}
