//! Tables as text. Arrow and Parquet take minutes to compile, so python/tests reads those.

use crate::Folder;
use crate::rows::{entries, folder, ledger};

const DATA: &[u8] =
    b"H20260102\nBx\nE1,-0.5,#123456789012345678901,@2026-01-02T03:04:05.600+01:00,+a,+b\n\
    C1\nBy\nC0\nBz\nE2,-,\"=a,\"\"b\"\"\"\nE3,7,\nC2\n";
const ENTRIES: &str = "parse ledger.xsd --rows /ledger/batch/entry";

#[test]
fn json_lines_have_bare_numbers_nulls_and_lists() {
    let text =
        folder().run(&format!("{ENTRIES} -I jsonl --keep /ledger/batch/id"), DATA).ends(0, "");
    let expected = [
        r#"{"batch_id":"x","id":1,"amount":-0.50,"payee":{"account":123456789012345678901,"name":null},"at":"2026-01-02T02:04:05.6Z","tag":["a","b"]}"#,
        r#"{"batch_id":"z","id":2,"amount":null,"payee":{"account":null,"name":"=a,\"b\""},"at":null,"tag":[]}"#,
        r#"{"batch_id":"z","id":3,"amount":7.00,"payee":{"account":null,"name":""},"at":null,"tag":[]}"#,
    ];
    assert_eq!(text.lines().collect::<Vec<_>>(), expected);
}

#[test]
fn csv_flattens_structs_and_refuses_lists() {
    let folder = folder();
    folder.run(&format!("{ENTRIES} -I csv -o out.csv"), DATA).ends(2, "the list `tag`");
    assert!(!folder.path("out.csv").exists());
    let run = |more: &str| {
        let arguments =
            format!("{ENTRIES} -I csv --keep /ledger/day --columns payee/name,amount{more}");
        folder.run(&arguments, DATA).ends(0, "")
    };
    let expected = "day,payee.name,amount\n2026-01-02,,-0.50\n2026-01-02,\"=a,\"\"b\"\"\",\n2026-01-02,\"\",7.00\n";
    assert_eq!(run(""), expected);
    assert_eq!(run(" --escape-formulas"), expected.replace("\"=a", "\"'=a"));
    assert_eq!(run(" --describe"), "day,payee.name,amount\n");
}

#[test]
fn paths_that_do_not_suit_are_explained() {
    let folder = folder();
    for (arguments, complaint) in [
        ("", "name one: /ledger/batch, /ledger/batch/entry, /ledger/batch/entry/tag"),
        (" --rows /ledger/day", "is no array"),
        (" --rows /ledger/bunch", "instead of `bunch` there is day, batch"),
        (" --rows /ledger/batch/entry --keep /ledger/batch/count", "it comes after the rows"),
        (" --rows /ledger/batch/entry --columns ID", "there is id, amount"),
        (" --escape-formulas", "needs -I csv"),
    ] {
        folder.run(&format!("parse ledger.xsd -I jsonl{arguments}"), DATA).ends(2, complaint);
    }
    folder.run("parse ledger.xsd --keep /ledger/day", DATA).ends(2, "--keep needs a table");
}

#[test]
fn a_decimal_is_never_rounded() {
    let run =
        folder().run(&format!("{ENTRIES} -I jsonl"), b"H20260102\nBx\nE1,1,a\nE2,1.005,a\nC2\n");
    run.ends(4, "/ledger/batch[1]/entry[2]/amount: the value does not fit its column: 1.005");
}

/// The exit code, the rows, the rejects and the messages.
fn outcome(folder: &Folder, arguments: &str) -> (i32, Vec<u8>, String, String) {
    let run =
        folder.run(&format!("parse ledger.xsd data -I jsonl -V -q --rejects bad {arguments}"), b"");
    let rows = if run.code == 4 { Vec::new() } else { run.stdout };
    (run.code, rows, folder.read("bad"), run.stderr)
}

#[test]
fn jobs_and_parts_give_what_one_job_gives() {
    let (folder, count) = (folder(), 24_000);
    let flat = |entries: String| format!("{entries}C{count}\n");
    let of_one_size: String =
        (0..count).map(|it| format!("E{},1.25,abc\n", it + 100_000)).collect();
    // What looks like rows is inside a cell, for longer than a guess looks.
    let decoy = format!("E9000,1,\"{}\"\nE9001,", entries(6000));
    let cases = [
        ("-r flat", 0, flat(of_one_size.clone())),
        ("-r flat", 0, flat(of_one_size.replace("E110000,", "E1,"))),
        ("-r flat", 0, flat(entries(count))),
        ("-r flat", 0, flat(entries(count).replace("E9000,0.25,name5\nE9001,", &decoy))),
        ("-r flat", 7, flat(entries(count).replace("999.25,name3", "?").replace("E15000", "E-1"))),
        ("-r flat", 4, flat(entries(count + 1))),
        (
            "--rows /ledger/batch/entry --keep /ledger/batch/id",
            0,
            ledger(&[9000, 0, 7, 12_000, 3000]),
        ),
    ];
    for (number, (arguments, code, data)) in cases.into_iter().enumerate() {
        folder.write("data", data);
        let expected = outcome(&folder, arguments);
        assert_eq!(expected.0, code, "case {number}: {}", expected.3);
        let found = outcome(&folder, &format!("{arguments} --jobs 3"));
        assert!(found == expected, "case {number}: {}", found.3);

        let rows = arguments.split(" --keep").next().unwrap();
        let split = format!("split ledger.xsd data --no-optimize --part-bytes 100000 {rows}");
        let tokens = folder.run(&split, b"").ends(0, "");
        let parts: Vec<_> = tokens
            .lines()
            .map(|it| outcome(&folder, &format!("{arguments} --part {it}")))
            .collect();
        assert!(parts.len() >= 4 && parts.iter().any(|part| part.0 == code), "case {number}");
        if code != 4 {
            assert!(parts.iter().flat_map(|part| &part.1).eq(&expected.1), "case {number}");
            assert_eq!(parts.iter().map(|part| &*part.2).collect::<String>(), expected.2);
        }
    }
}

#[test]
fn a_token_is_for_one_file() {
    let folder = folder();
    folder.write("data", entries(9000) + "C9000\n");
    let tokens = folder.run("split ledger.xsd data -r flat --no-optimize --part-bytes 90000", b"");
    let tokens = tokens.ends(0, "");
    let part =
        format!("parse ledger.xsd -r flat -I jsonl --part {}", tokens.lines().nth(1).unwrap());
    folder.run(&part, b"").ends(2, "only a named file has parts");
    folder.write("data", entries(9001) + "C9001\n");
    folder.run(&format!("{part} data"), b"").ends(2, "not one that `dfdl split` gave");
}

/// Two arrays have one name, and their numbers are counted in hundreds.
const TWINS: &str = r#"<xs:schema xmlns:xs="http://www.w3.org/2001/XMLSchema"
    xmlns:dfdl="http://www.ogf.org/dfdl/dfdl-1.0/">
  <xs:include schemaLocation="/org/apache/daffodil/xsd/DFDLGeneralFormat.dfdl.xsd"/>
  <xs:annotation><xs:appinfo source="http://www.ogf.org/dfdl/">
    <dfdl:format ref="GeneralFormat" lengthKind="explicit" length="3" textNumberPattern="000PP"/>
  </xs:appinfo></xs:annotation>
  <xs:element name="file" dfdl:lengthKind="implicit"><xs:complexType><xs:sequence>
    <xs:element name="sum" type="xs:decimal" maxOccurs="unbounded"/>
    <xs:element name="gap" type="xs:string"/>
    <xs:element name="sum" type="xs:decimal" maxOccurs="unbounded"/>
  </xs:sequence></xs:complexType></xs:element>
</xs:schema>"#;

#[test]
fn an_array_whose_name_is_taken_is_listed_by_the_path_that_selects_it() {
    let folder = Folder::new();
    folder.write("twins.xsd", TWINS);
    folder.run("parse -q twins.xsd -I csv", b"").ends(2, "name one: /file/sum, /file/sum_2");
}

#[test]
fn a_virtual_point_after_the_digits_leaves_no_fraction() {
    let folder = Folder::new();
    folder.write("twins.xsd", TWINS);
    let run = folder.run("parse -q twins.xsd -I csv --rows /file/sum_2", b"001gap999020");
    assert_eq!(run.ends(0, ""), "sum\n99900\n2000\n");
}
