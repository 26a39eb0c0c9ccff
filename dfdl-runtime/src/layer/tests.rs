use proptest::prelude::*;
use proptest::test_runner::RngSeed;

use super::*;

fn encode(layer: &mut dyn Layer, content: &[u8]) -> Result<Vec<u8>, LayerError> {
    let mut out = b"earlier".to_vec();
    layer.encode(content, &mut out)?;
    Ok(out.strip_prefix(b"earlier").unwrap().to_vec())
}

/// The content, and the input consumed by a sequence that takes all of it.
fn decode(layer: &mut dyn Layer, input: &[u8]) -> Result<(Vec<u8>, usize), Fault> {
    let Decoded { content, consumed, .. } = layer.decode(input, usize::MAX)?;
    let consumed_bytes = finish_layer(layer, consumed, content.len(), input.len())?;
    Ok((content.into_owned(), consumed_bytes))
}

#[test]
fn a_fixed_length_must_be_met_exactly() {
    let mut layer = FixedLength::new(3);
    assert_eq!(decode(&mut layer, b"abcd"), Ok((b"abc".to_vec(), 3)));
    assert!(layer.decode(b"ab", 9).unwrap_err().is_truncated());
    assert!(encode(&mut layer, b"ab").is_err() && encode(&mut layer, b"abcd").is_err());
}

#[test]
fn a_boundary_mark_is_made_of_whole_characters() {
    let mut layer = BoundaryMark::new("!", "UTF-16BE").unwrap();
    assert_eq!(decode(&mut layer, b"\x01\0!a\0!rest"), Ok((b"\x01\0!a".to_vec(), 6)));
    assert!(Layer::decode(&mut layer, b"\0a", 9).unwrap_err().is_truncated());
    assert!(BoundaryMark::new("", "UTF-8").is_err() && BoundaryMark::new("é", "US-ASCII").is_err());
}

#[test]
fn content_must_not_bring_the_boundary_forward() {
    let mut layer = BoundaryMark::new("==", "UTF-8").unwrap();
    assert_eq!(encode(&mut layer, b"a=b").unwrap(), b"a=b==");
    assert!(encode(&mut layer, b"a=").is_err());
}

#[test]
fn only_the_last_word_can_be_short() {
    let mut layer = ByteSwap::<4>::new("no").unwrap();
    assert_eq!(decode(&mut layer, b"abcdefg"), Ok((b"dcbagfe".to_vec(), 7)));
    assert!(layer.finish(4).is_ok() && layer.finish(5).is_err());
    let mut layer = ByteSwap::<2>::new("yes").unwrap();
    assert!(decode(&mut layer, b"abc").is_err() && layer.finish(2).is_ok());
    assert!(encode(&mut layer, b"abc").is_err());
}

#[test]
fn base64_skips_noise_and_breaks_lines() {
    assert_eq!(decode(&mut Base64Mime, b"RE\r\nZE*TA==\r\n"), Ok((b"DFDL".to_vec(), 13)));
    assert_eq!(decode(&mut Base64Mime, b"REY=REY="), Ok((b"DF".to_vec(), 4)));
    assert!(decode(&mut Base64Mime, b"REZET=").is_err());
    // Padding may be missing, and the spare bits of the last character need not be zero.
    assert_eq!(decode(&mut Base64Mime, b"REZ"), Ok((b"DF".to_vec(), 3)));
    assert_eq!(decode(&mut Base64Mime, b"+/==="), Ok((b"\xFB".to_vec(), 5)));
    assert_eq!(encode(&mut Base64Mime, &[0; 57]).unwrap(), [b'A'; 76]);
    assert_eq!(encode(&mut Base64Mime, &[0; 58]).unwrap()[75..], *b"A\r\nAA==");
}

#[test]
fn unfolds_by_either_rule() {
    let folded = b"a\r\n b\r\nc\r\n\t d";
    assert_eq!(decode(&mut LineFolded::Imf, folded).unwrap().0, b"a b\r\nc\t d");
    assert_eq!(decode(&mut LineFolded::ICalendar, folded).unwrap().0, b"ab\r\nc d");
}

#[test]
fn folds_between_words_or_characters() {
    let line_lengths = |mut layer: LineFolded, text: &str| -> Vec<usize> {
        let folded = encode(&mut layer, text.as_bytes()).unwrap();
        str::from_utf8(&folded).unwrap().split("\r\n").map(str::len).collect()
    };
    assert_eq!(line_lengths(LineFolded::Imf, &"123456789 ".repeat(10)), [69, 31]);
    assert_eq!(line_lengths(LineFolded::Imf, &("x".repeat(90) + " y")), [90, 2]);
    assert_eq!(line_lengths(LineFolded::ICalendar, &"é".repeat(80)), [74, 75, 13]);
}

#[test]
fn the_checksum_ignores_and_replaces_its_own_field() {
    let mut header = [0; 20];
    header[..4].copy_from_slice(&[0xF0, 0x00, 0x10, 0x02]);
    header[10] = 0xAA;
    let mut layer = Ipv4Checksum::default();
    assert_eq!(decode(&mut layer, &header), Ok((header.to_vec(), 20)));
    assert_eq!(layer.checksum(), 0xFFFC);
    assert_eq!(encode(&mut layer, &header).unwrap()[10..12], [0xFF, 0xFC]);
}

#[cfg(feature = "gzip")]
#[test]
fn gzip_is_bounded_and_checked() {
    let mut layer = Gzip::new(-1).unwrap();
    let mut data = encode(&mut layer, &[7; 50_000]).unwrap();
    let length_bytes = data.len();
    data.extend_from_slice(b"after");
    assert_eq!(layer.decode(&data, 50_000).unwrap().consumed, Consumed::Bytes(length_bytes));
    assert_eq!(layer.decode(&data, 49_999), Err(LayerError::too_large(49_999)));
    for cut in [0, 5, length_bytes / 2, length_bytes - 1] {
        assert!(layer.decode(&data[..cut], usize::MAX).unwrap_err().is_truncated());
    }
    data[length_bytes - 6] ^= 1;
    assert!(!layer.decode(&data, usize::MAX).unwrap_err().is_truncated());
    assert!(Gzip::new(10).is_err());
}

#[cfg(feature = "gzip")]
#[test]
fn gzip_joins_its_members() {
    let mut layer = Gzip::new(-1).unwrap();
    let [one, empty, two] = ["one", "", "two"].map(|it| encode(&mut layer, it.as_bytes()).unwrap());
    // The same member with an extra field, a name and a comment in its header.
    let labelled = [&two[..3], &[0x1C], &two[4..10], b"\x02\0xyname\0note\0", &two[10..]].concat();
    let members = [&one[..], &empty, &labelled, &empty].concat();
    let data = [&members[..], b"\x1F\x8Bafter"].concat();
    let decoded = layer.decode(&data, 6).unwrap();
    assert_eq!((&*decoded.content, decoded.sequel), (&b"onetwo"[..], Sequel::None));
    for (parsed_bytes, input_bytes) in [(3, one.len() + empty.len()), (4, members.len())] {
        let taken = finish_layer(&mut layer, decoded.consumed, parsed_bytes, data.len());
        assert_eq!(taken, Ok(input_bytes));
    }
    assert_eq!(layer.decode(&data, 5), Err(LayerError::too_large(5)));
    assert_eq!(layer.decode(&data[..members.len() + 2], 6).unwrap().sequel, Sequel::Possible);
    let cut = layer.decode(&data[..members.len() - empty.len() - 1], 6).unwrap();
    assert_eq!((&*cut.content, cut.sequel), (&b"one"[..], Sequel::CutShort));
    assert_eq!(*layer.decode_member(&data, 6).unwrap().content, *b"one");
    // The size and the checksum of a later member.
    for from_end in [4, 8] {
        let mut damaged = [&one[..], &two].concat();
        damaged[one.len() + two.len() - from_end] ^= 1;
        assert!(!layer.decode(&damaged, 6).unwrap_err().is_truncated());
    }
}

fn round_trip(layer: &mut dyn Layer, content: &[u8]) {
    let data = encode(layer, content).unwrap();
    assert_eq!(decode(layer, &data), Ok((content.to_vec(), data.len())));
}

proptest! {
    #![proptest_config(ProptestConfig {
        cases: 64,
        rng_seed: RngSeed::Fixed(6),
        ..ProptestConfig::default()
    })]

    #[test]
    fn bytes_round_trip(content in prop::collection::vec(any::<u8>(), 0..300)) {
        round_trip(&mut Base64Mime, &content);
        round_trip(&mut ByteSwap::<4>::new("no").unwrap(), &content);
        round_trip(&mut LineFolded::ICalendar, &content);
        #[cfg(feature = "gzip")]
        round_trip(&mut Gzip::new(content.len() as i32 % 10).unwrap(), &content.repeat(40));
    }

    #[test]
    fn lines_round_trip(text in "([a-c]{1,90}[ \t]{0,3}(\r\n)?){0,8}") {
        round_trip(&mut LineFolded::Imf, text.as_bytes());
        round_trip(&mut LineFolded::ICalendar, text.replace('\n', "\n ").as_bytes());
    }
}
