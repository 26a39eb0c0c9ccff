//! Writes the plan as Rust tokens.

pub(crate) mod literal;
