//! Reading and writing at any bit position.

mod order;

pub use order::{BitOrder, ByteOrder};
