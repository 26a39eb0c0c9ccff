//! XML and JSON as people and programs write them.

use dfdl_runtime::{ErrorKind, Infoset, Nillable};
use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed};

use crate::generated::Order;
use crate::infoset::{LINE, assert_round_trips, order_xml, read_order};
use crate::order;

fn noted(text: &str) -> Order<'_> {
    Order { note: Some(Nillable::Value(text.into())), ..order() }
}

fn noted_xml(note: &str) -> String {
    order_xml(&format!("<note>{note}</note>{LINE}<card>12</card>"))
}

fn utf16(text: &str, bytes: fn(u16) -> [u8; 2]) -> Vec<u8> {
    text.encode_utf16().flat_map(bytes).collect()
}

#[test]
fn xml_text_is_decoded() {
    let xml = noted_xml("a<!-- b --><![CDATA[<\r\n]]>&amp;&#xE9;\r&#xD;&#xE00D;\u{E000}");
    assert_eq!(Order::from_xml(xml.as_bytes()), Ok(noted("a<\n&é\n\r\r\0")));
}

#[test]
fn the_encoding_is_found() {
    let (xml, json) = (noted_xml("é€"), noted("é€").to_json().unwrap());
    let forms = |text: &str| {
        let marked = format!("\u{FEFF}{text}");
        let utf32 = marked.chars().flat_map(|c| u32::from(c).to_le_bytes()).collect();
        [
            utf16(&marked, u16::to_le_bytes),
            utf16(text, u16::to_be_bytes),
            utf32,
            marked.into_bytes(),
        ]
    };
    for (xml, json) in forms(&xml).iter().zip(forms(&json)) {
        assert_eq!(Order::from_xml(xml), Ok(noted("é€")));
        assert_eq!(Order::from_json(&json), Ok(noted("é€")));
    }
    let legacy = xml.chars().map(|c| if c == '€' { 0x80 } else { c as u8 });
    let declared: Vec<_> =
        "<?xml version='1.0' encoding='windows-1252'?>".bytes().chain(legacy.clone()).collect();
    assert_eq!(Order::from_xml(&declared), Ok(noted("é€")));
    let error = Order::from_xml(&legacy.collect::<Vec<_>>()).unwrap_err();
    assert!(error.message().starts_with("line 2: the file is not UTF-8 at a byte 0xE9: declare"));
}

#[test]
fn bad_syntax_is_explained() {
    let in_xml = [
        "",
        "\n\ntext",
        "<!DOCTYPE a [<!ENTITY b 'c'>]><a/>",
        "<?xml version='1.0' encoding='runes'?><a/>",
        "<a>\r\n<b>",
        "<a>\n</b>",
        "<a>&nbsp;</a>",
        "<p:a/>",
        "<a nil='true'/>",
    ];
    let in_json = [
        "[]",
        "{\"a\": 1,\n}",
        "{\"a\": [[]]}",
        "{\"a\": {\"b\": \"\\ud800\"}}",
        "{\"a\": \"b",
        "{} {}",
    ];
    let results = in_xml.iter().map(|xml| Order::from_xml(xml.as_bytes()));
    let results = results.chain(in_json.iter().map(|json| Order::from_json(json.as_bytes())));
    insta::assert_snapshot!(results.map(|it| format!("{}\n", it.unwrap_err())).collect::<String>());
}

#[test]
fn a_second_root_is_refused() {
    let xml = noted_xml("").repeat(2);
    assert!(Order::from_xml(xml.as_bytes()).unwrap_err().message().contains("occurs too often"));
}

#[test]
fn nesting_is_limited() {
    assert_eq!(read_order(&"<a>".repeat(100_000)).unwrap_err().kind(), ErrorKind::Limit);
    let json = "{\"a\":[".repeat(100_000);
    assert_eq!(Order::from_json(json.as_bytes()).unwrap_err().kind(), ErrorKind::Limit);
}

proptest! {
    #![proptest_config(Config { rng_seed: RngSeed::Fixed(4), failure_persistence: None, ..Config::default() })]

    #[test]
    fn any_text_survives(
        text in "[\\x00-\\x20\"'<>&\\]\\\\a\\x7F\u{85}\u{2028}\u{E000}-\u{E020}\u{F0FE}\u{FEFF}\u{FFFD}-\u{10001}]{0,12}"
    ) {
        assert_round_trips(&noted(&text));
    }

    #[test]
    fn damage_gives_a_value_or_an_error(at in 0..400usize, cut in 0..8usize, patch in "[<>/&;:=\"'\\\\u\\[\\]{},!?é\\x00]{0,3}") {
        let damage = |text: String| {
            let (mut bytes, at) = (text.clone().into_bytes(), at % text.len());
            bytes.splice(at..text.len().min(at + cut), patch.bytes());
            bytes
        };
        let order = noted("é&\0");
        let (xml, json) = (damage(order.to_xml().unwrap()), damage(order.to_json().unwrap()));
        for result in [Order::from_xml(&xml), Order::from_json(&json)] {
            prop_assert!(result.err().is_none_or(|error| error.message().starts_with("line ")));
        }
    }
}
