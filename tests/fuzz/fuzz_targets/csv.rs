//! The parser of the CSV example.

#![no_main]

use dfdl_fuzz::{parse, seed, unparse};
use dfdl_runtime::Parse;
use example_csv::Table;

const PARTS: &[u8] = include_bytes!("../../../examples/csv/parts.csv");

libfuzzer_sys::fuzz_target!(init: seed("csv", [PARTS]), |input: &[u8]| {
    if let Some(table) = parse::<Table<'_>>(input)
        && let Some(bytes) = unparse(&table)
    {
        assert_eq!(Table::parse(&bytes).unwrap(), table);
    }
});
