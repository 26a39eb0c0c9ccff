//! The parser of the MIL-STD-2045 example.

#![no_main]

use dfdl_fuzz::{parse, seed, unparse};
use dfdl_runtime::Parse;
use example_mil_std_2045::{Header, TABLE_B_I};

libfuzzer_sys::fuzz_target!(init: seed("mil_std_2045", [TABLE_B_I]), |input: &[u8]| {
    // Unparsing computes sizes afresh, so it is the data that must come out the same again.
    if let Some(bytes) = parse::<Header<'_>>(input).as_ref().and_then(unparse) {
        assert_eq!(unparse(&Header::parse(&bytes).unwrap()), Some(bytes));
    }
});
