//! Typed expressions (section 18).
//!
//! The constructors of [`Expr`] fold constants and track the range of every integer, which lets
//! the printer use machine arithmetic wherever that is exact.

pub mod arithmetic;
pub mod call;
pub mod cast;
mod numeral;
pub mod operator;
pub mod range;
pub mod tree;
mod value;

pub use cast::cast;
pub use tree::{Expr, OperandId};
pub use value::Value;
