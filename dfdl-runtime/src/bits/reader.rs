//! The position in the input, and reads of binary values.

use core::cell::Cell;

use super::order::big_endian_needs_most_significant_first;
use super::{BitOrder, ByteOrder, word};
use crate::error::fault::{Detail, Fault, fault};
use crate::value::{ByteBuf, Bytes};

/// A position in the input. A step that fails leaves the position alone.
#[derive(Debug, Clone)]
pub struct Reader<'a> {
    /// The whole input.
    pub data: &'a [u8],
    /// The next bit to read, from 0.
    pub position_bits: usize,
    /// Where the innermost region of known length ends. Never beyond the data.
    pub limit_bits: usize,
    /// The order in which the bits of a byte are read.
    pub bit_order: BitOrder,
    /// Whether more data would move the limit. A box may end just where the data does.
    pub(crate) is_open: bool,
    end_bits: usize,
    /// How far the data must go for the first step that met its end to turn out otherwise, or 0.
    needed_bits: Cell<usize>,
    work_left: Cell<u64>,
    /// The least and the greatest position at which text ended between a shift-out and its
    /// shift-in, or zeros.
    pub(super) open_run_bits: Cell<(usize, usize)>,
}

impl<'a> Reader<'a> {
    /// Starts reading the first `length_bits` of `data`, or all of it if it is shorter.
    #[inline]
    pub fn new(data: &'a [u8], length_bits: usize) -> Self {
        let end_bits = length_bits.min(data.len().saturating_mul(8));
        Self {
            data,
            position_bits: 0,
            limit_bits: end_bits,
            bit_order: BitOrder::MostSignificantBitFirst,
            end_bits,
            is_open: true,
            needed_bits: Cell::new(0),
            work_left: Cell::new(u64::MAX),
            open_run_bits: Cell::new((0, 0)),
        }
    }

    /// The same state, with the data borrowed for another lifetime.
    pub(crate) fn with_data(self, data: &[u8]) -> Reader<'_> {
        let Self {
            position_bits,
            limit_bits,
            bit_order,
            is_open,
            end_bits,
            needed_bits,
            work_left,
            open_run_bits,
            ..
        } = self;
        Reader {
            data,
            position_bits,
            limit_bits,
            bit_order,
            is_open,
            end_bits,
            needed_bits,
            work_left,
            open_run_bits,
        }
    }

    /// Where the data ends, whatever the limit.
    #[inline]
    pub fn end_bits(&self) -> usize {
        self.end_bits
    }

    /// The distance to the limit.
    #[inline]
    pub fn remaining_bits(&self) -> usize {
        self.limit_bits.saturating_sub(self.position_bits)
    }

    /// Moves the limit in to `end_bits`, and gives the old one.
    #[inline]
    pub(crate) fn confine(&mut self, end_bits: usize) -> usize {
        core::mem::replace(&mut self.limit_bits, end_bits)
    }

    /// Notes that an outcome depended on meeting the limit.
    #[inline]
    pub fn touch_limit(&self) {
        if self.is_limit_open() {
            self.touch_end(0);
        }
    }

    #[inline]
    pub(crate) fn is_limit_open(&self) -> bool {
        self.is_open && self.limit_bits >= self.end_bits
    }

    /// Notes that an outcome depended on the end of the data, and holds short of `needed_bits`.
    ///
    /// A call would keep the reader out of registers.
    #[inline(always)]
    pub(crate) fn touch_end(&self, needed_bits: usize) {
        core::hint::cold_path();
        if !self.reached_end() {
            self.needed_bits.set(needed_bits.max(self.end_bits.saturating_add(1)));
        }
    }

    /// The least length of data that is worth another try, once the end has been reached.
    pub(crate) fn needed_bits(&self) -> usize {
        self.needed_bits.get()
    }

    /// Whether more data could have changed an outcome.
    #[inline]
    pub fn reached_end(&self) -> bool {
        self.needed_bits.get() > 0
    }

    /// Allows `steps` more steps of work.
    #[inline]
    pub fn set_work_limit(&mut self, steps: u64) {
        self.work_left.set(steps);
    }

    /// The steps of work still allowed.
    #[inline]
    pub fn work_left(&self) -> u64 {
        self.work_left.get()
    }

    /// Counts `steps` against the work limit.
    #[inline]
    pub fn spend(&self, steps: u64) -> Result<(), Fault> {
        let left = self.work_left.get().checked_sub(steps);
        self.work_left.set(left.unwrap_or(0));
        match left {
            Some(_) => Ok(()),
            None => Err(fault!(Limit, "parsing takes more steps than max_work allows")),
        }
    }

    /// Checks that `length_bits` remain before the limit.
    #[inline(always)]
    pub fn require(&self, length_bits: usize) -> Result<(), Fault> {
        if length_bits > self.remaining_bits() {
            return Err(self.not_enough_data(length_bits));
        }
        Ok(())
    }

    /// Inlined so that callers see a fault built in place, and keep their own values in registers.
    #[inline(always)]
    pub(crate) fn not_enough_data(&self, length_bits: usize) -> Fault {
        let detail = Detail::Pair(length_bits as u64, self.bits_before_limit(length_bits));
        fault!(Processing, "not enough data: needed {} bits but found {}", detail)
    }

    #[inline(always)]
    fn bits_before_limit(&self, wanted_bits: usize) -> u64 {
        if self.is_limit_open() {
            self.touch_end(self.position_bits.saturating_add(wanted_bits));
        }
        self.remaining_bits() as u64
    }

    /// Moves over `length_bits`.
    #[inline(always)]
    pub fn skip(&mut self, length_bits: usize) -> Result<(), Fault> {
        self.require(length_bits)?;
        self.position_bits += length_bits;
        Ok(())
    }

    /// Moves to the next multiple of `alignment_bits`.
    #[inline(always)]
    pub fn align(&mut self, alignment_bits: usize) -> Result<(), Fault> {
        match word::gap_bits(self.position_bits, alignment_bits) {
            0 => Ok(()),
            gap_bits => self.skip(gap_bits),
        }
    }

    /// Sets the bit order. A change inside a byte is a Schema Definition Error.
    #[inline]
    pub fn set_bit_order(&mut self, order: BitOrder) -> Result<(), Fault> {
        self.bit_order.change(order, self.position_bits)
    }

    /// Moves over a number of at most 64 bits, and gives its position.
    #[inline(always)]
    fn take_word(&mut self, length_bits: usize) -> Result<usize, Fault> {
        if length_bits > 64 {
            return Err(fault!(
                Processing,
                "{} bits are too many for a 64-bit number",
                length_bits
            ));
        }
        let start_bits = self.position_bits;
        if start_bits + length_bits > self.limit_bits {
            return Err(self.not_enough_data(length_bits));
        }
        self.position_bits += length_bits;
        Ok(start_bits)
    }

    /// Reads up to 64 bits: `bigEndian`, `mostSignificantBitFirst`.
    #[inline(always)]
    pub fn uint_be(&mut self, length_bits: usize) -> Result<u64, Fault> {
        Ok(word::msb_first(self.data, self.take_word(length_bits)?, length_bits))
    }

    /// Reads up to 64 bits: `littleEndian`, `mostSignificantBitFirst`.
    #[inline(always)]
    pub fn uint_le(&mut self, length_bits: usize) -> Result<u64, Fault> {
        Ok(word::from_little_endian(self.uint_be(length_bits)?, length_bits))
    }

    /// Reads up to 64 bits: `littleEndian`, `leastSignificantBitFirst`.
    #[inline(always)]
    pub fn uint_lsb(&mut self, length_bits: usize) -> Result<u64, Fault> {
        Ok(word::lsb_first(self.data, self.take_word(length_bits)?, length_bits))
    }

    /// Reads up to 64 bits in `order` and the current bit order.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn uint(&mut self, length_bits: usize, order: ByteOrder) -> Result<u64, Fault> {
        match (self.bit_order, order) {
            (BitOrder::MostSignificantBitFirst, ByteOrder::BigEndian) => self.uint_be(length_bits),
            (BitOrder::MostSignificantBitFirst, _) => self.uint_le(length_bits),
            (_, ByteOrder::LittleEndian) => self.uint_lsb(length_bits),
            (_, ByteOrder::BigEndian) => Err(big_endian_needs_most_significant_first()),
        }
    }

    /// What [`Self::uint`] would read after skipping `offset_bits`.
    #[inline]
    pub fn peek_uint(
        &self,
        offset_bits: usize,
        length_bits: usize,
        order: ByteOrder,
    ) -> Result<u64, Fault> {
        self.require(offset_bits.saturating_add(length_bits))?;
        Self { position_bits: self.position_bits + offset_bits, ..self.clone() }
            .uint(length_bits, order)
    }

    /// Reads `N` bytes. The position must be on a byte boundary.
    #[inline(always)]
    pub fn array<const N: usize>(&mut self) -> Result<&'a [u8; N], Fault> {
        debug_assert!(self.position_bits.is_multiple_of(8));
        let (start, end_bits) = (self.position_bits / 8, self.position_bits + N * 8);
        match self.data.get(start..start + N).and_then(<[u8]>::first_chunk) {
            Some(bytes) if end_bits <= self.limit_bits => {
                self.position_bits = end_bits;
                Ok(bytes)
            }
            _ => Err(self.not_enough_data(N * 8)),
        }
    }

    /// Reads an `xs:hexBinary`. The bits of a last, partial byte are those that come first in the
    /// current bit order, and the others are zero.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn bytes(&mut self, length_bits: usize) -> Result<Bytes<'a>, Fault> {
        self.require(length_bits)?;
        let bytes = self.bytes_at(self.position_bits, length_bits);
        self.position_bits += length_bits;
        Ok(bytes)
    }

    /// As [`Self::bytes`], for a region known to exist.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn bytes_at(&self, position_bits: usize, length_bits: usize) -> Bytes<'a> {
        if (position_bits | length_bits).is_multiple_of(8) {
            Bytes::borrowed(&self.data[position_bits / 8..][..length_bits / 8])
        } else {
            self.clone().copy_bits(position_bits, length_bits)
        }
    }

    /// It takes a copy so that the caller's reader can stay in registers.
    fn copy_bits(self, position_bits: usize, length_bits: usize) -> Bytes<'static> {
        let mut bytes = ByteBuf::zeroed(length_bits.div_ceil(8));
        for (index, chunk) in bytes.chunks_mut(7).enumerate() {
            let next = word::seven_bytes(self.data, position_bits + index * 56, self.bit_order);
            chunk.copy_from_slice(&next[..chunk.len()]);
        }
        if let Some(last) = bytes.last_mut() {
            let unused_bits = word::gap_bits(length_bits, 8);
            *last &= match self.bit_order {
                BitOrder::MostSignificantBitFirst => 0xFF << unused_bits,
                BitOrder::LeastSignificantBitFirst => 0xFF >> unused_bits,
            };
        }
        bytes.into_bytes()
    }

    /// Reads an integer of any length as big-endian bytes, with unused leading bits zero.
    #[inline]
    pub fn number_bytes(
        &mut self,
        length_bits: usize,
        order: ByteOrder,
    ) -> Result<Bytes<'a>, Fault> {
        if order == ByteOrder::BigEndian {
            if self.bit_order == BitOrder::LeastSignificantBitFirst {
                return Err(big_endian_needs_most_significant_first());
            }
            if length_bits.is_multiple_of(8) {
                return self.bytes(length_bits);
            }
        }
        self.require(length_bits)?;
        let bytes = self.copy_number(length_bits, order);
        self.position_bits += length_bits;
        Ok(bytes)
    }

    fn copy_number(&self, length_bits: usize, order: ByteOrder) -> Bytes<'static> {
        let (partial_bits, whole_bits) = (length_bits % 8, length_bits & !7);
        let (partial_offset_bits, whole_offset_bits) = match order {
            ByteOrder::BigEndian => (0, partial_bits),
            ByteOrder::LittleEndian => (whole_bits, 0),
        };
        let mut bytes = ByteBuf::new();
        if partial_bits > 0 {
            let position_bits = self.position_bits + partial_offset_bits;
            bytes.push(word::code(self.data, position_bits, partial_bits, self.bit_order) as u8);
        }
        let start = bytes.len();
        bytes.extend_from_slice(&self.bytes_at(self.position_bits + whole_offset_bits, whole_bits));
        if order == ByteOrder::LittleEndian {
            bytes[start..].reverse();
        }
        bytes.into_bytes()
    }
}
