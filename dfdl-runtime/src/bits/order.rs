//! The values of `dfdl:bitOrder` and `dfdl:byteOrder`.

use crate::error::fault::{Fault, fault};

/// Which bit of a byte comes first in the data stream.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash, Default)]
pub enum BitOrder {
    /// The bit worth 128 comes first.
    #[default]
    MostSignificantBitFirst,
    /// The bit worth 1 comes first.
    LeastSignificantBitFirst,
}

/// Which byte of a number comes first in the data stream.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash, Default)]
pub enum ByteOrder {
    /// The most significant byte comes first.
    #[default]
    BigEndian,
    /// The least significant byte comes first.
    LittleEndian,
}

/// The one combination of orders that section 11.3 forbids.
pub(super) fn big_endian_needs_most_significant_first() -> Fault {
    fault!(
        Schema,
        "dfdl:byteOrder 'bigEndian' cannot be used with dfdl:bitOrder 'leastSignificantBitFirst'"
    )
}

impl BitOrder {
    /// Takes the value `order`, which must not differ unless `position_bits` starts a byte.
    #[inline]
    pub(super) fn change(&mut self, order: Self, position_bits: usize) -> Result<(), Fault> {
        if *self != order && !position_bits.is_multiple_of(8) {
            return Err(fault!(
                Schema,
                "dfdl:bitOrder can change only on a byte boundary, not at bit {} of a byte",
                position_bits % 8 + 1
            ));
        }
        *self = order;
        Ok(())
    }
}
