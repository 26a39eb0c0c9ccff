//! Writes of numbers and binary values.

use super::order::big_endian_needs_most_significant_first;
use super::{BitOrder, ByteOrder, Writer, word};
use crate::error::fault::Fault;

impl Writer<'_> {
    /// Writes the low bits of `value`, up to 64: `littleEndian`, `mostSignificantBitFirst`.
    #[inline(always)]
    pub fn uint_le(&mut self, value: u64, length_bits: usize) {
        self.uint_be(word::to_little_endian(value, length_bits.min(64)), length_bits);
    }

    /// Writes the low bits of `value`, up to 64, in `order` and the current bit order.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn uint(&mut self, value: u64, length_bits: usize, order: ByteOrder) -> Result<(), Fault> {
        match (self.bit_order, order) {
            (BitOrder::MostSignificantBitFirst, ByteOrder::BigEndian) => {
                self.uint_be(value, length_bits);
            }
            (BitOrder::MostSignificantBitFirst, _) => self.uint_le(value, length_bits),
            (_, ByteOrder::LittleEndian) => self.uint_lsb(value, length_bits),
            (_, ByteOrder::BigEndian) => return Err(big_endian_needs_most_significant_first()),
        }
        Ok(())
    }

    pub(super) fn shifted_bytes(&mut self, mut bytes: &[u8]) {
        while let Some(&next) = bytes.first_chunk() {
            match self.bit_order {
                BitOrder::MostSignificantBitFirst => {
                    self.uint_be(u64::from_be_bytes(next) >> 8, 56)
                }
                BitOrder::LeastSignificantBitFirst => self.uint_lsb(u64::from_le_bytes(next), 56),
            }
            bytes = &bytes[7..];
        }
        bytes.iter().for_each(|&byte| self.code(byte.into(), 8));
    }

    /// Writes the first `length_bits` of an `xs:hexBinary`, and zeros if it is shorter.
    #[inline]
    pub fn bytes(&mut self, bytes: &[u8], length_bits: usize) {
        let (whole, rest) = bytes.split_at(bytes.len().min(length_bits / 8));
        self.whole_bytes(whole);
        match (length_bits - whole.len() * 8, rest.first()) {
            (0, _) => {}
            (partial_bits, Some(&byte)) => self.first_bits(byte, partial_bits),
            (missing_bits, None) => self.fill(missing_bits, 0),
        }
    }

    /// Writes the `length_bits` of `byte` that come first in the current bit order.
    fn first_bits(&mut self, byte: u8, length_bits: usize) {
        let byte = u64::from(byte);
        match self.bit_order {
            BitOrder::MostSignificantBitFirst => self.code(byte >> (8 - length_bits), length_bits),
            BitOrder::LeastSignificantBitFirst => self.code(byte, length_bits),
        }
    }

    /// Writes the low `length_bits` of a big-endian integer, with leading zeros if it is shorter.
    pub fn number_bytes(
        &mut self,
        big_endian: &[u8],
        length_bits: usize,
        order: ByteOrder,
    ) -> Result<(), Fault> {
        let (high, whole) = big_endian.split_at(big_endian.len().saturating_sub(length_bits / 8));
        let partial = high.last().map_or(0, |&byte| u64::from(byte));
        let zero_bits = (length_bits & !7) - whole.len() * 8;
        match (order, self.bit_order) {
            (ByteOrder::BigEndian, BitOrder::LeastSignificantBitFirst) => {
                return Err(big_endian_needs_most_significant_first());
            }
            (ByteOrder::BigEndian, _) => {
                self.code(partial, length_bits % 8);
                self.fill(zero_bits, 0);
                self.whole_bytes(whole);
            }
            (ByteOrder::LittleEndian, _) => {
                whole.iter().rev().for_each(|&byte| self.code(byte.into(), 8));
                self.fill(zero_bits, 0);
                self.code(partial, length_bits % 8);
            }
        }
        Ok(())
    }
}
