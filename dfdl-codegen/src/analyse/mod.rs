//! The Analyse stage: what is known of positions and sizes before any data is seen.

mod alignment;
mod run;

pub use alignment::find_alignments;
pub use run::{Field, FieldKind, Run, run_at};
