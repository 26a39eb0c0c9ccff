//! Compiles DFDL 1.0 schemas to Rust source.

#![warn(missing_docs)]

mod analyse;
mod diagnostic;
mod dialect;
mod emit;
mod expr;
mod features;
mod front;
mod generate;
mod names;
mod options;
mod plan;
mod primitive;
mod regex;
mod tunables;

pub use diagnostic::{Error, Report};
pub use dialect::Dialect;
pub use front::property::{EmptyElementParsePolicy, ParseUnparsePolicy};
#[doc(hidden)]
pub use front::simple_types::SimpleTypes;
pub use generate::{Generated, GeneratedRoot, generate, generate_from_text};
pub use options::{Options, UserFunction, UserLayer};
pub use tunables::{InvalidRestrictionPolicy, Tunables, UnqualifiedPathStepPolicy};
