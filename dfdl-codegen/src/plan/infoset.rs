//! How the elements of each type are written to an infoset and read from one.

use std::ops::Range;

use crate::front::shape::SlotId;

/// The rules for the content of one shape.
pub struct Table {
    /// Parallel to the slots.
    pub entries: Vec<Entry>,
    /// The slots of each visible sequence in which some elements may come out of order.
    pub floating_sequences: Vec<Range<usize>>,
    /// Parallel to the choices.
    pub selections: Vec<Selection>,
}

/// The rules for one element.
pub struct Entry {
    pub missing: Missing,
    /// How many occurrences are taken before the next element has its turn, if there is a limit.
    pub max_taken: Option<u64>,
    pub floats: bool,
    /// Whether an XML infoset holds the element's string as XML.
    pub is_xml: bool,
}

/// What stands for a required occurrence that an infoset lacks.
#[derive(Debug, Clone, PartialEq)]
pub enum Missing {
    Error,
    /// Nothing: too few occurrences are only invalid.
    Omitted,
    Calculated,
    Value(String),
    Nil,
    /// A complex element whose children can all be left out.
    Empty,
}

/// How the branch of a choice is found.
#[derive(Default)]
pub struct Selection {
    /// The elements that can come first, each with its branch. The first that matches wins.
    pub starts: Vec<(SlotId, usize)>,
    /// The branch to take if none does.
    pub fallback: Option<usize>,
}
