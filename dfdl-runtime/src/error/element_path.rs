//! The path of an element, for errors.

use alloc::string::String;
use core::fmt::Write;

/// Joins names, each with its index from 1 if it is an array's, as `/root/item[2]/name`.
pub(crate) fn join<'n>(steps: impl Iterator<Item = (&'n str, Option<usize>)>) -> String {
    let mut path = String::new();
    for (name, index) in steps {
        path.extend(["/", name]);
        if let Some(index) = index {
            // Writing to memory cannot fail.
            let _ = write!(path, "[{index}]");
        }
    }
    path
}
