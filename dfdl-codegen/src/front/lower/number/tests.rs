//! Patterns and properties, checked by what the runtime does with their lowered form.

use dfdl_runtime::__internal::number::StandardFormat;
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

use super::*;
use crate::Options;
use crate::diagnostic::Span;
use crate::expr::OperandId;
use crate::front::expression::{Answer, Context, Query};
use crate::front::lower::boolean;
use crate::front::property::Property::*;
use crate::plan::{BinaryNumber, NumberKind};

/// Properties that override [`COMMON`].
type Pairs<'a> = &'a [(Property, &'a str)];

const COMMON: Pairs<'static> = &[
    (BinaryDecimalVirtualPoint, "0"),
    (BinaryFloatRep, "ieee"),
    (BinaryNumberCheckPolicy, "lax"),
    (BinaryNumberRep, "binary"),
    (BinaryPackedSignCodes, "C D F C"),
    (DecimalSigned, "yes"),
    (IgnoreCase, "no"),
    (LengthKind, "explicit"),
    (LengthUnits, "bytes"),
    (TextBooleanFalseRep, "off"),
    (TextBooleanTrueRep, "on"),
    (TextNumberCheckPolicy, "strict"),
    (TextNumberPattern, "0"),
    (Property::TextNumberRep, "standard"),
    (Property::TextNumberRounding, "pattern"),
    (TextStandardBase, "10"),
    (TextStandardDecimalSeparator, "."),
    (TextStandardExponentRep, "E"),
    (TextStandardGroupingSeparator, ","),
    (TextStandardInfinityRep, "inf"),
    (TextStandardNanRep, "none"),
    (TextStandardZeroRep, ""),
    (TextZonedSignStyle, "asciiStandard"),
];

/// Surroundings in which every path leads to a string.
#[derive(Default)]
struct Place {
    options: Options,
    warnings: Vec<Diagnostic>,
}

impl Context for Place {
    fn resolve(&mut self, _: Query, _: Span) -> Result<Answer> {
        Ok(Answer::Operand(OperandId(0), Primitive::String))
    }

    fn ancestor_index(&mut self, _: usize, span: Span) -> Result<Answer> {
        self.resolve(Query::OccursIndex, span)
    }

    fn options(&self) -> &Options {
        &self.options
    }

    fn warn(&mut self, warning: Diagnostic) {
        self.warnings.push(warning);
    }
}

impl Lowering for Place {
    fn parses(&self) -> bool {
        true
    }

    fn unparses(&self) -> bool {
        true
    }
}

fn element(primitive: Primitive, pairs: Pairs<'_>) -> Element {
    Element::simple(primitive, &[COMMON, pairs].concat())
}

fn lower(primitive: Primitive, pairs: Pairs<'_>) -> Result<TextNumber> {
    let encoding = Some(dfdl_runtime::__internal::Encoding::Ascii);
    text(&element(primitive, pairs), primitive, encoding, &mut Place::default())
}

fn standard(primitive: Primitive, pattern: &str, pairs: Pairs<'_>) -> StandardFormat<'static> {
    match lower(primitive, &[&[(TextNumberPattern, pattern)], pairs].concat()).unwrap().kind {
        TextKind::Standard(standard) => Box::leak(standard).format(),
        kind => panic!("{kind:?} is not standard"),
    }
}

fn write(pattern: &str, pairs: Pairs<'_>, value: &str) -> Option<String> {
    let value: Decimal = value.parse().unwrap();
    standard(Primitive::Decimal, pattern, pairs).unparse(&value).ok().map(String::from)
}

fn read(pattern: &str, pairs: Pairs<'_>, text: &str) -> Option<String> {
    let value = standard(Primitive::Decimal, pattern, pairs).parse::<Decimal>(text);
    value.ok().map(|value| value.to_string())
}

#[test]
fn patterns_round_trip() {
    for (pattern, value, text) in [
        ("#,##,##0.0#", "-98765432", "-9,87,65,432.0"),
        ("0,000", "7", "0,007"),
        ("#.#", "0.5", "0.5"),
        ("#.0", "0.5", ".5"),
        ("0.", "8", "8."),
        ("'#'0' at 5 o''clock'", "-4", "-#4 at 5 o'clock"),
        ("VAT 0%;(0)", "19", "VAT 19%"),
        ("0 EUR;0 'DR'", "-19", "19 DR"),
        ("*_£##0.0", "2", "__£2.0"),
        ("£*0###0", "0", "£0000"),
        ("+*0##0;-0", "-20", "-020"),
        ("##0*. m", "7", "7.. m"),
        ("* ###0;(* 0)", "-3", "( 3)"),
        ("0.0#E+00", "1500", "1.5E+03"),
        ("00.0E0", "0.004", "40.0E-4"),
        ("00.0E0", "0", "00.0E0"),
        ("##0.##E0", "0.0456", "45.6E-3"),
        ("#E0", "987654321", "9.87654321E8"),
        ("@@@#", "0.02", "0.0200"),
        ("@@@", "0", "0.00"),
        ("@@#E0", "700", "7.0E2"),
        ("#0V000;0-", "-0.04", "0040-"),
        ("0V00E0", "456", "456E2"),
        ("PP00", "0.0042", "42"),
        ("#0PPP", "42000", "42"),
    ] {
        assert_eq!(write(pattern, &[], value).as_deref(), Some(text), "{pattern}");
        assert_eq!(read(pattern, &[], text).as_deref(), Some(value), "{pattern}");
    }
}

#[test]
fn patterns_round() {
    for (pattern, value, text) in [
        ("0.0", "2.25", "2.2"),
        ("#,#25", "1013", "1,025"),
        ("0.25", "0.9", "1.00"),
        ("0V25", "0.6", "050"),
        ("@#", "9950", "10000"),
        ("0.0E0", "9.96", "1.0E1"),
        ("0PP", "250", "2"),
    ] {
        assert_eq!(write(pattern, &[], value).as_deref(), Some(text), "{pattern}");
    }
}

#[test]
fn every_rounding_mode_has_its_direction() {
    let round = |pattern, mode, increment, value| {
        let pairs = [
            (Property::TextNumberRounding, "explicit"),
            (Property::TextNumberRoundingMode, mode),
            (TextNumberRoundingIncrement, increment),
        ];
        write(pattern, &pairs, value).unwrap_or_else(|| "refused".to_owned())
    };
    for (mode, expected) in [
        ("roundCeiling", "3 -3 5"),
        ("roundFloor", "2 -4 4"),
        ("roundDown", "2 -3 4"),
        ("roundUp", "3 -4 5"),
        ("roundHalfEven", "2 -4 4"),
        ("roundHalfDown", "2 -3 4"),
        ("roundHalfUp", "3 -4 4"),
        ("roundUnnecessary", "refused refused refused"),
    ] {
        let rounded = ["2.5", "-3.5", "4.1"].map(|value| round("7", mode, "0", value));
        assert_eq!(rounded.join(" "), expected, "{mode}");
    }
    assert_eq!(round("0.00", "roundUp", "2.5E-1", "1.01"), "1.25");
    assert_eq!(round("0V00", "roundUp", "0.25", "1.01"), "125");
    assert_eq!(round("0", "roundHalfUp", "0.1", "1.46"), "1");
}

#[test]
fn lax_checking_takes_what_strict_does_not() {
    let lax: Pairs<'_> = &[(TextNumberCheckPolicy, "lax")];
    for (pattern, text, value) in [
        ("0", " +8\t", "8"),
        ("0", "8e1", "80"),
        ("#,##0", "12,34", "1234"),
        ("#,##0", ",888", "888"),
        ("#,##0", "1234,567", "1234567"),
        ("$0 net;($0)", "8", "8"),
        ("$0 net;($0)", "$ 8NET", "8"),
        ("$0 net;($0)", "-$8", "-8"),
        ("$0 net;($0)", "$-8", "-8"),
        ("$0 net;($0)", "8)", "-8"),
    ] {
        assert_eq!(read(pattern, &[], text), None, "{text}");
        assert_eq!(read(pattern, lax, text).as_deref(), Some(value), "{text}");
    }
    for text in ["", "-", ".", "--8", "8-", "8 8", "8,", "8,8", "8.8,888", "8E", "8E1.0"] {
        assert_eq!([read("#,##0", &[], text), read("#,##0", lax, text)], [None, None], "{text}");
    }
    assert_eq!(read("0", lax, "8,888"), None);
    assert_eq!(read("*x##0", &[], "8xx"), None);
    assert_eq!(read("0V0", lax, "8.8"), None);
    assert_eq!(read("#,##0", &[], "8888.5E1").as_deref(), Some("88885"));
}

#[test]
fn symbols_stand_in_for_the_pattern_characters() {
    let pairs: Pairs<'_> = &[
        (TextStandardDecimalSeparator, ", '"),
        (TextStandardGroupingSeparator, "%SP;"),
        (TextStandardExponentRep, ""),
        (TextStandardZeroRep, "nil%WSP*; 9"),
        (IgnoreCase, "yes"),
    ];
    assert_eq!(write("#,##0.0", pairs, "4321").unwrap(), "4 321,0");
    assert_eq!(write("0.0E0", pairs, "4300").unwrap(), "4,3+3");
    assert_eq!(read("0.0E0", pairs, "4'3-1").unwrap(), "0.43");
    assert_eq!(write("0", pairs, "0.0").unwrap(), "nil");
    assert_eq!([read("0", pairs, "NIL  ").unwrap(), read("0", pairs, "9").unwrap()], ["0", "0"]);

    let format = standard(Primitive::Double, "<0>;(0)", &[(IgnoreCase, "yes")]);
    assert_eq!(format.unparse(&f64::NEG_INFINITY).unwrap(), "(inf)");
    assert_eq!(format.unparse(&f64::NAN).unwrap(), "none");
    assert_eq!(format.unparse(&-0.0).unwrap(), "(0)");
    assert_eq!(format.parse("<INF>"), Ok(f64::INFINITY));
    assert!(format.parse::<f64>("None").unwrap().is_nan());
}

#[test]
fn malformed_patterns_are_refused() {
    let long = "0".repeat(5000);
    let patterns = "|kg|;0|0;0;0|0#|0.#0|0,|#,,0|0.0.0|0 x 0|'0|0*|*x0*y|#,##0E0|@0|@.@|@#@|@V0|\
                    0V0V0|0V#|0V0.0|0.0V0|0P0|P0P|P#0|P0V0|0PE0|#,##0V0";
    for pattern in patterns.split('|').chain([&*long]) {
        let error = lower(Primitive::Decimal, &[(TextNumberPattern, pattern)]).expect_err(pattern);
        assert!(error.message().contains("textNumberPattern"), "{}", error.message());
    }
}

#[test]
fn each_broken_rule_names_its_property() {
    let zoned = (Property::TextNumberRep, "zoned");
    let explicit = (Property::TextNumberRounding, "explicit");
    let mode = (Property::TextNumberRoundingMode, "roundUp");
    let cases: &[(Primitive, Pairs<'_>)] = &[
        (Primitive::Int, &[(TextNumberPattern, "0V0")]),
        (Primitive::Decimal, &[(TextStandardBase, "8")]),
        (Primitive::Decimal, &[(TextStandardDecimalSeparator, "1")]),
        (Primitive::Decimal, &[(TextStandardDecimalSeparator, "..")]),
        (Primitive::Int, &[(TextNumberPattern, "#,##0"), (TextStandardGroupingSeparator, "E")]),
        (Primitive::Int, &[(TextStandardExponentRep, "%#r45;")]),
        (Primitive::Float, &[(TextStandardInfinityRep, "")]),
        (Primitive::Float, &[(TextStandardNanRep, "inf")]),
        (Primitive::Float, &[(TextStandardZeroRep, "0 none")]),
        (Primitive::Int, &[(TextStandardZeroRep, "%WSP*;")]),
        (Primitive::Int, &[(TextStandardZeroRep, "%ES;")]),
        (Primitive::Int, &[explicit, mode, (TextNumberRoundingIncrement, "-1")]),
        (Primitive::Float, &[zoned]),
        (Primitive::Int, &[zoned, (TextNumberPattern, "00")]),
        (Primitive::Int, &[zoned, (TextNumberPattern, "+0+")]),
        (Primitive::Int, &[zoned, (TextNumberPattern, "+0;0")]),
        (Primitive::Decimal, &[zoned, (TextNumberPattern, "+0.0")]),
        (Primitive::UnsignedInt, &[zoned, (TextNumberCheckPolicy, "lax")]),
        (
            Primitive::Int,
            &[zoned, (TextNumberPattern, "+0"), (TextZonedSignStyle, "asciiTandemModified")],
        ),
    ];
    for &(primitive, pairs) in cases {
        let error = lower(primitive, pairs).unwrap_err();
        let property = pairs.last().unwrap().0;
        assert!(error.message().contains(property.name()), "{}", error.message());
    }
}

#[test]
fn binary_numbers_have_rules_of_length_and_type() {
    let lower = |primitive, pairs: Pairs<'_>, cx: &mut Place| {
        binary(&element(primitive, pairs), primitive, cx)
    };
    let (mut lenient, mut exacting) = (Place::default(), Place::default());
    exacting.options.tunables.allow_big_integer_bits = false;
    exacting.options.tunables.allow_signed_integer_length_1_bit = false;
    let properties = Properties::from_pairs(&[]);
    let fits = |number: &BinaryNumber, bits| number.check_length_bits(bits, &properties).is_ok();

    let float = lower(Primitive::Float, &[], &mut lenient).unwrap();
    assert!(float.is_ieee() && fits(&float, 32) && !fits(&float, 64));
    assert!(
        !lower(Primitive::Float, &[(BinaryFloatRep, "{ ../r }")], &mut lenient).unwrap().is_ieee()
    );
    let packed = lower(Primitive::Int, &[(BinaryNumberRep, "packed")], &mut lenient).unwrap();
    assert!(packed.implicit_length_bits().is_none() && fits(&packed, 12) && !fits(&packed, 10));
    assert!(lower(Primitive::Int, &[(BinaryNumberRep, "bcd")], &mut lenient).is_err());
    assert!(
        lower(Primitive::Decimal, &[(BinaryDecimalVirtualPoint, "201")], &mut lenient).is_err()
    );

    let one_bit: Pairs<'_> = &[(LengthUnits, "bits"), (Length, "1")];
    assert!(fits(&lower(Primitive::Integer, one_bit, &mut lenient).unwrap(), 1));
    assert_eq!(lenient.warnings.len(), 2);
    assert!(lower(Primitive::Integer, one_bit, &mut exacting).is_err());
    assert!(!fits(&lower(Primitive::Integer, &[], &mut exacting).unwrap(), 1));
    let decimal = lower(Primitive::Decimal, one_bit, &mut exacting).unwrap();
    assert!(fits(&decimal, 1));
    assert!(matches!(decimal.kind, NumberKind::Base2 { needs_two_bits: true, .. }));
}

#[test]
fn booleans_have_rules_of_length() {
    let lower = |pairs: Pairs<'_>| {
        let element = element(Primitive::Boolean, pairs);
        boolean::text(&element, Primitive::Boolean, None, &mut Place::default())
    };
    let length = |pairs| lower(pairs).unwrap().implicit_length_characters();
    assert_eq!(length(&[(TextBooleanTrueRep, "y sí%SP;sí")]), Some(5));
    assert_eq!(length(&[(TextBooleanTrueRep, "{ ../word }")]), None);
    assert!(lower(&[(TextTrimKind, "none")]).is_err());
    assert!(lower(&[(TextTrimKind, "none"), (LengthKind, "delimited")]).is_ok());
    for bad in ["", "%WSP;", "%#r31;"] {
        let error = lower(&[(TextBooleanFalseRep, bad)]).unwrap_err();
        assert!(error.message().contains("textBooleanFalseRep"));
    }
}

proptest! {
    #![proptest_config(ProptestConfig {
        cases: 1000,
        rng_seed: RngSeed::Fixed(13),
        failure_persistence: None,
        ..Default::default()
    })]

    /// What is written is read back as the rounded value, which is written the same way again.
    #[test]
    fn what_a_pattern_writes_it_reads(
        prefix in "(\\*[ x])?[$a]?",
        number in "(#,)?#{0,2}0{1,3}(\\.0{0,2}#{0,3})?|#{0,2}0{1,2}(\\.0#{0,3})?E\\+?0{1,2}|@{1,3}#{0,2}(E0)?|#?0V0{0,3}|P{1,2}00|#0PP",
        suffix in "( m)?(;\\(0\\)|;0-)?",
        policy in "strict|lax",
        (digits, shift, scale) in (any::<i128>(), 0..127u32, -5..30i16),
    ) {
        let pairs = [(TextNumberCheckPolicy, &*policy)];
        let format = standard(Primitive::Decimal, &format!("{prefix}{number}{suffix}"), &pairs);
        let text = format.unparse(&Decimal::new(digits >> shift, scale)).unwrap();
        let value: Decimal = format.parse(&text).unwrap();
        // A negative value that rounds to zero keeps a sign that xs:decimal has not.
        if !value.is_zero() {
            prop_assert_eq!(format.unparse(&value).unwrap(), text);
        }
    }

    #[test]
    fn any_pattern_is_refused_or_takes_any_text(
        pattern in "[-0#@.,;'*VPE+5é]{1,7}", text in "[-0-9.,E+é ]{0,6}", policy in "strict|lax", value: f64,
    ) {
        let pairs = [(TextNumberPattern, &*pattern), (TextNumberCheckPolicy, &*policy)];
        if let Ok(TextNumber { kind: TextKind::Standard(standard), .. }) = lower(Primitive::Double, &pairs) {
            let format = standard.format();
            let general = StandardFormat { reads_plain: false, writes_plain: false, ..format };
            prop_assert_eq!(format.parse::<f64>(&text), general.parse(&text));
            prop_assert_eq!(format.unparse(&value).unwrap(), general.unparse(&value).unwrap());
        }
    }
}
