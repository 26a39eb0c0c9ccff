//! Compiles DFDL 1.0 schemas to Rust source.

#![warn(missing_docs)]

mod analyse;
mod build;
mod diagnostic;
mod dialect;
mod expr;
mod features;
mod front;
mod generate;
mod names;
mod optimise;
mod options;
mod plan;
mod primitive;
mod print;
mod regex;
mod steps;
mod tunables;

pub use diagnostic::{Error, Report};
pub use dialect::Dialect;
#[doc(hidden)]
pub use front::SimpleTypes;
pub use front::{EmptyElementParsePolicy, ParseUnparsePolicy};
pub use generate::{Generated, GeneratedRoot, generate, generate_from_text};
#[doc(hidden)]
pub use optimise::Pass;
pub use options::{Options, UserFunction, UserLayer};
pub use tunables::{InvalidRestrictionPolicy, Tunables, UnqualifiedPathStepPolicy};

/// The XML tree, for the TDML runner. It may change in any release.
#[doc(hidden)]
pub mod __private {
    pub use crate::front::{Attribute, Node, parse_leniently};
}
