//! Comma-separated values (RFC 4180) with a header line.
//!
//! ```
//! use dfdl_runtime::{Parse, Unparse};
//! use example_csv::Table;
//!
//! let mut table = Table::parse(b"part,size\r\nbolt,M6\r\n")?;
//! table.records[0].fields[1] = r#"1/4", long"#.into();
//! assert_eq!(table.to_bytes()?, b"part,size\r\nbolt,\"1/4\"\", long\"\r\n");
//! # Ok::<(), dfdl_runtime::Error>(())
//! ```

mod csv {
    dfdl_runtime::include_schema!("csv");
}

pub use csv::*;
