//! The application header of MIL-STD-2045-47001D. It needs an allocator, but not `std`.
//!
//! ```
//! use dfdl_runtime::{Parse, Unparse};
//! use example_mil_std_2045::{Header, TABLE_B_I};
//!
//! let mut header = Header::parse(&TABLE_B_I)?;
//! assert_eq!(header.recipients[0].urn, Some(3));
//! header.originator = None;
//! assert_eq!(header.to_bytes()?.len(), 16);
//! # Ok::<(), dfdl_runtime::Error>(())
//! ```

#![no_std]

mod header {
    dfdl_runtime::include_schema!("header");
}

pub use header::*;

/// The header that the standard works through in its Table B-I.
///
/// These are the octets as printed, but the table has two slips. It gives the day as 14 and encodes
/// 28. It also skips a bit before the operator reply request, and so prints a 25th octet, of zeros,
/// that is no part of the header.
pub const TABLE_B_I: [u8; 24] = [
    0xE3, 0x67, 0x00, 0x80, 0x55, 0x67, 0x92, 0x1A, 0xFC, 0x77, 0x00, 0x00, 0x00, 0x80, 0xF8, 0x63,
    0x44, 0x48, 0x10, 0xFE, 0xB6, 0x9B, 0x01, 0x00,
];
