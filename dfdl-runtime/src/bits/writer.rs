//! The position in the output, and the bits that have yet to reach it.

use alloc::vec::Vec;

use super::{BitOrder, word};
use crate::error::fault::Fault;

/// Appends bits to a vector. Position 0 is the vector's end when the writer was made.
///
/// Bit fields gather in a word, which is appended when it is full. Anything that works on bytes
/// first settles it.
#[derive(Debug)]
pub struct Writer<'b> {
    out: &'b mut Vec<u8>,
    start_bytes: usize,
    /// The pending bits, from the end that the bit order starts at. The others are zero.
    word: u64,
    /// Under 64.
    pending_bits: u32,
    /// The order in which the bits of a byte are written. Assign it only before the first write.
    pub bit_order: BitOrder,
    /// Whether part of a byte is filled with the low bits of the fill byte, as Daffodil does.
    pub fills_from_low_bits: bool,
}

impl<'b> Writer<'b> {
    /// Starts appending to `out`.
    #[inline]
    pub fn new(out: &'b mut Vec<u8>) -> Self {
        let bit_order = BitOrder::MostSignificantBitFirst;
        Self {
            start_bytes: out.len(),
            out,
            word: 0,
            pending_bits: 0,
            bit_order,
            fills_from_low_bits: false,
        }
    }

    /// Lends a copy to `write`, which must keep the bit order. Code that is not inlined would
    /// otherwise keep the original out of registers.
    #[inline(always)]
    pub(crate) fn lend<T>(&mut self, write: impl FnOnce(Writer<'_>) -> (Writer<'_>, T)) -> T {
        let (copy, outcome) = write(Writer { out: self.out, ..*self });
        // Dropping it would complete the byte.
        let copy = core::mem::ManuallyDrop::new(copy);
        (self.word, self.pending_bits) = (copy.word, copy.pending_bits);
        outcome
    }

    /// Likewise, for code that takes a reference.
    #[inline(always)]
    pub(crate) fn aside<T>(&mut self, write: impl FnOnce(&mut Writer<'_>) -> T) -> T {
        self.lend(|mut copy| {
            let outcome = write(&mut copy);
            (copy, outcome)
        })
    }

    /// How many bits have been written.
    #[inline]
    pub fn position_bits(&self) -> usize {
        (self.out.len() - self.start_bytes) * 8 + self.pending_bits as usize
    }

    /// Likewise, from the start of the vector, whichever layer is being written.
    #[inline]
    pub(crate) fn buffer_bits(&self) -> usize {
        self.out.len() * 8 + self.pending_bits as usize
    }

    /// All the whole bytes of the vector.
    pub(crate) fn buffer(&mut self) -> &[u8] {
        self.settle();
        self.out
    }

    /// Writes the bits of `byte` that lie between the position in the current byte and `end_bits`.
    pub(crate) fn continue_byte(&mut self, byte: u8, end_bits: usize) {
        let start_bits = self.pending_bits as usize % 8;
        let shift = match self.bit_order {
            BitOrder::MostSignificantBitFirst => 8 - end_bits,
            BitOrder::LeastSignificantBitFirst => start_bits,
        };
        self.code(u64::from(byte) >> shift, end_bits.saturating_sub(start_bits));
    }

    /// Whether the position starts a byte.
    #[inline(always)]
    pub fn is_on_byte_boundary(&self) -> bool {
        self.pending_bits.is_multiple_of(8)
    }

    /// Ends the output and gives its length in bits. Unused bits of the last byte are zero.
    #[inline]
    pub fn finish(self) -> usize {
        self.position_bits()
    }

    /// Sets the bit order. A change inside a byte is a Schema Definition Error.
    #[inline(always)]
    pub fn set_bit_order(&mut self, order: BitOrder) -> Result<(), Fault> {
        if order != self.bit_order {
            self.settle();
        }
        self.bit_order.change(order, self.pending_bits as usize)
    }

    /// The pending bits as they will lie in the output.
    #[inline(always)]
    fn pending_bytes(&self) -> [u8; 8] {
        match self.bit_order {
            BitOrder::MostSignificantBitFirst => self.word.to_be_bytes(),
            BitOrder::LeastSignificantBitFirst => self.word.to_le_bytes(),
        }
    }

    /// Appends the whole bytes that are pending.
    #[inline(always)]
    fn settle(&mut self) {
        if self.pending_bits >= 8 {
            let whole_bits = self.pending_bits & 56;
            append_start(self.out, self.pending_bytes(), whole_bits as usize / 8);
            self.word = match self.bit_order {
                BitOrder::MostSignificantBitFirst => self.word << whole_bits,
                BitOrder::LeastSignificantBitFirst => self.word >> whole_bits,
            };
            self.pending_bits %= 8;
        }
    }

    /// Makes the first `used_bits` of `byte` all that is pending.
    #[inline(always)]
    fn begin_byte(&mut self, byte: u8, used_bits: usize) {
        self.pending_bits = used_bits as u32 % 8;
        self.word = match self.bit_order {
            BitOrder::MostSignificantBitFirst => {
                u64::from(byte & !(0xFF >> self.pending_bits)) << 56
            }
            BitOrder::LeastSignificantBitFirst => u64::from(byte & !(0xFF << self.pending_bits)),
        };
    }

    /// Appends all that is pending, and completes the last byte with zeros.
    #[inline(always)]
    pub(crate) fn complete_byte(&mut self) {
        if self.pending_bits > 0 {
            append_start(self.out, self.pending_bytes(), self.pending_bits.div_ceil(8) as usize);
            (self.word, self.pending_bits) = (0, 0);
        }
    }

    /// Discards everything from `position_bits` on.
    #[inline]
    pub fn rewind(&mut self, position_bits: usize) {
        self.rewind_to_order(position_bits, self.bit_order);
    }

    /// Likewise, and goes back to the bit order that held there.
    #[inline(always)]
    pub(crate) fn rewind_to_order(&mut self, position_bits: usize, order: BitOrder) {
        let position_bits = position_bits.min(self.position_bits());
        let end = self.start_bytes + position_bits / 8;
        self.settle();
        let byte = self.out.get(end).copied().unwrap_or(self.pending_bytes()[0]);
        self.out.truncate(end);
        self.bit_order = order;
        self.begin_byte(byte, position_bits);
    }

    /// Calls `visit` with all the output, the byte that has been begun included.
    pub fn with_written<T>(&mut self, visit: impl FnOnce(&mut [u8]) -> T) -> T {
        let end_bits = self.position_bits();
        self.complete_byte();
        let outcome = visit(self.bytes_since(0));
        self.rewind(end_bits);
        outcome
    }

    /// The whole bytes from the byte boundary `position_bits` on.
    #[inline]
    pub(crate) fn bytes_since(&mut self, position_bits: usize) -> &mut [u8] {
        self.settle();
        &mut self.out[self.start_bytes + position_bits / 8..]
    }

    /// Counts positions from the current byte boundary, until [`Self::restore_origin`].
    #[inline]
    pub(crate) fn move_origin(&mut self) -> usize {
        self.settle();
        core::mem::replace(&mut self.start_bytes, self.out.len())
    }

    #[inline]
    pub(crate) fn restore_origin(&mut self, start_bytes: usize) {
        self.start_bytes = start_bytes;
    }

    /// Writes the low bits of `value`, up to 64: `bigEndian`, `mostSignificantBitFirst`.
    #[inline(always)]
    pub fn uint_be(&mut self, value: u64, length_bits: usize) {
        let length_bits = length_bits.min(64) as u32;
        let bits = value.unbounded_shl(64 - length_bits);
        self.word |= bits.wrapping_shr(self.pending_bits);
        self.pending_bits += length_bits;
        if self.pending_bits >= 64 {
            append_word(self.out, self.word.to_be_bytes());
            self.pending_bits -= 64;
            self.word = bits.unbounded_shl(length_bits - self.pending_bits);
        }
    }

    /// Writes the low bits of `value`, up to 64: `littleEndian`, `leastSignificantBitFirst`.
    #[inline(always)]
    pub fn uint_lsb(&mut self, value: u64, length_bits: usize) {
        let length_bits = length_bits.min(64) as u32;
        let bits = word::low_bits(value, length_bits as usize);
        self.word |= bits.wrapping_shl(self.pending_bits);
        self.pending_bits += length_bits;
        if self.pending_bits >= 64 {
            append_word(self.out, self.word.to_le_bytes());
            self.pending_bits -= 64;
            self.word = bits.unbounded_shr(length_bits - self.pending_bits);
        }
    }

    /// Writes the low bits of `value`, up to 64, running in the current bit order.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(crate) fn code(&mut self, value: u64, length_bits: usize) {
        match self.bit_order {
            BitOrder::MostSignificantBitFirst => self.uint_be(value, length_bits),
            BitOrder::LeastSignificantBitFirst => self.uint_lsb(value, length_bits),
        }
    }

    /// Writes `BYTES` worth of bits, at most 7, for each of `steps`, which `pack` is given as
    /// little-endian words. `order` is the current bit order, as a constant.
    ///
    /// A block is packed apart from being written, so that the compiler can use vectors for that.
    #[inline(always)]
    pub(super) fn codes<const BYTES: usize>(
        &mut self,
        steps: &[[u8; 8]],
        order: BitOrder,
        mut pack: impl FnMut(u64) -> u64,
    ) {
        const BLOCK_STEPS: usize = 16;
        self.settle();
        let (used_bits, mut begun) = (self.pending_bits % 8, u64::from(self.pending_bytes()[0]));
        let is_lsb = order == BitOrder::LeastSignificantBitFirst;
        for block in steps.chunks(BLOCK_STEPS) {
            let mut words = [0; BLOCK_STEPS];
            for (word, &step) in words.iter_mut().zip(block) {
                let code = pack(u64::from_le_bytes(step));
                *word =
                    if is_lsb { code << used_bits } else { code << (64 - 8 * BYTES) >> used_bits };
            }
            let room = &mut self.append(8 * BLOCK_STEPS, 0)[..8 * BLOCK_STEPS];
            for (index, &word) in words[..block.len()].iter().enumerate() {
                let word = if is_lsb { word } else { word.swap_bytes() };
                room[index * BYTES..][..8].copy_from_slice(&(word | begun).to_le_bytes());
                begun = word >> (8 * BYTES);
            }
            self.take_back(8 * BLOCK_STEPS - block.len() * BYTES);
        }
        self.begin_byte(begun as u8, used_bits as usize);
    }

    /// Writes `length_bytes` of `byte`, for the caller to change. The position must start a byte.
    #[inline(always)]
    pub(crate) fn append(&mut self, length_bytes: usize, byte: u8) -> &mut [u8] {
        self.settle();
        let start = self.out.len();
        self.out.extend(core::iter::repeat_n(byte, length_bytes));
        &mut self.out[start..]
    }

    /// Discards the last `length_bytes` of what has just been appended.
    #[inline(always)]
    pub(crate) fn take_back(&mut self, length_bytes: usize) {
        self.out.truncate(self.out.len() - length_bytes);
    }

    /// Writes the first `length_bytes` of `block`. The position must start a byte.
    #[inline(always)]
    pub(crate) fn start_of<const N: usize>(&mut self, block: [u8; N], length_bytes: usize) {
        self.settle();
        append_start(self.out, block, length_bytes);
    }

    /// Writes `N` bytes. The position must start a byte.
    #[inline(always)]
    pub fn array<const N: usize>(&mut self, bytes: [u8; N]) {
        self.settle();
        self.out.extend_from_slice(&bytes);
    }

    /// Writes all of `bytes`, at any position.
    #[inline]
    pub fn whole_bytes(&mut self, bytes: &[u8]) {
        if self.is_on_byte_boundary() {
            self.settle();
            self.out.extend_from_slice(bytes);
        } else {
            self.shifted_bytes(bytes);
        }
    }

    /// Writes `length_bits` of fill. Each bit is the one `fill_byte` has at that place in a byte.
    #[inline(always)]
    pub fn fill(&mut self, length_bits: usize, fill_byte: u8) {
        if length_bits > 64 {
            self.fill_long(length_bits, fill_byte);
        } else if length_bits > 0 {
            self.fill_word(length_bits, fill_byte);
        }
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn fill_word(&mut self, length_bits: usize, fill_byte: u8) {
        let (bits, used_bits) = (u64::from_ne_bytes([fill_byte; 8]), self.pending_bits % 8);
        match self.bit_order {
            _ if self.fills_from_low_bits => self.code(bits, length_bits),
            BitOrder::MostSignificantBitFirst => {
                self.uint_be(bits.rotate_left(used_bits + length_bits as u32), length_bits);
            }
            BitOrder::LeastSignificantBitFirst => {
                self.uint_lsb(bits.rotate_right(used_bits), length_bits)
            }
        }
    }

    fn fill_long(&mut self, length_bits: usize, fill_byte: u8) {
        if self.fills_from_low_bits
            && !(self.is_on_byte_boundary() && length_bits.is_multiple_of(8))
        {
            (0..length_bits / 64).for_each(|_| self.fill_word(64, fill_byte));
            return self.fill_word(length_bits % 64, fill_byte);
        }
        let first_bits = word::gap_bits(self.pending_bits as usize, 8);
        self.fill_word(first_bits, fill_byte);
        self.append((length_bits - first_bits) / 8, fill_byte);
        self.begin_byte(fill_byte, length_bits - first_bits);
    }

    /// Fills up to the next multiple of `alignment_bits`.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn align(&mut self, alignment_bits: usize, fill_byte: u8) {
        if alignment_bits == 8 {
            self.fill_word(word::gap_bits(self.pending_bits as usize, 8), fill_byte);
        } else {
            self.fill(word::gap_bits(self.position_bits(), alignment_bits), fill_byte);
        }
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
}

/// Appends a whole block and cuts off the excess, which is cheaper than a copy of varying length.
#[inline(always)]
fn append_start<const N: usize>(out: &mut Vec<u8>, block: [u8; N], length_bytes: usize) {
    let end = out.len() + length_bytes;
    out.extend_from_slice(&block);
    out.truncate(end);
}

/// Most fields do not fill the word, so their code is better without this.
#[inline(never)]
fn append_word(out: &mut Vec<u8>, bytes: [u8; 8]) {
    out.extend_from_slice(&bytes);
}

impl Drop for Writer<'_> {
    #[inline]
    fn drop(&mut self) {
        self.complete_byte();
    }
}
