//! Compares every code of every page with ICU, in both directions. `.ci/encodings` runs it.
//!
//! Our side goes through the reader and the writer, and ICU's through `oracle.c`, so neither shares
//! anything with the script that makes the tables.

#![cfg(feature = "encodings")]

mod oracle;

use std::collections::BTreeSet;
use std::fmt::Write;

use dfdl_runtime::__internal::{Charset, Encoding, Reader, Writer, pages};
use oracle::{Oracle, to_hex};

fn decode(page: Encoding, bytes: &[u8]) -> Option<Vec<u8>> {
    let text =
        Reader::new(bytes, usize::MAX).exact_text(8 * bytes.len(), Charset::new(page, false));
    text.ok().map(|text| text.as_bytes().to_vec())
}

fn encode(page: Encoding, text: &[u8], replace_errors: bool) -> Option<Vec<u8>> {
    let (mut out, text) = (Vec::new(), str::from_utf8(text).unwrap());
    Writer::new(&mut out).text(text, Charset::new(page, replace_errors)).ok()?;
    Some(out)
}

fn list_code_points(text: &[u8]) -> String {
    let characters = str::from_utf8(text).unwrap().chars();
    characters.map(|c| format!("U+{:04X}", u32::from(c))).collect()
}

/// Every sequence of bytes that could be one code of `page`, assigned or not.
fn list_codes(page: Encoding, icu: &Oracle) -> Vec<Vec<u8>> {
    let mut codes: Vec<_> = (0..=u8::MAX).map(|byte| vec![byte]).collect();
    let pairs = (0..=u16::MAX).map(u16::to_be_bytes);
    match page {
        Encoding::DoubleByte(_) => return pairs.map(Vec::from).collect(),
        Encoding::Shifted(_) => codes.extend(pairs.map(|[a, b]| vec![0x0E, a, b, 0x0F])),
        Encoding::MultiByte(_) => {
            let alone = icu.convert("decode", &codes);
            let pairs = pairs.filter(|pair| alone[usize::from(pair[0])].is_none());
            codes.extend(pairs.clone().map(Vec::from));
            if matches!(page.name(), "EUC-JP" | "IBM954" | "IBM33722") {
                codes.extend((0..=u16::MAX).map(u16::to_be_bytes).map(|[a, b]| vec![0x8F, a, b]));
            }
            if page == pages::GB18030 {
                let halves = pairs.filter(|pair| pair[1].is_ascii_digit());
                let join = |first| halves.clone().map(move |second| [first, second].concat());
                codes.extend(halves.clone().flat_map(join));
            }
        }
        _ => {}
    }
    codes
}

/// Adds a line to `report` for each direction in which `page` differs from ICU.
fn compare_page(page: Encoding, report: &mut String) {
    let icu = Oracle::for_page(page);
    let codes = list_codes(page, &icu);
    let (mut reads, mut writes) = (String::new(), String::new());
    // Only a code that stands for two characters adds a text that is not a single one.
    let mut texts = BTreeSet::new();
    for (code, theirs) in codes.iter().zip(icu.convert("decode", &codes)) {
        let ours = decode(page, code);
        if ours != theirs {
            let ours = ours.as_deref().map_or("none".into(), list_code_points);
            write!(reads, " {}={ours}", to_hex(code)).unwrap();
        }
        if let Some(text) = ours.filter(|text| !text.is_empty()) {
            let is_writable = encode(page, &text, false).is_some();
            assert!(is_writable, "{} reads {} but cannot write it", page.name(), to_hex(code));
            texts.insert(text);
        }
    }
    let ours = ('\0'..=char::MAX).filter(|&c| page.encode_char(c, &mut [0; 4]).is_some());
    texts.extend(ours.chain(icu.list_characters()).map(|c| c.to_string().into_bytes()));
    let texts = Vec::from_iter(texts);
    for (text, theirs) in texts.iter().zip(icu.convert("encode", &texts)) {
        let ours = encode(page, text, false);
        if ours != theirs {
            let ours = ours.as_deref().map_or("none".into(), to_hex);
            write!(writes, " {}={ours}", list_code_points(text)).unwrap();
        }
    }
    for (verb, differences) in [("reads", reads), ("writes", writes)] {
        if !differences.is_empty() {
            writeln!(report, "{} {verb}{differences}", page.name()).unwrap();
        }
    }
}

#[test]
#[ignore = "needs ICU"]
fn pages_differ_from_icu_only_as_listed() {
    let mut report = String::new();
    pages::ALL.iter().for_each(|&page| compare_page(page, &mut report));
    let listed = include_str!("differences.txt").lines().filter(|line| !line.starts_with('#'));
    let (listed, found) = (BTreeSet::from_iter(listed), BTreeSet::from_iter(report.lines()));
    let join = |a: &BTreeSet<&str>, b| Vec::from_iter(a.difference(b).copied()).join("\n");
    assert!(
        listed == found,
        "found but not listed:\n{}\nlisted but not found:\n{}",
        join(&found, &listed),
        join(&listed, &found)
    );
}

#[test]
#[ignore = "needs ICU"]
fn shift_bytes_and_substitutes_are_those_of_icu() {
    for &page in pages::ALL.iter().filter(|page| matches!(page, Encoding::Shifted(_))) {
        // Each character comes after and before both a single-byte and a double-byte one.
        let characters = ('\0'..='\u{FFFF}').chain(['😀']);
        let texts = characters.map(|c| format!("{c}A{c}\u{3000}{c}{c}").into_bytes());
        let texts = Vec::from_iter(texts);
        let icu = Oracle::for_page(page);
        for (text, theirs) in texts.iter().zip(icu.convert("substitute", &texts)) {
            // ICU drops an unmappable character that is invisible. We lose nothing silently.
            if theirs.as_deref() != Some(b"\xC1\x0E\x40\x40\x0F") {
                let ours = encode(page, text, true);
                assert_eq!(ours, theirs, "{} {}", page.name(), list_code_points(text));
            }
        }
    }
}

#[test]
#[ignore = "needs ICU"]
fn every_iana_alias_finds_its_page() {
    let built_in = ["US-ASCII", "ISO-8859-1", "UTF-8", "UTF-16", "UTF-16LE", "UTF-32", "UTF-32LE"];
    let built_in = built_in.map(|name| Encoding::from_name(name, false).unwrap());
    // ICU lists the names of both pages of each of these groups under one converter.
    let groups = [
        [pages::SHIFT_JIS, pages::WINDOWS_31J],
        [pages::EUC_KR, pages::IBM970],
        [pages::GB2312, pages::IBM1383],
        [pages::TIS_620, pages::WINDOWS_874],
        [pages::TIS_620, pages::IBM874],
    ];
    let mut count = 0;
    for &page in pages::ALL.iter().chain(&built_in).filter(|page| oracle::has_own_converter(**page))
    {
        for alias in Oracle::for_page(page).list_aliases() {
            let found =
                Encoding::from_name(&alias, false).unwrap_or_else(|fault| panic!("{fault}"));
            let is_grouped =
                groups.iter().any(|group| group.contains(&page) && group.contains(&found));
            assert!(found == page || is_grouped, "{alias} is {found:?}, not {page:?}");
            count += 1;
        }
    }
    assert!(count > 200, "ICU listed only {count} aliases");
}
