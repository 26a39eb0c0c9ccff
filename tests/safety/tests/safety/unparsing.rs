//! Values and infosets that ask for too much, and text that looks like something else.

use dfdl_runtime::{Infoset, Options, Parse, Unparse};
use dfdl_safety::hostile::*;
use dfdl_safety::injection::Injection;

use crate::{assert_exceeds, cap};

fn padded(sizes: &[u64]) -> Padded<'static> {
    Padded { field: sizes.iter().map(|&size| Field { size, content: [1].into() }).collect() }
}

#[test]
fn huge_fill_is_refused_for_every_kind_of_content() {
    cap::run(|| {
        for branch in b'a'..=b'h' {
            let data = [0, 0, 0, 0, 0, 0, 0, 1, branch, 0x1C];
            let mut value = Lengths::parse(&data).unwrap();
            for size in [1 << 31, 1 << 60, 1 << 61, u64::MAX] {
                value.size = size;
                assert!(value.to_bytes().is_err());
            }
            value.size = 1 << 31;
            assert_exceeds(value.to_bytes(), "max_fill_bytes");
        }
    });
}

#[test]
fn long_fills_are_limited_in_all() {
    cap::run(|| {
        assert_exceeds(padded(&[16 << 20; 1000]).to_bytes(), "max_fill_bytes");
        let options = Options::new().max_fill_bytes(10_000);
        let unparse = |sizes: &[u64]| padded(sizes).unparse_with(&mut Vec::new(), &options);
        assert_exceeds(unparse(&[10_002]), "max_fill_bytes");
        unparse(&[10_001; 16]).unwrap();
        assert_exceeds(unparse(&[10_001; 17]), "max_fill_bytes");
        unparse(&[4096; 1000]).unwrap();
    });
}

#[test]
fn the_buffer_is_as_it_was_after_an_error() {
    cap::run(|| {
        for sizes in [[5, 0], [5, 1 << 40]] {
            let mut out = b"kept".to_vec();
            assert!(padded(&sizes).unparse(&mut out).is_err());
            assert_eq!(out, b"kept");
            // What the failed run left beyond the end must not show through.
            padded(&[2]).unparse(&mut out).unwrap();
            assert_eq!(out, b"kept\0\0\0\0\0\0\0\x02\x01 ");
        }
    });
}

#[test]
fn a_prefix_in_bytes_has_its_last_byte_filled() {
    let data = Nibble { bits: 0xA }.to_bytes().unwrap();
    assert_eq!(data, [0, 0, 0, 0, 0, 0, 0, 1, 0xA0]);
    assert_eq!(Nibble::parse(&data).unwrap().bits, 0xA);
}

#[test]
fn an_infoset_cannot_ask_for_endless_defaults() {
    cap::run(|| {
        let xml = b"<counts><size>0</size><fixed>a</fixed></counts>";
        assert_exceeds(Counts::from_xml(xml), "missing elements");
    });
}

#[test]
fn a_deep_infoset_or_a_doctype_is_refused() {
    cap::run(|| {
        assert_exceeds(Text::from_xml("<text>".repeat(1 << 20).as_bytes()), "nested");
        assert_exceeds(Text::from_json(r#"{"text":"#.repeat(1 << 20).as_bytes()), "nested");
        assert!(
            Text::from_json(format!(r#"{{"text":{}"#, "[".repeat(1 << 20)).as_bytes()).is_err()
        );
        let error = Text::from_xml(b"<!DOCTYPE text [<!ENTITY a 'b'>]><text>&a;</text>");
        assert!(error.unwrap_err().message().contains("DOCTYPE"));
    });
}

#[test]
fn every_character_survives_xml_and_json() {
    let markup = [" ", "\r\n", "]]>", "</text>", "<!--", "&amp;", "\",\"", "\\u0041", "<?a?>"];
    let all = ('\0'..='\u{10100}').chain(['\u{10FFFF}']).collect();
    for text in markup.map(String::from).into_iter().chain([all]) {
        let value = Text::parse(text.as_bytes()).unwrap();
        assert!(Text::from_xml(value.to_xml().unwrap().as_bytes()).unwrap() == value);
        assert!(Text::from_json(value.to_json().unwrap().as_bytes()).unwrap() == value);
        assert!(value.to_bytes().unwrap() == text.as_bytes());
    }
}

#[test]
fn the_literals_of_a_schema_stay_text() {
    let value = Injection::default();
    assert_eq!(value.macro_rules.as_str(), r#"} compile_error!("variant"); enum X {"#);
    let separator = "\"#);compile_error!(\"separator\");//\u{202E}";
    let data = format!("\\\"; compile_error!(\"default\"); {{x}}\u{202E}{separator}0");
    assert_eq!(value.to_bytes().unwrap(), data.as_bytes());
    assert_eq!(Injection::from_xml(value.to_xml().unwrap().as_bytes()).unwrap(), value);
    let error =
        Injection::parse(format!("\"); compile_error!(); //{separator}0").as_bytes()).unwrap_err();
    assert!(error.message().contains("{x} {0} {} \"\\"), "{error}");
}
