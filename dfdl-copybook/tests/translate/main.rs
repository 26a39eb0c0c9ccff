//! Translates copybooks, and looks at the schemas and the diagnostics. The crate copybook-tests
//! runs their code on data.

mod diagnostics;
mod layout;
mod source;

use dfdl_copybook::{Options, Translation};

/// Translates a copybook, and checks that the generator has nothing to say about the schema.
#[track_caller]
fn translate(copybook: &str, options: &Options) -> Translation {
    let translation = dfdl_copybook::translate_text(copybook, "test.cpy".as_ref(), options);
    let translation = translation.unwrap_or_else(|error| panic!("{error}"));
    let generated = dfdl_codegen::generate_from_text(
        translation.schema(),
        translation.schema_path(),
        &dfdl_codegen::Options::new(),
    );
    let generated = generated.unwrap_or_else(|error| panic!("{error}"));
    assert_eq!(generated.warnings(), []);
    translation
}

/// The fields of a schema, each as `name:type`.
fn list_fields(translation: &Translation) -> String {
    let schema = translation.schema();
    let elements =
        schema[..schema.find("<xs:simpleType").unwrap()].split("<xs:element name=\"").skip(1);
    let fields = elements.filter_map(|element| match element.split('"').collect::<Vec<_>>()[..] {
        [name, key, type_name, ..] if key.trim() == "type=" => Some(format!("{name}:{type_name}")),
        _ => None,
    });
    fields.collect::<Vec<_>>().join(" ")
}

#[test]
fn a_plain_copybook_gives_a_plain_schema() {
    let copybook = "
        01 LOAN.
           05 HOLDER PIC X(8).
           05 STATE PIC X.
              88 IS-OPEN VALUE 'A' THRU 'C' '<'.
           05 TERMS.
              10 MONTHS PIC 999.
              10 RATE PIC SV9(4) COMP-3.
           05 PAID PIC S9(7)V99 COMP OCCURS 3.
        66 WHO RENAMES HOLDER THRU STATE.";
    insta::assert_snapshot!(translate(copybook, &Options::new()).schema());
}

#[test]
fn many_branches_and_values_stay_within_the_limits_of_expressions() {
    let values: String = (0..300).map(|value| format!(" {value}")).collect();
    let mut copybook = format!("01 R. 05 K PIC 999. 88 MANY VALUE{values}. 05 B0 PIC X.");
    let mut options = Options::new().branch("B0:MANY");
    for index in 1..60 {
        copybook += &format!("\n05 B{index} REDEFINES B0 PIC X.");
        options = options.branch(format!("B{index}:K={}", 300 + index));
    }
    assert!(
        translate(&copybook, &options)
            .schema()
            .contains("{ fn:not(fn:nilled(./K)) and ./K eq 359 }")
    );
}

#[test]
fn a_key_that_is_not_parsed_yet_is_matched_as_bytes() {
    let copybook = "01 R. 05 A PIC X(2). 05 B REDEFINES A PIC 99.
        05 TEXT-KEY PIC X(3). 05 ZONED-KEY PIC S99.
        05 PACKED-KEY PIC 99 COMP-3. 05 BINARY-KEY PIC 999 COMP.";
    let cases = [
        ("TEXT-KEY=A,X'0102FF'", r".{2}(?:\xC1[\x40\x00]{2}|\x01\x02\xFF)"),
        ("ZONED-KEY=7", r".{5}(?:\xF0[\xF7\xC7])"),
        ("R.PACKED-KEY=12", r".{7}(?:\x01[\x2A\x2C\x2E\x2F])"),
        ("BINARY-KEY OF R=258", r".{9}(?:\x01\x02)"),
    ];
    for (test, pattern) in cases {
        let translation = translate(copybook, &Options::new().branch(format!("B:{test}")));
        assert!(translation.schema().contains(&format!("\"(?s){pattern}\"")), "{test}");
    }
}
