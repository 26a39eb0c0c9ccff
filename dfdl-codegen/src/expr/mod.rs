//! The expression language (section 18).
//!
//! Text is parsed (`lexer`, `syntax`), then checked (`check`, `path`, `set`, `function`) into a typed
//! [`Expr`]. Its constructors (`tree`, `arithmetic`, `cast`, `call`) fold constants and track the
//! range of every integer, which lets `emit` use machine arithmetic wherever that is exact.

mod arithmetic;
mod call;
mod cast;
mod check;
mod code;
mod emit;
mod function;
mod lexer;
#[cfg(test)]
pub mod mock;
mod path;
mod query;
mod range;
mod set;
mod syntax;
#[cfg(test)]
mod tests;
mod tree;
mod value;

pub use cast::cast;
pub use check::compile;
pub use emit::{emit, emit_argument, emit_str};
pub use query::{Answer, Axis, Context, Emit, OperandId, Path, Query, Step};
pub use range::bare_literal;
pub use tree::Expr;
pub use value::Value;
