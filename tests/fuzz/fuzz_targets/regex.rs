//! A regular expression, as a length pattern and as a facet.

#![no_main]

use dfdl_fuzz::{compile, seed_selections, select};

const PLACES: [&str; 2] = [
    r#"<xs:element name="x" type="xs:string" dfdl:lengthKind="pattern" dfdl:lengthPattern="@"/>"#,
    r#"<xs:element name="x" default="ab"><xs:simpleType><xs:restriction base="xs:string">
       <xs:pattern value="@"/></xs:restriction></xs:simpleType></xs:element>"#,
];

const SEEDS: &[&str] = &[
    r"[^\x7F]{0,63}(?=\x7F)|.{64}",
    r"(?i)(a|b+?)*\1(?<!c)\p{Lu}\b$",
    r"(?sx) (?<n>[a-z&&[^e]]++) \k<n> \Q.\E (?>\u00e9)",
    r"[\i-[:]]\c*\p{IsGreek}{2,}",
];

libfuzzer_sys::fuzz_target!(init: seed_selections("regex", 2, SEEDS), |input: &[u8]| {
    if let Some((place, text)) = select(input, &PLACES) {
        compile(&place.replace('@', &text));
    }
});
