//! The primitives that compiled expressions (section 18) call.
//!
//! The generator folds constants by calling these same functions, so the two cannot disagree.
//! Strings and binary are passed by reference and everything else by value.

mod bits;
mod calendar;
mod cast;
pub(crate) mod computed_property;
pub(crate) mod navigation;
mod numeral;
mod numeric;
pub(crate) mod resolved;
mod string;
#[cfg(test)]
mod tests;
pub(crate) mod variable;

use core::fmt::Display;

pub use bits::*;
pub use calendar::*;
pub use cast::*;
pub use numeral::*;
pub use numeric::*;
pub use string::*;

use crate::error::fault::{Detail, Fault, Reason};

/// The `math:` functions, which `core` lacks.
#[cfg(feature = "math")]
pub mod math {
    pub use libm::{acos, asin, atan, atan2, cos, exp, exp10, log, log10, pow, sin, sqrt, tan};
}

/// `fn:error`, and any other part of an expression that can only fail.
#[inline]
pub fn fail<T>(reason: &'static Reason, detail: &str) -> Result<T, Fault> {
    Err(Fault { reason, detail: detail.into() })
}

/// Turns the error of a user's function into a fault that shows it.
#[inline]
pub fn called<T>(result: Result<T, impl Display>, reason: &'static Reason) -> Result<T, Fault> {
    result.map_err(|error| Fault { reason, detail: Detail::display(&error) })
}

/// An `if` whose branches are the same. The condition is evaluated only because it may fail.
#[inline]
pub fn regardless<T>(_condition: bool, value: T) -> T {
    value
}

/// `dfdlx:trace`: writes to standard error, where there is one.
pub fn trace<T: Display>(value: T, label: &str) -> T {
    #[cfg(feature = "std")]
    {
        use std::io::Write;
        // A closed standard error must not stop the parse.
        let _ = writeln!(std::io::stderr(), "dfdlx:trace {label}: {value}");
    }
    #[cfg(not(feature = "std"))]
    let _ = label;
    value
}
