//! A snapshot of every error and warning.

use std::fs;

use dfdl_copybook::{ErrorKind, Newline, Options, Records, Report, ZonedSigns};

/// The reports about each copybook, which must have some.
fn report<'c>(cases: impl IntoIterator<Item = (&'c str, Options)>) -> String {
    let report_one = |(copybook, options): (&str, Options)| {
        let reports = match dfdl_copybook::translate_text(copybook, "test.cpy".as_ref(), &options) {
            Ok(translation) => translation.warnings().to_vec(),
            Err(error) => error.reports().to_vec(),
        };
        assert!(!reports.is_empty(), "{copybook}");
        reports.iter().map(|report| format!("{report}\n\n")).collect::<String>()
    };
    cases.into_iter().map(report_one).collect()
}

fn report_by_default(copybooks: &[&str]) -> String {
    report(copybooks.iter().map(|copybook| (*copybook, Options::new())))
}

#[test]
fn source() {
    insta::assert_snapshot!(report_by_default(&[
        "",
        "000100 01 R.\n000200?05 A PIC X.",
        "*      05 A PIC X.",
        &format!("{:70}COMP-3.", "       05 A PIC 9"),
        "       05 A PIC X VALUE 'a\n      -    b'.",
        "05 A PIC X VALUE 'a.",
        ">>IF WIDE DEFINED",
        "COPY ABSENT.",
        "COPY .",
        "COPY M REPLACING ==A",
        "COPY M REPLACING ==== BY B.",
        "COPY M REPLACING A B.",
        "COPY M REPLACING LEADING ==A B== BY ==C==.",
        "EXEC SQL DECLARE",
        "05 :TAG:-A PIC X. 05 :TAG:-B PIC X.",
    ]));
}

#[test]
fn entries() {
    insta::assert_snapshot!(report_by_default(&[
        "01 R.\n50 A PIC X.\n05 B PIC X\n05 C PIC X.\n05 D%E PIC X.\n05 F PIC X PIC X.",
        "05 A PIC X",
        "05 A USAGE FAST.\n05 B PIC S9 SIGN SEPARATE.\n05 C PIC 9 BLANK.\n05 D PIC X DYNAMIC.",
        "05 A OCCURS N.\n05 B OCCURS 1 TO 3.\n05 C OCCURS 0.\n05 D PIC X VALUE.",
        "05 A PIC X VALUE 'a' & X'00'.",
        "05 A PIC X DEPENDING ON N.",
        "88 A VALUE 1.",
        "05 A PIC X. 66 FILLER RENAMES A.",
        "05 A PIC X. 66 B RENAMES C.",
        "01 R. 05 G. 10 A PIC X. 07 B PIC X.",
        "05 A PIC X. 05 B PIC X. 05 C REDEFINES A PIC X.",
        "05 A PIC X. 10 B PIC X.\n05 C.",
    ]));
}

#[test]
fn pictures() {
    let pictures = "Q X(3 X(0) XN 9V9V 9S 9(39) SZ9 B(256) SV 9P9 9E9 +9CR Z*9 9CR9";
    let copybook: String = pictures.split(' ').map(|text| format!("05 A PIC {text}.\n")).collect();
    insta::assert_snapshot!(report_by_default(&[&copybook]));
}

#[test]
fn storage() {
    let copybooks = [
        "05 A PIC X COMP-3.\n05 B PIC X SIGN LEADING.\n05 C PIC X BLANK ZERO.\n05 D PIC 9 JUST.",
        "05 A PIC X BYTE-LENGTH 2.\n05 B PIC S9 BLANK ZERO.\n05 C PIC S9 NATIONAL.",
        "05 A PIC S9.9 OCCURS 2.",
        "05 A PIC S9.9.\n05 B PIC 9 SIGN LEADING.\n05 C PIC 99/99.\n05 D PIC 9(19) COMP.",
        "05 A COMP-1. 05 B COMP-2.\n05 C FLOAT-DECIMAL-16.\n05 D PIC G.",
        "05 G COMP. 10 A PIC 9 COMP-3.",
        "05 A PIC X(99999) OCCURS 99999.",
        "05 A PIC X. 05 B PIC XX. 05 C REDEFINES B PIC 9 COMP SYNC.",
        "05 A PIC X. 05 B REDEFINES A PIC XX.",
    ];
    let in_ascii = report([("05 A PIC 9 COMP-5.", Options::new().encoding("ASCII"))]);
    insta::assert_snapshot!(report_by_default(&copybooks) + &in_ascii);
}

#[test]
fn counters() {
    let table = "05 T PIC X OCCURS 3 DEPENDING N.";
    let copybooks = [
        table.to_owned(),
        format!("05 N PIC 9. 05 N PIC 9. {table}"),
        format!("05 N PIC 9V9. {table}"),
        format!("{table} 05 N PIC 9."),
        format!("05 N PIC 9 OCCURS 2. {table}"),
        format!("05 A PIC X. 05 N REDEFINES A PIC 9. {table}"),
        format!("05 N PIC 9. {table} 05 A PIC X."),
    ];
    insta::assert_snapshot!(report(copybooks.iter().map(|copybook| (&**copybook, Options::new()))));
}

#[test]
fn rules() {
    let copybook = "01 R. 05 K PIC XX. 88 WIDE VALUE 'AA' THRU 'ZZ'. 05 F FLOAT.
        05 N PIC 9. 05 M REDEFINES N PIC X.
        05 A. 10 I PIC 999. 88 MANY VALUE 1 THRU 900. 05 B REDEFINES A PIC X OCCURS 3.
        05 T PIC X OCCURS 2 DEPENDING N. 05 L PIC X.";
    let rules = [
        "A=1",
        "Z",
        "K",
        "A B",
        "A:K=1 A:I=1",
        "A:R=1",
        "A:T=1",
        "A:L=1",
        "A:F=1",
        "A:K=ABC",
        "A:N=x",
        "A:I=1000",
        "A:WIDE",
        "A:MANY",
        "A:M=1",
    ];
    let with_rules =
        |rules: &str| rules.split(' ').fold(Options::new().records(Records::Rdw), Options::branch);
    let by_length = ("01 A PIC XX. 01 B PIC X.", Options::new().records(Records::Rdw));
    let cases = rules.map(|rules| (copybook, with_rules(rules)));
    insta::assert_snapshot!(report(cases.into_iter().chain([by_length])));
}

#[test]
fn options() {
    let options = [
        Options::new().encoding("runes"),
        Options::new().encoding("UTF-16"),
        Options::new().newline(Newline::Lf),
        Options::new().zoned_signs(ZonedSigns::Ascii),
        Options::new().record("B"),
        Options::new().record_bytes(1),
    ];
    let two_files = ("FD F. 01 A PIC X. FD G. 01 B PIC X.", Options::new());
    let cases = options.map(|options| ("01 A PIC XX.", options));
    insta::assert_snapshot!(report(cases.into_iter().chain([two_files])));
}

#[test]
fn files_and_limits() {
    let folder = tempfile::tempdir().unwrap();
    let write = |name: &str, bytes: &[u8]| fs::write(folder.path().join(name), bytes).unwrap();
    write("circle", b"COPY circle.");
    write("ebcdic", b"\x40\x40\xF0\xF1\x40\xC1\x4B");
    write("huge", &vec![b' '; (8 << 20) + 1]);
    write("crowd", "05 A PIC X.\n".repeat(20_001).as_bytes());
    for level in 0..60 {
        write(&format!("deep{level}"), format!("COPY deep{}.", level + 1).as_bytes());
        let copy = format!("COPY wide{}.\n", level + 1);
        write(&format!("wide{level}"), copy.repeat(if level < 30 { 2 } else { 0 }).as_bytes());
    }
    let refuse = |name: &str| {
        dfdl_copybook::translate(&folder.path().join(name), &Options::new()).unwrap_err()
    };
    assert_eq!(refuse("absent").kind(), ErrorKind::Io);
    let messages = ["circle", "ebcdic", "huge", "crowd", "deep0", "wide0"].map(|name| {
        refuse(name).reports()[0].message().replace(&*folder.path().join("").to_string_lossy(), "")
    });
    insta::assert_snapshot!(messages.join("\n"));
}

#[test]
fn a_flood_of_errors_is_counted() {
    let copybook = "05 A PIC Q.\n".repeat(60);
    let error = dfdl_copybook::translate_text(&copybook, "test.cpy".as_ref(), &Options::new());
    let reports = error.unwrap_err().reports().to_vec();
    assert_eq!(reports.iter().map(Report::line).nth(49), Some(Some(50)));
    assert_eq!(reports[50].message(), "10 more errors or warnings are not shown");
}
