//! Fixed-length EBCDIC records. [`Ledger`] is a whole file, and [`Account`] is one record.
//!
//! ```
//! use dfdl_runtime::{Decimal, Parse, Unparse};
//! use example_cobol::Account;
//!
//! let account = Account { balance: Decimal::new(-1250, 2), ..Account::default() };
//! let record = account.to_bytes()?;
//! assert_eq!(record[43..49], [0x00, 0x00, 0x00, 0x01, 0x25, 0x0D]);
//! assert_eq!(Account::parse(&record)?, account);
//! # Ok::<(), dfdl_runtime::Error>(())
//! ```

mod ledger {
    dfdl_runtime::include_schema!("ledger");
}

pub use ledger::*;
