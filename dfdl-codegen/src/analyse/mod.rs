//! The Analyse stage: what is known of positions and sizes before any data is seen.

mod alignment;
mod guards;
mod last_array;
mod run;
mod waits;

pub use alignment::find_alignments;
pub use guards::find_guards;
pub use last_array::find_last_arrays;
pub use run::{Field, FieldKind, Run, run_at};
pub use waits::find_waits;
