use std::fs;

use dfdl_copybook::{Options, SourceFormat};

use crate::{list_fields, translate};

#[test]
fn every_form_of_source_gives_the_same_fields() {
    let cards = [
        "000100 01 R.",
        "000200* it's a note",
        "000300/",
        "000400D 05 C PIC X.",
        "CHG001 05 A PIC X(2).",
        "000600 05 B",
        "000700 PIC 9.",
    ];
    let continued = [
        "       05 A PI",
        "      * between",
        "      -    C X(2) VALUE 'a. 05 C",
        "      -    ' PIC X.'.",
        "       05 B PIC 9.",
    ];
    let sources = [
        "       01 R.\n           05 A PIC X(2).\n           05 B PIC 9.\n",
        "01 R.\n  05 A PIC X(2). *> 05 C PIC X.\n* 05 D PIC X.\n  05 B PIC 9.",
        "    05 A PIC X(2).\n    05 B PIC 9.",
        "\u{FEFF}\t01 R.\r\n\t\t05 A\tpicture is x(2).\r\n\t\t05 B pic 9 usage display.\r\n\x1A",
        &cards.map(|code| format!("{code:72}LEDGER01\n")).concat(),
        &continued.join("\n"),
        "* A note\n       05 A PIC X (2), VALUE ALL '*>'.\n       EJECT\n       05 B PIC 9.",
        "       >>SOURCE FORMAT IS FREE\n78 N VALUE 2.\n05 A PIC X(N).\n05 B PIC 9 VALUE ZERO.",
        "EXEC SQL DECLARE T TABLE (A CHAR(2)) END-EXEC.\n01 R. 10 A PIC X(2). 10 B PIC 9.",
        "REPLACE ==:T:== BY ==== ==ONE== BY ==9==.\n05 :T:A PIC X(2). 05 B PIC ONE. REPLACE OFF.",
    ];
    for source in sources {
        let translation = translate(source, &Options::new());
        assert_eq!(list_fields(&translation), "A:text-2 B:zoned-1", "{source}");
        assert_eq!(translation.warnings(), [], "{source}");
    }
}

#[test]
fn a_picture_may_start_a_line_with_an_asterisk() {
    assert_eq!(list_fields(&translate("05 A PIC\n   **9.", &Options::new())), "A:edited-3");
}

#[test]
fn a_continued_literal_runs_to_the_margin() {
    let source = format!("       05 A PIC X.\n{:>70}\n      -    'd'.", "88 C VALUE 'abc");
    assert!(translate(&source, &Options::new()).schema().contains("C holds for 'abc  d'."));
}

#[test]
fn code_beyond_the_margin_is_read_unless_the_format_is_stated() {
    let source = format!("{:72}COMP-3\n           .", "       05 A PIC 9");
    assert_eq!(list_fields(&translate(&source, &Options::new())), "A:packed-1");
    let stated = Options::new().source_format(SourceFormat::Fixed);
    assert_eq!(list_fields(&translate(&source, &stated)), "A:zoned-1");
}

#[test]
fn a_program_gives_the_records_of_its_file() {
    let program = "IDENTIFICATION DIVISION. AUTHOR. O'HARA.
        ENVIRONMENT DIVISION. SPECIAL-NAMES. DECIMAL-POINT IS COMMA.
        DATA DIVISION. FILE SECTION. FD F RECORDING MODE F. 01 R. 05 A PIC Z.ZZ9,99.
        WORKING-STORAGE SECTION. 77 W PIC X.
        PROCEDURE DIVISION. COPY ABSENT.";
    let fields = |options| list_fields(&translate(program, &options));
    assert_eq!(fields(Options::new().source_format(SourceFormat::Free)), "A:edited-4V2");
    assert_eq!(fields(Options::new().record("w")), "W:text-1");
}

#[test]
fn members_are_copied_with_their_replacements() {
    let folder = tempfile::tempdir().unwrap();
    let path = |name: &str| folder.path().join(name);
    fs::create_dir_all(path("common/Lib")).unwrap();
    let main = "01 R.
        COPY 'outer.txt' REPLACING ==(TAG)== BY ==IN== LEADING ==OLD-== BY ==NEW-==
            TRAILING ==-X== BY ==== WHOLE BY OTHER ==PIC 9(2)== BY ==PIC X(7)==.
        COPY INNER OF LIB SUPPRESS.";
    fs::write(path("main.cob"), main).unwrap();
    let outer = b"      * Gr\xF6\xDFe
        05 (TAG)-A PIC X. 05 WHOLE PIC X. 05 WHOLE-X PIC 9(2).
        COPY inner IN lib.";
    fs::write(path("outer.txt"), outer).unwrap();
    fs::write(path("common/Lib/Inner.CPY"), "05 OLD-B PIC 9.").unwrap();
    let options = Options::new().search_path(path("common"));
    let translation = dfdl_copybook::translate(&path("main.cob"), &options).unwrap();
    let fields = "IN-A:text-1 OTHER:text-1 WHOLE:text-7 NEW-B:zoned-1 OLD-B:zoned-1";
    assert_eq!(list_fields(&translation), fields);
    assert_eq!(translation.files(), ["main.cob", "outer.txt", "common/Lib/Inner.CPY"].map(path));
}
