use dfdl_copybook::{BinarySizes, BlankNumbers, Compiler, Options};

use crate::{list_fields, translate};

#[track_caller]
fn measure(entries: &str, options: &Options) -> u64 {
    let translation = translate(&format!("01 R. {entries}"), options);
    let (_, rest) = translation.schema().split_once("A record of ").unwrap();
    rest.split(' ').next().unwrap().parse().unwrap()
}

#[test]
fn sizes_and_types_follow_ibm() {
    let cases = [
        ("PIC A(3)", 3, "text-3"),
        ("PIC XBX/X0", 6, "text-6"),
        ("PIC S9(3)V9(2)", 5, "zoned-S3V2"),
        ("PIC S999 LEADING", 3, "zoned-leading-S3"),
        ("PIC S999 SIGN IS TRAILING SEPARATE CHARACTER", 4, "separate-S3"),
        ("PIC VPP99", 2, "zoned-P2-2"),
        ("PIC 99P(3)V", 2, "zoned-2P3"),
        ("PIC 9 COMP", 2, "binary-uint16"),
        ("PIC S9(5) COMPUTATIONAL-4", 4, "binary-int32"),
        ("PIC S9(4)PPP BINARY", 2, "binary-S4P3"),
        ("PIC 9(10) USAGE IS COMP-5", 8, "binary-uint64"),
        ("PIC S99V99 COMP-5", 2, "binary-S3V2"),
        ("PIC S9(4) COMP-3", 3, "packed-S4"),
        ("PIC SP9(5) PACKED-DECIMAL", 3, "packed-SP1-5"),
        ("COMP-1", 4, "hex-float"),
        ("COMP-2", 8, "hex-double"),
        ("INDEX", 4, "binary-int32"),
        ("POINTER", 4, "bytes-4"),
        ("PROCEDURE-POINTER", 8, "bytes-8"),
        ("OBJECT REFERENCE SHAPE", 4, "bytes-4"),
        ("PIC N(3)", 6, "national-3"),
        ("PIC 9(3) NATIONAL", 6, "national-digits-3"),
        ("PIC ZZ9- NATIONAL", 8, "national-edited-S3"),
        ("PIC G(3) DISPLAY-1", 6, "bytes-6"),
        ("PIC U(3)", 12, "utf8-12"),
        ("PIC U BYTE-LENGTH 5", 5, "utf8-5"),
        ("PIC $$,$$9.99DB", 11, "edited-S4V2"),
        ("PIC ZZZPP", 3, "decimal-3P2"),
        ("PIC -9.9(3)E+99", 10, "exponential-10"),
        ("PIC 9(4)/99", 7, "text-7"),
        ("PIC ZZZZ,ZZ9", 8, "text-8"),
    ];
    for (clauses, bytes, type_name) in cases {
        let entry = format!("05 F {clauses}.");
        assert_eq!(measure(&entry, &Options::new()), bytes, "{clauses}");
        assert_eq!(list_fields(&translate(&entry, &Options::new())), format!("F:{type_name}"));
    }
}

#[test]
fn facets_hold_every_value_of_a_decimal() {
    for (clauses, total, fraction) in
        [("S9(5)V99", 7, 2), ("PP999 COMP-3", 5, 5), ("99PP", 4, 0), ("9V9 COMP-5", 5, 1)]
    {
        let translation = translate(&format!("05 F PIC {clauses}."), &Options::new());
        let facets = format!(
            "totalDigits value=\"{total}\"/>\n      <xs:fractionDigits value=\"{fraction}\""
        );
        assert!(translation.schema().contains(&facets), "{clauses}");
    }
}

#[test]
fn options_change_sizes() {
    let entries = "05 A PIC 99 COMP. 05 B PIC S9(7) COMP. 05 C PIC 9(7) COMP. 05 D POINTER.";
    assert_eq!(measure(entries, &Options::new()), 2 + 4 + 4 + 4);
    assert_eq!(measure(entries, &Options::new().compiler(Compiler::GnuCobol)), 1 + 4 + 4 + 8);
    assert_eq!(measure(entries, &Options::new().binary_sizes(BinarySizes::Any)), 1 + 4 + 3 + 4);
}

#[test]
fn slack_depends_on_the_usage_and_the_place() {
    let cases = [
        ("05 B PIC 9(4) COMP SYNC.", 4),
        ("05 B PIC 9(18) COMP SYNC.", 12),
        ("05 B COMP-2 SYNC RIGHT.", 16),
        ("05 B PIC 9(7) COMP-3 SYNC.", 5),
        ("05 B PIC 9(9) COMP SYNC OCCURS 2.", 12),
        ("05 G OCCURS 2. 10 B PIC 9(9) COMP SYNC. 10 C PIC X.", 4 + 2 * 8),
        ("05 G OCCURS 2. 10 C PIC X. 10 B PIC 9(9) COMP SYNC.", 1 + 2 * 8),
    ];
    for (entries, bytes) in cases {
        assert_eq!(measure(&format!("05 A PIC X. {entries}"), &Options::new()), bytes, "{entries}");
    }
}

#[test]
fn parts_inherit_usage_and_sign() {
    let copybook = "01 R SIGN LEADING SEPARATE.
        05 A PIC S9. 05 B PIC 9. 05 C PIC S9 TRAILING.
        05 G COMP-3. 10 H. 15 D PIC S9.
        05 I COMP-2. 10 E.
        05 J GROUP-USAGE NATIONAL. 10 F PIC 9.";
    let fields =
        "A:separate-leading-S1 B:zoned-1 C:zoned-S1 D:packed-S1 E:hex-double F:national-digits-1";
    assert_eq!(list_fields(&translate(copybook, &Options::new())), fields);
}

#[test]
fn names_are_made_distinct_and_legal() {
    let copybook = "01 R. 05 PIC X. 05 FILLER PIC 9. 05 A PIC X. 05 A PIC X. 05 A-2 PIC X.
        05 1ST#NO PIC X. 05 DOUBLE PIC X. 05 G. 10 A PIC X.";
    let fields = list_fields(&translate(copybook, &Options::new())).replace(":text-1", "");
    assert_eq!(fields, "FILLER FILLER-2 A A-3 A-2 _1ST_NO DOUBLE A");
}

#[test]
fn a_counter_is_found_by_its_groups_and_in_its_own_record() {
    let copybook = "01 ONE. 05 N PIC 9. 05 T PIC X OCCURS 2 INDEXED BY I DEPENDING N.
        01 TWO. 05 G. 10 N PIC 9. 05 H. 10 N PIC 9. 05 T PIC X OCCURS 2 DEPENDING N IN H OF TWO.";
    let translation = translate(copybook, &Options::new());
    for path in ["../N", "../H/N"] {
        assert!(translation.schema().contains(&format!("occursCount=\"{{ {path} }}\"")), "{path}");
    }
}

#[test]
fn numbers_need_not_be_nillable() {
    let is_nillable = |options| translate("05 A PIC 9.", &options).schema().contains("nillable");
    assert!(is_nillable(Options::new()));
    assert!(!is_nillable(Options::new().blank_numbers(BlankNumbers::Error)));
}
