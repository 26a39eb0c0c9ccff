//! The parser of the COBOL example.

#![no_main]

use dfdl_fuzz::{parse, seed, unparse};
use dfdl_runtime::Parse;
use example_cobol::{Account, Ledger};

libfuzzer_sys::fuzz_target!(init: seed("cobol", unparse(&Account::default())), |input: &[u8]| {
    if let Some(ledger) = parse::<Ledger<'_>>(input)
        && let Some(bytes) = unparse(&ledger)
    {
        assert_eq!(Ledger::parse(&bytes).unwrap(), ledger);
    }
});
