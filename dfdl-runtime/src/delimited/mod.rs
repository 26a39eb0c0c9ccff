//! Delimiters, and the content that they end (sections 12.2, 12.3.2 and 13.2.1).

mod byte_set;
mod delimiter;
mod escape;
mod padding;
mod scan;
mod scope;
pub mod separator;
mod short;
mod shortcuts;
#[cfg(test)]
mod tests;

pub use delimiter::{Delimiter, Starts};
pub use escape::{
    EscapeCharacterPolicy, EscapeKind, EscapeScheme, GenerateEscapeBlock, escape, write_escaped,
};
pub use padding::Padding;
pub use scan::{scan_bytes_bits, scan_text};
pub use scope::Scope;
