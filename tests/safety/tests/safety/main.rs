//! Tests of what docs/limits.md promises.

// For the deepest schema.
#![recursion_limit = "512"]

mod cap;
mod files;
mod parsing;
mod random;
mod schemas;
mod unparsing;

use dfdl_runtime::{Error, ErrorKind};

/// Checks that a limit was exceeded, and that the error names it.
#[track_caller]
fn assert_exceeds<T>(outcome: Result<T, Error>, limit: &str) {
    let error = outcome.err().expect("no limit is exceeded");
    assert!(error.kind() == ErrorKind::Limit && error.message().contains(limit), "{error}");
}
