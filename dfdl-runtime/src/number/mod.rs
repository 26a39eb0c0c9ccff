//! Numbers: the unbounded value types, and the text and binary representations of section 13.

mod binary;
pub(crate) mod convert;
mod decimal;
pub mod field;
pub mod ibm390;
mod integer;
mod lanes;
mod lexical;
pub mod packed;
#[cfg(feature = "serde")]
mod serde;
pub mod text;

pub use binary::BinaryFormat;
pub use decimal::{Decimal, RoundingMode};
pub use integer::Integer;
pub(crate) use lanes::short_text;
pub use lexical::InvalidNumber;

use crate::error::fault::{Fault, fault};

/// Converting between decimal and binary digits takes quadratic time, so the digits of a number,
/// and the zeros that its exponent stands for, are bounded.
pub(crate) const MAX_DIGITS: usize = 10_000;

/// Refuses a number that would have too many digits once its exponent is written out as zeros.
fn check_with_zeros(digits: usize, scale: i64) -> Result<(), Fault> {
    let is_long = scale < 0 && digits as u64 + scale.unsigned_abs() > MAX_DIGITS as u64;
    if is_long { Err(too_many_digits()) } else { Ok(()) }
}

#[cold]
fn too_many_digits() -> Fault {
    fault!(Limit, "a number exceeds the limit of {} digits", MAX_DIGITS)
}

/// Implements an operator for owned operands, given its implementation for two references.
macro_rules! forward_operators {
    ($type:ty: $($trait:ident $method:ident),*) => {$(
        impl $trait for $type {
            type Output = $type;

            #[inline]
            fn $method(self, other: $type) -> $type {
                (&self).$method(&other)
            }
        }

        impl $trait<&$type> for $type {
            type Output = $type;

            #[inline]
            fn $method(self, other: &$type) -> $type {
                (&self).$method(other)
            }
        }
    )*};
}
use forward_operators;

/// Makes a property test take the same cases on every run.
#[cfg(test)]
fn seeded() -> proptest::test_runner::Config {
    let rng_seed = proptest::test_runner::RngSeed::Fixed(13);
    proptest::test_runner::Config { rng_seed, failure_persistence: None, ..Default::default() }
}
