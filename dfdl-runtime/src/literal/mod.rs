//! DFDL string literals (section 6.3.1): their syntax, and how they are matched with data.

mod matching;
mod syntax;

pub use matching::*;
pub use syntax::*;
