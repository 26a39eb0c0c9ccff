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

/// The XML tree, for the TDML runner. It may change in any release.
#[doc(hidden)]
pub mod __private {
    pub use crate::front::load::{Attribute, Node, parse_leniently};
}
