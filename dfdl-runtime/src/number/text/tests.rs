use alloc::string::{String, ToString};
use alloc::{format, vec};

use proptest::prelude::*;

use super::*;
use crate::bits::{ByteOrder, Reader, Writer};
use crate::encoding::Encoding;
use crate::error::fault::Class;
use crate::literal::Atom;
use crate::literal::Literals;
use crate::number::convert::Number;
use crate::number::field::{FloatRep, float_length_bits, signed_length_bits};
use crate::number::packed::{PackedFormat, PackedKind, SignCodes};
use crate::number::{BinaryFormat, Decimal, Integer, RoundingMode, seeded};
use crate::value::ByteBuf;

const PLAIN: StandardFormat<'static> = StandardFormat::DEFAULT;

fn zoned(encoding: &str, style: SignStyle, position: SignPosition) -> ZonedFormat {
    let encoding = Encoding::from_name(encoding, false).unwrap();
    ZonedFormat {
        position: Some(position),
        signs: ZonedSigns::new(encoding, Some(style)).unwrap(),
        min_digits: 3,
        scale: 0,
        rounding: Rounding::DEFAULT,
        strict: true,
        signed: true,
    }
}

#[test]
fn what_does_not_fit_is_shown() {
    let unsigned = StandardFormat { signed: false, ..PLAIN };
    let faults = [
        (PLAIN.parse::<u8>("256").unwrap_err(), "256"),
        (PLAIN.parse::<i64>("-9223372036854775809").unwrap_err(), "-9223372036854775809"),
        (PLAIN.parse::<i32>("7.25").unwrap_err(), "7.25"),
        (PLAIN.parse::<f32>("4E38").unwrap_err(), "4E38"),
        (unsigned.parse::<Integer>("-17").unwrap_err(), "-17"),
        (unsigned.unparse(&Decimal::new(-175, 1)).unwrap_err(), "-17.5"),
        (RadixFormat::Hexadecimal.parse::<i8>("80").unwrap_err(), "128"),
        (RadixFormat::Octal.unparse(&-9).unwrap_err(), "-9"),
    ];
    for (fault, shown) in faults {
        assert_eq!(fault.class(), Class::Processing);
        assert!(fault.to_string().contains(shown), "{fault}");
    }
}

#[test]
fn enormous_numbers_are_refused() {
    let (exponent, digits) = (format!("1E{}", "9".repeat(40)), "7".repeat(100_000));
    for text in [&exponent, &digits] {
        assert_eq!(PLAIN.parse::<Decimal>(text).unwrap_err().class(), Class::Limit);
        assert_eq!(PLAIN.parse::<Integer>(text).unwrap_err().class(), Class::Limit);
        assert_eq!(PLAIN.parse::<u64>(text).unwrap_err().class(), Class::Processing);
        assert_eq!(PLAIN.parse::<f64>(text).unwrap_err().class(), Class::Processing);
    }
    assert_eq!(RadixFormat::Octal.parse::<Integer>(&digits).unwrap_err().class(), Class::Limit);
    assert_eq!(PLAIN.parse(&exponent.replace('1', "0")), Ok(Decimal::ZERO));
    assert_eq!(PLAIN.parse(&format!("{}5", "0".repeat(100_000))), Ok(5u8));
    assert_eq!(PLAIN.unparse(&Decimal::new(1, i16::MIN)).unwrap_err().class(), Class::Limit);
}

#[test]
fn only_lax_ignores_spare_separators_and_the_case_of_infinity() {
    let symbols = Symbols { grouping: Some(','), infinity: "Inf", ..Symbols::DEFAULT };
    let lax = StandardFormat { grouping: Some((3, 3)), symbols, ..PLAIN };
    let strict = StandardFormat { strict: true, ..lax };
    for (text, value) in
        [(",250", 250.0), ("4,,250", 4250.0), ("250,.5", 250.5), ("-INF", f64::NEG_INFINITY)]
    {
        assert_eq!(lax.parse(text), Ok(value));
        assert!(strict.parse::<f64>(text).is_err(), "{text}");
    }
    for text in [",", ",.", "250,", "250,,", ",5"] {
        assert!(lax.parse::<f64>(text).is_err(), "{text}");
    }
}

#[test]
fn computed_symbols_are_checked() {
    let format =
        StandardFormat { grouping: Some((3, 3)), precision: Precision::Fraction(1, 1), ..PLAIN };
    let symbols = |decimal, grouping, exponent| ComputedSymbols {
        decimal: Some(decimal),
        grouping: Some(grouping),
        exponent: Some(exponent),
    };
    let french = symbols(", ·", "%NBSP;", "×10^");
    assert_eq!(format.unparse_with(&2500.5, french).unwrap(), "2\u{A0}500,5");
    assert_eq!(format.parse_with("2·5×10^3", french), Ok(2500));
    let point =
        |decimal| ComputedSymbols { decimal: Some(decimal), grouping: None, exponent: None };
    assert_eq!(format.unparse_with(&2.5, point(",")).unwrap(), "2,5");
    assert!(format.parse_with::<f32>("2.5", point(",")).is_err());
    let grouped =
        StandardFormat { symbols: Symbols { grouping: Some(','), ..format.symbols }, ..format };
    assert_eq!(grouped.parse_with::<f32>("2", point(",")).unwrap_err().class(), Class::Schema);
    for (bad, named) in [
        (symbols("", ",", "E"), "textStandardDecimalSeparator"),
        (symbols(".", "7", "E"), "textStandardGroupingSeparator"),
        (symbols(".", ",", "%WSP;"), "textStandardExponentRep"),
        (symbols(". ,", ",", "E"), "DecimalSeparator and dfdl:textStandardGroupingSeparator"),
        (symbols(".", "E", "E"), "GroupingSeparator and dfdl:textStandardExponentRep"),
    ] {
        let fault = format.parse_with::<i32>("1", bad).unwrap_err();
        assert_eq!(fault.class(), Class::Schema);
        assert!(fault.to_string().contains(named), "{fault}");
    }
}

#[test]
fn each_sign_style_overpunches_its_own_way() {
    for (encoding, style, positive, negative) in [
        ("US-ASCII", SignStyle::AsciiStandard, "047", "04w"),
        ("UTF-8", SignStyle::AsciiTranslatedEbcdic, "04G", "04P"),
        ("US-ASCII", SignStyle::AsciiCaRealiaModified, "047", "04'"),
        ("ISO-8859-1", SignStyle::AsciiTandemModified, "047", "04\u{87}"),
        ("IBM037", SignStyle::AsciiStandard, "04G", "04P"),
    ] {
        let format = zoned(encoding, style, SignPosition::Trailing);
        assert_eq!(
            [format.unparse(&47).unwrap(), format.unparse(&-47).unwrap()],
            [positive, negative]
        );
        assert_eq!([format.parse(positive), format.parse(negative)], [Ok(47), Ok(-47)]);
        assert!(format.parse::<i32>("").is_err() && format.parse::<i32>("w47").is_err());
    }
}

#[test]
fn ebcdic_signs_are_bytes_whatever_the_page() {
    let format = zoned("IBM037", SignStyle::Ebcdic, SignPosition::Leading);
    assert_eq!([format.parse("^47"), format.parse("047")], [Ok(-47), Ok(47)]);
    let german = format.in_encoding("IBM273", None).unwrap();
    assert_eq!(german.unparse(&-47).unwrap(), "ü47");
    assert_eq!(german.parse("ä47"), Ok(47));
    for (encoding, style) in [
        ("US-ASCII", None),
        ("US-ASCII", Some(SignStyle::AsciiTandemModified)),
        ("UTF-16", Some(SignStyle::AsciiStandard)),
        ("no such encoding", None),
    ] {
        assert_eq!(format.in_encoding(encoding, style).unwrap_err().class(), Class::Schema);
    }
}

#[test]
fn a_strict_zoned_sign_goes_with_the_type() {
    let signed = zoned("US-ASCII", SignStyle::AsciiTranslatedEbcdic, SignPosition::Trailing);
    let unsigned = ZonedFormat { signed: false, ..signed };
    assert!(signed.parse::<i32>("047").is_err() && unsigned.parse::<u32>("04G").is_err());
    assert_eq!(ZonedFormat { strict: false, ..signed }.parse("047"), Ok(47));
    let lax = ZonedFormat { strict: false, ..unsigned };
    assert_eq!(lax.parse("04G"), Ok(47));
    assert!(lax.parse::<Integer>("04P").unwrap_err().to_string().contains("-47"));
    assert_eq!(lax.unparse(&47).unwrap(), "047");
}

#[test]
fn zoned_numbers_round() {
    let format = zoned("US-ASCII", SignStyle::AsciiStandard, SignPosition::Trailing);
    let cents = |mode, increment| ZonedFormat {
        scale: 2,
        rounding: Rounding { mode, increment },
        ..format
    };
    let value = Decimal::new(-1226, 3);
    assert_eq!(cents(RoundingMode::Down, None).unparse(&value).unwrap(), "12r");
    assert_eq!(cents(RoundingMode::HalfUp, Some((5, 0))).unparse(&value).unwrap(), "12u");
    let fault = cents(RoundingMode::Unnecessary, None).unparse(&value).unwrap_err();
    assert!(fault.to_string().contains("-1.226"));
}

#[test]
fn other_bases_have_nothing_but_digits() {
    assert_eq!(RadixFormat::Hexadecimal.parse("00fF"), Ok(255));
    assert_eq!(RadixFormat::Binary.unparse(&0).unwrap(), "0");
    for bad in ["", "+1", "-0", "8", " 1"] {
        assert!(RadixFormat::Octal.parse::<i32>(bad).is_err(), "{bad}");
    }
}

#[test]
fn binary_fields_follow_the_byte_order() {
    let bcd = PackedFormat { kind: PackedKind::Bcd, signed: false, scale: 0 };
    let base_2 = BinaryFormat { signed: true, scale: 1 };
    let (value, order) = (Decimal::new(-2, 1), ByteOrder::LittleEndian);
    let mut data = vec![];
    let mut writer = Writer::new(&mut data);
    bcd.unparse_to(&987u16, 16, order, &mut writer).unwrap();
    base_2.unparse_to(&value, 16, order, &mut writer).unwrap();
    assert_eq!(
        bcd.unparse_to(&1u8, 1 << 40, order, &mut writer).unwrap_err().class(),
        Class::Limit
    );
    writer.finish();
    assert_eq!(data, [0x87, 0x09, 0xFE, 0xFF]);
    let mut reader = Reader::new(&data, 32);
    assert_eq!(bcd.parse_from(16, order, &mut reader), Ok(987));
    assert_eq!(base_2.minimal_length_bits(&value), Ok(8));
    assert_eq!(base_2.parse_from(16, order, &mut reader), Ok(value));
}

#[test]
fn computed_float_properties_are_checked() {
    assert_eq!(FloatRep::parse("ibm390Hex").unwrap().decode_f32(0x4118_0000), Ok(1.5));
    assert_eq!(FloatRep::parse("ieee").unwrap().encode_f64(&1.5), Ok(1.5f64.to_bits()));
    assert_eq!(FloatRep::parse("vax").unwrap_err().class(), Class::Schema);
    assert_eq!(float_length_bits(64, 32).unwrap_err().class(), Class::Schema);
    assert_eq!(signed_length_bits(1).unwrap_err().class(), Class::Processing);
}

static FIVE: Literals = Literals::new(&[Atom::Char('5'), Atom::Es], false);

prop_compose! {
    /// Formats on both sides of every condition of the direct paths.
    fn formats()(
        affixes in prop::sample::select(&[["", "", "-", ""], ["", "", "-", ""], ["+", "", "", "-"], ["1", "", "-", "."]][..]),
        decimal in prop::sample::select(&[".", ",.", "·"][..]),
        (min_integer_digits, min, more) in (0..18u16, 0..4u16, 0..4u16),
        scale in prop::option::weighted(0.3, -3..4i16),
        (grouped, has_zero, strict, signed) in any::<(bool, bool, bool, bool)>(),
    ) -> StandardFormat<'static> {
        let symbols = Symbols {
            decimal: if scale.is_some() { "" } else { decimal },
            grouping: Some(if decimal == "." { ',' } else { '_' }),
            zero: has_zero.then_some(&FIVE).filter(|_| grouped),
            ..Symbols::DEFAULT
        };
        StandardFormat {
            positive: Affixes(affixes[0], affixes[1]),
            negative: Affixes(affixes[2], affixes[3]),
            grouping: grouped.then_some((3, 2 + more.min(1))),
            min_integer_digits,
            precision: scale.map_or(Precision::Fraction(min, min + more), |_| Precision::Fraction(0, 0)),
            scale: scale.unwrap_or(0),
            symbols,
            strict,
            signed,
            ..PLAIN
        }
        .with_shortcuts()
    }
}

/// Values of every length.
fn integers() -> impl Strategy<Value = i128> {
    (any::<i128>(), 40..128u32).prop_map(|(value, shift)| value >> shift)
}

fn reads_alike<T: Number + core::fmt::Debug>(format: StandardFormat<'_>, text: &str) {
    let general = StandardFormat { reads_plain: false, ..format };
    // `Debug` tells the zeros of a float apart, and shows the scale of a decimal.
    let [direct, general] =
        [format, general].map(|format| format!("{:?}", format.parse::<T>(text)));
    assert_eq!(direct, general, "{text}");
}

fn writes_alike<T: Number>(format: StandardFormat<'_>, value: T) {
    let general = StandardFormat { writes_plain: false, ..format };
    assert_eq!(format.unparse(&value), general.unparse(&value));
}

fn zoned_bytes_agree<const N: usize>(format: ZonedFormat, value: &Decimal) {
    let format = ZonedFormat { min_digits: N as u16, ..format };
    let decode = |bytes: [u8; N]| -> String {
        bytes.iter().filter_map(|&byte| format.signs.encoding.single_char(byte)).collect()
    };
    let text = format.write(value).unwrap();
    let bytes = format.unparse_bytes::<_, N>(value);
    assert_eq!(bytes.map(decode), (text.chars().count() == N).then(|| text.to_string()));
    let Some(mut bytes) = bytes else { return };
    assert_eq!(format.parse_bytes(&bytes).as_ref(), Some(value));
    // Any byte in any place is then read as the text is.
    let seed = value.unscaled().to_i128().unwrap().unsigned_abs() as usize;
    bytes[seed % N] =
        (seed / N) as u8 % if format.signs.encoding == Encoding::Ascii { 0x80 } else { 0xFF };
    assert_eq!(format.parse_bytes(&bytes), format.parse_general::<Decimal>(&decode(bytes)).ok());
}

macro_rules! fields_agree {
    ($format:expr, $value:expr, $length_bits:expr) => {
        let (format, value, length_bits) = ($format, $value, $length_bits);
        let (order, mut data, mut bytes) = (ByteOrder::BigEndian, vec![], ByteBuf::new());
        let mut writer = Writer::new(&mut data);
        let written = format.unparse_to(value, length_bits as u64, order, &mut writer);
        writer.finish();
        prop_assert_eq!(written, format.unparse(value, Some(length_bits), &mut bytes));
        if written.is_ok() {
            let reader = || Reader::new(&data, length_bits);
            prop_assert_eq!(&*reader().number_bytes(length_bits, order).unwrap(), &*bytes);
            let read = format.parse_from::<Decimal>(length_bits as u64, order, &mut reader());
            prop_assert_eq!(read.as_ref(), Ok(value));
        }
    };
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 2000, ..seeded() })]

    #[test]
    fn plain_digits_read_alike_on_both_paths(
        format in formats(), text in "-?[015]{0,3}([0-9]{17,19}|(,[0-9]{3}){1,2}|,[0-9]{2,4})?[.,]?[0-9]{0,2}0?",
    ) {
        reads_alike::<i8>(format, &text);
        reads_alike::<u64>(format, &text);
        reads_alike::<Integer>(format, &text);
        reads_alike::<Decimal>(format, &text);
        reads_alike::<f32>(format, &text);
        reads_alike::<f64>(format, &text);
    }

    #[test]
    fn plain_digits_are_written_alike_on_both_paths(
        format in formats(), value in integers(), scale in -2..7i16,
    ) {
        let decimal = Decimal::new(value, scale);
        writes_alike(format, value as i64);
        writes_alike(format, decimal.to_f32());
        writes_alike(format, decimal.to_f64());
        writes_alike(format, decimal);
    }

    #[test]
    fn floats_round_trip_in_scientific_notation(value: f64, narrow: f32, step in 1..4u16) {
        let exponent = Some(Exponent { min_digits: 1, plus_sign: false, step });
        let precision = Precision::Significant(1, 17);
        let format = StandardFormat { exponent, precision, strict: true, ..PLAIN }.with_shortcuts();
        prop_assert_eq!(format.parse(&format.unparse(&value).unwrap()).map(f64::to_bits), Ok(value.to_bits()));
        prop_assert_eq!(format.parse(&format.unparse(&narrow).unwrap()).map(f32::to_bits), Ok(narrow.to_bits()));
    }

    #[test]
    fn zoned_numbers_round_trip_on_both_paths(
        value in integers(), style in 0..6usize, leading: bool, min_digits in 0..20u16, scale in -2..4i16,
    ) {
        let (encoding, style) = [
            ("IBM037", SignStyle::Ebcdic),
            ("IBM273", SignStyle::Ebcdic),
            ("US-ASCII", SignStyle::AsciiStandard),
            ("US-ASCII", SignStyle::AsciiTranslatedEbcdic),
            ("US-ASCII", SignStyle::AsciiCaRealiaModified),
            ("ISO-8859-1", SignStyle::AsciiTandemModified),
        ][style];
        let position = if leading { SignPosition::Leading } else { SignPosition::Trailing };
        let format = ZonedFormat { min_digits, scale, ..zoned(encoding, style, position) };
        let value = Decimal::new(value, scale);
        let text = format.unparse(&value).unwrap();
        prop_assert_eq!(&text, &format.write(&value).unwrap());
        zoned_bytes_agree::<1>(format, &value);
        zoned_bytes_agree::<9>(format, &value);
        zoned_bytes_agree::<19>(format, &value);
        prop_assert_eq!(format.parse_general(&text), Ok(value.clone()));
        prop_assert_eq!(format.parse(&text), Ok(value));
    }

    #[test]
    fn long_zoned_numbers_are_read_as_the_general_path_reads_them(
        text in "[0-9AJ{}]0{0,19}[0-9]{16,22}[0-9AJ{} ]", leading: bool, signed: bool, scale in -2..3i16,
    ) {
        let position = if leading { SignPosition::Leading } else { SignPosition::Trailing };
        let format = ZonedFormat { signed, scale, ..zoned("IBM037", SignStyle::Ebcdic, position) };
        prop_assert_eq!(format.parse::<Decimal>(&text), format.parse_general(&text));
        prop_assert_eq!(format.parse::<Integer>(&text), format.parse_general(&text));
        prop_assert_eq!(format.parse::<i64>(&text), format.parse_general(&text));
    }

    #[test]
    fn binary_fields_round_trip_on_both_paths(
        value in integers(), length_bits in 0..72usize, kind in 0..3usize, signed: bool, scale in -1..3i16,
    ) {
        let codes = SignCodes::parse("C D F 0", true).unwrap();
        let kind = [PackedKind::Packed(codes), PackedKind::Bcd, PackedKind::Ibm4690][kind];
        let value = Decimal::new(value, 0);
        // One bit alone has no sign, so it reads back as 1 even if it was written for -1.
        fields_agree!(BinaryFormat { signed: signed && length_bits > 1, scale }, &value, length_bits);
        fields_agree!(PackedFormat { kind, signed, scale }, &value, length_bits & !3);
    }

    #[test]
    fn other_bases_round_trip_on_both_paths(value: u128, shift in 0..128u32) {
        let value = value >> shift;
        for (format, text) in [
            (RadixFormat::Binary, format!("{value:b}")),
            (RadixFormat::Octal, format!("{value:o}")),
            (RadixFormat::Hexadecimal, format!("{value:x}")),
        ] {
            prop_assert_eq!(format.unparse(&Integer::from(value)).unwrap(), &*text);
            prop_assert_eq!(format.write(&value.into()).unwrap(), &*text);
            prop_assert_eq!(format.parse(&text), Ok(Integer::from(value)));
            prop_assert_eq!(format.read(&text), Ok(Integer::from(value)));
        }
    }
}
