//! Saved parsers.

use std::fs;

use crate::daffodil::{self, TEXT};
use crate::{DATA, Folder, Run, finish};

/// Runs with no toolchain, no home, no cache and, on Linux, no folder for temporary files.
fn run_bare(folder: &Folder, arguments: &str, input: &[u8]) -> Run {
    let mut command = folder.command(arguments);
    command.env_clear().env("PATH", "").env("DFDL_CACHE_DIR", folder.path("absent"));
    if cfg!(target_os = "linux") {
        command.env("TMPDIR", folder.path("absent"));
    }
    let run = finish(command.spawn().unwrap(), input);
    assert!(!folder.path("absent").exists());
    run
}

#[test]
fn a_saved_parser_needs_neither_rust_nor_the_schema() {
    let folder = Folder::new();
    folder.run("save-parser -s gust.xsd gust.parser --no-optimize", b"").ends(0, "");
    folder.run("save-parser -s gust.xsd -Von strict.parser --no-optimize", b"").ends(0, "");
    fs::remove_file(folder.path("gust.xsd")).unwrap();
    let run = |arguments, input| run_bare(&folder, arguments, input);

    let xml = run("parse -P gust.parser", DATA).ends(0, "");
    assert!(xml.contains("<bearing>258</bearing>"));
    assert_eq!(run("unparse -P gust.parser", xml.as_bytes()).stdout, DATA);
    let stream = run("parse -P gust.parser --stream", &[7, 1, 2, 13, 0, 0]).ends(0, "");
    assert_eq!(stream.matches("</gust>").count(), 2);
    run("parse -P gust.parser", &DATA[..2]).ends(4, r#"11 | <xs:element name="bearing""#);
    run("performance -P gust.parser gust.parser", b"").ends(4, "left-over data");

    run("parse -P gust.parser", &[13, 0, 0]).ends(0, "");
    run("parse -P gust.parser -V", &[13, 0, 0]).ends(5, "maxInclusive");
    run("parse -P strict.parser", &[13, 0, 0]).ends(5, "maxInclusive");
    run("parse -P strict.parser -Voff", &[13, 0, 0]).ends(0, "");

    run("parse -P gust.parser -r gust", DATA).ends(2, "cannot be used with");
    run("parse -P gust.parser -T maxOccursBounds=1", DATA).ends(0, "tunables have no effect");
}

#[test]
fn variables_are_saved_and_can_be_overridden() {
    let folder = daffodil::folder();
    let saved = folder.run("save-parser r.xsd -r reading -Dgap=| --no-optimize", b"");
    folder.write("r.parser", saved.stdout);
    let xml = run_bare(&folder, "parse -P r.parser", TEXT.replace(',', "|").as_bytes()).ends(0, "");
    assert_eq!(
        run_bare(&folder, "parse -P r.parser -Dtns:gap=,", TEXT.as_bytes()).ends(0, ""),
        xml
    );
    run_bare(&folder, "parse -P r.parser -Do:gap=,", TEXT.as_bytes()).ends(3, "{urn:o}gap");
    folder.run("save-parser r.xsd -Dabsent=1 bad.parser", b"").ends(3, "absent");
    assert!(!folder.path("bad.parser").exists());
}

#[test]
fn a_wrong_file_is_explained() {
    const BODY: usize = 32;
    let folder = Folder::new();
    let good = folder.run("save-parser gust.xsd --no-optimize", b"").stdout;
    let changed = |offset: usize, bits: u8| {
        let mut bytes = good.clone();
        bytes[offset] ^= bits;
        bytes
    };
    let with_checksum = |mut bytes: Vec<u8>| {
        let checksum = crc32fast::hash(&bytes[BODY..]);
        bytes[BODY - 4..BODY].copy_from_slice(&checksum.to_le_bytes());
        bytes
    };
    let platform = BODY + 8;
    let protocol = platform + usize::from(good[BODY]);
    for (bytes, complaint) in [
        (Vec::new(), "is not a parser"),
        (crate::SCHEMA.into(), "is not a parser"),
        (b"DAFFODIL 4.2.0\0".into(), "saved by Apache Daffodil"),
        (good[..18].into(), "is cut short"),
        (good[..good.len() - 1].into(), "is cut short"),
        (changed(good.len() / 2, 1), "is damaged"),
        ([&good[..], b"\n"].concat(), "is damaged"),
        (changed(16, 3), "has format version 2, and this dfdl reads version 1; use a newer"),
        (with_checksum(changed(platform, 1)), "save it on this platform"),
        (with_checksum(changed(protocol, 3)), "has protocol version 2"),
        (with_checksum(good[..protocol + 20].into()), "is damaged"),
    ] {
        folder.write("bad.parser", bytes);
        folder.run("parse -P bad.parser", DATA).ends(6, complaint);
    }
    folder.run("parse -P absent.parser", DATA).ends(6, "cannot read absent.parser");
}
