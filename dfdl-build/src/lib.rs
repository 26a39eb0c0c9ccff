//! Compiles DFDL schemas to Rust from a build script.
//!
//! ```no_run
//! // build.rs
//! fn main() -> Result<(), dfdl_build::Error> {
//!     dfdl_build::compile("schemas/header.dfdl.xsd")
//! }
//! ```
//!
//! The crate then depends on dfdl-runtime, and includes the code with
//! `mod header { dfdl_runtime::include_schema!("header"); }`. [`Config`] has the options.

#![warn(missing_docs)]
#![allow(clippy::needless_doctest_main, reason = "the example is a whole build script")]

mod config;
pub mod copybook;
mod error;
mod output;

use std::path::Path;

pub use config::Config;
pub use dfdl_codegen::{
    Dialect, EmptyElementParsePolicy, InvalidRestrictionPolicy, ParseUnparsePolicy, Report,
    Tunables, UnqualifiedPathStepPolicy,
};
pub use error::Error;

/// Compiles the first global element of a schema, with the default [`Config`].
///
/// # Errors
///
/// As [`Config::compile`].
pub fn compile(schema: impl AsRef<Path>) -> Result<(), Error> {
    Config::new().compile(schema)
}
