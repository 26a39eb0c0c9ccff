//! Writes the plan as Rust tokens.

pub(crate) mod encoding;
pub(crate) mod literal;
