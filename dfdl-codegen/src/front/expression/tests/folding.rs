//! The values and types of expressions, as the folding of constants shows them.

use super::*;

/// Checks lines of the form `expression => value`.
fn check_all(table: &str) {
    let cases = table.lines().filter_map(|line| line.trim().rsplit_once(" =>"));
    let wrong: Vec<_> = cases
        .map(|(text, expected)| (text, expected.trim_start(), folded(text)))
        .filter(|(_, expected, actual)| expected != actual)
        .collect();
    assert!(wrong.is_empty(), "{wrong:#?}");
}

#[test]
fn grammar() {
    check_all(
        r#"
        2 + 3 * 4 - 1 => 13
        (2 + 3) * 4 => 20
        20 - 5 - 3 => 12
        - -+3 => 3
        .5 + 1. + 1e1 => 11.5
        1 (: a (: nested :) comment :) + 1 => 2
        'it''s' => it's
        "say ""when""" => say "when"
        1 eq 1 or 1 eq 2 and 1 eq 3 => true
        if (0) then 'a' else if ('x') then 'b' else 'c' => b
        (5)[1] => 5
        ../../seven div ../../child::seven => 1
        parent::row/self::row/cell[1] + . => 44
        /root/row[../seven - 4]/cell[dfdl:occursIndex() - 1] => 32
        (../cell)[4] => 24
        "#,
    );
}

#[test]
fn arithmetic_is_exact_at_any_size() {
    check_all(
        "
        9223372036854775807 + 1 => 9223372036854775808
        xs:unsignedByte(200) + xs:unsignedByte(200) => 400
        xs:unsignedInt(1) - 2 => -1
        -xs:byte(-128) => 128
        100000000000000000000000 * 100000000000000000000000 idiv 3 mod 1000 => 333
        0.1 + 0.2 eq 0.3 => true
        0.1e0 + 0.2e0 eq 0.3e0 => false
        7 div 2 => 3.5
        -7 idiv 2 => -3
        -7 mod 2 => -1
        7.5 idiv 2 => 3
        7.5 mod 2 => 1.5
        7.5e0 idiv -2 => -3
        1e0 div 0 => INF
        xs:float(0) div 0 => NaN
        1 div 0 => !division by zero
        1 mod 0 => !division by zero
        1e0 idiv 0 => !division by zero
        ",
    );
}

#[test]
fn comparisons() {
    check_all(
        "
        xs:unsignedLong(18446744073709551615) gt xs:byte(-1) => true
        2 eq 2.0 => true
        xs:double('NaN') eq xs:double('NaN') => false
        xs:double('NaN') ne xs:double('NaN') => true
        fn:not(xs:double('NaN') lt 1) => true
        'Z' lt 'a' => true
        fn:false() lt fn:true() => true
        xs:hexBinary('0a') eq xs:hexBinary('0A') => true
        xs:time('12:00:00+01:00') eq xs:time('11:00:00Z') => true
        xs:date('2024-02-29') lt xs:date('2024-03-01') => true
        ",
    );
}

#[test]
fn only_what_is_evaluated_can_fail() {
    check_all(
        "
        fn:false() and 1 idiv 0 => false
        fn:true() or fn:error() => true
        fn:true() and 1 idiv 0 => !division by zero
        if (1) then 2 else xs:int('x') => 2
        if (0) then 2 else fn:error('code', 'why', 3) => !fn:error was called: code: why: 3
        fn:error('at', 'here', ..) => !fn:error was called: at: here: row
        ",
    );
}

#[test]
fn constructors() {
    check_all(
        "
        xs:int(' +042 ') => 42
        xs:int(-3.9) => -3
        xs:long(2.5e3) => 2500
        xs:byte(fn:true()) => 1
        xs:byte(128) => !128 is out of range for xs:byte
        xs:nonNegativeInteger(-1) => !-1 is out of range for xs:nonNegativeInteger
        xs:integer(1e0 div 0) => !INF has no exact numeric value
        xs:decimal(xs:float('0.1')) => 0.1
        xs:boolean('0') => false
        xs:boolean(0.5) => true
        xs:string(xs:hexBinary('c0fe')) => C0FE
        xs:dateTime(xs:date('2020-05-06Z')) => 2020-05-06T00:00:00Z
        xs:time(xs:dateTime('2020-05-06T07:08:09')) => 07:08:09
        xs:dateTime(xs:date('2020-05-06'), xs:time('07:08:09Z')) => 2020-05-06T07:08:09Z
        fn:dateTime(xs:date('2020-05-06'), xs:time('07:08:09')) => 2020-05-06T07:08:09
        dfdl:unsignedShort('xBeeF') => 48879
        dfdl:short('12') => 12
        dfdl:hexBinary(xs:unsignedByte(171)) => AB
        dfdl:hexBinary(171) => 00AB
        dfdl:hexBinary(-2) => FE
        dfdl:hexBinary(xs:int(-2)) => FFFFFFFE
        ",
    );
}

#[test]
fn numeric_functions() {
    check_all(
        "
        fn:abs(xs:long('-9223372036854775808')) => 9223372036854775808
        fn:floor(-1.5) => -2
        fn:ceiling(-1.5) => -1
        fn:round(-1.5) => -1
        fn:round(2.5e0) => 3.0
        fn:round-half-to-even(2.5) => 2
        fn:round-half-to-even(1.235, 2) => 1.24
        fn:round-half-to-even(1250, -2) => 1200
        math:pow(2, 10) => 1024.0
        math:sqrt(81) + math:log10(100) + math:cos(0) => 12.0
        ",
    );
}

#[test]
fn string_functions() {
    check_all(
        "
        fn:concat('a', 1, fn:true(), 2.50) => a1true2.5
        fn:string-length('né😀') => 3
        fn:substring('né😀xy', 2, 2) => é😀
        fn:substring('abcde', 0, 3) => ab
        fn:substring('abcde', 3.5) => de
        fn:upper-case('straße') => STRASSE
        fn:lower-case('ÀB') => àb
        fn:contains('abc', '') => true
        fn:starts-with('abc', 'b') => false
        fn:ends-with('abc', 'bc') => true
        fn:substring-before('k=v=w', '=') => k
        fn:substring-after('k=v=w', '=') => v=w
        fn:substring-after('k', '=') =>
        dfdl:encodeDFDLEntities('5 %') => 5%SP;%%
        dfdl:decodeDFDLEntities('%#x41;%SP;%NL;') => A %NL;
        dfdl:containsDFDLEntities('%%SP;') => false
        ",
    );
}

#[test]
fn calendar_functions() {
    check_all(
        "
        fn:year-from-date(xs:date('-0044-03-15')) => -44
        fn:month-from-date(xs:date('1999-12-31')) => 12
        fn:day-from-dateTime(xs:dateTime('1999-12-31T23:00:00-05:00')) => 31
        fn:hours-from-dateTime(xs:dateTime('1999-12-31T23:00:00-05:00')) => 23
        fn:minutes-from-time(xs:time('01:02:03')) => 2
        fn:seconds-from-time(xs:time('01:02:03.25')) => 3.25
        dfdl:timeZoneFromTime(xs:time('01:02:03-00:30')) => -00:30
        dfdl:timeZoneFromDate(xs:date('2000-01-01Z')) => +00:00
        dfdl:timeZoneFromDateTime(xs:dateTime('2000-01-01T00:00:00')) =>
        ",
    );
}

#[test]
fn functions_of_elements() {
    check_all(
        "
        fn:count(../cell) => 4
        fn:exists(../cell[5]) => false
        fn:empty(/root/absent) => true
        fn:exactly-one(/root/seven) => 7
        fn:exactly-one(../cell) => !`../cell` is not exactly one element
        fn:exactly-one(1 + 1) => 2
        fn:local-name() => cell
        fn:local-name(../..) => root
        fn:namespace-uri(..) =>
        fn:nilled(/root/nil) => true
        dfdl:checkConstraints(/root/zero) => false
        dfdl:checkRangeInclusive(., 23, 23.5) => true
        dfdl:checkRangeExclusive(., 23, 23.5) => false
        dfdl:valueLength(., 'bytes') => 2
        dfdl:contentLength(dfdlx:trace(., 'x'), fn:concat('bi', 'ts')) => 40
        ",
    );
}

#[test]
fn an_element_that_is_absent_or_nil_is_false() {
    check_all(
        "
        fn:not(/root/absent) => true
        fn:not(/root/nil) => true
        fn:not(/root/zero) => true
        fn:not(/root/seven) => false
        fn:not(/root/row[1]) => false
        fn:not(/root/row[4]) => true
        fn:not(../cell) => false
        ",
    );
}

#[test]
fn functions_of_bits() {
    check_all(
        "
        dfdl:testBit(4, 3) => true
        dfdl:setBits(1, 0, 1, 0, 0, 0, 0, 1) => 133
        dfdlx:bitAnd(xs:unsignedByte(12), 10) => 8
        dfdlx:bitOr(xs:byte(-128), xs:int(256)) => -128
        dfdlx:bitXor(5, 3) => 6
        dfdlx:bitNot(xs:unsignedShort(1)) => 65534
        dfdlx:leftShift(xs:byte(3), 6) => -64
        dfdlx:rightShift(xs:short(-8), 2) => -2
        dfdlx:doubleFromRawLong(dfdlx:doubleToRawLong(1.5e0) + 4503599627370496) => 3.0
        dfdlx:currentPosition('bits') => 21
        dfdlx:currentPosition('bytes') => 3
        ",
    );
    assert!(folded("dfdlx:leftShift(xs:byte(1), 8)").starts_with("!cannot shift by 8 bits"));
}

#[test]
fn types_follow_promotion() {
    use Primitive::*;
    for (text, ty) in [
        ("1", Int),
        ("3000000000", Long),
        ("$byte + $byte", Integer),
        ("$int div $int", Decimal),
        ("$decimal idiv 2", Integer),
        ("$decimal * $float", Float),
        ("$float - $double", Double),
        ("fn:floor($float)", Float),
        ("if ($boolean) then $int else $decimal", Decimal),
        ("if ($boolean) then fn:error() else $date", Date),
        ("dfdlx:bitOr($unsignedByte, $unsignedInt)", UnsignedInt),
        ("dfdlx:bitAnd($unsignedByte, 15)", UnsignedByte),
    ] {
        assert_eq!(checked(text, &mut Mock::default()).unwrap().ty(), ty, "{text}");
    }
}

#[test]
fn integers_have_bounds() {
    for (text, bounds) in [
        ("$unsignedByte * 4 - 20", Some((-20, 1000))),
        ("$unsignedLong mod 8", Some((0, 7))),
        ("if ($boolean) then 2 else 6", Some((2, 6))),
        ("dfdlx:lookAhead(0, 3)", Some((0, 7))),
        ("$integer + 1", None),
    ] {
        assert_eq!(checked(text, &mut Mock::default()).unwrap().bounds(), bounds, "{text}");
    }
}

#[test]
fn an_untaken_branch_reads_no_operand() {
    let expr = compiled("if (1 eq 2) then $int else $short", Primitive::Long).unwrap();
    assert_eq!(expr.operands().len(), 1);
    assert_eq!(expr.as_operand(), expr.operands().pop());
}

#[test]
fn text_without_braces_is_a_literal() {
    let literal = |text, ty| compile(&Binding::synthetic(None, text), ty, &mut Mock::default());
    assert_eq!(outcome(&literal("{{ 1 }", Primitive::String).unwrap()), "{ 1 }");
    assert_eq!(outcome(&literal(" 012", Primitive::Int).unwrap()), "12");
    assert!(literal("{ 1", Primitive::String).is_err());
    assert!(literal("256", Primitive::UnsignedByte).is_err());
}
