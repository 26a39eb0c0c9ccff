//! Booleans with a text representation (section 13.9).

use super::Computed;

#[derive(Debug, Clone)]
pub struct TextBoolean {
    pub true_reps: Computed<Reps>,
    pub false_reps: Computed<Reps>,
    pub ignore_case: bool,
    /// Whether every representation must be as long as the others.
    pub same_length: bool,
}

/// A list of representations, which is not empty.
#[derive(Debug, Clone)]
pub struct Reps {
    /// The list as written, entities and all.
    pub source: String,
    pub texts: Vec<String>,
}
