//! Emitted code. Its snapshot is compiled into this test, so rustc and Clippy check it too, and it
//! must give what folding gives for the same inputs.

use dfdl_runtime::__internal as rt;
use quote::{ToTokens, format_ident, quote};

use super::*;
use crate::Options;
use crate::expr::Value;
use crate::front::expression::mock::assert_source;
use crate::print::{Lifetime, allowed_lints, expression, primitive_type};
use crate::steps::Usage;

const EXPRESSIONS: &str = "
    $unsignedByte * 4 - 20
    xs:unsignedInt($int - 1)
    $long + $unsignedLong
    $long * $long * $long
    -$long
    $long idiv $int
    $long mod $int
    $unsignedLong mod 8
    $int * 1 + 0
    $int - $int
    $integer idiv 3 + $int
    xs:long($integer)
    xs:nonNegativeInteger($int)
    xs:unsignedByte(xs:nonNegativeInteger($long))
    xs:int($int div 4 + 5)
    xs:long(3 - $int div 8)
    $int div 8
    $decimal * $int - 0.25
    $decimal mod 2
    $double * -1 + $float
    $double - $double
    $float idiv 2
    $double * 3.14e0
    xs:float($long)
    xs:double($integer)
    xs:decimal($double)
    xs:byte($double)
    fn:abs($int)
    fn:abs($long)
    fn:floor($float)
    fn:ceiling($decimal)
    fn:round-half-to-even($double, 1)
    math:pow(2, $unsignedByte)
    $unsignedByte ge 0
    $unsignedLong gt $int
    $unsignedByte eq 300
    $int + 1 le $long
    $int ge 1 and $int le 9
    $int lt 0 or $int ge 10
    $integer lt 5
    fn:not($double lt 1)
    $double eq xs:double('NaN')
    $boolean lt fn:true()
    $int ne 0 and 10 idiv $int gt 1
    10 idiv $int gt 1 and fn:false()
    $string eq '' or $string gt 'b'
    $hexBinary eq xs:hexBinary('00FF')
    $hexBinary ne xs:hexBinary('')
    $boolean or fn:not($boolean)
    $int eq 1 and $long gt 0 or $int eq 1
    $int eq $long or $int lt $long
    if ($boolean) then 1 else if ($int eq 0) then 2 else if ($boolean) then 3 else 4
    $dateTime lt xs:dateTime('2000-01-01T00:00:00Z')
    if ($boolean) then 1 else $unsignedLong
    if ($int eq 1) then 'a' else if ($int eq 7) then 'a' else $string
    if (10 idiv $int) then 5 else 5
    if ($int lt 0) then fn:error('range', $int) else $int
    (if ($boolean) then 2 else 3) * (if ($string) then 4 else 5)
    fn:concat($string, '-', $int, $boolean, $decimal, $double, $hexBinary)
    fn:upper-case(fn:substring($string, 2, $unsignedByte))
    fn:substring-after($string, '1')
    fn:string-length(if ($boolean) then $string else 'none')
    xs:int($string)
    dfdl:unsignedShort(fn:concat('x', $hexBinary))
    dfdl:hexBinary($int)
    dfdl:hexBinary($integer)
    dfdl:setBits($boolean, 0, $int, 0, 0, 0, 0, $long)
    dfdl:testBit($unsignedByte, 8)
    dfdl:checkRangeInclusive($double, 0, 10)
    dfdl:valueLength(., $string)
    dfdlx:bitAnd($unsignedLong, 255)
    dfdlx:rightShift($long, $unsignedByte)
    fn:year-from-dateTime($dateTime) + fn:seconds-from-dateTime($dateTime)
    fn:dateTime(xs:date($dateTime), xs:time('01:02:03.5'))
    ($int)[$unsignedByte]
    fn:exists(../cell[1] except ../cell[$unsignedByte])
    fn:count(../cell except ../cell[$unsignedByte] except .)
";

/// Declares `Inputs`, with a field and some values for each type.
macro_rules! inputs {
    ($($field:ident: $ty:ty = $primitive:ident $values:expr;)*) => {
        struct Inputs { $($field: $ty,)* }

        /// One choice of values, as the emitted code and as the generator take them.
        fn inputs(mut choose: impl FnMut(&[&'static str]) -> &'static str) -> (Inputs, Mock) {
            let mut cx = Mock::default();
            let inputs = Inputs { $($field: {
                let (ty, text) = (Primitive::$primitive, choose(&$values));
                cx.variables.push((ty.local_name().into(), ty, Value::from_lexical(ty, text).ok()));
                rt::Lexical::from_lexical(text).unwrap()
            },)* };
            (inputs, cx)
        }
    };
}

inputs! {
    boolean: bool = Boolean ["true", "false"];
    unsigned_byte: u8 = UnsignedByte ["0", "1", "3", "255"];
    int: i32 = Int ["-2147483648", "-21", "-1", "0", "1", "7", "2147483647"];
    long: i64 = Long ["-9223372036854775808", "-1", "0", "200", "9223372036854775807"];
    unsigned_long: u64 = UnsignedLong ["0", "13", "18446744073709551615"];
    integer: rt::Integer = Integer ["-4", "5", "1000000000000000000000000000000000000000001"];
    decimal: rt::Decimal = Decimal ["-2.5", "0", "12345678901234567890.125"];
    float: f32 = Float ["-1.5", "0", "3e38", "NaN"];
    double: f64 = Double ["-INF", "-0.25", "0", "9.75", "1e300", "NaN"];
    string: rt::Text<'static> = String ["", "812", "bits", "çà et là"];
    hex_binary: rt::Bytes<'static> = HexBinary ["", "00FF", "010203"];
    date_time: rt::DateTime = DateTime ["1999-12-31T23:59:59.5Z", "2000-01-01T01:00:00"];
}

fn show<T: rt::Lexical>(value: T) -> String {
    rt::expr::float_string(value).into()
}

/// The user's functions.
fn halve(value: i32) -> std::result::Result<i64, &'static str> {
    if value % 2 == 0 { Ok((value / 2).into()) } else { Err("it is odd") }
}

fn tail<'t>(text: &'t str, skip: &[u8]) -> std::result::Result<&'t str, &'static str> {
    text.get(skip.len()..).ok_or("it is too short")
}

include!("snapshots/emitted.snap.rs");

fn expressions() -> impl Iterator<Item = &'static str> {
    EXPRESSIONS.lines().map(str::trim).filter(|line| !line.is_empty())
}

#[test]
fn the_snapshot_is_what_is_emitted() {
    let mut cx = Mock::default();
    cx.options = Options::new().function("halve", "self::halve", &["int"], "long").function(
        "tail",
        "tail",
        &["string", "hexBinary"],
        "string",
    );
    let mut shown = |text| {
        let expr = checked(text, &mut cx).unwrap();
        let tokens = cx.print(&expr);
        let ty = primitive_type(expr.ty(), Lifetime::Inferred);
        quote!({ let value: #ty = #tokens; show(value) })
    };
    let arms = expressions().enumerate().map(|(index, text)| {
        let (index, value) = (syn::Index::from(index), shown(text));
        quote!(#index => #value)
    });
    let arms: Vec<_> = arms.collect();
    let calls = shown("fn:concat(daf:halve($int) + 1, daf:tail($string, $hexBinary))");
    let function = |name: &str, parameters, body| {
        let name = format_ident!("{name}");
        let allowed = allowed_lints();
        quote! {
            #allowed
            fn #name(#parameters) -> ::core::result::Result<String, rt::Fault> { Ok(#body) }
        }
    };
    let all = function(
        "evaluate",
        quote!(index: usize, v: &Inputs),
        quote!(match index { #(#arms,)* _ => String::new() }),
    );
    let calls = function("call_own_functions", quote!(v: &Inputs), calls);
    assert_eq!(cx.features, ["math"]);
    assert_source!("emitted", source(quote!(#all #calls)));
}

proptest::proptest! {
    #[test]
    fn emitted_code_agrees_with_folding(picks: [proptest::sample::Index; 12]) {
        let mut picks = picks.iter();
        let (inputs, mut cx) = inputs(|values| values[picks.next().unwrap().index(values.len())]);
        for (index, text) in expressions().enumerate() {
            let run = evaluate(index, &inputs).unwrap_or_else(|fault| format!("!{fault}"));
            let folded = match checked(text, &mut cx) {
                Ok(expr) => match expr.constant() {
                    Some(Value::Decimal(value)) => show(value.clone()),
                    _ => outcome(&expr),
                },
                Err(error) => format!("!{}", error.message()),
            };
            // Of two range checks in a row, emitted code makes only the stricter.
            let [run, folded] = [&run, &folded].map(|it| it.split(" for xs:").next());
            proptest::prop_assert_eq!(run, folded, "{}", text);
        }
    }
}

#[test]
fn own_functions_give_values_and_processing_errors() {
    let (mut inputs, _) = inputs(|values| values[1]);
    let fault = call_own_functions(&inputs).unwrap_err();
    assert_eq!(fault.class(), rt::Class::Processing);
    assert_eq!(fault.to_string(), "daf:halve failed: it is odd");
    inputs.int = 8;
    assert_eq!(call_own_functions(&inputs).unwrap(), "52");
}

#[test]
fn a_string_that_is_only_looked_at_is_not_copied() {
    let mut cx = Mock::default();
    let expr = checked("fn:substring-before($string, ':')", &mut cx).unwrap();
    let expected = quote!(rt::expr::substring_before(v.string.as_borrowed().as_str(), ":"));
    let printed = expression(&expr, Usage::Argument, &mut cx).to_token_stream();
    assert_eq!(printed.to_string(), expected.to_string());
}

#[test]
fn a_trace_is_emitted_only_on_request() {
    for trace in [false, true] {
        let mut cx = Mock::default();
        cx.options.trace = trace;
        let expr = checked("dfdlx:trace($int, 'n')", &mut cx).unwrap();
        assert_eq!(cx.print(&expr).to_token_stream().to_string().contains("trace"), trace);
    }
}
