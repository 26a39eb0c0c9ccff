use serde_json::{Value, json};

use crate::assert_refused;

fn opening() -> Value {
    json!({ "OPENING": { "KIND": "O", "DEPOT": "Oslo" } })
}

fn closing() -> Value {
    json!({ "CLOSING": { "FILLER": "C", "TOTAL": "-10" } })
}

fn described(records: &[Value]) -> Value {
    json!({ "record": records.iter().map(|data| json!({ "data": data })).collect::<Value>() })
}

#[test]
fn a_trailer_that_looks_like_a_record_is_not_one() {
    let content =
        json!({ "header": "4844", "record": [opening(), closing()], "trailer": "4F456E6421" });
    assert_both_ways!(fixed, b"HDOOsloC\x01\x0D  OEnd!", content.clone());
    assert_refused(read!(fixed, b"HDOOsloOEnd"), "/file/trailer");
}

#[test]
fn a_descriptor_word_gives_each_branch_its_own_length() {
    assert_both_ways!(
        rdw,
        b"\0\x09\0\0OOslo\0\x07\0\0C\x01\x0D",
        described(&[opening(), closing()])
    );
    assert_both_ways!(other_word, b"\0\0\x05\0OOslo", described(&[opening()]));
}

#[test]
fn bytes_beyond_the_copybook_are_kept() {
    let mut record = opening();
    record["unused"] = json!("FF00");
    assert_both_ways!(rdw, b"\0\x0B\0\0OOslo\xFF\0", described(&[record.clone()]));
}

#[test]
fn a_bad_descriptor_word_is_an_error() {
    assert_refused(read!(rdw, b"\0\x09\x01\0OOslo"), "records are spanned");
    assert_refused(read!(rdw, b"\0\x03\0\0OOslo"), "less than its own word");
    assert_refused(read!(rdw, b"\0\x0A\0\0OOslo"), "/file/record[1]/data");
    assert_refused(read!(rdw, b"\0\x08\0\0OOslo"), "/OPENING/DEPOT");
}

#[test]
fn blocks_hold_records() {
    let block = |records: &[Value]| json!({ "records": described(records) });
    let content = json!({ "block": [block(&[opening(), closing()]), block(&[closing()])] });
    let data = b"\0\x14\0\0\0\x09\0\0OOslo\0\x07\0\0C\x01\x0D\0\x0B\0\0\0\x07\0\0C\x01\x0D";
    assert_both_ways!(bdw, data, content.clone());
    assert_refused(read!(bdw, b"\0\x0E\0\0\0\x09\0\0OOslo?"), "/file/block[1]/records/record[2]");
}

#[test]
fn a_newline_byte_in_a_packed_field_ends_no_line() {
    assert_both_ways!(
        binary_lines,
        b"C\x01\x0D  \nOOslo\n",
        json!({ "record": [closing(), opening()] })
    );
}

fn note(from: &str, to: &str) -> Value {
    json!({ "NUM": "-12", "FROM-NAME": from, "TO-NAME": to })
}

#[test]
fn a_line_may_lack_its_trailing_spaces_and_the_last_its_newline() {
    let content = json!({ "record": [note("Al", "Bo"), note("C", ""), note("", "")] });
    assert_eq!(read!(lines, b"1KAl Bo\n1KC\r\n1K"), Ok(content.clone()));
    assert_both_ways!(lines, b"1KAl Bo \r\n1KC     \r\n1K      \r\n", content.clone());
}

#[test]
fn a_line_keeps_to_its_columns() {
    assert_eq!(read!(lines, b"1KAl Bobby\n").unwrap()["record"][0]["unused"], "by");
    assert_refused(read!(lines, b"1\n1KAl Bo\n"), "/file/record[1]/NUM");
    assert_refused(
        write!(lines, json!({ "record": [note("Alan", "")] })),
        "FROM-NAME has more than 3",
    );
}
