//! Typed expressions (section 18).
//!
//! The constructors of [`Expr`] fold constants and track the range of every integer, which lets
//! the printer use machine arithmetic wherever that is exact.

pub mod arithmetic;
pub mod call;
pub mod cast;
mod code;
mod emit;
mod operand;
pub mod operator;
pub mod range;
pub mod tree;
mod value;

pub use cast::cast;
pub use emit::{emit, emit_argument, emit_str};
pub use operand::{Emit, OperandId};
pub use range::bare_literal;
pub use tree::Expr;
pub use value::Value;
