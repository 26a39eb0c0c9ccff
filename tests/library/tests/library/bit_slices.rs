//! Messages that do not fill whole bytes, in bitvec's slices and vectors.

use std::fmt::Debug;

use bitvec::prelude::*;
use dfdl_runtime::{Error, ErrorKind, Options, Parse, ParseBits, SliceOrder, UnparseBits};
use library_tests::bits::{high::High, low::Low, mixed::Mixed, note::Note};

const HIGH: High = High { kind: 0b110, level: 0b10_0000_0011 };
const HIGH_BITS: &str = "110 1000000011";
const LOW: Low = Low { kind: 0b110, level: 0b10_0000_0011 };
const LOW_BITS: &str = "011 1100000001";

/// The digits are in the order of the data stream.
fn spell<S: BitStore, O: SliceOrder>(digits: &str) -> BitVec<S, O> {
    digits.chars().filter(|&digit| digit != ' ').map(|digit| digit == '1').collect()
}

/// Reads and writes the value at each offset, between bits that are all ones.
fn check_every_offset<S: BitStore, O: SliceOrder, T>(value: &T, digits: &str)
where
    T: ParseBits + UnparseBits + PartialEq + Debug,
{
    let message = spell::<S, O>(digits);
    for offset in 0..=17 {
        let mut bits = BitVec::<S, O>::repeat(true, offset);
        value.unparse_bits(&mut bits).unwrap();
        assert!(bits[..offset].all() && bits[offset..] == message, "{bits} at {offset}");
        bits.extend([true; 5]);
        assert_eq!(T::parse_bits(&bits[offset..bits.len() - 5]).as_ref(), Ok(value));
        let (parsed, rest) = T::parse_prefix_bits(&bits[offset..]).unwrap();
        assert_eq!((&parsed, rest.len()), (value, 5));
    }
}

#[test]
fn a_message_may_start_anywhere_in_any_storage() {
    check_every_offset::<u8, Msb0, _>(&HIGH, HIGH_BITS);
    check_every_offset::<u32, Msb0, _>(&HIGH, HIGH_BITS);
    check_every_offset::<u8, Lsb0, _>(&LOW, LOW_BITS);
    check_every_offset::<usize, Lsb0, _>(&LOW, LOW_BITS);
}

#[test]
fn the_raw_bytes_are_those_of_the_byte_interface() {
    assert_eq!(HIGH.to_bits::<Msb0>().unwrap().as_raw_slice(), [0xD0, 0x18]);
    assert_eq!(High::parse(&[0xD0, 0x18]), Ok(HIGH));
    assert_eq!(LOW.to_bits::<Lsb0>().unwrap().as_raw_slice(), [0x1E, 0x10]);
    assert_eq!(Low::parse(&[0x1E, 0x10]), Ok(LOW));
}

#[test]
fn a_schema_with_both_orders_takes_the_last() {
    let mixed = Mixed { kind: 0b110, source: 0b00001, level: 0b100 };
    assert_eq!(mixed.to_bits::<Lsb0>().unwrap().as_raw_slice(), [0xC1, 0x04]);
    check_every_offset::<u8, Lsb0, _>(&mixed, "10000011 001");
    assert_needs(mixed.to_bits::<Msb0>(), "Lsb0");
    assert_needs(Mixed::parse_bits(&spell::<u8, Msb0>("11000001 100")), "Lsb0");
}

#[track_caller]
fn assert_needs(outcome: Result<impl Debug, Error>, order: &str) {
    let error = outcome.unwrap_err();
    assert_eq!(error.kind(), ErrorKind::Schema, "{error}");
    assert!(error.message().contains(&format!("needs bits in the order {order}")), "{error}");
}

#[test]
fn the_other_order_is_refused() {
    assert_needs(High::parse_bits(&spell::<u8, Lsb0>(HIGH_BITS)), "Msb0");
    assert_needs(Low::parse_bits(&spell::<u8, Msb0>(LOW_BITS)), "Lsb0");
    assert_needs(Low::parse_prefix_bits([0_u8; 1000].view_bits::<Msb0>()), "Lsb0");
    assert_needs(HIGH.to_bits::<Lsb0>(), "Msb0");
    assert_needs(LOW.to_bits::<Msb0>(), "Lsb0");
}

#[test]
fn every_bit_counts() {
    let bits = spell::<u8, Msb0>(&format!("{HIGH_BITS} 0"));
    let error = High::parse_bits(&bits).unwrap_err();
    assert_eq!((error.kind(), error.position_bits()), (ErrorKind::LeftOverData, Some(13)));
    for short in [&bits[..12], &bits[5..5]] {
        assert_eq!(High::parse_prefix_bits(short).unwrap_err().kind(), ErrorKind::Processing);
    }
}

#[test]
fn options_apply() {
    let bits = spell::<u8, Msb0>(&format!("{HIGH_BITS} 0"));
    let parsed = High::parse_bits_with(&bits, &Options::new().length_bits(13)).unwrap();
    assert_eq!((parsed.value, parsed.length_bits), (HIGH, 13));
    // A longer length does not reach past the slice.
    assert!(High::parse_prefix_bits_with(&bits[..12], &Options::new().length_bits(16)).is_err());
    let error = High::parse_prefix_bits_with(&bits[..12], &Options::new().partial_input(true));
    assert_eq!(error.unwrap_err().kind(), ErrorKind::NeedMoreInput);
}

#[test]
fn a_failed_unparse_leaves_the_vector_alone() {
    let mut bits = spell::<u8, Msb0>("101");
    assert!(LOW.unparse_bits(&mut bits).is_err());
    assert!(HIGH.unparse_bits_with(&mut bits, &Options::new().variable("absent", "1")).is_err());
    assert_eq!(bits, spell::<u8, Msb0>("101"));
}

#[test]
fn alignment_counts_from_the_start_of_the_message() {
    let note = Note { kind: 7, text: "A".into() };
    let mut bits = spell::<u8, Msb0>("1");
    note.unparse_bits(&mut bits).unwrap();
    assert_eq!(bits[9..], *b"A;".view_bits::<Msb0>());
    assert_eq!(Note::parse_bits(&bits[1..]), Ok(note));
}

/// The slice is copied in growing parts, and one of them ends between the two semicolons.
#[test]
fn a_prefix_is_the_same_wherever_the_copied_part_ends() {
    for length_bytes in (250..260).chain([510, 3000]) {
        let text = "x".repeat(length_bytes);
        let mut bits = spell::<u8, Msb0>("101");
        bits.extend_from_raw_slice(format!(" {text};;{text}").as_bytes());
        let (note, rest) = Note::parse_prefix_bits(&bits[3..]).unwrap();
        assert_eq!((&*note.text, rest.len()), (&*text, length_bytes * 8));
    }
}
