//! What the corpus runner shares with the comparison with Daffodil.

pub mod corpus;

use std::error::Error;
use std::io;
use std::path::Path;

pub type Result<T> = std::result::Result<T, Box<dyn Error + Send + Sync>>;

/// Makes the error for a file that cannot be used.
pub fn at(path: &Path) -> impl Fn(io::Error) -> Box<dyn Error + Send + Sync> {
    move |error| format!("{}: {error}", path.display()).into()
}
