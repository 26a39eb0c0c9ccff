//! The report of a weather station, which the tutorial builds up to.
//!
//! This crate's doctests are the Rust examples of the README and of `docs/`.

dfdl_runtime::include_schema!("report");

/// The batch file of the pages on streaming and on tables.
pub mod orders {
    dfdl_runtime::include_schema!("orders");
}

#[cfg(doctest)]
mod pages {
    macro_rules! pages {
        ($($name:ident $path:literal,)*) => {$(
            #[doc = include_str!(concat!("../../../", $path))]
            mod $name {}
        )*};
    }

    pages! {
        copybooks "docs/copybooks.md",
        errors "docs/errors.md",
        limits "docs/limits.md",
        options "docs/options.md",
        readme "README.md",
        streaming "docs/streaming.md",
        tables "docs/tables.md",
        tutorial "docs/tutorial.md",
        types "docs/types.md",
    }
}
