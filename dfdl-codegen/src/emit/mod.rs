//! Writes the plan as Rust tokens.

pub(crate) mod boolean;
pub(crate) mod calendar;
mod defaults;
mod docs;
pub(crate) mod encoding;
pub(crate) mod escape;
mod facet;
pub(crate) mod infoset;
pub(crate) mod layer;
pub(crate) mod literal;
pub(crate) mod number;
pub(crate) mod types;
#[cfg(test)]
mod types_tests;
pub(crate) mod validate;
mod variants;
