//! Known codes of the tables, so that a wrong one shows without ICU.

use super::*;

#[track_caller]
fn assert_round_trip(name: &str, text: &str, bytes: &[u8]) {
    assert_eq!(encode(text, charset(name, false)).unwrap(), bytes, "{name}");
    assert_eq!(decode(bytes, charset(name, false)).unwrap(), text, "{name}");
}

#[test]
fn single_byte_pages_have_their_letters() {
    for (name, text, bytes) in [
        ("IBM278", "\\É", &b"\x71\xE0"[..]),
        ("IBM285", "¯", b"\xA1"),
        ("IBM871", "Þþ", b"\x4A\xC0"),
        ("290", "ｱa", b"\x81\x62"),
        ("420", "ب", b"\x58"),
        ("424", "א", b"\x41"),
        ("838", "ก", b"\x42"),
        ("870", "Ł", b"\xBA"),
        ("875", "Ω", b"\x67"),
        ("924", "ÝŠž€¢ŒœŸ¬šŽ[]", b"\x4A\x6A\x9D\x9F\xB0\xB7\xB8\xB9\xBA\xBB\xBE\xAD\xBD"),
        ("1025", "Ж", b"\xEC"),
        ("1027", "a\u{E}\u{F}", b"\x81\x0E\x0F"),
        ("1112", "ū", b"\x46"),
        ("1122", "š", b"\x8C"),
        ("1123", "ї", b"\x48"),
        ("1153", "€", b"\x9F"),
        ("1154", "Ж", b"\xEC"),
        ("1155", "ğ", b"\xD0"),
        ("737", "Ω\u{1A}", b"\x97\x1A"),
        ("775", "ā", b"\x83"),
        ("855", "Ж", b"\xEA"),
        ("857", "ğ", b"\xA7"),
        ("860", "ã", b"\x84"),
        ("861", "þ", b"\x95"),
        ("862", "א", b"\x80"),
        ("863", "¶", b"\x86"),
        ("864", "٣", b"\xB3"),
        ("865", "ø", b"\x9B"),
        ("869", "Ω", b"\xD5"),
        ("874", "¢", b"\xFC"),
        ("TIS-620", "ก", b"\xA1"),
        ("ISO-8859-16", "Ș", b"\xAA"),
    ] {
        assert_round_trip(name, text, bytes);
    }
}

#[test]
fn iana_aliases_and_ccsids_find_their_pages() {
    for (alias, name) in [
        ("ISO_646.irv:1991", "US-ASCII"),
        ("csUTF16LE", "UTF-16LE"),
        ("ebcdic-de-273+euro", "IBM01141"),
        ("ebcdic-Latin9--euro", "IBM00924"),
        ("csIBM00924", "IBM00924"),
        ("csIBMThai", "IBM-Thai"),
        ("EBCDIC-JP-kana", "IBM290"),
        ("cp-is", "IBM861"),
        ("csPC8CodePage437", "IBM437"),
        ("ISO_8859-16:2001", "ISO-8859-16"),
        ("csISO885913", "ISO-8859-13"),
        ("ISO_8859-6-E", "ISO-8859-6"),
        ("cswindows1250", "windows-1250"),
        ("csKOI8U", "KOI8-U"),
        ("ms874", "windows-874"),
        ("cp874", "IBM874"),
    ] {
        assert_eq!(charset(alias, false).encoding.name(), name);
    }
    for (alias, name) in [
        ("5026", "IBM930"),
        ("CCSID05035", "IBM939"),
        ("csBig5HKSCS", "Big5-HKSCS"),
        ("csWindows31J", "windows-31j"),
        ("cp932", "windows-31j"),
        ("932", "IBM942"),
        ("MS949", "windows-949"),
        ("949", "IBM949"),
        ("x-windows-950", "Big5"),
    ] {
        match Encoding::from_name(alias, false) {
            Ok(found) => assert!(cfg!(feature = "encodings") && found.name() == name, "{alias}"),
            Err(fault) => {
                let needs = alloc::format!("{name} needs the feature `encodings`");
                assert!(!cfg!(feature = "encodings") && fault.to_string().contains(&needs));
            }
        }
    }
}

#[test]
#[cfg(feature = "encodings")]
fn east_asian_pages_have_their_characters() {
    for (name, text, bytes) in [
        ("EUC-JP", "ｱ丄", &b"\x8E\xB1\x8F\xB0\xA2"[..]),
        ("windows-31j", "\\\u{FF5E}\u{E000}", b"\x5C\x81\x60\xF0\x40"),
        ("IBM943", "¥\u{2212}", b"\x5C\x81\x7C"),
        ("IBM33722", "¥日", b"\x5C\xC6\xFC"),
        ("IBM949", "₩가", b"\x5C\xB0\xA1"),
        ("windows-949", "\\똠", b"\x5C\x8C\x63"),
        ("EUC-KR", "€", b"\xA2\xE6"),
        ("GB2312", "\u{30FB}", b"\xA1\xA4"),
        ("GBK", "\u{B7}丂", b"\xA1\xA4\x81\x40"),
        ("GB18030", "\u{FE10}ђ\u{10FFFF}", b"\xA6\xD9\x81\x30\xD3\x30\xE3\x32\x9A\x35"),
        ("Big5-HKSCS", "䏰\u{27267}", b"\x87\x40\x87\x45"),
        ("300", "日\u{3000}", b"\x45\x62\x40\x40"),
        ("930", "ｱ日本a", b"\x81\x0E\x45\x62\x45\x66\x0F\x62"),
        ("939", "a日本", b"\x81\x0E\x45\x62\x45\x66\x0F"),
        ("933", "한", b"\x0E\xD0\x65\x0F"),
        ("935", "中", b"\x0E\x5B\xCF\x0F"),
        ("937", "中", b"\x0E\x4C\x84\x0F"),
        ("1364", "똠", b"\x0E\x99\xB1\x0F"),
        ("1388", "丂", b"\x0E\x81\x41\x0F"),
        ("1390", "€か", b"\xE1\x0E\x44\x86\x0F"),
        ("1399", "か\u{309A}か", b"\x0E\xEC\xB5\x44\x86\x0F"),
    ] {
        assert_round_trip(name, text, bytes);
    }
    assert_eq!(encode("\u{2016}¢", charset("Shift_JIS", false)).unwrap(), b"\x81\x61\x81\x91");
    for (name, text) in [("EUC-KR", "똠"), ("GB2312", "丂"), ("Big5", "䏰"), ("300", "A")] {
        assert_eq!(encode(text, charset(name, false)).unwrap_err().class(), Class::Processing);
    }
}

#[test]
#[cfg(feature = "encodings")]
fn every_character_that_is_read_can_be_written() {
    for page in pages::ALL.iter().filter(|page| page.is_optional()) {
        let (before, after): (&[u8], &[u8]) = match page {
            Encoding::Shifted(_) => (b"\x0E", b"\x0F"),
            _ => (b"", b""),
        };
        let (strict, lenient) = (Charset::new(*page, false), Charset::new(*page, true));
        let texts = (0x4040..=u16::MAX)
            .map(|code| decode(&[before, &code.to_be_bytes(), after].concat(), lenient).unwrap())
            .filter(|text| !text.is_ascii() && !text.contains(char::REPLACEMENT_CHARACTER));
        let written =
            texts.inspect(|text| assert!(encode(text, strict).is_ok(), "{page:?} {text}"));
        assert!(written.count() > 7000, "{page:?}");
    }
}

#[test]
#[cfg(feature = "encodings")]
fn a_malformed_code_takes_no_ascii_with_it() {
    for (name, bytes, replaced) in [
        ("EUC-JP", &b"\x8F\xB0,"[..], "\u{FFFD},"),
        ("EUC-KR", b"\x8C\x63", "\u{FFFD}c"),
        ("GB18030", b"\x81\x30,", "\u{FFFD}0,"),
        ("GB18030", b"\x85\x30\x81\x30,", "\u{FFFD},"),
        ("GBK", b"\x81\x30", "\u{FFFD}0"),
    ] {
        assert_eq!(decode(bytes, charset(name, true)).unwrap(), replaced, "{name}");
    }
}
