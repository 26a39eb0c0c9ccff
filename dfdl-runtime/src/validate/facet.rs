//! The tests of facets that are not plain Rust operators.
//!
//! A value that has no order with a bound, such as NaN, is not within it.

use crate::DateTime;
use crate::value::TextBuf;
use crate::value::lexical::Lexical;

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

/// A calendar value as an instant. With no zone it is taken to be in UTC, as XPath's implicit zone
/// allows, so that it has an order with any other.
pub fn instant<T: Copy + Into<DateTime>>(value: &T) -> DateTime {
    let value: DateTime = (*value).into();
    value.with_offset_minutes(Some(value.offset_minutes().unwrap_or(0))).unwrap_or(value)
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
