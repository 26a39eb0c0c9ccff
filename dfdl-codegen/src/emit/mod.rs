//! Writes the plan as Rust tokens.

mod block;
pub(crate) mod boolean;
pub(crate) mod calendar;
mod defaults;
mod docs;
pub(crate) mod encoding;
pub(crate) mod escape;
mod facet;
mod function;
pub(crate) mod infoset;
pub(crate) mod layer;
pub(crate) mod literal;
pub(crate) mod module;
pub(crate) mod number;
mod parse;
pub(crate) mod print;
mod shared;
mod sites;
mod stream;
mod tidy;
pub(crate) mod types;
#[cfg(test)]
mod types_tests;
mod unparse;
pub(crate) mod validate;
mod variants;
