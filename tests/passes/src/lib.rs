//! Pairs of parsers and unparsers that differ by one optimisation.

use std::fmt::Debug;

use dfdl_runtime::{Error, Parse, Unparse};

/// The code for one root, with and without one pass.
pub struct Case {
    pub schema: &'static str,
    pub root: &'static str,
    pub dialect: &'static str,
    pub pass: &'static str,
    pub with: fn(&[u8]) -> Outcome,
    pub without: fn(&[u8]) -> Outcome,
}

/// The value as text and what unparsing it gives, or else the message of the error in parsing.
pub type Outcome = Result<(String, Result<Vec<u8>, String>), String>;

fn outcome<T: Debug + Unparse>(parsed: Result<T, Error>) -> Outcome {
    let value = parsed.map_err(|error| error.to_string())?;
    Ok((format!("{value:?}"), value.to_bytes().map_err(|error| error.to_string())))
}

include!(concat!(env!("OUT_DIR"), "/cases.rs"));
