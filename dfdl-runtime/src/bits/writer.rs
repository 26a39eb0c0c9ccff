//! The position in the output, and writes of binary values.

use alloc::vec::Vec;

use super::order::big_endian_needs_most_significant_first;
use super::{BitOrder, ByteOrder, word};
use crate::fault::Fault;

/// The most that one store can add to a byte already begun.
const STORE_BITS: usize = 57;

/// How far the buffer grows beyond what is needed. It is zeroed, so short messages want it small.
const SPARE_BYTES: usize = 120;

/// Appends bits to a vector. Position 0 is the vector's end when the writer was made.
///
/// The buffer is kept longer than the output, so that a field is one store of a whole word. What
/// lies past the position is arbitrary until the writer finishes or is dropped.
#[derive(Debug)]
pub struct Writer<'b> {
    /// The content of `out`, held here to save an indirection on every write.
    buffer: Vec<u8>,
    out: &'b mut Vec<u8>,
    start_bits: usize,
    /// The position, counted from the start of the buffer.
    end_bits: usize,
    /// The order in which the bits of a byte are written.
    pub bit_order: BitOrder,
}

impl<'b> Writer<'b> {
    /// Starts appending to `out`.
    #[inline]
    pub fn new(out: &'b mut Vec<u8>) -> Self {
        let buffer = core::mem::take(out);
        let start_bits = buffer.len() * 8;
        let bit_order = BitOrder::MostSignificantBitFirst;
        Self { buffer, out, start_bits, end_bits: start_bits, bit_order }
    }

    /// How many bits have been written.
    #[inline]
    pub fn position_bits(&self) -> usize {
        self.end_bits - self.start_bits
    }

    /// Discards everything from `position_bits` on. Inside a byte, the caller also restores the bit
    /// order that the byte was begun in.
    #[inline]
    pub fn rewind(&mut self, position_bits: usize) {
        self.end_bits = self.start_bits + position_bits.min(self.position_bits());
    }

    /// Ends the output and gives its length in bits. Unused bits of the last byte are zero.
    #[inline]
    pub fn finish(self) -> usize {
        self.position_bits()
    }

    /// The output from the byte that holds `position_bits` on.
    #[inline]
    pub fn written_since(&mut self, position_bits: usize) -> &mut [u8] {
        self.clear_unused_bits();
        let end = self.end_bits.div_ceil(8);
        let start = (self.start_bits / 8 + position_bits / 8).min(end);
        &mut self.buffer[start..end]
    }

    #[inline]
    fn clear_unused_bits(&mut self) {
        let used_bits = self.end_bits % 8;
        if let Some(last) = self.buffer.get_mut(self.end_bits / 8) {
            *last &= match self.bit_order {
                BitOrder::MostSignificantBitFirst => !(0xFF >> used_bits),
                BitOrder::LeastSignificantBitFirst => !(0xFF << used_bits),
            };
        }
    }

    /// Sets the bit order. A change inside a byte is a Schema Definition Error.
    #[inline]
    pub fn set_bit_order(&mut self, order: BitOrder) -> Result<(), Fault> {
        self.bit_order.change(order, self.end_bits)
    }

    /// The `length_bytes` of the buffer from the byte that holds the position.
    #[inline(always)]
    fn room(&mut self, length_bytes: usize) -> &mut [u8] {
        let start = self.end_bits / 8;
        let end = start + length_bytes;
        if end > self.buffer.len() {
            return self.grow(start, end);
        }
        &mut self.buffer[start..end]
    }

    #[cold]
    fn grow(&mut self, start: usize, end: usize) -> &mut [u8] {
        self.buffer.resize(end + SPARE_BYTES, 0);
        &mut self.buffer[start..end]
    }

    /// Moves over `length_bytes` for the caller to set. The position must be on a byte boundary.
    #[inline(always)]
    pub(crate) fn append(&mut self, length_bytes: usize) -> &mut [u8] {
        debug_assert!(self.is_on_byte_boundary());
        let start = self.end_bits / 8;
        let end = start + length_bytes;
        self.end_bits = end * 8;
        if end > self.buffer.len() {
            return self.grow(start, end);
        }
        &mut self.buffer[start..end]
    }

    /// Whether the position starts a byte.
    #[inline(always)]
    pub fn is_on_byte_boundary(&self) -> bool {
        self.end_bits.is_multiple_of(8)
    }

    #[inline(always)]
    fn store_msb_first(&mut self, value: u64, length_bits: usize) {
        let (used_bits, end_bits) = (self.end_bits % 8, self.end_bits + length_bits);
        let room = self.room(8);
        let begun = u64::from(room[0] & !(0xFF >> used_bits)) << 56;
        let added = value.unbounded_shl(64 - length_bits as u32) >> used_bits;
        room[..8].copy_from_slice(&(begun | added).to_be_bytes());
        self.end_bits = end_bits;
    }

    /// The high bits of `value` land past the position, where they do no harm.
    #[inline(always)]
    fn store_lsb_first(&mut self, value: u64, length_bits: usize) {
        let (used_bits, end_bits) = (self.end_bits % 8, self.end_bits + length_bits);
        let room = self.room(8);
        let begun = u64::from(room[0] & !(0xFF << used_bits));
        room[..8].copy_from_slice(&(begun | value << used_bits).to_le_bytes());
        self.end_bits = end_bits;
    }

    /// Writes the low bits of `value`, up to 64: `bigEndian`, `mostSignificantBitFirst`.
    #[inline(always)]
    pub fn uint_be(&mut self, value: u64, length_bits: usize) {
        if length_bits > STORE_BITS {
            self.store_msb_first(value >> 32, length_bits.min(64) - 32);
            self.store_msb_first(value, 32);
        } else {
            self.store_msb_first(value, length_bits);
        }
    }

    /// Writes the low bits of `value`, up to 64: `littleEndian`, `mostSignificantBitFirst`.
    #[inline(always)]
    pub fn uint_le(&mut self, value: u64, length_bits: usize) {
        self.uint_be(word::to_little_endian(value, length_bits.min(64)), length_bits);
    }

    /// Writes the low bits of `value`, up to 64: `littleEndian`, `leastSignificantBitFirst`.
    #[inline(always)]
    pub fn uint_lsb(&mut self, value: u64, length_bits: usize) {
        if length_bits > STORE_BITS {
            self.store_lsb_first(value, 32);
            self.store_lsb_first(value >> 32, length_bits.min(64) - 32);
        } else {
            self.store_lsb_first(value, length_bits);
        }
    }

    /// Writes the low bits of `value`, up to 64, in `order` and the current bit order.
    #[inline]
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

    /// Writes the low bits of `value`, up to 57, running in the current bit order.
    #[inline]
    pub(crate) fn code(&mut self, value: u64, length_bits: usize) {
        match self.bit_order {
            BitOrder::MostSignificantBitFirst => self.store_msb_first(value, length_bits),
            BitOrder::LeastSignificantBitFirst => self.store_lsb_first(value, length_bits),
        }
    }

    /// Writes `N` bytes. The position must be on a byte boundary.
    #[inline(always)]
    pub fn array<const N: usize>(&mut self, bytes: [u8; N]) {
        self.append(N)[..N].copy_from_slice(&bytes);
    }

    /// Writes all of `bytes`, at any position.
    #[inline]
    pub fn whole_bytes(&mut self, bytes: &[u8]) {
        if !self.is_on_byte_boundary() {
            self.shifted_bytes(bytes);
        } else if bytes.len() > SPARE_BYTES {
            self.long_bytes(bytes);
        } else {
            self.append(bytes.len()).copy_from_slice(bytes);
        }
    }

    /// Extends the buffer with the bytes themselves, rather than with zeros to overwrite.
    fn long_bytes(&mut self, bytes: &[u8]) {
        self.buffer.truncate(self.end_bits / 8);
        self.buffer.reserve(bytes.len() + 2 * SPARE_BYTES);
        self.buffer.extend_from_slice(bytes);
        self.end_bits += bytes.len() * 8;
    }

    fn shifted_bytes(&mut self, mut bytes: &[u8]) {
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

    /// Writes `length_bits` of fill. Each bit is the one `fill_byte` has at that place in a byte.
    #[inline]
    pub fn fill(&mut self, length_bits: usize, fill_byte: u8) {
        if length_bits > 0 {
            self.fill_some(length_bits, fill_byte);
        }
    }

    fn fill_some(&mut self, length_bits: usize, fill_byte: u8) {
        let used_bits = self.end_bits % 8;
        let unused = match self.bit_order {
            BitOrder::MostSignificantBitFirst => 0xFF >> used_bits,
            BitOrder::LeastSignificantBitFirst => 0xFF << used_bits,
        };
        let room = self.room((used_bits + length_bits).div_ceil(8));
        room[0] = room[0] & !unused | fill_byte & unused;
        room[1..].fill(fill_byte);
        self.end_bits += length_bits;
    }

    /// Copies what was written since `source_bits` to the earlier `target_bits`.
    pub(crate) fn move_back(&mut self, source_bits: usize, target_bits: usize) {
        let (source, target) = (self.start_bits + source_bits, self.start_bits + target_bits);
        if (source | target | self.end_bits).is_multiple_of(8) {
            self.buffer.copy_within(source / 8..self.end_bits / 8, target / 8);
        } else {
            let mask = |position_bits: usize| match self.bit_order {
                BitOrder::MostSignificantBitFirst => 0x80 >> (position_bits % 8),
                BitOrder::LeastSignificantBitFirst => 1 << (position_bits % 8),
            };
            for (from, to) in (source..self.end_bits).zip(target..) {
                let bit = if self.buffer[from / 8] & mask(from) != 0 { mask(to) } else { 0 };
                self.buffer[to / 8] = self.buffer[to / 8] & !mask(to) | bit;
            }
        }
    }

    /// Fills up to the next multiple of `alignment_bits`.
    #[inline]
    pub fn align(&mut self, alignment_bits: usize, fill_byte: u8) {
        self.fill(word::gap_bits(self.position_bits(), alignment_bits), fill_byte);
    }
}

impl Drop for Writer<'_> {
    #[inline]
    fn drop(&mut self) {
        self.clear_unused_bits();
        self.buffer.truncate(self.end_bits.div_ceil(8));
        core::mem::swap(self.out, &mut self.buffer);
    }
}
