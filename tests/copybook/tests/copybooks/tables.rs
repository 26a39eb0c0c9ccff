use serde_json::{Value, json};

use crate::assert_refused;

fn shelves(box_count: &str, boxes: &[&str], width: &str) -> Value {
    let shelf = json!({ "BOX-COUNT": box_count, "BOX": boxes, "PEG": ["p"] });
    json!({ "SHELVES": [{ "SHELF-COUNT": "1", "WIDTH": width, "SHELF": [shelf], "ROOM": "r" }] })
}

#[test]
fn a_table_takes_its_full_room() {
    assert_both_ways!(full, b"112ab p       r", shelves("2", &["a", "b"], "1"));
}

#[test]
fn a_table_takes_the_room_that_it_needs() {
    assert_both_ways!(needed, b"112abpr", shelves("2", &["a", "b"], "1"));
}

#[test]
fn a_record_that_shrinks_is_padded_to_its_length() {
    let mut content = shelves("1", &["a"], "1");
    content["trailer"] = json!("303020202020202020");
    assert_both_ways!(padded, b"111apr  00       ", content.clone());
}

#[test]
fn counts_are_recomputed() {
    assert_eq!(write!(needed, shelves("1", &["a", "b", "c"], "1")), Ok(b"113abcpr".to_vec()));
    assert_eq!(write!(full, shelves("3", &["a"], "1")), Ok(b"111a  p       r".to_vec()));
}

#[test]
fn a_count_that_cannot_be_recomputed_is_kept_and_checked() {
    let content = read!(needed, b"02r").unwrap();
    assert_eq!(write!(needed, content), Ok(b"02r".to_vec()));
    assert_refused(write!(needed, shelves("1", &["a"], "2")), "WIDTH is not the count of PEG");
}

#[test]
fn a_count_beyond_the_table_is_an_error() {
    assert_refused(read!(needed, b"114abcdpr"), "BOX-COUNT is not from 0 to 3");
    assert_refused(read!(needed, b"1q1apr"), "WIDTH is not from 0 to 2");
    assert_refused(write!(needed, shelves("4", &["a"; 4], "1")), "BOX has more than 3");
    assert!(write!(full, shelves("4", &["a"; 4], "1")).is_err());
}
