//! Fitting content to its length: fill, boxes and prefixes (section 12.3).

use super::{Length, Region, Unparser};
use crate::bits::BitOrder;
use crate::delimited::Delimiter;
use crate::encoding::Charset;
use crate::error::fault::{Detail, Fault, fault};

/// Fill up to this long is in proportion to the element that has it, however many there are.
const SHORT_FILL_BYTES: u64 = 4096;

/// Longer fills may come to this many times `max_fill_bytes` in all.
const LONG_FILLS: u64 = 16;

/// The state after the content that a prefix counts.
#[derive(Debug)]
pub struct PrefixStart {
    end_bits: usize,
    bit_order: BitOrder,
    /// Where the prefix is written at first.
    source_bits: usize,
}

impl Unparser<'_> {
    /// Checks a computed length against the limit on fill.
    #[inline]
    pub fn check_fill(&mut self, length_bits: usize) -> Result<(), Fault> {
        let length_bytes = length_bits as u64 / 8;
        if length_bytes > self.state.max_fill_bytes.min(SHORT_FILL_BYTES) {
            return self.check_long_fill(length_bytes);
        }
        Ok(())
    }

    #[cold]
    fn check_long_fill(&mut self, length_bytes: u64) -> Result<(), Fault> {
        let max_bytes = self.state.max_fill_bytes;
        if length_bytes > max_bytes {
            let lengths = Detail::Pair(length_bytes, max_bytes);
            return Err(fault!(Limit, "{} bytes of fill exceed max_fill_bytes, {}", lengths));
        }
        self.state.long_fill_bytes = self.state.long_fill_bytes.saturating_add(length_bytes);
        if self.state.long_fill_bytes > max_bytes.saturating_mul(LONG_FILLS) {
            return Err(fault!(Limit, "all long fills exceed {} times max_fill_bytes", LONG_FILLS));
        }
        Ok(())
    }

    #[inline]
    pub(super) fn fill_within_limit(
        &mut self,
        length_bits: usize,
        fill_byte: u8,
    ) -> Result<(), Fault> {
        self.check_fill(length_bits)?;
        self.fill(length_bits, fill_byte);
        Ok(())
    }

    /// Writes an `xs:hexBinary` in exactly `length_bits`.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn bytes_within(
        &mut self,
        bytes: &[u8],
        length_bits: usize,
        fill_byte: u8,
    ) -> Result<(), Fault> {
        if length_bits.is_multiple_of(8) && bytes.len() == length_bits / 8 {
            if !bytes.is_empty() {
                self.whole_bytes(bytes);
            }
            return Ok(());
        }
        self.fit_bytes(bytes, length_bits, fill_byte)
    }

    fn fit_bytes(&mut self, bytes: &[u8], length_bits: usize, fill_byte: u8) -> Result<(), Fault> {
        if bytes.len() > length_bits.div_ceil(8) {
            return Err(Length::Bits(length_bits).exceeded(bytes.len() * 8));
        }
        let value_bits = length_bits.min(bytes.len() * 8);
        self.bytes(bytes, value_bits);
        self.fill_within_limit(length_bits - value_bits, fill_byte)
    }

    /// Writes an `xs:hexBinary`, filled to at least `length_bits`.
    #[inline]
    pub fn bytes_at_least(
        &mut self,
        bytes: &[u8],
        length_bits: usize,
        fill_byte: u8,
    ) -> Result<(), Fault> {
        self.whole_bytes(bytes);
        self.fill_within_limit(length_bits.saturating_sub(bytes.len() * 8), fill_byte)
    }

    /// Writes `literal` again and again, for exactly `length_bits`.
    pub fn repeat(
        &mut self,
        literal: &Delimiter,
        length_bits: usize,
        fill_byte: u8,
    ) -> Result<(), Fault> {
        self.check_fill(length_bits)?;
        let end_bits = self.position_bits() + length_bits;
        loop {
            let start_bits = self.position_bits();
            literal.write(self, "")?;
            if !(start_bits + 1..=end_bits).contains(&self.position_bits()) {
                self.rewind(start_bits);
                self.fill(end_bits - start_bits, fill_byte);
                return Ok(());
            }
        }
    }

    /// Fills the box that began at `region` out to `length_bits`.
    #[inline]
    pub fn fill_box(
        &mut self,
        region: Region,
        length_bits: usize,
        fill_byte: u8,
    ) -> Result<(), Fault> {
        if self.bits_in(region) == Some(length_bits as u64) {
            return Ok(());
        }
        self.fit_box(region, length_bits, fill_byte)
    }

    fn fit_box(&mut self, region: Region, length_bits: usize, fill_byte: u8) -> Result<(), Fault> {
        let Some(found_bits) = self.bits_in(region) else {
            // The content is not known, but the box has this length whatever that is.
            self.rewind(region.start_bits);
            self.forget_holes();
            self.state.unknowns.forget_gaps_since(region);
            return self.fill_within_limit(length_bits, fill_byte);
        };
        match length_bits.checked_sub(found_bits as usize) {
            Some(spare_bits) => self.fill_within_limit(spare_bits, fill_byte),
            None => Err(Length::Bits(length_bits).exceeded(found_bits as usize)),
        }
    }

    /// Fills the box that began at `region` out to whole bytes, for a prefix to count.
    #[inline]
    pub fn fill_last_byte(&mut self, region: Region, fill_byte: u8) {
        let unused_bits = region.start_bits.wrapping_sub(self.position_bits()) % 8;
        self.fill(unused_bits, fill_byte);
    }

    /// As [`Self::fill_box`], for a length in characters of varying width.
    pub fn fill_box_characters(
        &mut self,
        region: Region,
        count: usize,
        charset: Charset,
        fill_byte: u8,
    ) -> Result<(), Fault> {
        let Some(found) = self.characters_in(region, charset)? else { return Ok(()) };
        let Some(spare) = count.checked_sub(found as usize) else {
            return Err(Length::Characters(count).exceeded(found as usize));
        };
        self.fill_within_limit(spare.saturating_mul(charset.encoding.min_width_bits()), fill_byte)
    }

    /// Removes what was written between two positions.
    pub fn cut(&mut self, start_bits: usize, end_bits: usize) {
        let length_bits = self.position_bits() - end_bits;
        self.move_back(end_bits, start_bits);
        self.rewind(start_bits + length_bits);
    }

    /// Writes numbers of `N` bytes from a byte boundary.
    #[inline]
    pub fn numbers<T: Copy, const N: usize>(
        &mut self,
        numbers: &[T],
        convert: impl Fn(T) -> [u8; N],
    ) {
        let room = self.append(numbers.len() * N, 0).as_chunks_mut::<N>().0;
        room.iter_mut().zip(numbers).for_each(|(bytes, number)| *bytes = convert(*number));
    }

    /// Holds `length_bits` for a length prefix, and gives its position.
    #[inline]
    pub fn reserve_prefix(&mut self, length_bits: usize) -> usize {
        let position_bits = self.position_bits();
        self.fill(length_bits, 0);
        self.note_unfinished(true);
        position_bits
    }

    /// Starts a length prefix. It is written after its content, and then moved.
    #[inline]
    pub fn begin_prefix(&mut self) -> PrefixStart {
        let (end_bits, bit_order) = (self.position_bits(), self.bit_order);
        self.align(8, 0);
        PrefixStart { end_bits, bit_order, source_bits: self.position_bits() }
    }

    /// Moves the prefix to the `reserved_bits` at `prefix_bits`.
    ///
    /// If it turns out to be longer, the prefix and the content are discarded, and the result is
    /// the length to reserve next time.
    #[inline]
    pub fn end_prefix(
        &mut self,
        start: PrefixStart,
        prefix_bits: usize,
        reserved_bits: usize,
    ) -> Result<Option<usize>, Fault> {
        let PrefixStart { end_bits, bit_order, source_bits } = start;
        let length_bits = self.position_bits() - source_bits;
        if length_bits < reserved_bits {
            return Err(fault!(
                Processing,
                "the lengths of a prefix and of its content do not settle"
            ));
        }
        let fits = length_bits == reserved_bits;
        if fits {
            self.move_back(source_bits, prefix_bits);
        }
        self.rewind_to_order(if fits { end_bits } else { prefix_bits }, bit_order);
        self.forget_holes();
        self.note_unfinished(false);
        Ok((!fits).then_some(length_bits))
    }
}
