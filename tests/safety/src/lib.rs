//! The parsers that the tests of limits try to defeat.

#![deny(warnings)]
#![recursion_limit = "512"]

/// Lengths, counts and patterns that data controls.
pub mod hostile {
    dfdl_runtime::include_schema!("hostile");
}

/// Choices that take exponential time to reject data.
pub mod backtracking {
    dfdl_runtime::include_schema!("backtracking");
}

/// Fewer of those choices, so that all their branches can be tried.
pub mod choices {
    dfdl_runtime::include_schema!("choices");
}

/// Arrays nested as deeply as a schema may nest them.
pub mod deepest {
    dfdl_runtime::include_schema!("deepest");
}

/// If text in this schema became code, the crate would not build, or a doctest would fail.
pub mod injection {
    dfdl_runtime::include_schema!("injection");
}
