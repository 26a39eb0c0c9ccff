//! Reads the expression language (section 18).
//!
//! Text is parsed (`lexer`, `syntax`), then checked (`check`, `path`, `set`, `function`) into a typed
//! [`Expr`].

mod check;
mod function;
mod lexer;
#[cfg(test)]
pub mod mock;
mod path;
mod query;
mod set;
mod syntax;
#[cfg(test)]
mod tests;

pub use check::compile;
pub use query::{Answer, Axis, Context, Path, Query, Step};

use crate::expr::{Expr, OperandId, Value, arithmetic, call, cast, range, tree};
