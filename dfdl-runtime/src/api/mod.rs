//! What a program calls to parse and unparse: the traits of root types, and their options.

#[cfg(feature = "bitvec")]
pub mod bit_slices;
pub mod feature;
pub mod options;
pub mod traits;
