//! The values of `dfdl:bitOrder` and `dfdl:byteOrder`.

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
