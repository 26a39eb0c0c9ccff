//! The reader, the writer and the packed codecs against an oracle that moves one bit at a time.

use alloc::string::{String, ToString};
use alloc::vec::Vec;

use bitvec::order::{Lsb0, Msb0};
use bitvec::view::BitView;
use proptest::collection::vec;
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

use super::BitOrder::{LeastSignificantBitFirst as Lsbf, MostSignificantBitFirst as Msbf};
use super::ByteOrder::{BigEndian, LittleEndian};
use super::*;
use crate::encoding::{Charset, Encoding};
use crate::error::fault::Class;

const ORDERS: [(BitOrder, ByteOrder); 3] =
    [(Msbf, BigEndian), (Msbf, LittleEndian), (Lsbf, LittleEndian)];

/// The bits of `data` in the order of the stream.
fn stream(data: &[u8], order: BitOrder) -> Vec<bool> {
    match order {
        Msbf => data.view_bits::<Msb0>().iter().by_vals().collect(),
        Lsbf => data.view_bits::<Lsb0>().iter().by_vals().collect(),
    }
}

/// The inverse of `stream`, with zeros to end the last byte.
fn bytes_of(bits: &[bool], order: BitOrder) -> Vec<u8> {
    let mut bytes = alloc::vec![0; bits.len().div_ceil(8)];
    for (index, &bit) in bits.iter().enumerate() {
        match order {
            Msbf => bytes.view_bits_mut::<Msb0>().set(index, bit),
            Lsbf => bytes.view_bits_mut::<Lsb0>().set(index, bit),
        }
    }
    bytes
}

/// The big-endian bytes of the number that `bits` hold, by the place values of section 13.7.1.4.
fn number(bits: &[bool], orders: (BitOrder, ByteOrder)) -> Vec<u8> {
    let least_first: Vec<bool> = match orders {
        (Lsbf, _) => bits.to_vec(),
        (Msbf, BigEndian) => bits.iter().rev().copied().collect(),
        (Msbf, LittleEndian) => {
            bits.chunks(8).flat_map(|byte| byte.iter().rev()).copied().collect()
        }
    };
    bytes_of(&least_first, Lsbf).into_iter().rev().collect()
}

fn value(big_endian: &[u8]) -> u64 {
    big_endian.iter().fold(0, |value, &byte| value << 8 | u64::from(byte))
}

fn reader_at(data: &[u8], position_bits: usize, order: BitOrder) -> Reader<'_> {
    let mut reader = Reader::new(data, usize::MAX);
    reader.set_bit_order(order).unwrap();
    reader.skip(position_bits).unwrap();
    reader
}

/// Checks that `write` continues `bits[..offset_bits]` with the rest, over discarded output.
fn check_write(
    bits: &[bool],
    offset_bits: usize,
    order: BitOrder,
    write: impl Fn(&mut Writer<'_>),
) {
    let mut out = alloc::vec![0x5A];
    let mut writer = Writer::new(&mut out);
    writer.set_bit_order(order).unwrap();
    writer.bytes(&bytes_of(bits, order), offset_bits);
    writer.fill(100, 0xFF);
    writer.rewind(offset_bits);
    write(&mut writer);
    assert_eq!(writer.with_written(|bytes| bytes.to_vec()), bytes_of(bits, order));
    assert_eq!(writer.finish(), bits.len());
    assert_eq!(out, [alloc::vec![0x5A], bytes_of(bits, order)].concat());
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 4, rng_seed: RngSeed::Fixed(1), ..Default::default() })]

    #[test]
    fn integers_match_at_every_width_and_offset(data in vec(any::<u8>(), 20)) {
        for orders @ (bit_order, byte_order) in ORDERS {
            let bits = stream(&data, bit_order);
            for (offset_bits, length_bits) in (0..17).flat_map(|o| (0..=64).map(move |l| (o, l))) {
                let end_bits: usize = offset_bits + length_bits;
                let expected = value(&number(&bits[offset_bits..end_bits], orders));
                for data in [&data[..end_bits.div_ceil(8)], &data] {
                    let peeked = reader_at(data, 0, bit_order).peek_uint(offset_bits, length_bits, byte_order);
                    let mut reader = reader_at(data, offset_bits, bit_order);
                    prop_assert_eq!(reader.uint(length_bits, byte_order), Ok(expected));
                    prop_assert_eq!((peeked, reader.position_bits), (Ok(expected), end_bits));
                }
                let dirty = expected | u64::MAX.unbounded_shl(length_bits as u32);
                check_write(&bits[..end_bits], offset_bits, bit_order, |writer| {
                    writer.uint(dirty, length_bits, byte_order).unwrap();
                });
            }
        }
    }

    #[test]
    fn byte_strings_and_fill_match(data in vec(any::<u8>(), 140), fill_byte: u8) {
        for orders @ (bit_order, byte_order) in ORDERS {
            let bits = stream(&data, bit_order);
            let lengths = || (0..18).chain([55, 56, 57, 64, 65, 113, 1040, 1043]);
            for (offset_bits, length_bits) in (0..9).flat_map(|o| lengths().map(move |l| (o, l))) {
                let bits = &bits[..offset_bits + length_bits];
                let data = &data[..bits.len().div_ceil(8)];
                let reader = || reader_at(data, offset_bits, bit_order);

                let binary = bytes_of(&bits[offset_bits..], bit_order);
                prop_assert_eq!(reader().bytes(length_bits).unwrap(), &binary[..]);
                check_write(bits, offset_bits, bit_order, |writer| writer.bytes(&binary, length_bits));

                let number = number(&bits[offset_bits..], orders);
                prop_assert_eq!(reader().number_bytes(length_bits, byte_order).unwrap(), &number[..]);
                check_write(bits, offset_bits, bit_order, |writer| {
                    writer.number_bytes(&number, length_bits, byte_order).unwrap();
                });

                let mut filled = stream(&[fill_byte; 140][..data.len()], bit_order);
                filled[..offset_bits].copy_from_slice(&bits[..offset_bits]);
                check_write(&filled[..bits.len()], offset_bits, bit_order, |writer| {
                    writer.fill(length_bits, fill_byte);
                });
            }
        }
    }

    #[test]
    fn packed_text_matches(data in vec(any::<u8>(), 240)) {
        for encoding in [Encoding::Ascii7BitPacked, Encoding::Ascii6BitPacked(None)] {
            let (charset, width_bits) = (Charset::new(encoding, false), encoding.min_width_bits());
            for orders @ (bit_order, _) in [ORDERS[0], ORDERS[2]] {
                let bits = stream(&data, bit_order);
                for (offset_bits, count) in (0..8).flat_map(|o| (0..42).chain([127, 128, 129, 136, 256, 271]).map(move |c| (o, c))) {
                    let bits = &bits[..offset_bits + count * width_bits];
                    let text: String = bits[offset_bits..]
                        .chunks(width_bits)
                        .map(|code| number(code, orders)[0])
                        .map(|code| char::from(if width_bits == 6 && code < 32 { code + 64 } else { code }))
                        .collect();
                    let mut reader = reader_at(&data[..bits.len().div_ceil(8)], offset_bits, bit_order);
                    for c in text.chars().rev().take(2).chain(['\0', '@', '\x7F', 'é']) {
                        let expected = text.find(c).map_or((count, false), |index| (index, true));
                        prop_assert_eq!(reader.find_char(c, count, charset), Ok(expected));
                    }
                    prop_assert_eq!(reader.text(count * width_bits, charset).unwrap(), &text[..]);
                    check_write(bits, offset_bits, bit_order, |writer| writer.text(&text, charset).unwrap());
                }
            }
        }
    }
}

#[test]
fn long_text_that_cannot_be_packed_leaves_the_output_alone() {
    for bit_order in [ORDERS[0].0, ORDERS[2].0] {
        for index in [0, 130, 199, 200] {
            let mut text = "a".repeat(200);
            text.insert(index, 'é');
            let mut out = Vec::new();
            let mut writer = Writer::new(&mut out);
            writer.bit_order = bit_order;
            writer.code(0x7FF, 11);
            assert!(!writer.packed_ascii(&text, Encoding::Ascii7BitPacked));
            assert_eq!(writer.finish(), 11);
            assert_eq!(out.iter().map(|byte| byte.count_ones()).collect::<Vec<_>>(), [8, 3]);
        }
    }
}

#[test]
fn a_failed_read_stays_put_and_notes_only_the_true_end() {
    let mut reader = Reader::new(&[1, 2, 3], 20);
    reader.limit_bits = 8;
    let fault = reader.uint_be(9).unwrap_err();
    assert_eq!(fault.to_string(), "not enough data: needed 9 bits but found 8");
    assert!(reader.array::<2>().is_err() && !reader.reached_end());
    reader.limit_bits = 20;
    assert!(reader.skip(usize::MAX).is_err() && reader.reached_end());
    assert!(reader.uint_lsb(usize::MAX).is_err());
    assert!(reader.peek_uint(usize::MAX, 8, BigEndian).is_err());
    assert_eq!(reader.array(), Ok(&[1, 2]));
    assert!(reader.array::<1>().is_err());
}

#[test]
fn aligns_to_any_multiple() {
    let mut reader = reader_at(&[0; 4], 1, Msbf);
    for (alignment_bits, position_bits) in [(0, 1), (1, 1), (4, 4), (4, 4), (24, 24)] {
        reader.align(alignment_bits).unwrap();
        assert_eq!(reader.position_bits, position_bits);
    }
    assert!(reader.align(64).is_err());
    check_write(&stream(&[0x81, 0x01], Msbf), 1, Msbf, |writer| writer.align(16, 0x01));
}

#[test]
fn refuses_impossible_orders() {
    let mut reader = reader_at(&[0; 2], 3, Lsbf);
    assert_eq!(reader.set_bit_order(Msbf).unwrap_err().class(), Class::Schema);
    assert_eq!(reader.uint(4, BigEndian).unwrap_err().class(), Class::Schema);
    assert_eq!(reader.number_bytes(4, BigEndian).unwrap_err().class(), Class::Schema);
    let mut out = Vec::new();
    let mut writer = Writer::new(&mut out);
    writer.uint_be(1, 1);
    assert_eq!(writer.set_bit_order(Lsbf).unwrap_err().class(), Class::Schema);
}

#[test]
fn extends_short_values_with_zeros() {
    let expected = stream(&[0, 0, 7, 7, 0, 0, 9, 0], Msbf);
    check_write(&expected, 0, Msbf, |writer| {
        writer.number_bytes(&[7], 24, BigEndian).unwrap();
        writer.number_bytes(&[7], 24, LittleEndian).unwrap();
        writer.bytes(&[9], 16);
    });
}

#[test]
fn counts_work() {
    let mut reader = Reader::new(&[], 0);
    reader.set_work_limit(5);
    assert_eq!(reader.spend(5), Ok(()));
    assert_eq!(reader.spend(1).unwrap_err().class(), Class::Limit);
}

#[test]
fn a_byte_beyond_ascii_is_found_at_every_place() {
    for length in 0..70 {
        let mut data = alloc::vec![0x7F; length];
        assert!(super::is_ascii(&data));
        for index in 0..length {
            data[index] = 0x80;
            assert!(!super::is_ascii(&data), "{index} of {length}");
            data[index] = 0x7F;
        }
    }
}
