//! Reading and writing at any bit position.

mod characters;
mod order;
mod packed;
mod read_text;
mod reader;
#[cfg(test)]
mod tests;
mod word;
mod write_binary;
mod write_text;
mod writer;

pub(crate) use characters::Characters;
pub use order::{BitOrder, ByteOrder};
pub use reader::Reader;
pub(crate) use word::{is_ascii, load_short};
pub use writer::Writer;
