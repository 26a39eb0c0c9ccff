//! Base-2 integers and decimals of any length (section 13.7.1.1).

use core::fmt;

use num_bigint::{BigInt, Sign};

use super::convert::{Exact, negative_unsigned};
use super::{Decimal, Integer, MAX_DIGITS, too_many_digits};
use crate::error::fault::{Detail, Fault, fault};
use crate::value::ByteBuf;

/// A little more than the bits of a number of [`MAX_DIGITS`].
const MAX_BITS: u64 = MAX_DIGITS as u64 * 10 / 3;

/// Bounds what a computed length can make the unparser allocate for one number.
const MAX_FIELD_BYTES: usize = 1 << 20;

/// The bytes that hold a field of `length_bits`.
pub(super) fn field_bytes(length_bits: usize) -> Result<usize, Fault> {
    Some(length_bits.div_ceil(8)).filter(|&bytes| bytes <= MAX_FIELD_BYTES).ok_or_else(|| {
        fault!(Limit, "a binary number exceeds the limit of {} bytes", MAX_FIELD_BYTES)
    })
}

#[cold]
pub(super) fn too_long(value: &dyn fmt::Display) -> Fault {
    fault!(Processing, "{} does not fit the length of the element", Detail::display(value))
}

/// Removes the virtual point. Even zeros beyond it are excess precision (section 13.7).
pub(super) fn unscaled(value: &Decimal, scale: i16) -> Result<Integer, Fault> {
    value.unscaled_at(scale).filter(|_| value.scale() <= scale.max(0)).ok_or_else(|| {
        fault!(
            Processing,
            "{} has more precision than dfdl:binaryDecimalVirtualPoint allows",
            Detail::display(&format_args!("{value:?}"))
        )
    })
}

fn check_length(length_bits: usize) -> Result<(), Fault> {
    match length_bits {
        0 => Err(fault!(Processing, "a binary number cannot have a length of 0 bits")),
        _ => Ok(()),
    }
}

/// The base-2 representation of `xs:integer`, `xs:nonNegativeInteger` or `xs:decimal`.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct BinaryFormat {
    /// Whether it is two's complement.
    pub signed: bool,
    /// `dfdl:binaryDecimalVirtualPoint`.
    pub scale: i16,
}

impl BinaryFormat {
    /// Reads big-endian `bytes`, in which all but the last `length_bits` are zero.
    #[inline]
    pub fn parse<T: Exact>(&self, bytes: &[u8], length_bits: usize) -> Result<T, Fault> {
        let unscaled = if (1..128).contains(&length_bits) {
            let bits = bytes.iter().fold(0i128, |bits, &byte| bits << 8 | i128::from(byte));
            let spare = 128 - length_bits;
            Integer::new(if self.signed && length_bits > 1 { bits << spare >> spare } else { bits })
        } else {
            self.read_long(bytes, length_bits)?
        };
        T::from_decimal(Decimal::from_parts(unscaled, self.scale))
    }

    /// Appends `value` as the bytes that hold `length_bits`, or else as the fewest bytes.
    #[inline]
    pub fn unparse<T: Exact>(
        &self,
        value: &T,
        length_bits: Option<usize>,
        out: &mut ByteBuf,
    ) -> Result<(), Fault> {
        self.write(&value.to_decimal(), length_bits, out)
    }

    fn read_long(&self, bytes: &[u8], length_bits: usize) -> Result<Integer, Fault> {
        check_length(length_bits)?;
        let mut value = BigInt::from_bytes_be(Sign::Plus, bytes);
        if self.signed && value.bit(length_bits as u64 - 1) {
            value -= BigInt::from(1) << length_bits;
        }
        if value.bits() > MAX_BITS {
            return Err(too_many_digits());
        }
        Ok(Integer::from_big(value))
    }

    fn write(
        &self,
        value: &Decimal,
        length_bits: Option<usize>,
        out: &mut ByteBuf,
    ) -> Result<(), Fault> {
        let negative = value.is_negative();
        if negative && !self.signed {
            return Err(negative_unsigned(value));
        }
        let unscaled = unscaled(value, self.scale)?;
        // Two's complement reaches one further below zero than above it.
        let needed_bits = (&unscaled + &Integer::new(negative.into())).magnitude_bits() as usize
            + usize::from(self.signed);
        let length_bits = length_bits.unwrap_or(needed_bits.max(1).next_multiple_of(8));
        check_length(length_bits)?;
        // One bit alone has no room for a sign, and is 0 or 1.
        if needed_bits > length_bits && (needed_bits, length_bits, negative) != (2, 1, false) {
            return Err(too_long(value));
        }
        let (small, big);
        let bytes: &[u8] = if let Some(unscaled) = unscaled.to_i128() {
            small = unscaled.to_be_bytes();
            &small
        } else {
            big = unscaled.to_big().to_signed_bytes_be();
            &big
        };
        let (start, length_bytes) = (out.len(), field_bytes(length_bits)?);
        let kept = bytes.len().min(length_bytes);
        out.resize(start + length_bytes - kept, if negative { 0xFF } else { 0 });
        out.extend_from_slice(&bytes[bytes.len() - kept..]);
        out[start] &= 0xFF >> (length_bytes * 8 - length_bits);
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use alloc::vec::Vec;

    use proptest::prelude::*;

    use super::*;
    use crate::number::seeded;

    const SIGNED: BinaryFormat = BinaryFormat { signed: true, scale: 0 };

    fn bytes(format: BinaryFormat, value: &str, length_bits: Option<usize>) -> Option<Vec<u8>> {
        let mut out = ByteBuf::new();
        format.unparse(&value.parse::<Decimal>().unwrap(), length_bits, &mut out).ok()?;
        Some(out.to_vec())
    }

    #[test]
    fn takes_the_fewest_bytes() {
        assert_eq!(bytes(SIGNED, "-128", None).unwrap(), [0x80]);
        assert_eq!(bytes(SIGNED, "128", None).unwrap(), [0x00, 0x80]);
        assert_eq!(bytes(BinaryFormat { signed: false, scale: 0 }, "0", None).unwrap(), [0]);
    }

    #[test]
    fn refuses_to_lose_anything() {
        assert_eq!(bytes(SIGNED, "-8", Some(4)).unwrap(), [0x08]);
        assert_eq!(bytes(SIGNED, "8", Some(4)), None);
        assert_eq!(bytes(SIGNED, "1.0", None), None);
        assert_eq!(bytes(SIGNED, "1", Some(usize::MAX)), None);
        let hundreds = BinaryFormat { signed: false, scale: -2 };
        assert_eq!(bytes(hundreds, "300", None).unwrap(), [3]);
        assert_eq!([bytes(hundreds, "310", None), bytes(hundreds, "-300", None)], [None, None]);
    }

    proptest! {
        #![proptest_config(seeded())]

        #[test]
        fn any_bits_round_trip(
            mut data in prop::collection::vec(any::<u8>(), 1..24), spare in 0..8usize, signed: bool,
        ) {
            data[0] &= 0xFF >> spare;
            let (format, length_bits) = (BinaryFormat { signed, scale: 2 }, data.len() * 8 - spare);
            let value: Decimal = format.parse(&data, length_bits).unwrap();
            let mut out = ByteBuf::new();
            format.unparse(&value, Some(length_bits), &mut out).unwrap();
            prop_assert_eq!(&out[..], &data[..]);
        }
    }
}
