//! Writes the plan as Rust tokens.

mod defaults;
mod docs;
pub(crate) mod encoding;
pub(crate) mod literal;
pub(crate) mod types;
