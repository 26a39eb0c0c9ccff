//! Data for many number and calendar patterns, encodings, escapes and layers.

#![no_main]

use dfdl_fuzz::{VALUES, Values, convert, parse, seed};

libfuzzer_sys::fuzz_target!(init: seed("values", VALUES.split_inclusive('\n')), |input: &[u8]| {
    if let Some(value) = parse::<Values<'_>>(input) {
        convert(&value);
    }
});
