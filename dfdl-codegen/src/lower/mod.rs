//! The Lower stage: from components to a typed plan, with every static schema error found.

mod context;

pub use context::{Computed, Lowering};
