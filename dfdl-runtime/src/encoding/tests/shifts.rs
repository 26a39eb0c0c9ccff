//! Text with shift bytes, wherever it is cut.

use super::*;
use crate::delimited::{Delimiter, Padding, Scope, scan_text};
use crate::unparser::{Length, Truncation};

const OUT: u8 = shifted::SHIFT_OUT;
const IN: u8 = shifted::SHIFT_IN;

fn japanese() -> Charset {
    charset("IBM939", false)
}

/// Reads all of `data` as fields that `separator` divides.
fn split_fields(data: &[u8], separator: &str) -> Vec<String> {
    let delimiter = Delimiter::parse(separator, japanese(), false).unwrap();
    let (mut reader, mut fields) = (Reader::new(data, usize::MAX), Vec::new());
    loop {
        let scope = Scope::EMPTY.with(&delimiter);
        fields
            .push(scan_text(&mut reader, &scope, japanese(), Padding::NONE, None).unwrap().into());
        match delimiter.match_bits(&reader, reader.position_bits).unwrap() {
            Some(length_bits) => reader.position_bits += length_bits,
            None => break assert_eq!(reader.remaining_bits(), 0),
        }
    }
    fields
}

#[test]
fn shift_bytes_that_change_nothing_are_passed_over() {
    let data = [IN, 0xC1, OUT, IN, 0x6B, OUT, OUT, 0x45, 0x62, IN, IN, 0x6B, 0xC2, OUT, IN, OUT];
    assert_eq!(decode(&data, japanese()).unwrap(), "A,日,B");
    assert_eq!(split_fields(&data, ","), ["A", "日", "B"]);
    assert!(decode(&[IN; 100], japanese()).is_err());
}

#[test]
fn a_run_that_is_cut_short_ends_with_its_field() {
    let mut reader = Reader::new(&[OUT, 0x45, 0x62, 0x45, 0xC1, 0xC2], usize::MAX);
    assert!(reader.clone().exact_text(32, japanese()).is_err());
    assert_eq!(reader.text(32, japanese()).unwrap(), "日");
    assert_eq!(reader.text(16, japanese()).unwrap(), "AB");
}

#[test]
fn a_byte_of_binary_data_opens_no_run() {
    let mut reader = Reader::new(&[OUT, 0xC1, 0xC2, 0xC3, 0xC4, IN], usize::MAX);
    reader.position_bits = 8;
    assert_eq!(reader.exact_text(16, japanese()).unwrap(), "AB");
    assert_eq!(reader.exact_text(16, japanese()).unwrap(), "CD");
}

#[test]
fn a_lost_half_does_not_swallow_the_shift_in() {
    let data = [OUT, 0x45, 0x62, 0x45, IN, 0xC1];
    assert_eq!(decode(&data, charset("IBM939", true)).unwrap(), "日\u{FFFD}A");
    assert_eq!(decode(&data, japanese()).unwrap_err().class(), Class::Processing);
}

#[test]
fn substitutes_are_narrow_or_wide() {
    let replaced = encode("日é한本", charset("IBM939", true)).unwrap();
    assert_eq!(replaced, [OUT, 0x45, 0x62, IN, 0x3F, OUT, 0xFE, 0xFE, 0x45, 0x66, IN]);
    assert_eq!(encode("A", charset("IBM300", true)).unwrap(), [0xFE, 0xFE]);
    let mut out = Vec::new();
    assert!(Writer::new(&mut out).text("日\u{F}", japanese()).is_err());
    assert!(out.is_empty());
}

#[test]
fn a_count_of_characters_waits_for_the_shift_in() {
    for (data, length_bits, reached_end) in
        [(&[OUT, 0x45, 0x62][..], 24, true), (&[OUT, 0x45, 0x62, IN], 32, false)]
    {
        let reader = Reader::new(data, usize::MAX);
        assert_eq!(reader.characters_bits(1, japanese()), Ok(length_bits));
        assert_eq!(reader.reached_end(), reached_end);
    }
}

#[test]
fn looking_back_over_a_long_run_counts_as_work() {
    let data = encode(&"日".repeat(2000), japanese()).unwrap();
    let read_singly = |max_work| {
        let mut reader = Reader::new(&data, usize::MAX);
        reader.set_work_limit(max_work);
        (0..2000).try_for_each(|_| {
            let length_bits = reader.characters_bits(1, japanese())?;
            reader.exact_text(length_bits, japanese()).map(drop)
        })
    };
    assert_eq!(read_singly(1_000_000), Ok(()));
    assert_eq!(read_singly(1000).unwrap_err().class(), Class::Limit);
}

#[test]
fn a_code_of_two_characters_counts_once_and_is_never_split() {
    let (charset, text) = (charset("IBM1399", false), "Aか\u{309A}");
    assert_eq!(charset.count_characters(text), 2);
    assert_eq!(Length::Bits(32).truncate(text, charset, Truncation::Right), Ok("A"));
    assert_eq!(Length::Characters(1).truncate(text, charset, Truncation::Left), Ok("か\u{309A}"));
}

proptest! {
    #![proptest_config(ProptestConfig {
        cases: 500, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Default::default()
    })]

    // The second byte of 業 is that of a comma, and the first of U+E180 is too.
    #[test]
    fn fields_are_those_of_the_decoded_text(text in "[A,、日業\u{E180}]{0,12}") {
        let data = encode(&text, japanese()).unwrap();
        for separator in [",", ",A", "、", "、,", ",、"] {
            prop_assert_eq!(split_fields(&data, separator), Vec::from_iter(text.split(separator)));
        }
    }

    #[test]
    fn characters_can_be_read_in_any_order(text in "[A日業]{1,12}", order in vec(0..12usize, 20)) {
        let data = encode(&text, japanese()).unwrap();
        let reader = Reader::new(&data, usize::MAX);
        let expected = Vec::from_iter(text.chars());
        let characters = Characters::new(&reader, 0, japanese());
        for index in order.into_iter().map(|index| index % expected.len()) {
            let start_bits = reader.clone().characters_bits(index, japanese()).unwrap();
            prop_assert_eq!(characters.at(start_bits).unwrap().unwrap().0, expected[index]);
        }
    }

    #[test]
    fn fields_of_one_character_share_runs_after_backtracking(text in "[A日業]{1,12}") {
        let data = encode(&text, japanese()).unwrap();
        let mut reader = Reader::new(&data, usize::MAX);
        for _ in 0..2 {
            reader.position_bits = 0;
            for c in text.chars() {
                let length_bits = reader.characters_bits(1, japanese()).unwrap();
                prop_assert_eq!(reader.exact_text(length_bits, japanese()).unwrap(), c.to_string());
            }
        }
    }

    #[test]
    fn truncation_keeps_all_that_fits(text in "[A日]{0,8}", length_bytes in 0..16usize) {
        let fits = |part: &&str| encode(part, japanese()).unwrap().len() <= length_bytes;
        let cuts = || (0..=text.len()).filter(|&index| text.is_char_boundary(index));
        let truncate = |side| Length::Bits(8 * length_bytes).truncate(&text, japanese(), side).ok();
        prop_assert_eq!(truncate(Truncation::Right), cuts().map(|end| &text[..end]).rfind(fits));
        prop_assert_eq!(truncate(Truncation::Left), cuts().map(|start| &text[start..]).find(fits));
    }
}
