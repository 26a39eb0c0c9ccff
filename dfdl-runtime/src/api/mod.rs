//! What a program calls to parse and unparse: the traits of root types, and their options.

pub mod feature;
pub mod options;
pub mod traits;
