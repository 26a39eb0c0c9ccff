//! The model in the inspector's page. `.ci/inspector` tests what a browser makes of it.

mod page;
mod random;

use page::inspect;
use serde_json::json;

const SAMPLES: &str = "tests/inspect/samples.dfdl.xsd";
const FRAMED: &[u8] = b"\xA0\xEE\x0C\xEE\x05\x40\xC8\xC9\x40\x40\x01\xEE\xEE--()y=2,x=1.";
const SHEET: &str = "#T\n1,'é'\n22,3\n";
/// The layer has `12,34`.
const WRAPPED: &str = "k:MTIsMzQ=end";

/// Table B-I of MIL-STD-2045, whose bits come least significant first.
const HEADER: [u8; 24] = [
    0xE3, 0x67, 0x00, 0x80, 0x55, 0x67, 0x92, 0x1A, 0xFC, 0x77, 0x00, 0x00, 0x00, 0x80, 0xF8, 0x63,
    0x44, 0x48, 0x10, 0xFE, 0xB6, 0x9B, 0x01, 0x00,
];
const HEADER_SCHEMA: &str = "../examples/mil-std-2045/schemas/header.dfdl.xsd";

#[test]
fn names_each_kind_of_framing() {
    let page = inspect(SAMPLES, "-r framed", FRAMED);
    assert_eq!(page.code, 0, "{}", page.stderr);
    let expected = "\
0..200 framed
  0..3 flag hidden 5
    0..3 (value)
  3..32 level 12
    3..11 (skip)
    11..16 (alignment)
    16..24 (value)
    24..32 (skip)
  32..80 name HI
    32..40 (prefix)
    40..48 (padding)
    48..64 (value) HI
    64..80 (padding)
  80..104 box
    80..88 first 1
      80..88 (value)
    88..104 (unused)
  104..104 twice 24
  104..120 missing nil
    104..120 (value)
  120..136 note omitted
    120..128 (initiator) (
    128..136 (terminator) )
  136..136 rejected /framed/x
  136..160 y 2
    136..152 (initiator) y=
    152..160 (value) 2
  160..168 (separator) ,
  168..192 x 1
    168..184 (initiator) x=
    184..192 (value) 1
  192..192 rejected /framed/x
  192..192 rejected /framed/y
  192..200 (terminator) .
";
    assert_eq!(page.outline(), expected);
}

#[test]
fn covers_every_bit_once_wherever_the_data_ends_or_is_damaged() {
    for (schema, flags, data) in [
        (SAMPLES, "-r framed", FRAMED),
        (SAMPLES, "-r sheet", SHEET.as_bytes()),
        (SAMPLES, "-r wrapped", WRAPPED.as_bytes()),
        (HEADER_SCHEMA, "", &HEADER),
    ] {
        let page = inspect(schema, flags, data);
        assert_eq!(page.code, 0, "{}", page.stderr);
        page.assert_covered();
        for index in (0..data.len()).step_by(3) {
            inspect(schema, flags, &data[..index]).assert_covered();
            let mut damaged = data.to_vec();
            damaged[index] ^= 0x55;
            inspect(schema, flags, damaged).assert_covered();
        }
    }
}

#[test]
fn keeps_the_rejected_attempts_and_the_left_over_bytes() {
    let page = inspect(SAMPLES, "", "#\n2,x\n");
    assert!(page.code == 4 && page.stderr.contains("left-over data at byte 2"), "{}", page.stderr);
    let expected = "\
0..16 sheet
  0..16 title
    0..8 (initiator) #
    8..16 (terminator) \\n
  16..24 rejected /sheet/row[1]
    16..24 row failed
      16..24 cell
        16..16 rejected /sheet/row[1]/cell[1]/word
        16..24 number 2
          16..24 (value) 2
      24..32 rejected /sheet/row[1]/cell[2]
        32..32 cell failed
          32..32 rejected /sheet/row[1]/cell[2]/word
            32..32 word failed
          32..40 rejected /sheet/row[1]/cell[2]/number
            32..40 number failed
              32..40 (value) x
16..48 (leftOver)
";
    assert_eq!(page.outline(), expected);
    for (number, cause) in page.model["errors"].as_array().unwrap().iter().enumerate().skip(1) {
        let row = page.rows.iter().find(|row| row.kind == "rejected" && row.rest[2] == number);
        assert_eq!(row.unwrap().rest[1], cause["message"]);
    }
}

#[test]
fn counts_positions_in_what_a_layer_decoded() {
    let page = inspect(SAMPLES, "-r wrapped", WRAPPED);
    assert_eq!(page.model["spaces"][1]["hex"], "31322C3334");
    let expected = "\
0..104 wrapped
  0..16 kind k
    0..8 (value) k
    8..16 (terminator) :
  16..80 (layer)
    0..16 left 12
      0..16 (value) 12
    16..24 (separator) ,
    24..40 right 34
      24..40 (value) 34
  80..104 end end
    80..104 (value) end
";
    assert_eq!(page.outline(), expected);
}

#[test]
fn decodes_packed_text() {
    let page = inspect(HEADER_SCHEMA, "", HEADER);
    assert_eq!(page.model["encodings"][0], "X-DFDL-US-ASCII-7-BIT-PACKED");
    let name = page.rows.iter().find(|row| row.kind == "value" && row.start_bits == 32).unwrap();
    let (is_least_first, encoding, width_bits) = (1, 0, 7);
    assert_eq!(json!(name.rest), json!([is_least_first, encoding, "UNITA", width_bits]));
}

#[test]
fn shows_a_window_around_the_error_unless_it_is_moved() {
    let data = format!("#\n{}x\n{}", "1,2\n".repeat(1000), "3,4\n".repeat(1000));
    let page = inspect(SAMPLES, "--window 100", &data);
    page.assert_covered();
    assert_eq!(page.window(0), (4002 - 75, 4002 + 25));
    assert!(page.rows.len() < 300, "{}", page.rows.len());

    let page = inspect(SAMPLES, "--window 100 --from 0x100", &data);
    page.assert_covered();
    assert_eq!((page.code, page.window(0)), (4, (256, 356)));
    // The first row that is shown keeps its own index.
    assert_eq!(page.rows[1].rest[1], 64);
}

#[test]
fn a_window_may_start_inside_a_character() {
    let page = inspect(SAMPLES, "--window 4 --from 3", "#aéébc\n");
    assert_eq!(json!(page.rows[2].rest), json!([0, 0, "ééb", [16, 16, 8], 8]));
}

#[test]
fn narrows_a_window_that_has_too_many_rows() {
    let page = inspect(SAMPLES, "--window 400000", format!("#\n{}", "1,2\n".repeat(100_000)));
    page.assert_covered();
    assert_eq!((page.code, page.window(0)), (0, (0, 200_000)));
}

#[test]
fn lists_violations() {
    let page = inspect(SAMPLES, "-r framed -V", FRAMED);
    assert_eq!(page.code, 5);
    assert_eq!(page.model["violations"][0]["path"], "/framed/level");
}

#[test]
fn writes_no_page_without_a_parser() {
    let page = inspect(SAMPLES, "-r nothing", "");
    assert_eq!((page.code, page.html.as_str()), (3, ""));
}

#[test]
fn nothing_in_the_data_or_the_schema_is_markup() {
    let title = "</script><!-- \"\\ \u{2028} {{script}} {{nonce}}";
    let page = inspect(SAMPLES, "", format!("#{title}\n"));
    assert_eq!(page.rows[1].rest[3], title);
    assert_eq!(page.html.matches("</script").count(), 2);
    assert!(!page.html.contains("<img") && !page.html.contains('\u{2028}'));
}
