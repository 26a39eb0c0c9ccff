//! Writes the plan as Rust tokens.

pub(crate) mod calendar;
mod defaults;
mod docs;
pub(crate) mod encoding;
pub(crate) mod escape;
pub(crate) mod layer;
pub(crate) mod literal;
pub(crate) mod types;
