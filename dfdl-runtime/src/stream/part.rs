//! Which part of a document a value holds.
//!
//! A batch is an ordinary value of the root's type. Its row arrays lack the items of earlier
//! batches, and whatever comes after its last row is blank.

use alloc::vec::Vec;

/// One step of the path from the root to a place between two rows.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Stop {
    pub(crate) site: u32,
    /// The occurrence, from 0, that the place is in; at the last step, the one that follows it.
    pub(crate) index: usize,
    /// The index of the first occurrence that a batch from this place on holds.
    pub(crate) first: usize,
}

/// Whether `path` leads to the element at the end of `outer`, or into it.
pub(crate) fn passes_through(path: &[Stop], outer: &[Stop]) -> bool {
    let Some((last, above)) = outer.split_last() else { return true };
    path.get(above.len()).is_some_and(|stop| stop.site == last.site)
        && above.iter().zip(path).all(|(a, b)| (a.site, a.index) == (b.site, b.index))
}

/// Whether two paths lead to the same array.
pub(crate) fn is_same_array(one: &[Stop], other: &[Stop]) -> bool {
    one.len() == other.len() && passes_through(one, other)
}

/// What is new in a batch. An empty path is the start or the end of the document.
#[derive(Debug, Clone, Default)]
pub struct Part {
    pub(crate) from: Vec<Stop>,
    pub(crate) to: Vec<Stop>,
}

impl Part {
    /// The most occurrences that an array had when the batch ended.
    pub fn most_items(&self) -> usize {
        self.to.iter().map(|stop| stop.index).max().unwrap_or(0)
    }

    /// The edges around the root.
    pub fn edges(&self) -> Edges<'_> {
        Edges { from: &self.from, to: &self.to }
    }
}

/// Where a batch starts and ends inside one element. By default it has all of the element.
#[derive(Debug, Clone, Copy, Default)]
pub struct Edges<'p> {
    from: &'p [Stop],
    to: &'p [Stop],
}

impl Edges<'_> {
    /// Whether the element starts in this batch.
    #[inline]
    pub fn starts(self) -> bool {
        self.from.is_empty()
    }

    /// Whether it ends in this batch.
    #[inline]
    pub fn ends(self) -> bool {
        self.to.is_empty()
    }

    /// Whether it does both.
    #[inline]
    pub fn is_whole(self) -> bool {
        self.from.len() | self.to.len() == 0
    }

    /// The index of the first occurrence that the value has of the child at `site`.
    pub fn first(self, site: u32) -> usize {
        self.from.first().filter(|stop| stop.site == site).map_or(0, |stop| stop.first)
    }

    /// Whether the occurrences of the child at `site` end in this batch.
    pub fn has_end_of(self, site: u32) -> bool {
        self.from.first().is_none_or(|stop| stop.site <= site)
            && self.to.first().is_none_or(|stop| site < stop.site)
    }

    /// The edges inside the child at `site`, for the occurrence at `offset` in the value. `None` if
    /// none of it is new. The sites of a type's elements are in schema order.
    #[inline]
    pub fn child(self, site: u32, offset: usize) -> Option<Self> {
        if self.is_whole() { Some(self) } else { self.child_at_edge(site, offset) }
    }

    fn child_at_edge(self, site: u32, offset: usize) -> Option<Self> {
        let place = (site, self.first(site) + offset);
        let from = match self.from.split_first() {
            Some((stop, _)) if place < (stop.site, stop.index) => return None,
            Some((stop, inner)) if place == (stop.site, stop.index) => inner,
            _ => &[],
        };
        let to = match self.to.split_first() {
            Some((stop, inner @ [_, ..])) if place == (stop.site, stop.index) => inner,
            Some((stop, _)) if place >= (stop.site, stop.index) => return None,
            _ => &[],
        };
        Some(Self { from, to })
    }

    /// The edges inside the element that some single ones, at `sites`, lead to.
    pub fn descendant(self, sites: &[u32]) -> Option<Self> {
        sites.iter().try_fold(self, |edges, &site| edges.child(site, 0))
    }
}
