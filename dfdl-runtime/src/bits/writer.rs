//! The position in the output, and writes of binary values.

use alloc::vec::Vec;

use super::order::big_endian_needs_most_significant_first;
use super::{BitOrder, ByteOrder, word};
use crate::fault::Fault;

/// The most that one store can add to a byte already begun.
const STORE_BITS: usize = 56;

/// Appends bits to a vector. Position 0 is the vector's end when the writer was made.
///
/// The vector holds the whole bytes. A field is appended as one word and the excess is cut off,
/// which needs no branch on where the field ends.
#[derive(Debug)]
pub struct Writer<'b> {
    out: &'b mut Vec<u8>,
    start_bytes: usize,
    /// The byte that has been begun. Its unused bits are arbitrary.
    begun: u8,
    used_bits: u8,
    /// The order in which the bits of a byte are written.
    pub bit_order: BitOrder,
}

impl<'b> Writer<'b> {
    /// Starts appending to `out`.
    #[inline]
    pub fn new(out: &'b mut Vec<u8>) -> Self {
        let bit_order = BitOrder::MostSignificantBitFirst;
        Self { start_bytes: out.len(), out, begun: 0, used_bits: 0, bit_order }
    }

    /// How many bits have been written.
    #[inline]
    pub fn position_bits(&self) -> usize {
        (self.out.len() - self.start_bytes) * 8 + usize::from(self.used_bits)
    }

    /// Discards everything from `position_bits` on. Inside a byte, the caller also restores the bit
    /// order that the byte was begun in.
    #[inline]
    pub fn rewind(&mut self, position_bits: usize) {
        let position_bits = position_bits.min(self.position_bits());
        let end = self.start_bytes + position_bits / 8;
        self.begun = self.out.get(end).copied().unwrap_or(self.begun);
        self.out.truncate(end);
        self.used_bits = position_bits as u8 % 8;
    }

    /// Ends the output and gives its length in bits. Unused bits of the last byte are zero.
    #[inline]
    pub fn finish(self) -> usize {
        self.position_bits()
    }

    /// Calls `visit` with all the output, the byte that has been begun included.
    pub fn with_written<T>(&mut self, visit: impl FnOnce(&mut [u8]) -> T) -> T {
        let end = self.start_bytes + self.position_bits().div_ceil(8);
        self.out.push(self.used_part());
        let outcome = visit(&mut self.out[self.start_bytes..end]);
        self.begun = self.out.pop().unwrap_or(0);
        outcome
    }

    /// The whole bytes from the byte boundary `position_bits` on.
    #[inline]
    pub(crate) fn bytes_since(&mut self, position_bits: usize) -> &mut [u8] {
        &mut self.out[self.start_bytes + position_bits / 8..]
    }

    /// Counts positions from the current byte boundary, until [`Self::restore_origin`].
    #[inline]
    pub(crate) fn move_origin(&mut self) -> usize {
        core::mem::replace(&mut self.start_bytes, self.out.len())
    }

    #[inline]
    pub(crate) fn restore_origin(&mut self, start_bytes: usize) {
        self.start_bytes = start_bytes;
    }

    /// The bits of a byte that lie past the position.
    #[inline(always)]
    fn unused_mask(&self) -> u8 {
        match self.bit_order {
            BitOrder::MostSignificantBitFirst => 0xFF >> (self.used_bits % 8),
            BitOrder::LeastSignificantBitFirst => 0xFF << (self.used_bits % 8),
        }
    }

    #[inline(always)]
    fn used_part(&self) -> u8 {
        self.begun & !self.unused_mask()
    }

    /// Sets the bit order. A change inside a byte is a Schema Definition Error.
    #[inline]
    pub fn set_bit_order(&mut self, order: BitOrder) -> Result<(), Fault> {
        self.bit_order.change(order, self.used_bits.into())
    }

    /// Writes `length_bytes` of `byte`, for the caller to change. The position must start a byte.
    #[inline(always)]
    pub(crate) fn append(&mut self, length_bytes: usize, byte: u8) -> &mut [u8] {
        let start = self.out.len();
        self.out.extend(core::iter::repeat_n(byte, length_bytes));
        &mut self.out[start..]
    }

    /// Discards the last `length_bytes` that were appended.
    #[inline(always)]
    pub(crate) fn take_back(&mut self, length_bytes: usize) {
        self.out.truncate(self.out.len() - length_bytes);
    }

    /// Writes the first `length_bytes` of `block`, which is cheaper than a copy of varying length.
    /// The position must start a byte.
    #[inline(always)]
    pub(crate) fn start_of<const N: usize>(&mut self, block: [u8; N], length_bytes: usize) {
        let end = self.out.len() + length_bytes;
        self.out.extend_from_slice(&block);
        self.out.truncate(end);
    }

    /// Whether the position starts a byte.
    #[inline(always)]
    pub fn is_on_byte_boundary(&self) -> bool {
        self.used_bits == 0
    }

    #[inline(always)]
    fn store_msb_first(&mut self, value: u64, length_bits: usize) {
        let used_bits = self.used_bits % 8;
        let begun = u64::from(self.begun & !(0xFF >> used_bits)) << 56;
        let word = begun | value.unbounded_shl(64 - length_bits as u32) >> used_bits;
        let total_bits = (usize::from(used_bits) + length_bits) % 64;
        self.start_of(word.to_be_bytes(), total_bits / 8);
        (self.begun, self.used_bits) =
            ((word >> (56 - (total_bits & 56))) as u8, total_bits as u8 % 8);
    }

    /// The high bits of `value` land past the position, where they do no harm.
    #[inline(always)]
    fn store_lsb_first(&mut self, value: u64, length_bits: usize) {
        let used_bits = self.used_bits % 8;
        let word = u64::from(self.begun & !(0xFF << used_bits)) | value << used_bits;
        let total_bits = (usize::from(used_bits) + length_bits) % 64;
        self.start_of(word.to_le_bytes(), total_bits / 8);
        (self.begun, self.used_bits) = ((word >> (total_bits & 56)) as u8, total_bits as u8 % 8);
    }

    /// Writes `BYTES` worth of bits, at most 7, from each of `codes`, in the current bit order.
    #[inline(always)]
    pub(super) fn codes<const BYTES: usize>(&mut self, codes: impl ExactSizeIterator<Item = u64>) {
        let (used_bits, order, step_bytes) = (self.used_bits % 8, self.bit_order, BYTES);
        let (mut begun, length_bytes) = (u64::from(self.used_part()), codes.len() * step_bytes);
        let mut room = self.append(length_bytes + 8, 0);
        for code in codes {
            let Some(slot) = room.first_chunk_mut() else { break };
            if order == BitOrder::LeastSignificantBitFirst {
                let word = begun | code << used_bits;
                (*slot, begun) =
                    (word.to_le_bytes(), code >> (8 * step_bytes - usize::from(used_bits)));
            } else {
                let word = code << (64 - 8 * step_bytes) >> used_bits;
                (*slot, begun) =
                    ((begun << 56 | word).to_be_bytes(), code << (8 - used_bits) & 0xFF);
            }
            room = &mut room[step_bytes..];
        }
        self.begun = begun as u8;
        self.take_back(8);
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

    /// Writes the low bits of `value`, up to 56, running in the current bit order.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(crate) fn code(&mut self, value: u64, length_bits: usize) {
        match self.bit_order {
            BitOrder::MostSignificantBitFirst => self.store_msb_first(value, length_bits),
            BitOrder::LeastSignificantBitFirst => self.store_lsb_first(value, length_bits),
        }
    }

    /// Writes `N` bytes. The position must be on a byte boundary.
    #[inline(always)]
    pub fn array<const N: usize>(&mut self, bytes: [u8; N]) {
        self.out.extend_from_slice(&bytes);
    }

    /// Writes all of `bytes`, at any position.
    #[inline]
    pub fn whole_bytes(&mut self, bytes: &[u8]) {
        if self.is_on_byte_boundary() {
            self.out.extend_from_slice(bytes);
        } else {
            self.shifted_bytes(bytes);
        }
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

    #[inline]
    fn fill_some(&mut self, length_bits: usize, fill_byte: u8) {
        let total_bits = usize::from(self.used_bits) + length_bits;
        self.begun = self.used_part() | fill_byte & self.unused_mask();
        if total_bits >= 8 {
            self.out.push(core::mem::replace(&mut self.begun, fill_byte));
            self.append(total_bits / 8 - 1, fill_byte);
        }
        self.used_bits = total_bits as u8 % 8;
    }

    /// Copies what was written since `source_bits` to the earlier `target_bits`.
    #[inline]
    pub(crate) fn move_back(&mut self, source_bits: usize, target_bits: usize) {
        let (end_bits, order) = (self.position_bits(), self.bit_order);
        if (source_bits | target_bits | end_bits).is_multiple_of(8) {
            return self.bytes_since(0).copy_within(source_bits / 8.., target_bits / 8);
        }
        let mask = |position_bits: usize| match order {
            BitOrder::MostSignificantBitFirst => 0x80 >> (position_bits % 8),
            BitOrder::LeastSignificantBitFirst => 1 << (position_bits % 8),
        };
        self.with_written(|bytes| {
            for (from, to) in (source_bits..end_bits).zip(target_bits..) {
                let bit = if bytes[from / 8] & mask(from) != 0 { mask(to) } else { 0 };
                bytes[to / 8] = bytes[to / 8] & !mask(to) | bit;
            }
        });
    }

    /// Fills up to the next multiple of `alignment_bits`.
    #[inline(always)]
    pub fn align(&mut self, alignment_bits: usize, fill_byte: u8) {
        if alignment_bits == 8 {
            let last = self.used_part() | fill_byte & self.unused_mask();
            self.start_of([last], usize::from(self.used_bits > 0));
            self.used_bits = 0;
        } else {
            self.fill(word::gap_bits(self.position_bits(), alignment_bits), fill_byte);
        }
    }
}

impl Drop for Writer<'_> {
    #[inline(always)]
    fn drop(&mut self) {
        if self.used_bits > 0 {
            self.out.push(self.used_part());
        }
    }
}
