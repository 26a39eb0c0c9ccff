//! Compiles DFDL 1.0 schemas to Rust source.

#![warn(missing_docs)]

mod analyse;
mod diagnostic;
mod dialect;
mod emit;
mod expr;
mod features;
mod generate;
mod load;
mod lower;
mod names;
mod options;
mod plan;
mod property;
mod regex;
mod schema;
mod shape;
mod simple_types;
mod tunables;

pub use diagnostic::{Error, Report};
pub use dialect::Dialect;
pub use generate::{Generated, GeneratedRoot, generate, generate_from_text};
pub use options::{Options, UserFunction, UserLayer};
pub use property::{EmptyElementParsePolicy, ParseUnparsePolicy};
#[doc(hidden)]
pub use simple_types::SimpleTypes;
pub use tunables::{InvalidRestrictionPolicy, Tunables, UnqualifiedPathStepPolicy};
