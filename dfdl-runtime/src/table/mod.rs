//! The items of an array as the rows of a table, in columns that are laid out as Arrow's are.

#[cfg(feature = "arrow")]
mod arrow;
mod cell;
mod column;
mod field;
mod rows;
mod select;
mod text;

#[cfg(feature = "arrow")]
pub use self::arrow::{TableReader, Tabular, arrow_schema, record_batch};
pub use self::cell::{Cell, Fields, Only};
pub use self::column::{Column, Misfit};
pub use self::field::{Described, Field, Kind, TimeUnit};
pub use self::rows::{Place, Table};
pub use self::select::{Layout, TableOptions};
pub use self::text::{check_csv, write_csv, write_csv_header, write_json_lines};
