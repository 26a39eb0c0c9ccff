//! What validation checks of simple values (section 9.6).

use std::collections::HashMap;

use super::Rule;
use crate::front::shape::{ShapeId, SlotId, ValueType};

/// The rules for the visible simple elements of a schema.
#[derive(Default)]
pub struct Validation {
    pub types: Vec<CheckedType>,
    /// The index in `types` for each element.
    pub elements: HashMap<(ShapeId, SlotId), usize>,
}

/// A simple type, or an element that adds a fixed value to its type.
pub struct CheckedType {
    pub name: String,
    pub value: ValueType,
    pub rules: Vec<Rule>,
}
