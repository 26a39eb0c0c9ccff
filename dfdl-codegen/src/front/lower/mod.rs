//! The Lower stage: from components to a typed plan, with every static schema error found.

pub mod boolean;
pub mod calendar;
pub mod calendar_pattern;
mod choice;
mod context;
mod cycle;
mod discriminator;
mod document;
mod element;
pub mod escape;
pub mod facet;
mod former_layer;
mod frame;
mod framing;
mod group;
mod hidden;
pub mod infoset;
pub mod layer;
mod length;
mod nil;
pub mod number;
mod path;
mod query;
mod representation;
mod scanning;
mod separators;
mod simple;
mod statement;
#[cfg(test)]
mod tests;
mod text;
mod variable;

pub use choice::canonical_integer;
pub use context::{Computed, Lowering};
pub use document::lower;
pub(crate) use hidden::uses_nil_for_default;
