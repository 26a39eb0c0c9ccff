//! The column that each element has in a table.

use std::collections::{HashMap, HashSet};

use crate::front::shape::{ShapeId, SlotId};

/// What the Rust types of elements do not tell about their columns.
#[derive(Default)]
pub struct Columns {
    pub digits: HashMap<(ShapeId, SlotId), Column>,
    /// The arrays of which only the data says how many items they have, and that can be long.
    pub endless: HashSet<(ShapeId, SlotId)>,
}

/// The digits of a number or a time.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Column {
    /// A number of at most so many digits, of which so many follow the point.
    Decimal { digits: u8, scale: u8 },
    /// A time, or a date and a time.
    Instant { has_nanoseconds: bool, has_zone: bool },
}
