//! The Lower stage: from components to a typed plan, with every static schema error found.

pub mod boolean;
pub mod calendar;
pub mod calendar_pattern;
mod context;
mod choice;
mod document;
mod element;
mod frame;
mod framing;
mod group;
mod hidden;
mod length;
mod nil;
mod path;
mod query;
mod representation;
mod simple;
mod statement;
mod text;
mod variable;
pub mod escape;
pub mod facet;
pub mod infoset;
pub mod layer;
pub mod number;

pub use context::{Computed, Lowering};
pub use choice::canonical_integer;
pub use document::lower;
pub(crate) use hidden::uses_nil_for_default;
