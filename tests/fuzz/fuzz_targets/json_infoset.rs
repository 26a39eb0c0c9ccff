//! An infoset in JSON, and the unparsing of whatever value it holds.

#![no_main]

use dfdl_fuzz::{Values, convert, sample_values, seed, unparse};
use dfdl_runtime::Infoset;

libfuzzer_sys::fuzz_target!(
    init: seed("json_infoset", sample_values().map(|value| value.to_json().unwrap())),
    |input: &[u8]| {
        if let Ok(value) = Values::from_json(input) {
            convert(&value);
            unparse(&value);
        }
    }
);
