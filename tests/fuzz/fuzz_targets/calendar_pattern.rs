//! A `dfdl:calendarPattern`. The target `values` has the data that patterns read.

#![no_main]

use dfdl_fuzz::{compile, seed_selections, select};

const KINDS: [&str; 4] = [
    r#"type="xs:dateTime" dfdl:calendarCheckPolicy="lax""#,
    r#"type="xs:date" dfdl:calendarLanguage="de""#,
    r#"type="xs:time" dfdl:calendarTimeZone="UTC+1""#,
    r#"type="xs:dateTime" dfdl:representation="binary" dfdl:binaryCalendarRep="bcd"
       dfdl:lengthKind="explicit" dfdl:length="7""#,
];

const SEEDS: &[&str] = &[
    "yyyyMMddHHmmss",
    "EEEE, d MMM ''yy G",
    "h:mm a 'o''clock' zzzz",
    "YYYY-ww-e DDD",
    "I",
    "kK.SSS ZU",
];

libfuzzer_sys::fuzz_target!(init: seed_selections("calendar_pattern", 4, SEEDS), |input: &[u8]| {
    if let Some((kind, text)) = select(input, &KINDS) {
        compile(&format!(
            r#"<xs:element name="x" {kind} dfdl:calendarPatternKind="explicit" dfdl:calendarPattern="{text}"/>"#
        ));
    }
});
