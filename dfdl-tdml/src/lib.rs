//! Runs TDML test cases through Rust code generated from their schemas.
//!
//! TDML is the XML test format that DFDL implementations share. A [`Suite`] is one file of it.
//! [`Runner::run`] generates the code for each [`Case`], compiles it with rustc, and judges what
//! it does against the case's [`Expectation`].
//!
//! The generator runs in child processes too, so that nothing a schema does to it can end a run.
//! They are copies of the running executable, whose `main` must start with [`serve_generator`].

#![warn(missing_docs)]

mod case;
#[allow(missing_docs, reason = "only `__private` exports its items")]
mod compare;
mod config;
mod document;
mod embedded;
mod expectation;
mod failure;
#[allow(missing_docs, reason = "only `__private` exports its items")]
mod files;
#[allow(missing_docs, reason = "only `__private` exports its items")]
mod generator;
mod judge;
#[allow(missing_docs, reason = "only `__private` exports its items")]
mod probe;
mod runner;
mod suite;
#[allow(missing_docs, reason = "only `__private` exports its items")]
mod xml;

pub use case::{Case, parse_dialect};
pub use dfdl_codegen::Dialect;
pub use expectation::{Expectation, Verdict};
pub use failure::{Cause, Failure};
pub use generator::serve_generator;
pub use runner::Runner;
pub use suite::Suite;

/// For this project's comparison with Daffodil. It may change in any release.
#[doc(hidden)]
pub mod __private {
    pub use crate::compare::Comparison;
    pub use crate::files::Files;
    pub use crate::generator::Unit;
    pub use crate::probe::{Findings, Inputs, Probe, Reply, run_probes};
    pub use crate::xml::{Attribute, Node, XSD, decode, flag, line_at, parse, split};
}
