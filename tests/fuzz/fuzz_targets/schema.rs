//! The bytes of a schema file, through every stage of the generator.

#![no_main]

use std::fs;
use std::path::Path;

use dfdl_fuzz::{judge, options, seed};

const SEEDS: [&str; 6] = [
    include_str!("../schemas/frame.dfdl.xsd"),
    include_str!("../schemas/values.dfdl.xsd"),
    include_str!("../../../examples/bench/schemas/log.dfdl.xsd"),
    include_str!("../../../examples/bench/schemas/records.dfdl.xsd"),
    include_str!("../../../examples/cobol/schemas/ledger.dfdl.xsd"),
    include_str!("../../../examples/csv/schemas/csv.dfdl.xsd"),
];

libfuzzer_sys::fuzz_target!(init: seed("schema", SEEDS), |input: &[u8]| {
    // Only a file goes through the detection of encodings.
    let folder = Path::new(env!("OUT_DIR"));
    let file = folder.join(format!("{}.xsd", std::process::id()));
    fs::write(&file, input).unwrap();
    judge(dfdl_codegen::generate(&file, &options()));
});
