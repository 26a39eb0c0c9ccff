//! An expression, in each kind of place that takes one.

#![no_main]

use dfdl_fuzz::{compile, seed_selections, select};

const PLACES: [&str; 6] = [
    r#"<xs:element name="x" type="xs:string" dfdl:inputValueCalc="{ xs:string(@) }"/>"#,
    r#"<xs:element name="x" type="xs:long" dfdl:inputValueCalc="{@}"/>"#,
    r#"<xs:element name="x" type="xs:decimal" dfdl:outputValueCalc="{@}"/>"#,
    r#"<xs:element name="x" type="xs:string" dfdl:lengthKind="explicit" dfdl:length="{@}"/>"#,
    r#"<xs:element name="x" type="xs:string" dfdl:terminator="{@}"/>"#,
    r#"<xs:element name="x" type="xs:int" maxOccurs="3"><xs:annotation>
       <xs:appinfo source="http://www.ogf.org/dfdl/"><dfdl:discriminator test="{@}"/></xs:appinfo>
       </xs:annotation></xs:element>"#,
];

const SEEDS: &[&str] = &[
    "-1 + 2.5 * 3e2 idiv 4 mod 5 div ../n",
    "if (../n gt 1 and fn:not(fn:exists(../a[2]/b)) or . eq 1) then $v else fn:count(../a)",
    "fn:concat(fn:substring('aé', 2, 9), fn:upper-case(../s), fn:substring-after('ab', 'a'))",
    "dfdl:valueLength(../z, 'bits') - dfdl:contentLength(/r/a[dfdl:occursIndex()], 'bytes')",
    "fn:round-half-to-even(xs:decimal('12.345'), 2) + fn:abs(fn:floor(xs:double('INF')))",
    "fn:year-from-dateTime(xs:dateTime('2020-02-29T24:00:00+01:00')) (: a (: b :) :)",
    "dfdl:hexBinary(xs:unsignedLong(255)) eq xs:hexBinary('FF') or dfdl:testBit(3, 1)",
    "dfdlx:leftShift(xs:int(1), 31) + dfdlx:bitAnd(../n, 3) + dfdl:byte('x7F')",
    "fn:string-length(dfdl:decodeDFDLEntities('%#x41;%NUL;')) + math:pow(2, 10)",
    "fn:count(../a/b intersect parent::r/child::a/b) + fn:error('a', 'b')",
];

libfuzzer_sys::fuzz_target!(init: seed_selections("expression", 6, SEEDS), |input: &[u8]| {
    if let Some((place, text)) = select(input, &PLACES) {
        compile(&place.replace('@', &text));
    }
});
