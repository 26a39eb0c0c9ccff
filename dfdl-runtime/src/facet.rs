//! The tests of facets that are not plain Rust operators.
//!
//! A value that has no order with a bound, such as NaN, is not within it.

use crate::DateTime;
use crate::lexical::Lexical;
use crate::value::TextBuf;

/// `xs:minInclusive`
#[inline]
pub fn at_least<T: PartialOrd>(value: &T, limit: &T) -> bool {
    value >= limit
}

/// `xs:minExclusive`
#[inline]
pub fn above<T: PartialOrd>(value: &T, limit: &T) -> bool {
    value > limit
}

/// `xs:maxInclusive`
#[inline]
pub fn at_most<T: PartialOrd>(value: &T, limit: &T) -> bool {
    value <= limit
}

/// `xs:maxExclusive`
#[inline]
pub fn below<T: PartialOrd>(value: &T, limit: &T) -> bool {
    value < limit
}

/// A calendar value that is ordered as in expressions: with no zone, it is in UTC.
#[derive(Debug, PartialEq)]
pub struct Instant(DateTime);

/// Lets a calendar value be compared with a bound, whether or not each has a zone.
pub fn instant<T: Copy + Into<DateTime>>(value: &T) -> Instant {
    Instant((*value).into())
}

impl PartialOrd for Instant {
    fn partial_cmp(&self, other: &Self) -> Option<core::cmp::Ordering> {
        Some(crate::expr::chronology(self.0, other.0))
    }
}

/// `xs:enumeration`, in which NaN equals itself.
pub fn is_among<T: PartialOrd>(value: &T, values: &[T]) -> bool {
    let is_nan = |value: &T| value.partial_cmp(value).is_none();
    values.contains(value) || (is_nan(value) && values.iter().any(is_nan))
}

/// The text that a pattern is matched with, for a value that is not a string.
pub fn lexical(value: &impl Lexical) -> TextBuf {
    let mut text = TextBuf::new();
    // Writing to memory cannot fail.
    let _ = value.write_lexical(&mut text);
    text
}
