//! What only generated code and the generator call. Generated code knows this module as `rt`.

pub use alloc::vec::Vec;

pub use crate::fault::{Class, Detail, Fault, Reason};
pub use crate::owned::IntoOwned;
