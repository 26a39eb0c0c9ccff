//! A `dfdl:textNumberPattern`. The target `values` has the data that patterns read.

#![no_main]

use dfdl_fuzz::{compile, seed_selections, select};

const KINDS: [&str; 5] = [
    r#"type="xs:decimal" dfdl:textNumberRounding="pattern""#,
    r#"type="xs:double""#,
    r#"type="xs:unsignedByte" dfdl:textNumberCheckPolicy="strict""#,
    r#"type="xs:decimal" dfdl:textNumberRep="zoned" dfdl:textZonedSignStyle="asciiStandard""#,
    r#"type="xs:int" dfdl:textNumberRep="zoned" dfdl:encoding="IBM037""#,
];

const SEEDS: &[&str] =
    &["#,##,##0.05#;(#)", "*x'#''é'0.0E+00 %", "@@##‰", "+000V00", "PP00+", "00PP", "##0.#E0"];

libfuzzer_sys::fuzz_target!(init: seed_selections("number_pattern", 5, SEEDS), |input: &[u8]| {
    if let Some((kind, text)) = select(input, &KINDS) {
        compile(&format!(r#"<xs:element name="x" {kind} dfdl:textNumberPattern="{text}"/>"#));
    }
});
