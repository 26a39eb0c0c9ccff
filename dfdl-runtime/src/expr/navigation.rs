//! The steps of a path that can fail, and what the parser keeps for paths to find.

use alloc::vec::Vec;

use crate::Nillable;
use crate::error::fault::{Class, Detail, Fault, Reason, fault};

static MISSING: Reason =
    Reason { class: Class::Schema, template: "the path '{}' leads to no element" };
static NILLED: Reason =
    Reason { class: Class::Processing, template: "the path '{}' leads to an element that is nil" };
static OUT_OF_RANGE: Reason = Reason {
    class: Class::Processing,
    template: "the path '{}' has an index that is out of range",
};

/// The element that `path` needs.
#[inline]
pub fn found<T>(element: Option<T>, path: &'static str) -> Result<T, Fault> {
    element.ok_or(Fault { reason: &MISSING, detail: Detail::Static(path) })
}

/// The value of a nillable element that `path` needs.
#[inline]
pub fn not_nil<'v, T>(element: &'v Nillable<T>, path: &'static str) -> Result<&'v T, Fault> {
    element.value().ok_or(Fault { reason: &NILLED, detail: Detail::Static(path) })
}

/// The index from 0 for a position from 1. No array reaches the index of a position below 1.
#[inline]
pub fn index(position: i64) -> usize {
    usize::try_from(position).unwrap_or(0).wrapping_sub(1)
}

/// The position from 1 for an index from 0.
#[inline]
pub fn position(index: usize) -> i64 {
    index as i64 + 1
}

/// Fails unless a predicate of `path` selects the occurrence being parsed.
#[inline]
pub fn require_current(index: usize, current: usize, path: &'static str) -> Result<(), Fault> {
    found((index == current).then_some(()), path)
}

/// The occurrence that `path` needs.
#[inline]
pub fn item<'v, T>(items: &'v [T], index: usize, path: &'static str) -> Result<&'v T, Fault> {
    // Appendix F classes these two apart.
    let reason = if items.is_empty() { &MISSING } else { &OUT_OF_RANGE };
    items.get(index).ok_or(Fault { reason, detail: Detail::Static(path) })
}

/// Likewise, where an index that is out of range is a Schema Definition Error.
#[inline]
pub fn fatal_item<'v, T>(items: &'v [T], index: usize, path: &'static str) -> Result<&'v T, Fault> {
    found(items.get(index), path)
}

/// The one answer among those of the routes of `path`.
pub fn only<T, const N: usize>(answers: [Option<T>; N], path: &'static str) -> Result<T, Fault> {
    let mut answers = answers.into_iter().flatten();
    match (answers.next(), answers.next()) {
        (first, None) => found(first, path),
        _ => Err(fault!(Schema, "the path '{}' leads to several elements", Detail::Static(path))),
    }
}

/// What `follow` gives, or `None` if it follows a path that leads to nothing.
#[inline]
pub fn reach<T>(outcome: Result<T, Fault>) -> Result<Option<T>, Fault> {
    match outcome {
        Ok(value) => Ok(Some(value)),
        Err(fault) if leads_nowhere(&fault) => Ok(None),
        Err(fault) => Err(fault),
    }
}

#[inline]
fn leads_nowhere(fault: &Fault) -> bool {
    [&MISSING, &NILLED, &OUT_OF_RANGE].into_iter().any(|it| core::ptr::eq(it, fault.reason))
}

/// The length that `path` needs, which is known only once its element has been parsed.
#[inline]
pub fn measured(length: Option<u64>, path: &'static str) -> Result<u64, Fault> {
    length
        .ok_or_else(|| fault!(Schema, "the length of '{}' is not known yet", Detail::Static(path)))
}

/// A length in bytes, for `dfdl:valueLength` and `dfdl:contentLength`. Part of one counts.
#[inline]
pub fn in_bytes(length_bits: u64) -> u64 {
    length_bits.div_ceil(8)
}

const INLINE_ENTRIES: usize = 4;

/// Something kept for each occurrence of an array. Short arrays need no allocation.
#[derive(Debug, Clone)]
pub struct Trail<T> {
    first: [Option<T>; INLINE_ENTRIES],
    rest: Vec<Option<T>>,
}

impl<T> Default for Trail<T> {
    #[inline]
    fn default() -> Self {
        Self { first: [const { None }; INLINE_ENTRIES], rest: Vec::new() }
    }
}

impl<T> Trail<T> {
    /// Keeps `entry` for the occurrence at `index`, in place of that of any failed attempt.
    #[inline]
    pub fn put(&mut self, index: usize, entry: T) {
        match index.checked_sub(INLINE_ENTRIES) {
            None => self.first[index] = Some(entry),
            Some(index) => {
                self.rest.resize_with(index, || None);
                self.rest.push(Some(entry));
            }
        }
    }

    /// The entry for the occurrence at `index`.
    #[inline]
    pub fn get(&self, index: usize) -> Option<&T> {
        match index.checked_sub(INLINE_ENTRIES) {
            None => self.first[index].as_ref(),
            Some(index) => self.rest.get(index)?.as_ref(),
        }
    }
}
