//! Binary numbers as fields of the data stream, in a byte order and of a given length.

use super::convert::{Exact, Word};
use super::packed::PackedFormat;
use super::{BinaryFormat, ibm390};
use crate::bits::{ByteOrder, Reader, Writer};
use crate::error::fault::{Detail, Fault, fault};
use crate::value::ByteBuf;

/// A length that is beyond the address space is beyond the data and every limit too.
#[inline(always)]
fn narrow(length_bits: u64) -> usize {
    usize::try_from(length_bits).unwrap_or(usize::MAX)
}

impl BinaryFormat {
    /// The value of a field that was read as an integer.
    #[inline(always)]
    fn read_bits(&self, bits: u64, length_bits: usize) -> Option<Word> {
        let negative = self.signed && length_bits > 1 && bits >> (length_bits - 1) == 1;
        let magnitude =
            if negative { bits.wrapping_neg() & u64::MAX >> (64 - length_bits) } else { bits };
        Some(Word { negative, magnitude, scale: self.scale })
    }

    /// A field to be written as an integer, if the value fits it.
    #[inline(always)]
    fn write_bits(&self, word: Word, length_bits: usize) -> Option<u64> {
        let (magnitude, mask) = (word.magnitude_at(self.scale)?, u64::MAX >> (64 - length_bits));
        // Two's complement reaches one further below zero than above it.
        match (word.negative, self.signed) {
            (false, signed) => (magnitude <= mask >> u32::from(signed)).then_some(magnitude),
            (true, true) => (magnitude <= mask / 2 + 1).then_some(magnitude.wrapping_neg() & mask),
            (true, false) => None,
        }
    }
}

macro_rules! fields {
    ($($format:ty),*) => {$(
        impl $format {
            /// Reads a field of `length_bits`.
            #[cfg_attr(not(debug_assertions), inline(always))]
            pub fn parse_from<T: Exact>(
                &self,
                length_bits: u64,
                order: ByteOrder,
                reader: &mut Reader<'_>,
            ) -> Result<T, Fault> {
                let length_bits = narrow(length_bits);
                if (1..=64).contains(&length_bits) {
                    let bits = reader.uint(length_bits, order)?;
                    return match self.read_bits(bits, length_bits).and_then(T::from_word) {
                        Some(value) => Ok(value),
                        None => self.parse_bits(bits, length_bits),
                    };
                }
                self.parse(&reader.number_bytes(length_bits, order)?, length_bits)
            }

            #[inline(never)]
            fn parse_bits<T: Exact>(&self, bits: u64, length_bits: usize) -> Result<T, Fault> {
                self.parse(&bits.to_be_bytes()[8 - length_bits.div_ceil(8)..], length_bits)
            }

            /// Writes a field of `length_bits`.
            #[cfg_attr(not(debug_assertions), inline(always))]
            pub fn unparse_to<T: Exact>(
                &self,
                value: &T,
                length_bits: u64,
                order: ByteOrder,
                writer: &mut Writer<'_>,
            ) -> Result<(), Fault> {
                let length_bits = narrow(length_bits);
                if (1..=64).contains(&length_bits)
                    && let Some(word) = value.to_word()
                    && let Some(bits) = self.write_bits(word, length_bits)
                {
                    return writer.uint(bits, length_bits, order);
                }
                self.unparse_bytes(value, length_bits, order, writer)
            }

            #[inline(never)]
            fn unparse_bytes<T: Exact>(
                &self,
                value: &T,
                length_bits: usize,
                order: ByteOrder,
                writer: &mut Writer<'_>,
            ) -> Result<(), Fault> {
                let mut bytes = ByteBuf::new();
                self.unparse(value, Some(length_bits), &mut bytes)?;
                writer.number_bytes(&bytes, length_bits, order)
            }

            /// The bits in the fewest bytes that hold `value`.
            pub fn minimal_length_bits<T: Exact>(&self, value: &T) -> Result<u64, Fault> {
                let mut bytes = ByteBuf::new();
                self.unparse(value, None, &mut bytes)?;
                Ok(bytes.len() as u64 * 8)
            }
        }
    )*};
}

fields!(BinaryFormat, PackedFormat);

/// Checks the computed length of a two's complement number that must have a bit beside its sign.
#[inline]
pub fn signed_length_bits(length_bits: u64) -> Result<u64, Fault> {
    match length_bits {
        ..2 => Err(fault!(
            Processing,
            "a signed binary number needs at least 2 bits, not {}",
            length_bits
        )),
        _ => Ok(length_bits),
    }
}

/// Checks the computed length of a float against the width of its type (section 13.8).
#[inline]
pub fn float_length_bits(length_bits: u64, width_bits: usize) -> Result<usize, Fault> {
    if length_bits != width_bits as u64 {
        return Err(fault!(
            Schema,
            "the length of this binary floating-point number must be {} bits, not {}",
            Detail::Pair(width_bits as u64, length_bits)
        ));
    }
    Ok(width_bits)
}

/// A computed `dfdl:binaryFloatRep`.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum FloatRep {
    /// IEEE 754.
    Ieee,
    /// IBM System/390 hexadecimal.
    Ibm390Hex,
}

macro_rules! conversions {
    ($($float:ty, $bits:ty: $read:ident $to:ident, $write:ident $from:ident;)*) => {$(
        /// The value of `bits`.
        #[inline]
        pub fn $read(self, bits: $bits) -> Result<$float, Fault> {
            match self {
                Self::Ieee => Ok(<$float>::from_bits(bits)),
                Self::Ibm390Hex => ibm390::$to(bits),
            }
        }

        /// The bits of `value`.
        #[inline]
        pub fn $write(self, value: &$float) -> Result<$bits, Fault> {
            match self {
                Self::Ieee => Ok(value.to_bits()),
                Self::Ibm390Hex => ibm390::$from(*value),
            }
        }
    )*};
}

impl FloatRep {
    /// Reads the value of the property.
    #[inline]
    pub fn parse(text: &str) -> Result<Self, Fault> {
        match text {
            "ieee" => Ok(Self::Ieee),
            "ibm390Hex" => Ok(Self::Ibm390Hex),
            _ => Err(fault!(
                Schema,
                "dfdl:binaryFloatRep must be 'ieee' or 'ibm390Hex', not '{}'",
                text
            )),
        }
    }

    conversions! {
        f32, u32: decode_f32 to_f32, encode_f32 from_f32;
        f64, u64: decode_f64 to_f64, encode_f64 from_f64;
    }
}
