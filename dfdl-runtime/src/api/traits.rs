//! The traits that the type of a root element implements.

use alloc::vec::Vec;

use crate::api::options::DEFAULT_OPTIONS;
use crate::error::fault::Fault;
use crate::error::site::SchemaInfo;
use crate::parser::{self, Extent, Parser};
use crate::unparser::{self, Unparser};
use crate::{Error, Options};

/// A value that has been parsed.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Parsed<T> {
    /// The value.
    pub value: T,
    /// How much of the input it took.
    pub length_bits: u64,
    /// The asserts with `failureType="recoverableError"` that failed.
    pub recoverable_errors: Vec<Error>,
}

/// Reads a value from data, which it may borrow.
pub trait Parse<'a>: Sized {
    #[doc(hidden)]
    const SCHEMA: &'static SchemaInfo;

    #[doc(hidden)]
    fn parse_document(p: &mut Parser<'a>, options: &Options) -> Result<Self, Fault>;

    /// Parses all of `input`, apart from the unused bits of its last byte.
    ///
    /// # Errors
    ///
    /// If the data does not fit the schema, exceeds a limit, or goes on after the value.
    #[inline]
    fn parse(input: &'a [u8]) -> Result<Self, Error> {
        parser::run_plain(input, Extent::Whole, |value, _| value)
    }

    /// Parses a value from the start of `input`, and gives the whole bytes after it.
    ///
    /// # Errors
    ///
    /// If the data does not fit the schema, or exceeds a limit.
    #[inline]
    fn parse_prefix(input: &'a [u8]) -> Result<(Self, &'a [u8]), Error> {
        parser::run_plain(input, Extent::Prefix, |value, length_bits| {
            (value, &input[length_bits.div_ceil(8)..])
        })
    }

    /// Like [`parse`](Self::parse), with options. With [`Options::length_bits`], every bit counts.
    ///
    /// # Errors
    ///
    /// As [`parse`](Self::parse), and if a variable is unknown or has a value of the wrong type.
    fn parse_with(input: &'a [u8], options: &Options) -> Result<Parsed<Self>, Error> {
        parser::run(input, options, Extent::Whole, parsed)
    }

    /// Like [`parse_prefix`](Self::parse_prefix), with options.
    ///
    /// # Errors
    ///
    /// As [`parse_with`](Self::parse_with), but left-over data is no error.
    fn parse_prefix_with(input: &'a [u8], options: &Options) -> Result<Parsed<Self>, Error> {
        parser::run(input, options, Extent::Prefix, parsed)
    }
}

fn parsed<T>(value: T, length_bits: usize, recoverable_errors: Vec<Error>) -> Parsed<T> {
    Parsed { value, length_bits: length_bits as u64, recoverable_errors }
}

/// Writes a value as data. Calculated elements are computed afresh.
pub trait Unparse {
    #[doc(hidden)]
    fn schema(&self) -> &'static SchemaInfo;

    #[doc(hidden)]
    fn unparse_document(&self, u: &mut Unparser<'_>, options: &Options) -> Result<(), Fault>;

    /// The data for this value. The unused bits of its last byte are zero.
    ///
    /// # Errors
    ///
    /// If the format cannot represent the value, or a limit is exceeded.
    fn to_bytes(&self) -> Result<Vec<u8>, Error> {
        let mut out = Vec::new();
        self.unparse(&mut out).map(|()| out)
    }

    /// Appends the data for this value to `out`.
    ///
    /// # Errors
    ///
    /// As [`to_bytes`](Self::to_bytes). `out` is then as it was.
    #[inline]
    fn unparse(&self, out: &mut Vec<u8>) -> Result<(), Error> {
        unparser::run(self, out, DEFAULT_OPTIONS).map(drop)
    }

    /// Like [`unparse`](Self::unparse), with options. Gives the length of the data in bits.
    ///
    /// # Errors
    ///
    /// As [`unparse`](Self::unparse), and if a variable is unknown or has a value of the wrong type.
    fn unparse_with(&self, out: &mut Vec<u8>, options: &Options) -> Result<u64, Error> {
        unparser::run(self, out, options)
    }
}

/// Includes the code that `dfdl_build` generated for a schema. The argument is the name of the
/// schema's file, up to its first dot: `mod header { dfdl_runtime::include_schema!("header"); }`.
#[macro_export]
macro_rules! include_schema {
    ($name:literal) => {
        ::core::include!(::core::concat!(::core::env!("OUT_DIR"), "/", $name, ".rs"));
    };
}
