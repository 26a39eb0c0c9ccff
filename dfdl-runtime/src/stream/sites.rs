//! What the generator has found out about the arrays that can be taken in batches.

use alloc::boxed::Box;
use core::any::Any;

/// A root that was generated with row arrays.
pub trait InParts {
    /// The site of the root.
    const SITE: u32;
    /// Those of its parser.
    const PARSED: &'static RowSites;
    /// Those of its unparser.
    const UNPARSED: &'static RowSites;
}

/// The row arrays of one direction, and the elements around them.
#[derive(Debug)]
pub struct RowSites {
    /// Sorted sites, each with the union of its flags.
    pub flags: &'static [(u32, u8)],
    /// A multiple of every alignment. Data is left out only in such steps.
    pub alignment_bytes: usize,
}

impl RowSites {
    /// A batch can end between its occurrences.
    pub const ARRAY: u8 = 1;
    /// A batch can end inside an occurrence.
    pub const OPEN: u8 = 2;
    /// An occurrence can be taken back, although it is no point of uncertainty.
    pub const DOUBTFUL: u8 = 4;
    /// An expression reads the item before the current one, or the last of all.
    pub const KEEPS_LAST: u8 = 8;
    /// The schema shows where an occurrence ends, even if that cannot be parsed.
    pub const ENDS: u8 = 16;
    /// The delimiter that shows it is used inside an occurrence too.
    pub const SHARES_END: u8 = 32;
    /// It ends where its parent does.
    pub const TAIL: u8 = 64;
    /// A later occurrence is parsed alike whatever its index.
    pub const ANY_INDEX: u8 = 128;

    pub(crate) fn has(&self, site: u32, flag: u8) -> bool {
        let found = self.flags.binary_search_by_key(&site, |entry| entry.0);
        found.is_ok_and(|index| self.flags[index].1 & flag != 0)
    }
}

/// What the rows so far have left behind for the next: variables, and perhaps the last row.
pub(crate) trait Carried: Any + Send {
    fn duplicate(&self) -> Box<dyn Carried>;
}

impl<T: Any + Send + Clone> Carried for T {
    fn duplicate(&self) -> Box<dyn Carried> {
        Box::new(self.clone())
    }
}

/// A list of such values, which are taken in the order in which they were put.
#[derive(Default)]
pub(crate) struct Baggage(alloc::vec::Vec<Box<dyn Carried>>);

impl Baggage {
    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    pub fn put(&mut self, value: impl Carried) {
        self.0.push(Box::new(value));
    }

    pub fn get<T: Any + Clone>(&self, index: usize) -> Option<T> {
        (&**self.0.get(index)? as &dyn Any).downcast_ref().cloned()
    }
}

impl Clone for Baggage {
    fn clone(&self) -> Self {
        Self(self.0.iter().map(|value| (**value).duplicate()).collect())
    }
}

impl core::fmt::Debug for Baggage {
    fn fmt(&self, f: &mut core::fmt::Formatter<'_>) -> core::fmt::Result {
        f.debug_struct("Baggage").finish_non_exhaustive()
    }
}
