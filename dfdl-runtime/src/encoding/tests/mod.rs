//! Each encoding through the reader and the writer.

#[cfg(feature = "encodings")]
mod shifts;
mod tables;

use alloc::string::{String, ToString};
use alloc::vec::Vec;

use proptest::collection::vec;
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

use super::*;
use crate::bits::{Characters, Reader, Writer};
use crate::fault::{Class, Fault};

fn charset(name: &str, replace_errors: bool) -> Charset {
    Charset::new(Encoding::from_name(name, true).unwrap(), replace_errors)
}

fn all_encodings() -> impl Iterator<Item = Encoding> {
    let unicode = ["ASCII", "ISO-8859-1", "UTF-8", "UTF-16", "UTF-16LE", "UTF-32", "UTF-32LE"];
    let fixed = Encoding::Utf16 { order: ByteOrder::BigEndian, variable: false };
    let pages = pages::ALL.iter().filter(|page| cfg!(feature = "encodings") || !page.is_optional());
    let names = unicode.map(|name| charset(name, false).encoding);
    names.into_iter().chain([fixed]).chain(pages.copied()).chain(names::packed_encodings())
}

fn encode(text: &str, charset: Charset) -> Result<Vec<u8>, Fault> {
    let mut out = Vec::new();
    Writer::new(&mut out).text(text, charset)?;
    Ok(out)
}

fn decode(bytes: &[u8], charset: Charset) -> Result<String, Fault> {
    Reader::new(bytes, usize::MAX).text(bytes.len() * 8, charset).map(String::from)
}

#[test]
fn finds_names_aliases_and_ccsids() {
    for encoding in all_encodings() {
        let variable = encoding.width_bits().is_none();
        assert_eq!(Encoding::from_name(&encoding.name().to_lowercase(), variable), Ok(encoding));
    }
    for (alias, name) in [
        ("utf8", "UTF-8"),
        ("1208", "UTF-8"),
        ("UTF-16", "UTF-16BE"),
        ("CCSID01202", "UTF-16LE"),
        ("Ebcdic-Cp-Us", "IBM037"),
        ("cp1140", "IBM01140"),
        ("ibm-5348", "windows-1252"),
        ("ISO8859_15", "ISO-8859-15"),
    ] {
        assert_eq!(charset(alias, false).encoding.name(), name);
    }
    for bad in ["", "0", "UTF-7", "X1208", "ISO-2022-JP", "99999999999", "é8"] {
        assert_eq!(Encoding::from_name(bad, false).unwrap_err().class(), Class::Schema);
    }
}

#[test]
fn agrees_with_known_bytes() {
    for (name, text, bytes) in [
        ("IBM037", "Az9[", &b"\xC1\xA9\xF9\xBA"[..]),
        ("IBM1047", "[^", b"\xAD\x5F"),
        ("IBM273", "Ä", b"\x4A"),
        ("IBM01140", "€", b"\x9F"),
        ("ISO-8859-1", "\u{80}ÿ", b"\x80\xFF"),
        ("windows-1252", "€", b"\x80"),
        ("KOI8-R", "да", b"\xC4\xC1"),
        ("UTF-16", "\u{FEFF}𝄞", b"\xFE\xFF\xD8\x34\xDD\x1E"),
        ("UTF-32LE", "𝄞", b"\x1E\xD1\x01\x00"),
        ("X-DFDL-HEX-MSBF", "C0DE", b"\xC0\xDE"),
        ("X-DFDL-6-BIT-ICAO-AIRCRAFT-ID", "Z 09", b"\x6A\x0C\x39"),
        #[cfg(feature = "encodings")]
        ("Shift_JIS", "a表ｱ", b"a\x95\x5C\xB1"),
        #[cfg(feature = "encodings")]
        ("GB18030", "中\u{80}", b"\xD6\xD0\x81\x30\x81\x30"),
    ] {
        assert_eq!(encode(text, charset(name, false)).unwrap(), bytes, "{name}");
        assert_eq!(decode(bytes, charset(name, false)).unwrap(), text, "{name}");
    }
}

#[test]
fn every_assigned_code_round_trips() {
    for encoding in all_encodings().filter(|encoding| encoding.min_width_bits() <= 8) {
        let (charset, width_bits) = (Charset::new(encoding, false), encoding.min_width_bits());
        for code in 0..=0xFF >> (8 - width_bits) {
            if let Some(c) = encoding.single_char(code) {
                let written = encode(&c.to_string(), charset).unwrap()[0] >> (8 - width_bits);
                // Only IBM's Thai pages have two codes for one character.
                let has_twins = [pages::IBM_THAI, pages::IBM874].contains(&encoding);
                assert!(written == code || has_twins && encoding.single_char(written) == Some(c));
            }
        }
    }
}

#[test]
fn follows_the_error_policy() {
    for (name, text, replaced) in [
        ("ASCII", "aé", &b"a?"[..]),
        ("IBM037", "a€", b"\x81\x3F"),
        ("X-DFDL-US-ASCII-7-BIT-PACKED", "é", b"\x7E"),
        ("X-DFDL-US-ASCII-6-BIT-PACKED", "@@@@@@@@@@@z", b"\0\0\0\0\0\0\0\0\x1F"),
        ("X-DFDL-HEX-MSBF", "F.", b"\xF0"),
    ] {
        assert_eq!(encode(text, charset(name, true)).unwrap(), replaced, "{name}");
        let mut out = Vec::new();
        let fault = Writer::new(&mut out).text(text, charset(name, false)).unwrap_err();
        assert_eq!((fault.class(), out.len()), (Class::Processing, 0));
    }
    for (name, bytes, replaced) in [
        ("ASCII", &b"a\x80"[..], "a\u{FFFD}"),
        ("UTF-8", b"\xE2\x82a", "\u{FFFD}a"),
        ("UTF-16", b"\xD8\x00\x00a", "\u{FFFD}a"),
        ("UTF-32", b"\x00\x11\x00\x00", "\u{FFFD}"),
        ("windows-1252", b"\x81", "\u{FFFD}"),
        #[cfg(feature = "encodings")]
        ("Shift_JIS", b"\x95,", "\u{FFFD},"),
    ] {
        assert_eq!(decode(bytes, charset(name, true)).unwrap(), replaced, "{name}");
        assert_eq!(decode(bytes, charset(name, false)).unwrap_err().class(), Class::Processing);
    }
}

#[test]
fn skips_a_last_fragment_only_when_asked() {
    assert_eq!(decode(b"a\xE2\x82", charset("UTF-8", false)).unwrap(), "a");
    let mut reader = Reader::new(b"a\xE2\x82", 24);
    assert!(reader.exact_text(24, charset("UTF-8", false)).is_err());
    assert_eq!(reader.exact_text(24, charset("UTF-8", true)).unwrap(), "a\u{FFFD}");
}

#[test]
fn fixed_width_utf16_keeps_surrogates() {
    let fixed = Charset::new(Encoding::from_name("UTF-16", false).unwrap(), false);
    let (bytes, text) = (b"\xDC\x01\xD8\x34\xDD\x1E\xD8\x02", "\u{EC01}𝄞\u{E802}");
    assert_eq!(decode(bytes, fixed).unwrap(), text);
    assert_eq!(encode(text, fixed).unwrap(), bytes);
    assert_eq!(fixed.count_characters(text), 4);
    assert_eq!(charset("UTF-16", false).count_characters(text), 3);
}

#[test]
fn borrows_what_is_already_utf8() {
    for (name, text) in [("ASCII", "plain"), ("windows-1250", "plain"), ("UTF-8", "naïve")] {
        let mut reader = Reader::new(text.as_bytes(), usize::MAX);
        assert!(reader.text(text.len() * 8, charset(name, false)).unwrap().is_borrowed());
    }
}

#[test]
fn a_search_touches_the_limit_only_if_it_runs_out() {
    let (reader, ascii) = (Reader::new(b"ab;\xFF", 32), charset("ASCII", true));
    assert_eq!(reader.find_char(';', 9, ascii), Ok((2, true)));
    assert_eq!(reader.find_char('x', 4, ascii), Ok((4, false)));
    assert!(reader.find_char('x', 4, charset("ASCII", false)).is_err());
    assert!(!reader.reached_end());
    assert_eq!(reader.find_char('x', 5, ascii), Ok((4, false)));
    assert!(reader.reached_end());
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 64, rng_seed: RngSeed::Fixed(1), ..Default::default() })]

    #[test]
    fn utf8_replaces_as_the_standard_library_does(bytes in vec(0x70..=0xF8u8, 0..200)) {
        let mut reader = Reader::new(&bytes, usize::MAX);
        let text = reader.exact_text(bytes.len() * 8, charset("UTF-8", true)).unwrap();
        prop_assert_eq!(text.as_str(), String::from_utf8_lossy(&bytes));
    }

    #[test]
    fn any_data_decodes_and_its_text_round_trips(
        data in vec(any::<u8>(), 1..48),
        offset_bits in prop_oneof![Just(0), 0..8usize],
        order in prop_oneof![Just(BitOrder::default()), Just(BitOrder::LeastSignificantBitFirst)],
    ) {
        for encoding in all_encodings() {
            let (lenient, strict) = (Charset::new(encoding, true), Charset::new(encoding, false));
            let mut reader = Reader::new(&data, usize::MAX);
            (reader.position_bits, reader.bit_order) = (offset_bits, order);
            let (mut stepped, mut position_bits) = (String::new(), offset_bits);
            let characters = Characters::new(&reader, offset_bits, lenient);
            while let Some((c, width_bits)) = characters.at(position_bits).unwrap() {
                stepped.push(c);
                position_bits += width_bits;
            }
            prop_assert_eq!(reader.exact_text(reader.remaining_bits(), lenient).unwrap(), &*stepped);

            // In fixed-width UTF-16, two stand-ins for surrogates may come back as one character.
            stepped.retain(|c| !matches!(c, '\u{EC00}'..='\u{EFFF}'));
            stepped.retain(|c| encode(&c.to_string(), strict).is_ok());
            let mut out = Vec::new();
            let mut writer = Writer::new(&mut out);
            writer.bit_order = order;
            writer.fill(offset_bits, 0xFF);
            writer.text(&stepped, strict).unwrap();
            let length_bits = writer.finish() - offset_bits;
            prop_assert_eq!(strict.length_bits(&stepped), Ok(length_bits));
            let mut reader = Reader::new(&out, offset_bits + length_bits);
            (reader.position_bits, reader.bit_order) = (offset_bits, order);
            let count = strict.count_characters(&stepped);
            prop_assert_eq!(reader.characters_bits(count, strict), Ok(length_bits));
            prop_assert!(reader.characters_bits(count + 1, strict).is_err());
            let text = reader.text(length_bits, strict).unwrap();
            prop_assert_eq!(text, stepped, "{}", encoding.name());
        }
    }
}
