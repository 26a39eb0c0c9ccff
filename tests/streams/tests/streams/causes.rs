//! An error in data names its cause, and what cannot be seen.

use dfdl_runtime::Parse;
use stream_tests::shapes::{Counted, Letter, Lists, Sheet};

#[track_caller]
fn says<'a, T: Parse<'a>>(data: &'a [u8], words: &str) -> String {
    let Err(error) = T::parse(data) else { panic!("the data is accepted") };
    assert!(error.to_string().contains(words), "{error}");
    error.to_string()
}

#[test]
fn a_trailer_that_fails_tells_why_the_row_before_was_rejected() {
    says::<Sheet>(b"1,a\nx,b\n9 total=2\n", "rejected /sheet/row[2]/id at byte 4: 'x' is not");
}

#[test]
fn an_error_before_an_array_has_no_index_from_an_earlier_one() {
    says::<Lists>(b"2,a,b;-1;", "in /lists/list[2]/item at");
}

#[test]
fn other_line_ends_are_named() {
    let words = "the match stops at byte 4; the line ends differ: the data has LF where the schema has CR LF";
    says::<Letter>(b"Dear\n#1", words);
}

#[test]
fn a_byte_order_mark_is_named() {
    says::<Letter>(b"\xEF\xBB\xBFDear\r\n#1", "UTF-8 byte-order mark");
    says::<Letter>(b"\xFF\xFED\0", "UTF-16LE byte-order mark");
    assert!(!says::<Counted>(b"\xEF\xBB\xBF0;end", "byte-order mark").contains('\u{FEFF}'));
}

#[test]
fn invisible_characters_are_escaped() {
    for hidden in ['\u{200B}', '\u{A0}', '\u{202E}', '\u{AD}'] {
        let data = format!("1{hidden}2;end");
        let escaped = format!("{:x}", u32::from(hidden));
        assert!(!says::<Counted>(data.as_bytes(), &escaped).contains(hidden));
    }
}

#[test]
fn what_had_ended_is_not_blamed_for_left_over_data() {
    assert!(!says::<Letter>(b"Dear\r\nxymore", "left-over data at byte 8").contains("inner"));
}
