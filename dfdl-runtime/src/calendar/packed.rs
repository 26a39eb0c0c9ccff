//! Calendars whose digits are a packed decimal (section 13.13).

use super::format::{CalendarFormat, CalendarItem};
use super::{CalendarNames, DateTime};
use crate::bits::{ByteOrder, Reader, Writer};
use crate::error::fault::{Fault, fault};
use crate::number::packed::{self, PackedKind};
use crate::value::{ByteBuf, TextBuf};

/// Drops leading zeros for as long as there are more than `count` digits.
fn shorten(digits: &str, count: usize) -> &str {
    let zeros = digits.bytes().take_while(|&digit| digit == b'0').count();
    &digits[zeros.min(digits.len().saturating_sub(count))..]
}

impl CalendarFormat {
    /// Reads a field of `length_bits`.
    pub fn read_packed(
        &self,
        kind: PackedKind,
        length_bits: u64,
        order: ByteOrder,
        r: &mut Reader<'_>,
    ) -> Result<DateTime, Fault> {
        let length_bits = length_bits.try_into().unwrap_or(usize::MAX);
        self.parse_packed(kind, &r.number_bytes(length_bits, order)?, length_bits)
    }

    /// Writes a field of `length_bits`.
    pub fn write_packed(
        &self,
        kind: PackedKind,
        value: &(impl Copy + Into<DateTime>),
        length_bits: u64,
        order: ByteOrder,
        w: &mut Writer<'_>,
    ) -> Result<(), Fault> {
        let length_bits = length_bits.try_into().unwrap_or(usize::MAX);
        let mut bytes = ByteBuf::new();
        self.unparse_packed(kind, (*value).into(), Some(length_bits), &mut bytes)?;
        w.number_bytes(&bytes, length_bits, order)
    }

    /// The length of the fewest whole bytes that hold every digit.
    pub fn packed_length_bits(
        &self,
        kind: PackedKind,
        value: &(impl Copy + Into<DateTime>),
    ) -> Result<u64, Fault> {
        let signs = usize::from(matches!(kind, PackedKind::Packed(_)));
        let nibbles = self.text(value, &CalendarNames::ENGLISH)?.len() + signs;
        Ok(nibbles.div_ceil(2) as u64 * 8)
    }

    /// Reads the last `length_bits` of `bytes`.
    pub fn parse_packed(
        &self,
        kind: PackedKind,
        bytes: &[u8],
        length_bits: usize,
    ) -> Result<DateTime, Fault> {
        if !length_bits.is_multiple_of(4) {
            return Err(fault!(Processing, "{} bits are not whole packed digits", length_bits));
        }
        let mut digits = TextBuf::new();
        let negative = if kind == PackedKind::Ibm4690 && !length_bits.is_multiple_of(8) {
            // The nibble that is not part of the field must look like this kind's padding.
            let mut padded = ByteBuf::new();
            padded.extend_from_slice(bytes);
            padded.iter_mut().take(1).for_each(|byte| *byte |= 0xF0);
            packed::digits(kind, &padded, &mut digits)?
        } else {
            packed::digits(kind, bytes, &mut digits)?
        };
        if negative {
            return Err(fault!(Processing, "the packed date or time -{} is negative", &*digits));
        }
        // Zeros beyond those of the pattern only fill the field.
        let width = |item: &CalendarItem| match item {
            CalendarItem::Literal(text) => text.len(),
            CalendarItem::Field(_, count) => usize::from(*count),
        };
        self.parse(shorten(&digits, self.items.iter().map(width).sum()), &CalendarNames::ENGLISH)
    }

    /// Appends the bytes that hold `length_bits`, or else the fewest that hold every digit.
    pub fn unparse_packed(
        &self,
        kind: PackedKind,
        value: DateTime,
        length_bits: Option<usize>,
        out: &mut ByteBuf,
    ) -> Result<(), Fault> {
        let mut digits = TextBuf::new();
        self.unparse(value, &CalendarNames::ENGLISH, &mut digits)?;
        let signs = usize::from(matches!(kind, PackedKind::Packed(_)));
        let room = length_bits.map_or(usize::MAX, |bits| (bits / 4).saturating_sub(signs));
        packed::from_digits(kind, shorten(&digits, room), length_bits, out)
    }
}
