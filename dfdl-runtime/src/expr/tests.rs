use alloc::string::ToString;

use super::*;
use crate::error::fault::Class;
use crate::number::Integer;

#[test]
fn casts_show_the_value_that_does_not_fit() {
    assert_eq!(narrow::<u8>(255i64), Ok(255));
    assert_eq!(
        narrow::<u8>(-3i64).unwrap_err().to_string(),
        "-3 is out of range for xs:unsignedByte"
    );
    let huge = Integer::from(u128::MAX);
    assert!(fit::<i64>(huge).unwrap_err().to_string().starts_with("3402823669"));
    assert_eq!(non_negative(-1).unwrap_err().class(), Class::Processing);
    assert_eq!(float_integer(-7.9), Ok(Integer::new(-7)));
    assert_eq!(float_integer(1e20), Ok(Integer::new(10i128.pow(20))));
    assert!(float_integer(f64::NAN).is_err());
    assert_eq!(float_decimal(0.1f32).unwrap().to_string(), "0.1");
}

#[test]
fn converts_to_and_from_hexadecimal() {
    assert_eq!(parse_hex_or_decimal::<u16>(" xBeef "), Ok(0xBEEF));
    assert_eq!(parse_hex_or_decimal::<i8>("-12"), Ok(-12));
    for bad in ["x", "x+1", "x1Z", "x001"] {
        assert_eq!(parse_hex_or_decimal::<u8>(bad).unwrap_err().class(), Class::Schema, "{bad}");
    }
    assert_eq!(&*fixed_bytes(-2i16), [0xFF, 0xFE]);
    assert_eq!(&*integer_bytes(Integer::new(-70_000)), [0xFF, 0xFE, 0xEE, 0x90]);
    assert_eq!(&*integer_bytes(Integer::new(128)), [0, 128]);
}

#[test]
fn rounds_as_the_standard_library_does() {
    for value in [0.0, -0.0, 0.3, -0.3, 2.5, -2.5, 7.0, -7.0, 4e15 + 0.5, 1e300, f64::INFINITY] {
        assert_eq!(floor(value).to_bits(), f64::floor(value).to_bits(), "{value}");
        assert_eq!(ceiling(value).to_bits(), f64::ceil(value).to_bits(), "{value}");
    }
    assert_eq!([round(2.5), round(-2.5), round(0.5f64.next_down())], [Ok(3.0), Ok(-2.0), Ok(0.0)]);
}

#[test]
fn half_to_even_rounds_the_exact_value() {
    for (value, precision, rounded) in [
        (2.675, 2, 2.67),
        (0.125, 2, 0.12),
        (8.345, 2, 8.35),
        (-0.001, 2, -0.0),
        (-3500.0, -3, -4000.0),
        (5e-324, 400, 5e-324),
        (0.1, i64::MAX, 0.1),
        (1e300, i64::MIN, 0.0),
        (f64::INFINITY, 0, f64::INFINITY),
    ] {
        let found = double_round_half_to_even(value, precision);
        assert_eq!(found.to_bits(), f64::to_bits(rounded), "{value}");
    }
    assert_eq!(float_round_half_to_even(0.285, 2), 0.28);
    assert_eq!(float_round_half_to_even(2.675, 2), 2.67);
    assert_eq!(float_round_half_to_even(1250.0, -2), 1200.0);
}

#[test]
fn a_value_with_no_zone_is_ordered_as_utc() {
    let at = |hour, offset_minutes| time(hour, 0, 0, 0, offset_minutes);
    assert!(chronology(at(9, None), at(10, Some(0))).is_lt());
    assert!(chronology(at(10, Some(0)), at(9, None)).is_gt());
    assert!(chronology(at(9, None), at(11, Some(120))).is_eq());
    assert!(chronology(date(2001, 2, 3, None), date(2001, 2, 3, Some(60))).is_gt());
}

#[test]
fn shifts_within_the_type() {
    assert_eq!(left_shift(0x81u8, 1), Ok(2));
    assert_eq!(right_shift(-8i8, 2), Ok(-2));
    assert_eq!(left_shift(u64::MAX, 63), Ok(1 << 63));
    assert!(left_shift(1u8, 8).is_err() && right_shift(1u8, -1).is_err());
    assert_eq!(bit_not(5u16), 0xFFFA);
}

#[test]
fn substrings_count_characters() {
    assert_eq!(substring("añobc", 2.0, 2.0), "ño");
    assert_eq!(substring("abcde", -1.0, 4.0), "ab");
    assert_eq!(substring("abcde", 2.0, f64::INFINITY), "bcde");
    assert_eq!(substring("abcde", f64::NEG_INFINITY, f64::INFINITY), "");
    assert_eq!(substring_from("abcde", f64::NEG_INFINITY), "abcde");
    assert_eq!(substring_from("abcde", 9.0), "");
    assert_eq!((substring_before("a=b", ""), substring_after("a=b", "")), ("", "a=b"));
}

#[test]
fn entities_round_trip() {
    let text = "5% \tof\u{A0}%SP;";
    assert_eq!(encode_entities(text), "5%%%SP;%HT;of%NBSP;%%SP;");
    assert_eq!(decode_entities(&encode_entities(text)).unwrap(), text);
    assert_eq!(decode_entities("%#x41;%NL;%").unwrap(), "A%NL;%");
    assert_eq!(decode_entities("%#r41;").unwrap_err().class(), Class::Schema);
    assert!(contains_entities("a%b%WSP*;") && !contains_entities("%%SP; 5%"));
}

#[test]
fn takes_times_apart() {
    let late = time(23, 5, 7, 250_000_000, Some(-210));
    assert_eq!(seconds(late).to_string(), "7.25");
    assert_eq!(time_zone(late), "-03:30");
    assert_eq!(date_zone(date(2001, 2, 3, None)), "");
    assert!(date_time(date(2001, 2, 3, Some(0)), late).is_err());
}
