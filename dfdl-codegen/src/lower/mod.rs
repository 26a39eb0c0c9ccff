//! The Lower stage: from components to a typed plan, with every static schema error found.

pub mod boolean;
pub mod calendar;
pub mod calendar_pattern;
mod context;
pub mod escape;
pub mod facet;
pub mod infoset;
pub mod layer;
pub mod number;

pub use context::{Computed, Lowering};
