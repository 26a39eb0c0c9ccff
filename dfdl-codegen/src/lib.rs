//! Compiles DFDL 1.0 schemas to Rust source.

#![warn(missing_docs)]

mod emit;
