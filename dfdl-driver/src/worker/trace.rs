//! Prints the steps of parsing on standard error.

use std::io::{self, Write};

use dfdl_runtime::TraceEvent;

pub fn print_heading() {
    let _ = writeln!(io::stderr(), "{:>8} {:>6}  element = value", "bit", "length");
}

pub fn print(event: &TraceEvent<'_>) {
    let _ = io::stderr().write_all(format!("{event}\n").as_bytes());
}
