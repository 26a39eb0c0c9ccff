//! Quoting, empty fields and line ends, by example and at random.

use std::process::Command;

use dfdl_runtime::{ErrorKind, Parse, Text, Unparse};
use example_csv::{Header, Record, Table};
use proptest::collection::vec;
use proptest::prelude::*;
use proptest::sample::{Index, select};
use proptest::test_runner::RngSeed;

fn table<Line: AsRef<[Field]>, Field: AsRef<str>>(lines: &[Line]) -> Table<'static> {
    let mut lines = lines
        .iter()
        .map(|line| line.as_ref().iter().map(|field| Text::copied(field.as_ref())).collect());
    let header = Header { names: lines.next().unwrap() };
    Table { header, records: lines.map(|fields| Record { fields }).collect() }
}

#[track_caller]
fn reads<const N: usize>(text: &str, lines: &[[&str; N]]) {
    assert_eq!(Table::parse(text.as_bytes()).unwrap(), table(lines));
}

#[track_caller]
fn round_trips<const N: usize>(text: &str, lines: &[[&str; N]]) {
    reads(text, lines);
    assert_eq!(String::from_utf8(table(lines).to_bytes().unwrap()).unwrap(), text);
}

#[test]
fn plain_fields_keep_their_spaces() {
    round_trips("a,b\r\n 1,é\u{2028} \r\n", &[["a", "b"], [" 1", "é\u{2028} "]]);
    round_trips("a,b\r\n", &[["a", "b"]]);
}

#[test]
fn empty_fields_keep_their_places() {
    round_trips("a,b,c\r\n,,\r\n1,,\r\n", &[["a", "b", "c"], ["", "", ""], ["1", "", ""]]);
    round_trips(",,c,\r\n1,2,3,4\r\n", &[["", "", "c", ""], ["1", "2", "3", "4"]]);
    round_trips("a\r\n\r\n1\r\n\r\n", &[["a"], [""], ["1"], [""]]);
}

#[test]
fn commas_quotes_and_line_breaks_are_quoted() {
    round_trips("\"a,b\",\"\"\"\"\r\n", &[["a,b", "\""]]);
    round_trips("a\r\n\"say \"\"hi\"\"\"\r\n", &[["a"], ["say \"hi\""]]);
    round_trips("\"1\r\n2\",\"3\n\",\"\r\"\r\n", &[["1\r\n2", "3\n", "\r"]]);
}

#[test]
fn other_spellings_are_read() {
    reads("\"a\",\"\"\r\n\"\",\"2\"\r\n", &[["a", ""], ["", "2"]]);
    reads("a,b\n1,2\n", &[["a", "b"], ["1", "2"]]);
    reads("a,b\r\n1,", &[["a", "b"], ["1", ""]]);
    reads("a,b", &[["a", "b"]]);
}

#[test]
fn files_are_read_as_spreadsheets_save_them() {
    for end in ["\r\n", "\n", "\r"] {
        for (mark, blanks) in [("", 1), ("\u{FEFF}", 0), ("\u{FEFF}", 3)] {
            let last = end.repeat(1 + blanks);
            reads(&format!("{mark}\"a\",b{end}1,2{last}"), &[["a", "b"], ["1", "2"]]);
            reads(&format!("{mark}a,b{last}"), &[["a", "b"]]);
        }
    }
}

#[test]
fn fields_borrow_the_input() {
    let table = Table::parse(b"a,b\r\nplain,\"with, comma\"\r\n").unwrap();
    assert!(table.records[0].fields.iter().all(Text::is_borrowed));
}

#[test]
fn an_error_names_the_bad_record() {
    for bad in [&b"3\r\n"[..], b"3,4,5\r\n", b"3,\"open\r\n", b"3,\xFF\r\n"] {
        let error = Table::parse(&[b"a,b\r\n1,2\r\n", bad].concat()).unwrap_err();
        assert_eq!(error.kind(), ErrorKind::Processing, "{error}");
        assert!(error.path().contains("record[2]"), "{error}");
    }
}

#[test]
fn the_program_selects_columns() {
    let run = |columns: &[&str]| {
        let mut command = Command::new(env!("CARGO_BIN_EXE_example-csv"));
        command.arg("parts.csv").args(columns).output().unwrap()
    };
    let expected = b"size,part\r\n\"1/4\"\"\",bolt\r\nM6,washer\r\n,spring\r\n";
    assert_eq!(run(&["size", "part"]).stdout, expected);
    assert!(!run(&["price"]).status.success());
}

fn lines() -> impl Strategy<Value = Vec<Vec<String>>> {
    (1..5usize).prop_flat_map(|columns| vec(vec("[ab ,\"\r\né\u{85}]{0,5}", columns), 1..6))
}

/// What RFC 4180 asks for, written without the schema.
fn by_hand(lines: &[Vec<String>]) -> Vec<u8> {
    let quoted = |field: &String| {
        let needs_quotes = field.contains([',', '"', '\r', '\n']);
        if needs_quotes { format!("\"{}\"", field.replace('"', "\"\"")) } else { field.clone() }
    };
    let line = |line: &Vec<_>| line.iter().map(quoted).collect::<Vec<_>>().join(",") + "\r\n";
    lines.iter().map(line).collect::<String>().into_bytes()
}

proptest! {
    #![proptest_config(ProptestConfig {
        cases: 1000,
        rng_seed: RngSeed::Fixed(4180),
        failure_persistence: None,
        ..ProptestConfig::default()
    })]

    #[test]
    fn values_round_trip(lines in lines()) {
        let bytes = table(&lines).to_bytes()?;
        prop_assert_eq!(&bytes, &by_hand(&lines));
        prop_assert_eq!(Table::parse(&bytes)?, table(&lines));
    }

    #[test]
    fn damage_gives_a_table_or_an_error(
        lines in lines(),
        changes in vec((any::<Index>(), select(&b",\"\r\nx\xC3\xFF"[..])), 0..3),
        cut: Option<Index>,
    ) {
        let mut bytes = by_hand(&lines);
        for (place, byte) in changes {
            *place.get_mut(&mut bytes) = byte;
        }
        bytes.truncate(cut.map_or(bytes.len(), |cut| cut.index(bytes.len())));
        match Table::parse(&bytes) {
            Ok(table) => {
                let written = table.to_bytes()?;
                prop_assert_eq!(Table::parse(&written)?, table);
            }
            Err(error) => prop_assert!(error.position_bits().is_some(), "{}", error),
        }
    }
}
