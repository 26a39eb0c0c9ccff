//! The extent of content, and nil and empty representations (sections 9.2 and 12.3).

use alloc::vec::Vec;

use super::Parser;
use crate::bits::{BitOrder, ByteOrder};
use crate::delimited::{Delimiter, Scope};
use crate::encoding::Charset;
use crate::error::fault::{Detail, Fault, fault};
use crate::number::Integer;
use crate::number::convert::Exact;
use crate::number::text::ZonedFormat;
use crate::regex::Regex;
use crate::value::Bytes;

/// The limit around a box.
#[derive(Debug, Clone, Copy)]
pub struct Outer {
    limit_bits: usize,
    is_open: bool,
}

impl<'a> Parser<'a> {
    /// Confines parsing to the next `length_bits`, and gives the limit to restore.
    #[inline]
    pub fn open_box(&mut self, length_bits: usize) -> Result<Outer, Fault> {
        self.require(length_bits)?;
        let end_bits = self.position_bits + length_bits;
        let is_open = core::mem::replace(&mut self.reader.is_open, false);
        Ok(Outer { limit_bits: self.reader.confine(end_bits), is_open })
    }

    /// The limit to restore after content that ends where its parent does.
    #[inline]
    pub fn outer_limit(&self) -> Outer {
        Outer { limit_bits: self.limit_bits, is_open: self.is_open }
    }

    /// Skips what is left of a box.
    #[inline]
    pub fn close_box(&mut self, outer: Outer) {
        self.reader.position_bits = self.limit_bits;
        self.reader.limit_bits = outer.limit_bits;
        self.reader.is_open = outer.is_open;
    }

    /// The length for `dfdl:lengthKind="endOfParent"`.
    #[inline]
    pub fn rest_bits(&self) -> usize {
        self.touch_limit();
        self.remaining_bits()
    }

    /// The length for `dfdl:lengthKind="pattern"`. No match is no error (section 12.3.5).
    #[inline]
    pub fn pattern_bits(&self, pattern: &Regex<'_>, charset: Charset) -> Result<usize, Fault> {
        Ok(pattern.match_bits(self, charset)?.unwrap_or(0))
    }

    /// The number of characters between two positions.
    pub fn characters_between(
        &self,
        start_bits: usize,
        end_bits: usize,
        charset: Charset,
    ) -> Result<u64, Fault> {
        self.count_characters(start_bits, end_bits, charset)
    }

    /// Reads an `xs:hexBinary`, within the tunable `maxHexBinaryLengthInBytes`.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn bytes_up_to(&mut self, length_bits: usize, max_bytes: u64) -> Result<Bytes<'a>, Fault> {
        self.require(length_bits)?;
        if length_bits.div_ceil(8) as u64 > max_bytes {
            let lengths = Detail::Pair(length_bits.div_ceil(8) as u64, max_bytes);
            return Err(fault!(Limit, "{} bytes exceed maxHexBinaryLengthInBytes, {}", lengths));
        }
        self.reader.bytes(length_bits)
    }

    #[inline]
    pub(super) fn is_at_limit(&self) -> bool {
        let is_at_limit = self.remaining_bits() == 0;
        if is_at_limit {
            self.touch_limit();
        }
        is_at_limit
    }

    /// Whether a delimiter in `scope`, or the limit, comes next.
    #[inline]
    pub fn is_at_delimiter(&self, scope: &Scope<'_>) -> Result<bool, Fault> {
        Ok(self.is_at_limit() || scope.match_bits(self, self.position_bits)? > Some(0))
    }

    /// Fails unless delimited content that started here would be empty.
    #[inline]
    pub fn require_delimiter(&self, scope: &Scope<'_>) -> Result<(), Fault> {
        self.require_empty(self.is_at_delimiter(scope)?)
    }

    /// Fails if an array that is a branch of a choice has no occurrences (section 15.1.1).
    #[inline]
    pub fn require_occurrences(&self, count: usize) -> Result<(), Fault> {
        if count == 0 {
            return Err(fault!(Processing, "the branch has no occurrences"));
        }
        Ok(())
    }

    /// Whether the next `length_bits` are exactly one of `literals`. If so they are consumed.
    pub fn is_literal(&mut self, literals: &Delimiter, length_bits: usize) -> Result<bool, Fault> {
        let outer = self.open_box(length_bits)?;
        let found = literals.match_bits(self, self.position_bits)? == Some(length_bits);
        self.close_box(outer);
        Ok(found)
    }

    /// Whether the next `length_bits` are all repeats of `literal`. If so they are consumed.
    pub fn is_repeated(&mut self, literal: &Delimiter, length_bits: usize) -> Result<bool, Fault> {
        let outer = self.open_box(length_bits)?;
        self.pass_repeats(literal)?;
        let found = length_bits > 0 && self.remaining_bits() == 0;
        self.close_box(outer);
        Ok(found)
    }

    /// Notes that the element at `site` is nil, and so exists even if it took no bits.
    #[inline]
    pub fn nil<T>(&mut self, site: u32) -> crate::Nillable<T> {
        self.state.nil_site = Some(site);
        crate::Nillable::Nil
    }

    /// Checks the mandatory alignment of text under `dfdlx:alignmentKind="manual"`.
    #[inline]
    pub fn require_byte_boundary(&self) -> Result<(), Fault> {
        match self.position_bits % 8 {
            0 => Ok(()),
            bits => Err(fault!(Processing, "text must start a byte, not at its bit {}", bits + 1)),
        }
    }

    /// Fails unless the content is empty.
    #[inline]
    pub fn require_empty(&self, is_empty: bool) -> Result<(), Fault> {
        if !is_empty {
            return Err(fault!(Processing, "the content is not empty"));
        }
        Ok(())
    }

    fn natural_order(&self) -> ByteOrder {
        match self.bit_order {
            BitOrder::MostSignificantBitFirst => ByteOrder::BigEndian,
            BitOrder::LeastSignificantBitFirst => ByteOrder::LittleEndian,
        }
    }

    /// How far `dfdlx:lookAhead` can see.
    pub const MAX_LOOK_AHEAD_BITS: u32 = 512;

    #[inline]
    fn within_sight(offset_bits: u32, length_bits: u32) -> Result<(usize, usize), Fault> {
        let (end_bits, limit_bits) =
            (u64::from(offset_bits) + u64::from(length_bits), Self::MAX_LOOK_AHEAD_BITS.into());
        if end_bits > limit_bits {
            let lengths = Detail::Pair(end_bits, limit_bits);
            return Err(fault!(Limit, "dfdlx:lookAhead needs {} bits, but can see {}", lengths));
        }
        Ok((offset_bits as usize, length_bits as usize))
    }

    /// `dfdlx:lookAhead`, for up to 64 bits.
    #[inline]
    pub fn look_ahead(&self, offset_bits: u32, length_bits: u32) -> Result<u64, Fault> {
        let (offset_bits, length_bits) = Self::within_sight(offset_bits, length_bits)?;
        self.peek_uint(offset_bits, length_bits, self.natural_order())
    }

    /// `dfdlx:lookAhead`, for any length.
    pub fn look_far_ahead(&self, offset_bits: u32, length_bits: u32) -> Result<Integer, Fault> {
        let (offset_bits, length_bits) = Self::within_sight(offset_bits, length_bits)?;
        self.require(offset_bits + length_bits)?;
        let mut ahead = self.reader.clone();
        ahead.skip(offset_bits)?;
        let bytes = ahead.number_bytes(length_bits, self.natural_order())?;
        let base = Integer::from(256u32);
        Ok(bytes.iter().fold(Integer::default(), |sum, &byte| sum * &base + Integer::from(byte)))
    }

    /// Reads a run of fields that fill `N` bytes. The first is at `site`, and the others follow.
    #[inline(always)]
    pub fn byte_run<const N: usize>(
        &mut self,
        site: u32,
        lengths_bits: &[u8],
    ) -> Result<&'a [u8; N], Fault> {
        match self.reader.array() {
            Ok(bytes) => Ok(bytes),
            Err(_) => Err(self.short_run(site, lengths_bits)),
        }
    }

    /// Reads a run of fields that fill at most 64 bits, in the natural byte order of `order`.
    #[inline(always)]
    pub fn bit_run(
        &mut self,
        order: BitOrder,
        site: u32,
        lengths_bits: &[u8],
    ) -> Result<u64, Fault> {
        let length_bits = lengths_bits.iter().map(|&bits| usize::from(bits)).sum();
        let word = match order {
            BitOrder::MostSignificantBitFirst => self.uint_be(length_bits),
            BitOrder::LeastSignificantBitFirst => self.uint_lsb(length_bits),
        };
        word.map_err(|_| self.short_run(site, lengths_bits))
    }

    /// Blames the field at which the data ends.
    #[inline(always)]
    fn short_run(&mut self, site: u32, lengths_bits: &[u8]) -> Fault {
        let (passed, passed_bits) = fields_within(lengths_bits, self.remaining_bits());
        self.reader.position_bits += passed_bits;
        self.at(site + passed as u32);
        self.not_enough_data(lengths_bits.get(passed).map_or(0, |&bits| bits.into()))
    }

    /// Reads a zoned number of `N` bytes, unless they must be decoded first.
    #[inline(always)]
    pub fn zoned<T: Exact, const N: usize>(&mut self, format: &ZonedFormat) -> Option<T> {
        let value = format.parse_bytes::<T, N>(self.reader.clone().array().ok()?)?;
        self.reader.position_bits += N * 8;
        Some(value)
    }

    /// Reads `count` numbers of `N` bytes from a byte boundary, if they are all there.
    #[inline]
    pub fn numbers<T, const N: usize>(
        &mut self,
        count: usize,
        convert: impl Fn([u8; N]) -> T,
    ) -> Option<Vec<T>> {
        let bytes = self.data.get(self.position_bits / 8..self.limit_bits / 8)?;
        let chunks = bytes.as_chunks::<N>().0.get(..count).filter(|_| !self.is_explaining())?;
        self.reader.position_bits += count * N * 8;
        Some(chunks.iter().map(|chunk| convert(*chunk)).collect())
    }
}

/// How many of the first fields fit `available_bits`, and their length.
#[cold]
fn fields_within(lengths_bits: &[u8], available_bits: usize) -> (usize, usize) {
    let ends = lengths_bits.iter().scan(0, |end_bits, &bits| {
        *end_bits += usize::from(bits);
        Some(*end_bits)
    });
    (1..)
        .zip(ends)
        .take_while(|&(_, end_bits)| end_bits <= available_bits)
        .last()
        .unwrap_or_default()
}
