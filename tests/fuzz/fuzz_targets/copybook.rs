//! A copybook with its options. It gives diagnostics, or a schema that the generator accepts.

#![no_main]

use std::path::Path;

use dfdl_copybook::{Compiler, Floats, Options, Padding, Records, TableRoom};
use dfdl_fuzz::seed;

/// Each starts with the byte that selects options, and a line of rules.
const SEEDS: [[&str; 2]; 8] = [
    ["\x00\n", include_str!("../../copybook/copybooks/parcel.cpy")],
    ["\x12\n", include_str!("../../copybook/copybooks/aligned.cpy")],
    ["\x08\n", include_str!("../../copybook/copybooks/shelves.cpy")],
    [
        "\x05FLIGHT:BY-AIR FERRY:KIND=F,X'00' POINTS:IS-HIGH PERKS\n",
        include_str!("../../copybook/copybooks/trip.cpy"),
    ],
    [
        "\x23OPENING:KIND=O CLOSING:TOTAL=1\n",
        include_str!("../../copybook/copybooks/batch.cpy"),
    ],
    [
        "\x00\n",
        "REPLACE ==:A:== BY ==B== LEADING ==C== BY ==D==. 05 :A:-1 PIC Z(3)VZZ-. 66 E RENAMES B-1.",
    ],
    [
        "\x40\n",
        "78 N VALUE 3. 01 A. 05 B PIC $**,**9.99DB OCCURS N INDEXED BY I. 05 C PIC SPP9 COMP.",
    ],
    ["\x00\n", "000100 01 A PIC X(70) VALUE 'one\n000200-    'two'. *> note\n000300 COPY M OF L."],
];

fn seed_inputs() {
    seed("copybook", SEEDS.map(|parts| parts.concat()));
}

fn select_options(selector: u8, rules: &str) -> Options {
    let has = |bit: u8| selector & 1 << bit != 0;
    let options = Options::new()
        .records(Records::NAMED[usize::from(selector & 3)].1)
        .encoding(if has(2) { "ISO-8859-1" } else { "IBM037" })
        .table_room(if has(3) { TableRoom::Needed } else { TableRoom::Full })
        .compiler(if has(4) { Compiler::GnuCobol } else { Compiler::Ibm })
        .trailer_bytes(if has(5) { 7 } else { 0 })
        .padding(if has(6) { Padding::LowValues } else { Padding::Spaces })
        .decimal_comma(has(7))
        .floats(Floats::Hex);
    rules.split_whitespace().fold(options, Options::branch)
}

libfuzzer_sys::fuzz_target!(init: seed_inputs(), |input: &[u8]| {
    let Some((selector, text)) = input.split_first() else { return };
    let text = String::from_utf8_lossy(text);
    let Some((rules, copybook)) = text.split_once('\n') else { return };
    // A member named by a path could be any file of the machine.
    let upper = copybook.to_ascii_uppercase();
    if (upper.contains("COPY") || upper.contains("INCLUDE")) && copybook.contains('/') {
        return;
    }
    let path = Path::new(env!("OUT_DIR")).join("fuzz.cpy");
    match dfdl_copybook::translate_text(copybook, &path, &select_options(*selector, rules)) {
        Err(error) => assert!(error.reports().iter().any(|report| !report.is_warning())),
        Ok(translation) => {
            let options = dfdl_codegen::Options::new();
            let generated = dfdl_codegen::generate_from_text(translation.schema(), &path, &options);
            generated.unwrap_or_else(|error| panic!("{error}"));
        }
    }
});
